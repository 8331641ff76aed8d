"""The options that describe a segmenter, shared by the commands that use one."""

from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from pathlib import Path
from typing import Any

import click

METHODS = ["best", "forward", "backward", "bidirectional"]

method_option = click.option(
    "--method",
    type=click.Choice(METHODS),
    default="best",
    show_default=True,
    help="The grammar that chooses between rival words.",
)
lexicon_option = click.option(
    "--lexicon",
    type=click.Path(),
    multiple=True,
    help="A lexicon in place of the default dictionary, which is called 'default'. Repeatable.",
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="The encoding of the files. Detected if not given."
)
_OPTIONS = {
    "method": method_option,
    "lexicon": lexicon_option,
    "model": click.option(
        "--model", type=click.Path(), help="A model from `chrg train`, or 'default'."
    ),
    "standard": click.option(
        "--standard",
        type=click.Choice(["common", "ud"]),
        default="common",
        show_default=True,
        help="The default model's words: 电视台 (common) or 电视 台 (ud).",
    ),
    "user_dict": click.option(
        "--user-dict", type=click.Path(), multiple=True, help="Words of your own. Repeatable."
    ),
    "rules": click.option(
        "--rules", type=click.Path(), multiple=True, help="Written or learnt rules. Repeatable."
    ),
    "pos": click.option("--pos", is_flag=True, help="Tag each word with its part of speech."),
    "encoding": encoding_option,
}


def lexicon_files(names: Sequence[str] | None) -> list[str | Path] | None:
    """Turn the values of `--lexicon` into the `lexicon` argument."""
    return [name if name == "default" else Path(name) for name in names] if names else None


def files_in(settings: Mapping[str, Any]) -> list[str | Path | None]:
    """List the files that the settings name, so that no output overwrites one."""
    listed = (settings[name] or () for name in ("lexicon", "user_dict", "rules"))
    return [settings["model"], *(file for files in listed for file in files)]


def segmenter_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options of `Segmenter`, and pass them to the command as one dict, `settings`."""

    @wraps(command)
    def with_settings(**options: Any) -> None:
        given = {name: options.pop(name) for name in _OPTIONS}
        settings = {name: None if value == () else value for name, value in given.items()}
        # A list of plain strings could also be a list of words.
        if settings["user_dict"]:
            settings["user_dict"] = list(map(Path, settings["user_dict"]))
        settings["lexicon"] = lexicon_files(settings["lexicon"])
        command(settings=settings, **options)

    for option in reversed(_OPTIONS.values()):
        with_settings = option(with_settings)
    return with_settings

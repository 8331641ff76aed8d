"""The command-line options that configure a segmenter, shared by the commands that use one.

A command receives them as one dict, `settings`, which holds the keyword arguments of `Segmenter`.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from pathlib import Path
from typing import Any

import click

METHODS = ["best", "forward", "backward", "bidirectional"]
# The settings that are lists of files.
_FILE_LISTS = ("lexicon", "user_dict", "force_dict", "rules", "stop_words")

method_option = click.option(
    "--method",
    type=click.Choice(METHODS),
    default="best",
    show_default=True,
    help="How to choose between competing words: by the best total weight, or by maximum matching "
    "in one direction or both.",
)
lexicon_option = click.option(
    "--lexicon",
    type=click.Path(),
    multiple=True,
    help="Use this lexicon instead of the default dictionary. Repeatable: to use both, also give "
    "--lexicon default.",
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="The encoding of the files. Detected if not given."
)
_OPTIONS = {
    "method": method_option,
    "lexicon": lexicon_option,
    "model": click.option(
        "--model", type=click.Path(), help="A model file from `chrg train`, or 'default'."
    ),
    "standard": click.option(
        "--standard",
        type=click.Choice(["common", "ud"]),
        default="common",
        show_default=True,
        help="The default model's segmentation standard: 电视台 (common) or 电视 台 (ud).",
    ),
    "user_dict": click.option(
        "--user-dict",
        type=click.Path(),
        multiple=True,
        help="A dictionary of your own words to add. Repeatable.",
    ),
    "force_dict": click.option(
        "--force-dict",
        type=click.Path(),
        multiple=True,
        help="Like --user-dict, but its words win even inside other words. Repeatable.",
    ),
    "rules": click.option(
        "--rules",
        type=click.Path(),
        multiple=True,
        help="A file of rules, your own or from `chrg learn`. Repeatable.",
    ),
    "pos": click.option("--pos", is_flag=True, help="Tag each word with its part of speech."),
    "tagset": click.option(
        "--tagset",
        type=click.Choice(["upos", "pku"]),
        default="upos",
        show_default=True,
        help="The default model's tags: NOUN, VERB, PROPN (upos) or n, v, nr, ns (pku). "
        "pku implies --pos.",
    ),
    "encoding": encoding_option,
}
_FILTER_OPTIONS = {
    "stop_words": click.option(
        "--stop-words",
        type=click.Path(),
        multiple=True,
        help="Leave out the words in this file, or in the built-in list 'default'. Repeatable.",
    ),
    "punctuation": click.option(
        "--punctuation/--no-punctuation", default=True, help="Keep or drop punctuation and symbols."
    ),
}


def lexicon_files(names: Sequence[str] | None) -> list[str | Path] | None:
    """Turn the values of --lexicon or --stop-words into paths, except the name "default"."""
    return [name if name == "default" else Path(name) for name in names] if names else None


def files_in(settings: Mapping[str, Any]) -> list[str | Path | None]:
    """List the files that the settings name, so that no output overwrites one."""
    listed = (settings.get(name) or () for name in _FILE_LISTS)
    return [settings["model"], *(file for files in listed for file in files)]


def segmenter_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the segmenter's options, and pass them to the command as one dict, `settings`."""
    return _with_options(_OPTIONS, command)


def filtering_segmenter_options(command: Callable[..., None]) -> Callable[..., None]:
    """Like `segmenter_options`, plus --stop-words and --punctuation."""
    return _with_options(_OPTIONS | _FILTER_OPTIONS, command)


def _with_options(table: dict[str, Any], command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def with_settings(**options: Any) -> None:
        given = {name: options.pop(name) for name in table}
        settings: dict[str, Any] = {
            name: None if value == () else value for name, value in given.items()
        }
        # `Segmenter` could take plain strings for words, so file names are passed as paths.
        for name in "user_dict", "force_dict":
            settings[name] = settings[name] and list(map(Path, settings[name]))
        for name in settings.keys() & {"lexicon", "stop_words"}:
            settings[name] = lexicon_files(settings[name])
        settings["pos"] |= settings["tagset"] != "upos"
        command(settings=settings, **options)

    for option in reversed(table.values()):
        with_settings = option(with_settings)
    return with_settings

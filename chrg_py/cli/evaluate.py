"""`chrg evaluate`."""

import json
from typing import Any

import click

from chrg_py.cli.options import segmenter_options

# With finished output, --lexicon can still name the vocabulary, and --pos asks for tags.
_NOT_FOR_OUTPUT = ("method", "model", "standard", "user_dict", "force_dict", "rules", "nbest")


@click.command()
@click.argument("gold", type=click.Path(allow_dash=True))
@click.option(
    "--system",
    type=click.Path(allow_dash=True),
    help="Score this finished output, in any form that GOLD may have.",
)
@click.option(
    "--vocabulary",
    type=click.Path(),
    multiple=True,
    help="The lexicon for recall in and out of vocabulary. By default, the segmenter's words.",
)
@click.option(
    "--errors",
    is_flag=True,
    help="List the commonest mistakes and, with --rules, what the rules mended and broke.",
)
@click.option(
    "--top", type=click.IntRange(1), metavar="N", help="List N of each, not 20. Implies --errors."
)
@click.option(
    "--nbest",
    type=click.IntRange(1),
    default=1,
    metavar="N",
    help="Also give the figures that count any of the N best alternatives.",
)
@click.option("--format", "form", type=click.Choice(["text", "json"]), default="text")
@segmenter_options
def command(
    gold: str,
    system: str | None,
    vocabulary: tuple[str, ...],
    errors: bool,
    top: int | None,
    nbest: int,
    form: str,
    settings: dict[str, Any],
) -> None:
    """Score a segmenter against correctly segmented text.

    GOLD has spaces between its words, or is word/TAG, BMES, CoNLL-U or JSON lines.

    Rates are percentages. With --pos, tags are scored too.
    """
    from chrg_py.evaluation.api import evaluate
    from chrg_py.formats.wordlists.formats import read_entries

    scored: Any = system
    if system is None:
        from chrg_py.segmenter.api import Segmenter

        scored = Segmenter(**settings)
    else:
        _refuse_segmenter_options()
        if gold == system == "-":
            raise click.UsageError("Only one of GOLD and --system can be standard input.")
        vocabulary = vocabulary or settings["lexicon"] or ()
    encoding = settings["encoding"]
    words = (entry.word for path in vocabulary for entry in read_entries(path, encoding))
    result = evaluate(
        gold,
        scored,
        vocabulary=words if vocabulary else None,
        nbest=nbest,
        errors=errors or top is not None,
        encoding=encoding,
    )
    if form == "json":
        click.echo(json.dumps(result.as_dict(top or 20), ensure_ascii=False, indent=2))
    else:
        click.echo(result.as_text(top or 20))
    _remark_on_tags(result.figures, settings["pos"])


def _refuse_segmenter_options() -> None:
    context = click.get_current_context()
    for name in _NOT_FOR_OUTPUT:
        if context.get_parameter_source(name) is not click.core.ParameterSource.DEFAULT:
            option = "--" + name.replace("_", "-")
            raise click.UsageError(f"{option} has no effect on finished output. Leave it out.")


def _remark_on_tags(figures: dict[str, Any], wanted: bool) -> None:
    if "tagged_f1" not in figures:
        if wanted:
            click.echo("Tags are not scored: the gold or the system has none.", err=True)
    elif figures["tagged_f1"] < figures["f1"] / 20:
        click.echo("Hardly any tags agree. Do both sides use the same tag set?", err=True)

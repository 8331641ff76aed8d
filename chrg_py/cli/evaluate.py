"""`chrg evaluate`: scores a segmenter, or another program's output, against a gold corpus."""

import json
from typing import Any

import click

from chrg_py.cli.options import segmenter_options

# With --system no segmenter runs, so these options are refused. --lexicon is not among them because
# it can still name the vocabulary, nor --pos because it still asks for tags to be scored.
_UNUSED_WITH_SYSTEM = ("method", "model", "standard", "user_dict", "force_dict", "rules", "nbest")
_DEFAULT_TOP = 20
# A tagged F1 this many times lower than the word F1 suggests that the tag sets differ.
# The value is arbitrary.
_TAG_MISMATCH_RATIO = 20


@click.command()
@click.argument("gold", type=click.Path(allow_dash=True))
@click.option(
    "--system",
    type=click.Path(allow_dash=True),
    help="Score this already segmented file instead of running a segmenter. It may be in any of "
    "the formats of GOLD.",
)
@click.option(
    "--vocabulary",
    type=click.Path(),
    multiple=True,
    help="The word list that defines in-vocabulary and out-of-vocabulary recall. By default, the "
    "segmenter's words. Repeatable.",
)
@click.option(
    "--errors",
    is_flag=True,
    help="List the commonest mistakes and, with --rules, what the rules fixed and broke.",
)
@click.option(
    "--top",
    type=click.IntRange(1),
    metavar="N",
    help=f"Show N items in each list of --errors, instead of {_DEFAULT_TOP}. Implies --errors.",
)
@click.option(
    "--nbest",
    type=click.IntRange(1),
    default=1,
    metavar="N",
    help="Also give scores in which an answer is right if any of the N best readings has it.",
)
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["text", "json"]),
    default="text",
    show_default=True,
    help="A table, or JSON.",
)
@segmenter_options
def command(
    gold: str,
    system: str | None,
    vocabulary: tuple[str, ...],
    errors: bool,
    top: int | None,
    nbest: int,
    output_format: str,
    settings: dict[str, Any],
) -> None:
    """Score a segmenter against correctly segmented text.

    GOLD is a file of words separated by spaces, or in word/TAG, BMES, CoNLL-U or JSON Lines format.

    Scores are percentages. With --pos, tags are scored too.
    """
    from chrg_py.evaluation.api import evaluate
    from chrg_py.formats.wordlists.readers import read_entries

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
    if output_format == "json":
        click.echo(json.dumps(result.as_dict(top or _DEFAULT_TOP), ensure_ascii=False, indent=2))
    else:
        click.echo(result.as_text(top or _DEFAULT_TOP))
    _warn_about_tags(result.figures, settings["pos"])


def _refuse_segmenter_options() -> None:
    context = click.get_current_context()
    for name in _UNUSED_WITH_SYSTEM:
        if context.get_parameter_source(name) is not click.core.ParameterSource.DEFAULT:
            option = "--" + name.replace("_", "-")
            raise click.UsageError(f"{option} has no effect with --system. Leave it out.")


def _warn_about_tags(figures: dict[str, Any], wanted: bool) -> None:
    if "tagged_f1" not in figures:
        if wanted:
            click.echo("Tags are not scored: the gold or the system has none.", err=True)
    elif figures["tagged_f1"] < figures["f1"] / _TAG_MISMATCH_RATIO:
        click.echo("Hardly any tags agree. Do both sides use the same tag set?", err=True)

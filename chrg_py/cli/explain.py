"""`chrg explain`: shows why a text is cut as it is, and suggests rules that would change that."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import click

from chrg_py.cli.inputs import Inputs, text_options
from chrg_py.cli.options import segmenter_options
from chrg_py.files import write_output


@click.command()
@text_options
@segmenter_options
@click.option(
    "--want",
    metavar="WORDS",
    help="The segmentation that you want for the text or a part of it, as words separated by "
    "spaces. Prints rules that produce it.",
)
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["text", "html", "rules"]),
    default="text",
    show_default=True,
    help="A text chart, a web page that draws the candidate words, or only the rules for --want.",
)
def command(
    files: tuple[str, ...],
    texts: tuple[str, ...],
    output: str | None,
    settings: dict[str, Any],
    want: str | None,
    output_format: str,
) -> None:
    """Show why a text is cut as it is, and how to change that."""
    from chrg_py import Segmenter
    from chrg_py.segmenter.explain.lattice_picture import page

    if want is None and output_format == "rules":
        raise click.UsageError("--format rules needs --want.")
    if want is not None and not files and not texts:
        # The text is the wanted words joined up. A space is kept only between two ASCII characters,
        # as between Latin words or numbers, where the text itself must have had one.
        texts = (re.sub(r"(?<![!-~])\s+|\s+(?![!-~])", "", want),)
    lines = filter(str.strip, Inputs(files, texts, output, settings).lines())
    segmenter = Segmenter(**settings)
    explanations = (segmenter.explain(line, want) for line in lines)
    if output_format == "html":
        write_output(output, [page(explanation._repr_html_() for explanation in explanations)])
    elif output_format == "rules":
        rules = (rule for explanation in explanations for rule in explanation.rules or ())
        write_output(output, (f"{rule}\n" for rule in rules))
    else:
        write_output(output, _with_blank_lines(explanations))


def _with_blank_lines(explanations: Iterable[object]) -> Iterator[str]:
    for index, explanation in enumerate(explanations):
        yield f"\n{explanation}\n" if index else f"{explanation}\n"

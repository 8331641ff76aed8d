"""`chrg explain`."""

import re
from typing import Any

import click

from chrg_py.cli.options import segmenter_options
from chrg_py.cli.texts import Inputs, text_options
from chrg_py.files import write_output


@click.command()
@text_options
@segmenter_options
@click.option(
    "--want",
    metavar="WORDS",
    help="The right words, parted by spaces, of the text or a part of it. Prints rules for them.",
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "html", "rules"]),
    default="text",
    show_default=True,
    help="A chart, a web page with the lattice as a picture, or only the rules for --want.",
)
def command(
    files: tuple[str, ...],
    texts: tuple[str, ...],
    output: str | None,
    settings: dict[str, Any],
    want: str | None,
    form: str,
) -> None:
    """Show why a text is cut as it is, and how to change that."""
    from chrg_py import Segmenter
    from chrg_py.segmenter.explain.picture import page

    if want is None and form == "rules":
        raise click.UsageError("--format rules needs --want.")
    if want is not None and not files and not texts:
        # Only a space between two Latin words or numbers was in the text itself.
        texts = (re.sub(r"(?<![!-~])\s+|\s+(?![!-~])", "", want),)
    lines = filter(str.strip, Inputs(files, texts, output, settings).lines())
    segmenter = Segmenter(**settings)
    explanations = (segmenter.explain(line, want) for line in lines)
    if form == "html":
        write_output(output, [page(one._repr_html_() for one in explanations)])
    elif form == "rules":
        write_output(output, (f"{rule}\n" for one in explanations for rule in one.rules or ()))
    else:
        write_output(output, ("\n" * bool(n) + f"{one}\n" for n, one in enumerate(explanations)))

"""`chrg keywords`: prints the key phrases of each line, or of each cell of a column."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from chrg_py.cli.inputs import Inputs, Origin
from chrg_py.cli.jobs import JobRequest, job_options, run_job
from chrg_py.cli.options import filtering_segmenter_options
from chrg_py.files.jsonl import json_line

if TYPE_CHECKING:
    from chrg_py import Segmenter
    from chrg_py.engine import Source


@dataclass(frozen=True)
class _KeywordsJob:
    """The `Job` (see jobs.py) that calls `Segmenter.keywords` on each text."""

    segmenter: "Segmenter"
    top: int
    grammar: "Source | None"
    rarities: dict[str, float]
    output_format: str

    heading = "keywords"
    separator = "; "

    def lines(self, texts: list[str], first: int, origin: Origin) -> str:
        if self.output_format == "text":
            return "".join("\t".join(phrases) + "\n" for phrases in self.cells(texts))
        return "".join(map(self._as_json, texts))

    def cells(self, texts: list[str]) -> list[list[str]]:
        return [[phrase for phrase, _ in self._keywords(text)] for text in texts]

    def _as_json(self, text: str) -> str:
        found = [{"text": phrase, "weight": weight} for phrase, weight in self._keywords(text)]
        return json_line({"text": text, "keywords": found})

    def _keywords(self, text: str) -> list[tuple[str, float]]:
        return self.segmenter.keywords(text, self.top, grammar=self.grammar, rarities=self.rarities)


@click.command()
@job_options
@filtering_segmenter_options
@click.option(
    "--top",
    type=click.IntRange(min=1),
    default=10,
    show_default=True,
    metavar="N",
    help="Print up to N keywords for each line.",
)
@click.option(
    "--grammar",
    metavar="GRAMMAR",
    help="Rank the phrases that this grammar finds. It is a file or a name, as in `chrg find`.",
)
@click.option(
    "--corpus",
    type=click.Path(),
    multiple=True,
    help="Give less weight to words that occur in many lines of this file or folder. With "
    "--column, it is read as a table too. Repeatable.",
)
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["text", "jsonl"]),
    default="text",
    show_default=True,
    help="Keywords separated by tabs, or JSON with their weights.",
)
def command(
    request: JobRequest,
    settings: dict[str, Any],
    top: int,
    grammar: str | None,
    corpus: tuple[str, ...],
    output_format: str,
) -> None:
    """Print the key phrases of each line, best first."""
    from chrg_py import Segmenter
    from chrg_py.segmenter.phrases.grammar_lookup import finder_for, included_files, source_of

    source, also_read = None, []
    if grammar is not None:
        source = source_of(grammar, settings["encoding"])
        finder_for(source)  # report errors in the grammar before reading any input
        also_read += [grammar, *included_files(source)]
    segmenter, rarities = Segmenter(**settings), {}
    if corpus:
        if "-" in corpus and not request.texts and "-" in (request.files or "-"):
            raise click.UsageError("Standard input cannot be both the corpus and the input.")
        inputs = Inputs(corpus, (), None, settings)
        rarities = segmenter.rarities(_documents(inputs, request.column))
        also_read += inputs.files
    job = _KeywordsJob(segmenter, top, source, rarities, output_format)
    run_job(job, request, settings, output_format, also_read)


def _documents(inputs: Inputs, column: str | None) -> Iterator[str]:
    """Return the documents of --corpus: its lines, or the cells of its column."""
    if column is None:
        return inputs.lines()
    from chrg_py.formats.tables.opening import read_rows

    groups = inputs.read(lambda file, encoding: read_rows(file, column, encoding))
    return (row.text for rows in groups for row in rows if row.role == "data")

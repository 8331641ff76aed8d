"""`chrg keywords`: prints the key phrases of each line, each cell of a column, or each file."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from chrg_py.cli.inputs import Inputs, Origin
from chrg_py.cli.jobs import JobRequest, job_options, map_work, open_inputs, run_job
from chrg_py.cli.options import filtering_segmenter_options
from chrg_py.files import write_output
from chrg_py.files.jsonl import json_line
from chrg_py.files.signatures import format_suffix

if TYPE_CHECKING:
    from chrg_py import Segmenter
    from chrg_py.engine import Source

_Keywords = list[tuple[str, float]]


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
        return "".join(_as_json(self._keywords(text), text=text) for text in texts)

    def cells(self, texts: list[str]) -> list[list[str]]:
        return [[phrase for phrase, _ in self._keywords(text)] for text in texts]

    def whole(self, named_text: tuple[str, str]) -> tuple[str, _Keywords]:
        """Turn a file's name and its text into the name and the keywords."""
        name, text = named_text
        return name, self._keywords(text)

    def _keywords(self, text: str) -> _Keywords:
        return self.segmenter.keywords(text, self.top, grammar=self.grammar, rarities=self.rarities)


def _as_json(keywords: _Keywords, **source: str) -> str:
    found = [{"text": phrase, "weight": weight} for phrase, weight in keywords]
    return json_line({**source, "keywords": found})


@click.command()
@job_options
@filtering_segmenter_options
@click.option(
    "--top",
    type=click.IntRange(min=1),
    default=10,
    show_default=True,
    metavar="N",
    help="Print up to N keywords for each text.",
)
@click.option(
    "--whole",
    is_flag=True,
    help="Treat each file as one text, and print a line for it. With several files, the line "
    "begins with the file's name.",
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
    "--column, it is read as a table too. With --whole, each of several files counts as one "
    "text. Repeatable.",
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
    whole: bool,
    grammar: str | None,
    corpus: tuple[str, ...],
    output_format: str,
) -> None:
    """Print the key phrases of each line or file, best first."""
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
        rarities = segmenter.rarities(_documents(inputs, request.column, whole))
        also_read += inputs.files
    job = _KeywordsJob(segmenter, top, source, rarities, output_format)
    if whole:
        texts = open_inputs(request, settings, also_read).whole_texts(request.column)
        _write_files_keywords(map_work(job.whole, texts, request), request, output_format)
    else:
        run_job(job, request, settings, output_format, also_read)


def _documents(inputs: Inputs, column: str | None, whole: bool) -> Iterator[str]:
    """Return the documents of --corpus: its files, its lines, or the cells of its column."""
    if whole and len(inputs.files) > 1:
        return (text for _, text in inputs.whole_texts(column))
    return (text for texts in inputs.text_groups(column) for text in texts)


def _write_files_keywords(
    results: Iterable[tuple[str, _Keywords]], request: JobRequest, output_format: str
) -> None:
    """Write the output of --whole: a line for each file, or a table with a row for each keyword.

    The name in `results` is "" for a lone input. Only plain text leaves it out.
    """
    from chrg_py.formats.tables.jsonlines import JSON_SUFFIXES
    from chrg_py.formats.tables.saving import names_new_table, write_new_table

    output, lone_name = request.output, "".join(request.files[:1])
    is_named_json = format_suffix(output or "") in JSON_SUFFIXES
    if output and names_new_table(output) and not is_named_json:
        if output_format == "jsonl":
            raise click.UsageError(f"{output}: This name asks for a table. Drop --format jsonl.")
        rows = [
            (name or lone_name, phrase, weight)
            for name, keywords in results
            for phrase, weight in keywords
        ]
        write_new_table(output, ("file", "keyword", "weight"), rows)
    elif is_named_json or output_format == "jsonl":
        write_output(output, (_as_json(found, file=name or lone_name) for name, found in results))
    else:
        lines = ("\t".join(filter(None, [name, *dict(found)])) + "\n" for name, found in results)
        write_output(output, lines)

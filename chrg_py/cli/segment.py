"""`chrg segment`: cuts text into words, and prints them as plain text, JSON Lines or CoNLL-U."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from chrg_py.cli.inputs import Origin
from chrg_py.cli.jobs import JobRequest, job_options, run_job
from chrg_py.cli.options import filtering_segmenter_options
from chrg_py.cli.writers import as_conllu, as_jsonl, as_text
from chrg_py.files.jsonl import json_line

if TYPE_CHECKING:
    from chrg_py import Segmentation, Segmenter


class _Location(NamedTuple):
    """Where a text is in the input.

    Attributes:
        label: "3" for line 3, or "3-2" for the second sentence of that line.
        fields: The same for JSON: `line`, and for a sentence also its offset `start` in the line.
    """

    label: str
    fields: dict[str, int]


@dataclass(frozen=True)
class _SegmentJob:
    """The `Job` (see jobs.py) that segments texts. The fields are the command's options."""

    segmenter: "Segmenter"
    output_format: str
    pos: bool
    search: bool
    nbest: int | None
    by_sentence: bool

    heading = "words"

    @property
    def separator(self) -> str:
        return "\n" if self.by_sentence else " "

    def lines(self, texts: list[str], first: int, origin: Origin) -> str:
        if self.by_sentence:
            texts, locations = _sentences(texts, first)
        else:
            locations = (_Location(str(n), {"line": n}) for n in range(first, first + len(texts)))
        if self.nbest:
            return "".join(map(self._format_nbest, texts, locations))
        results = self.segmenter.segment_many(texts, search=self.search)
        if self.output_format == "text":
            return "".join([as_text(result, self.pos) for result in results])
        return "".join(map(self._format, results, locations))

    def cells(self, texts: list[str]) -> list[list[str]]:
        if not self.by_sentence:
            return list(map(self._words, self.segmenter.segment_many(texts, search=self.search)))
        cells: list[list[str]] = [[] for _ in texts]
        sentences, locations = _sentences(texts, 0)  # numbered from 0, so `line` indexes `cells`
        results = self.segmenter.segment_many(sentences, search=self.search)
        for result, location in zip(results, locations, strict=True):
            cells[location.fields["line"]].append(" ".join(self._words(result)))
        return cells

    def _words(self, result: "Segmentation") -> list[str]:
        if self.pos:
            return [f"{token.text}/{token.tag or 'X'}" for token in result]
        return result.words

    def _format(self, result: "Segmentation", location: _Location) -> str:
        if self.output_format == "conllu":
            return as_conllu(result, sent_id=location.label)
        return as_jsonl(result, **location.fields) if self.by_sentence else as_jsonl(result)

    def _format_nbest(self, text: str, location: _Location) -> str:
        assert self.nbest
        outputs = []
        for rank, result in enumerate(self.segmenter.alternatives(text, self.nbest), 1):
            if self.output_format == "conllu":
                output = as_conllu(result, sent_id=f"{location.label}.{rank}", score=result.score)
            elif self.output_format == "jsonl":
                output = as_jsonl(result, **location.fields, rank=rank, score=result.score)
            else:
                output = f"{location.label}\t{result.score:.2f}\t{as_text(result, self.pos)}"
            outputs.append(output)
        return "".join(outputs)


@dataclass(frozen=True)
class _TermsJob:
    """The `Job` of --terms."""

    segmenter: "Segmenter"
    output_format: str

    heading = "terms"
    separator = " "

    def lines(self, texts: list[str], first: int, origin: Origin) -> str:
        if self.output_format == "text":
            return "".join([" ".join(terms) + "\n" for terms in self.cells(texts)])
        records = zip(texts, self.cells(texts), strict=True)
        return "".join([json_line({"text": text, "terms": terms}) for text, terms in records])

    def cells(self, texts: list[str]) -> list[list[str]]:
        return list(self.segmenter._terms_of_many(texts))


def _sentences(texts: list[str], first: int) -> tuple[list[str], Iterable[_Location]]:
    """Split lines, numbered from `first`, into sentences. Return these and their locations."""
    from chrg_py.text.sentences import sentence_spans

    sentences, locations = [], []
    for line, text in enumerate(texts, first):
        for number, (start, end) in enumerate(sentence_spans(text), 1):
            sentences.append(text[start:end])
            locations.append(_Location(f"{line}-{number}", {"line": line, "start": start}))
    return sentences, locations


@click.command()
@job_options
@filtering_segmenter_options
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["text", "jsonl", "conllu"]),
    default="text",
    show_default=True,
    help="Words separated by spaces, JSON with offsets, or CoNLL-U.",
)
@click.option(
    "--search",
    is_flag=True,
    help="Also print the words and parts inside long words.",
)
@click.option(
    "--terms",
    is_flag=True,
    help="Print the terms for a search index or a query, in place of the words.",
)
@click.option(
    "--nbest",
    type=click.IntRange(1, 1000),
    metavar="N",
    help="Print up to N readings of each line, each with the line's number and a score.",
)
@click.option(
    "--sentences",
    is_flag=True,
    help="Split the text into sentences, and print each on its own line.",
)
def command(
    request: JobRequest,
    settings: dict[str, Any],
    output_format: str,
    search: bool,
    terms: bool,
    nbest: int | None,
    sentences: bool,
) -> None:
    """Cut files, folders, standard input or --text into words."""
    from chrg_py import Segmenter

    if terms:
        others = {
            "--search": search,
            "--nbest": nbest,
            "--sentences": sentences,
            "--pos and --tagset": settings["pos"],
            "--format conllu": output_format == "conllu",
        }
        if given := next(filter(others.get, others), None):
            raise click.UsageError(f"--terms gives one list of strings for a text: drop {given}.")
        run_job(_TermsJob(Segmenter(**settings), output_format), request, settings, output_format)
        return
    if search and (nbest or output_format == "conllu"):
        raise click.UsageError(
            "--search gives words that overlap: drop --nbest or --format conllu."
        )
    if nbest and request.column is not None:
        raise click.UsageError("A cell holds one reading: drop --nbest or --column.")
    job = _SegmentJob(
        Segmenter(**settings), output_format, settings["pos"], search, nbest, sentences
    )
    run_job(job, request, settings, output_format)

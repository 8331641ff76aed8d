"""`chrg segment`."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from chrg_py.cli.jobs import Request, job_options, run_job
from chrg_py.cli.options import filtering_segmenter_options
from chrg_py.cli.texts import Origin
from chrg_py.cli.writers import as_conllu, as_jsonl, as_text

if TYPE_CHECKING:
    from chrg_py import Segmentation, Segmenter


class _Place(NamedTuple):
    """Where a text stands in the input: `label` is 3 for a line, and 3-2 for a sentence of it."""

    label: str
    fields: dict[str, int]


@dataclass(frozen=True)
class _Job:
    segmenter: "Segmenter"
    form: str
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
            texts, places = _sentences(texts, first)
        else:
            places = (_Place(str(n), {"line": n}) for n in range(first, first + len(texts)))
        if self.nbest:
            return "".join(map(self._ranked, texts, places))
        results = self.segmenter.segment_many(texts, search=self.search)
        if self.form == "text":
            return "".join([as_text(one, self.pos) for one in results])
        return "".join(map(self._written, results, places))

    def cells(self, texts: list[str]) -> list[list[str]]:
        if not self.by_sentence:
            return list(map(self._words, self.segmenter.segment_many(texts, search=self.search)))
        cells: list[list[str]] = [[] for _ in texts]
        sentences, places = _sentences(texts, 0)
        results = self.segmenter.segment_many(sentences, search=self.search)
        for one, place in zip(results, places, strict=True):
            cells[place.fields["line"]].append(" ".join(self._words(one)))
        return cells

    def _words(self, one: "Segmentation") -> list[str]:
        return [f"{token.text}/{token.tag or 'X'}" for token in one] if self.pos else one.words

    def _written(self, one: "Segmentation", place: _Place) -> str:
        if self.form == "conllu":
            return as_conllu(one, sent_id=place.label)
        return as_jsonl(one, **place.fields) if self.by_sentence else as_jsonl(one)

    def _ranked(self, text: str, place: _Place) -> str:
        assert self.nbest
        ranked, label = enumerate(self.segmenter.alternatives(text, self.nbest), 1), place.label
        if self.form == "conllu":
            return "".join(as_conllu(o, sent_id=f"{label}.{r}", score=o.score) for r, o in ranked)
        if self.form == "jsonl":
            return "".join(as_jsonl(o, **place.fields, rank=r, score=o.score) for r, o in ranked)
        return "".join(f"{label}\t{o.score:.2f}\t{as_text(o, self.pos)}" for _, o in ranked)


def _sentences(texts: list[str], first: int) -> tuple[list[str], Iterable[_Place]]:
    from chrg_py.text.sentences import sentence_spans

    sentences, places = [], []
    for line, text in enumerate(texts, first):
        for number, (start, end) in enumerate(sentence_spans(text), 1):
            sentences.append(text[start:end])
            places.append(_Place(f"{line}-{number}", {"line": line, "start": start}))
    return sentences, places


@click.command()
@job_options
@filtering_segmenter_options
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "jsonl", "conllu"]),
    default="text",
    show_default=True,
    help="Words parted by spaces, JSON with offsets, or CoNLL-U.",
)
@click.option("--search", is_flag=True, help="Add the dictionary words inside long words.")
@click.option(
    "--nbest",
    type=click.IntRange(1, 1000),
    metavar="N",
    help="Print up to N readings of each line, each with the line's number and a score.",
)
@click.option("--sentences", is_flag=True, help="Print one sentence a line.")
def command(
    request: Request,
    settings: dict[str, Any],
    form: str,
    search: bool,
    nbest: int | None,
    sentences: bool,
) -> None:
    """Cut files, folders, standard input or --text into words."""
    from chrg_py import Segmenter

    if search and (nbest or form == "conllu"):
        raise click.UsageError(
            "--search gives words that overlap: drop --nbest or --format conllu."
        )
    if nbest and request.column is not None:
        raise click.UsageError("A cell holds one reading: drop --nbest or --column.")
    job = _Job(Segmenter(**settings), form, settings["pos"], search, nbest, sentences)
    run_job(job, request, settings, form)

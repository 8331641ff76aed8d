"""`chrg segment`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from chrg_py.cli.options import segmenter_options
from chrg_py.cli.texts import open_input, text_options, write_output
from chrg_py.support.corpus.writers import as_conllu, as_jsonl, as_text

if TYPE_CHECKING:
    from chrg_py import Segmenter


@dataclass(frozen=True)
class _Job:
    """Turns numbered lines into output. It is pickled for the workers."""

    segmenter: "Segmenter"
    form: str
    pos: bool
    search: bool
    nbest: int | None

    def __call__(self, item: tuple[int, list[str]]) -> str:
        first, lines = item
        if self.nbest:
            return "".join(self._ranked(line, n) for n, line in enumerate(lines, first))
        results = self.segmenter.segment_many(lines, search=self.search)
        if self.form == "conllu":
            return "".join(as_conllu(one, sent_id=n) for n, one in enumerate(results, first))
        if self.form == "jsonl":
            return "".join(map(as_jsonl, results))
        return "".join([as_text(one, self.pos) for one in results])

    def _ranked(self, line: str, number: int) -> str:
        assert self.nbest
        ranked = enumerate(self.segmenter.alternatives(line, self.nbest), 1)
        if self.form == "conllu":
            return "".join(as_conllu(o, sent_id=f"{number}.{r}", score=o.score) for r, o in ranked)
        if self.form == "jsonl":
            return "".join(as_jsonl(o, line=number, rank=r, score=o.score) for r, o in ranked)
        return "".join(f"{number}\t{o.score:.2f}\t{as_text(o, self.pos)}" for _, o in ranked)


@click.command()
@text_options
@segmenter_options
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
@click.option("--jobs", type=click.IntRange(min=1), default=1, metavar="N", help="Use N processes.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster of this scheduler.")
def command(
    files: tuple[str, ...],
    texts: tuple[str, ...],
    output: str | None,
    settings: dict[str, Any],
    form: str,
    search: bool,
    nbest: int | None,
    jobs: int,
    scheduler: str | None,
) -> None:
    """Cut files, standard input or --text into words, line by line."""
    from chrg_py import Segmenter

    if search and (nbest or form == "conllu"):
        raise click.UsageError(
            "--search gives words that overlap: drop --nbest or --format conllu."
        )
    items = _numbered(open_input(files, texts, output, settings))
    job = _Job(Segmenter(**settings), form, settings["pos"], search, nbest)
    if jobs == 1 and scheduler is None:
        write_output(output, map(job, items))
    else:
        from chrg_py.support.parallel import map_in_order

        write_output(output, map_in_order(job, items, jobs=jobs, scheduler=scheduler))


def _numbered(groups: Iterable[list[str]]) -> Iterator[tuple[int, list[str]]]:
    number = 1
    for lines in groups:
        yield number, lines
        number += len(lines)

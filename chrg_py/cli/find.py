"""`chrg find`."""

import os
import sys
from dataclasses import dataclass
from itertools import count
from math import isfinite
from numbers import Real
from typing import TYPE_CHECKING, Any

import click

from chrg_py.cli.jobs import Request, job_options, run_job
from chrg_py.cli.options import filtering_segmenter_options
from chrg_py.cli.texts import Origin
from chrg_py.files.jsonl import json_line

if TYPE_CHECKING:
    from chrg_py import Match, Segmenter
    from chrg_py.engine import Source

_CONTEXT = 20  # columns on each side of a match
_CSV_HEADER = ["file", "line", "start", "end", "text", "name", "arguments"]


@dataclass(frozen=True)
class _Job:
    segmenter: "Segmenter"
    grammar: "Source"
    symbols: tuple[str, ...] | None
    rivals: bool
    form: str
    in_colour: bool

    heading = "matches"
    separator = "; "

    def lines(self, texts: list[str], first: int, origin: Origin) -> str:
        if self.form == "jsonl":
            pairs = zip(texts, self.cells(texts), strict=True)
            return "".join(json_line({"text": t, "matches": m}) for t, m in pairs)
        found = [
            (line, text, match)
            for line, text, matches in zip(count(origin.line), texts, self._find(texts))
            for match in matches
        ]
        if self.form == "text":
            file = f"{origin.file}:" if origin.file else ""
            return "".join(self._in_context(f"{file}{n}:", text, m) for n, text, m in found)
        from chrg_py.formats.tables import csv_line

        rows = [
            [origin.file, *map(str, (n, m.start, m.end)), m.text, m.name, _json(m.arguments)]
            for n, _, m in found
        ]
        return "".join(map(csv_line, [_CSV_HEADER, *rows] if first == 1 else rows))

    def cells(self, texts: list[str]) -> list[list[Any]]:
        if self.form == "jsonl":
            return [list(map(_as_fields, matches)) for matches in self._find(texts)]
        return [[match.text for match in matches] for matches in self._find(texts)]

    def _find(self, texts: list[str]) -> "list[list[Match]]":
        return self.segmenter._phrases.find_many(texts, self.grammar, self.symbols, self.rivals)

    def _in_context(self, place: str, text: str, match: "Match") -> str:
        """Write a line of a concordance, in which the matches start in one column."""
        from rich.cells import cell_len, set_cell_size

        from chrg_py.segmenter.explain.summary import printable

        before = printable(text[max(match.start - _CONTEXT, 0) : match.start])
        before = set_cell_size(before[::-1], _CONTEXT)[::-1]
        shown, after = printable(match.text), printable(text[match.end : match.end + 2 * _CONTEXT])
        after = set_cell_size(after, max(2 * _CONTEXT - cell_len(shown), _CONTEXT // 2))
        symbol = printable(_written(match.name, match.arguments))
        if self.in_colour:
            place, symbol = click.style(f"{place:5}", dim=True), click.style(symbol, fg="cyan")
            shown = click.style(shown, fg="red", bold=True)
        return f"{place:5} {before}[{shown}]{after}  {symbol}\n"


def _as_fields(match: "Match") -> dict[str, Any]:
    return {**match._asdict(), "arguments": _plain(match.arguments)}


def _plain(value: Any) -> Any:
    """Return a value as JSON can hold it."""
    match value:
        case list() | tuple():
            return list(map(_plain, value))
        case dict():
            return {key: _plain(item) for key, item in value.items()}
        case str() | int() | None:
            return value
        case Real():
            return float(value) if isfinite(value) else str(value)
    return {"name": value.name, "arguments": _plain(value.arguments)}


def _json(arguments: tuple[Any, ...]) -> str:
    return json_line(_plain(arguments)).rstrip()


def _written(name: str, arguments: tuple[Any, ...]) -> str:
    return f"{name}({', '.join(map(_written_value, arguments))})" if arguments else name


def _written_value(value: Any) -> str:
    match value:
        case list():
            return f"[{', '.join(map(_written_value, value))}]"
        case dict():
            return ", ".join(f"{key}={_written_value(item)}" for key, item in value.items())
        case None:
            return "_"
        case str() | Real():
            return str(value)
    return _written(value.name, value.arguments)


@click.command()
@click.argument("grammar")
@job_options
@filtering_segmenter_options
@click.option(
    "--symbol",
    "symbols",
    multiple=True,
    metavar="NAME",
    help="Report this symbol, and not all that the grammar declares. Repeatable.",
)
@click.option("--rivals", is_flag=True, help="Show the grammar the words that lost, too.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "jsonl", "csv"]),
    default="text",
    show_default=True,
    help="Each match in its context, JSON for each line of input, or a row for each match.",
)
def command(
    grammar: str,
    request: Request,
    settings: dict[str, Any],
    symbols: tuple[str, ...],
    rivals: bool,
    form: str,
) -> None:
    """Print what a grammar finds in each sentence.

    GRAMMAR is a file, or one of the shipped: dates, amounts, noun-phrases, keywords.
    """
    from chrg_py import Segmenter
    from chrg_py.segmenter.phrases.programs import finder_for, included_files, source_of

    source = source_of(grammar, settings["encoding"])
    finder_for(source, symbols or None)  # its mistakes are told before any input is read
    is_terminal = request.output in (None, "-") and sys.stdout.isatty()
    in_colour = is_terminal and not os.environ.get("NO_COLOR")
    job = _Job(Segmenter(**settings), source, symbols or None, rivals, form, in_colour)
    run_job(job, request, settings, form, [grammar, *included_files(source)])

"""`chrg find`: prints the phrases that a grammar finds in text, such as dates or amounts.

Each match is a symbol of the grammar over a span of the text, such as `amount(3000, 元)` over
三千元. Its arguments are Prolog values, which this module converts to text or to JSON.
"""

import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from math import isfinite
from numbers import Real
from typing import TYPE_CHECKING, Any

import click

from chrg_py.cli.inputs import Inputs, Origin
from chrg_py.cli.jobs import JobRequest, job_options, open_inputs, run_job
from chrg_py.cli.options import filtering_segmenter_options
from chrg_py.files import write_output
from chrg_py.files.jsonl import json_line

if TYPE_CHECKING:
    from chrg_py import Match, Segmenter
    from chrg_py.engine import Source

_CONTEXT_WIDTH = 20  # terminal columns of text before a match
_CSV_HEADER = ["file", "line", "start", "end", "text", "name", "arguments"]


@dataclass(frozen=True)
class _FindJob:
    """The `Job` (see jobs.py) that finds matches. The fields are the command's options."""

    segmenter: "Segmenter"
    grammar: "Source"
    symbols: tuple[str, ...] | None
    rivals: bool
    now: datetime
    output_format: str
    in_colour: bool

    heading = "matches"
    separator = "; "

    def lines(self, texts: list[str], first: int, origin: Origin) -> str:
        if self.output_format == "jsonl":
            pairs = zip(texts, self.cells(texts), strict=True)
            return "".join(json_line({"text": text, "matches": found}) for text, found in pairs)
        found = [
            (line, text, match)
            for line, text, matches in zip(count(origin.line), texts, self._find(texts))
            for match in matches
        ]
        if self.output_format == "text":
            file = f"{origin.file}:" if origin.file else ""
            return "".join(
                self._concordance_line(f"{file}{line}:", text, match) for line, text, match in found
            )
        from chrg_py.formats.tables.delimited import csv_line

        rows = [_csv_row(origin.file, line, match) for line, _, match in found]
        return "".join(map(csv_line, [_CSV_HEADER, *rows] if first == 1 else rows))

    def cells(self, texts: list[str]) -> list[list[Any]]:
        if self.output_format == "jsonl":
            return [list(map(_match_as_dict, matches)) for matches in self._find(texts)]
        return [[match.text for match in matches] for matches in self._find(texts)]

    def _find(self, texts: list[str]) -> "list[list[Match]]":
        phrases = self.segmenter._phrases
        return phrases.find_many(texts, self.grammar, self.symbols, self.rivals, self.now)

    def _concordance_line(self, location: str, text: str, match: "Match") -> str:
        """Format a match between its left and right context, so that all matches line up."""
        from rich.cells import cell_len, set_cell_size

        from chrg_py.text.display import replace_unprintable

        before = replace_unprintable(text[max(match.start - _CONTEXT_WIDTH, 0) : match.start])
        # `set_cell_size` pads or crops on the right, so reversing makes it work on the left.
        before = set_cell_size(before[::-1], _CONTEXT_WIDTH)[::-1]
        shown = replace_unprintable(match.text)
        after = replace_unprintable(text[match.end : match.end + 2 * _CONTEXT_WIDTH])
        # The match and the text after it share a fixed width, unless the match is very long.
        after = set_cell_size(after, max(2 * _CONTEXT_WIDTH - cell_len(shown), _CONTEXT_WIDTH // 2))
        symbol = replace_unprintable(_format_term(match.name, match.arguments))
        if self.in_colour:
            location = click.style(f"{location:5}", dim=True)
            symbol = click.style(symbol, fg="cyan")
            shown = click.style(shown, fg="red", bold=True)
        return f"{location:5} {before}[{shown}]{after}  {symbol}\n"


def _traces(job: _FindJob, inputs: Inputs, shows_steps: bool) -> Iterator[str]:
    """Yield the output of --trace, or without `shows_steps` that of --format tree."""
    from chrg_py.engine import DEFAULT_BUDGET
    from chrg_py.segmenter.phrases.tracing import Tracer
    from chrg_py.text.display import replace_unprintable

    tracer = Tracer([job.grammar], job.symbols, DEFAULT_BUDGET)
    for texts, origin in inputs.line_groups():
        for number, text in enumerate(texts, origin.line):
            location = f"{origin.file}:{number}" if origin.file else str(number)
            for sentence in job.segmenter._phrases.trace(text, tracer, job.rivals):
                details = [*sentence.step_lines()] if shows_steps else []
                details += str(sentence.trees).splitlines()
                if details:
                    lines = [f"{location}: {sentence.text}", *(f"  {line}" for line in details)]
                    yield "".join(f"{replace_unprintable(line)}\n" for line in lines)
            if job.output_format == "text":
                yield job.lines([text], number, origin._replace(line=number))


def _match_as_dict(match: "Match") -> dict[str, Any]:
    return {**match._asdict(), "arguments": _to_json_value(match.arguments)}


def _to_json_value(value: Any) -> Any:
    """Convert a Prolog value for JSON. A compound term becomes its name and its arguments."""
    match value:
        case list() | tuple():
            return list(map(_to_json_value, value))
        case dict():
            return {key: _to_json_value(item) for key, item in value.items()}
        case str() | int() | None:
            return value
        case datetime():
            return value.isoformat()
        case Real():
            return float(value) if isfinite(value) else str(value)
    return {"name": value.name, "arguments": _to_json_value(value.arguments)}


def _csv_row(file: str, line: int, match: "Match") -> list[str]:
    arguments = json_line(_to_json_value(match.arguments)).rstrip()
    return [file, str(line), str(match.start), str(match.end), match.text, match.name, arguments]


def _format_term(name: str, arguments: tuple[Any, ...]) -> str:
    return f"{name}({', '.join(map(_format_value, arguments))})" if arguments else name


def _format_value(value: Any) -> str:
    match value:
        case list():
            return f"[{', '.join(map(_format_value, value))}]"
        case dict():
            return ", ".join(f"{key}={_format_value(item)}" for key, item in value.items())
        case None:
            return "_"
        case datetime():
            return value.isoformat()
        case str() | Real():
            return str(value)
    return _format_term(value.name, value.arguments)


def _moment(_: click.Context, __: click.Parameter, text: str | None) -> datetime | None:
    try:
        return None if text is None else datetime.fromisoformat(text)
    except ValueError:
        raise click.BadParameter(
            f"{text!r} is no ISO 8601 time, such as 2031-04-18 or 2031-04-18T09:30+08:00."
        ) from None


@click.command()
@click.argument("grammar")
@job_options
@filtering_segmenter_options
@click.option(
    "--symbol",
    "symbols",
    multiple=True,
    metavar="NAME",
    help="Report only this symbol of the grammar, instead of all that it declares. Repeatable.",
)
@click.option(
    "--rivals",
    is_flag=True,
    help="Let the grammar also see the candidate words that the segmenter did not choose.",
)
@click.option(
    "--now",
    metavar="ISO",
    callback=_moment,
    help="Count times from this moment, such as 2031-04-18T09:30, instead of from the present.",
)
@click.option(
    "--trace",
    is_flag=True,
    help="Show each sentence's words, the rules that fired, and the tree of each match.",
)
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["text", "jsonl", "csv", "tree"]),
    default="text",
    show_default=True,
    help="Each match in its context, JSON for each line of input, a CSV row for each match, or "
    "the tree of each match.",
)
def command(
    grammar: str,
    request: JobRequest,
    settings: dict[str, Any],
    symbols: tuple[str, ...],
    rivals: bool,
    now: datetime | None,
    trace: bool,
    output_format: str,
) -> None:
    """Print what a grammar finds in each sentence.

    GRAMMAR is a file, or the name of a shipped grammar: times, dates, amounts, numbers,
    noun-phrases or keywords.
    """
    from chrg_py import Segmenter
    from chrg_py.segmenter.phrases.grammar_lookup import finder_for, included_files, source_of

    source = source_of(grammar, settings["encoding"])
    finder = finder_for(source, symbols or None)  # this reports errors before any input is read
    if now and not finder.reads_times:
        click.echo("Warning: --now has no effect, since only `times` counts from it.", err=True)
    is_terminal = request.output in (None, "-") and sys.stdout.isatty()
    in_colour = is_terminal and not os.environ.get("NO_COLOR")
    segmenter, now = Segmenter(**settings), now or datetime.now()
    job = _FindJob(segmenter, source, symbols or None, rivals, now, output_format, in_colour)
    also_read = [grammar, *included_files(source)]
    if not (trace or output_format == "tree"):
        run_job(job, request, settings, output_format, also_read)
        return
    is_parallel = request.jobs > 1 or request.scheduler
    if request.column is not None or is_parallel or output_format in ("jsonl", "csv"):
        raise click.UsageError(
            "Traces and trees are plain text from one process: drop --column, --jobs, "
            "--scheduler, --format jsonl or --format csv."
        )
    write_output(request.output, _traces(job, open_inputs(request, settings, also_read), trace))

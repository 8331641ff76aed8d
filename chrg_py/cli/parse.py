"""`chrg parse`: runs a CHR Grammar on tokens, and prints the final store or the derivation trees.

The store is the set of constraints that CHR is left with when no more rules apply: here, the tokens
and the grammar's symbols, each over a span of the input.
"""

import json
import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import click

from chrg_py.cli.inputs import decode_argument
from chrg_py.cli.options import encoding_option
from chrg_py.engine import DEFAULT_BUDGET, Firing, Program, RunError, Source, Store
from chrg_py.engine.chart import draw_chart
from chrg_py.engine.queries import Run, run, run_all
from chrg_py.engine.source import plain_lines
from chrg_py.engine.trees import Tree, Trees
from chrg_py.files import display_name, read_lines

# A token that is passed to Prolog as a number. One such as 007, or of over 100 digits, stays text.
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,99})(\.[0-9]+)?")
_FIRINGS_SHOWN_BEFORE_ERROR = 20

_Tokens = list[Any] | None  # None with --query, which parses nothing


@click.command(short_help="Run a CHR Grammar on some tokens, and show the store.")
@click.argument("grammar")
@click.argument("words", nargs=-1, metavar="[TOKEN]...")
@click.option(
    "--input",
    "file",
    metavar="FILE",
    help="Parse each line of FILE, whose tokens are separated by spaces. Use - for standard input.",
)
@click.option("--chars", is_flag=True, help="Make each character a token.")
@click.option("--then", metavar="GOAL", help="A Prolog goal to run after the parse.")
@click.option("--query", metavar="GOAL", help="A Prolog goal to run instead of parsing tokens.")
@click.option("--all", "all_solutions", is_flag=True, help="Show every solution, by backtracking.")
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["chart", "list", "json", "tree", "svg"]),
    default="chart",
    show_default=True,
    help="How to print the store. tree and svg show how its symbols were derived.",
)
@click.option("--trace", is_flag=True, help="List the rules that fired, with their source lines.")
@click.option(
    "--budget",
    type=click.IntRange(min=1),
    default=DEFAULT_BUDGET,
    show_default=True,
    metavar="STEPS",
    help="Stop the grammar after this many Prolog inferences.",
)
@encoding_option
def command(
    grammar: str,
    words: tuple[str, ...],
    file: str | None,
    chars: bool,
    then: str | None,
    query: str | None,
    all_solutions: bool,
    output_format: str,
    trace: bool,
    budget: int,
    encoding: str | None,
) -> None:
    """Parse the TOKENs with the CHR Grammar in the file GRAMMAR, and show the final store.

    Without TOKENs, each line that is piped in is parsed. A token that is a plain number, like 3
    or 2.5, is passed to the grammar as a number. The exit status is 1 if the grammar fails on any
    input. A grammar is Prolog code: run only those that you trust.
    """
    if query is not None and (words or chars or then is not None or file is not None):
        raise click.UsageError("--query takes the place of tokens, --input, --chars and --then.")
    if file is not None and (words or file == grammar == "-"):
        raise click.UsageError("Give either tokens or --input, and not - for both files.")
    if len(words) == 1 and "." in words[0] and os.path.isfile(words[0]):
        warnings.warn(
            f"{words[0]} is taken as a token. To read that file, put --input before it.",
            stacklevel=1,
        )
    if file is None and not words and query is None and grammar != "-" and _is_piped():
        file = "-"

    trees = output_format in ("tree", "svg")
    sources = [Source.from_file(grammar, encoding)]
    program = Program.load(sources, budget=max(budget, DEFAULT_BUDGET), tracing=trace or trees)
    printer = _Printer(sources[0], output_format, trace)
    printer.print_side_output(program.printed)
    goal = then if query is None else query
    goal = goal and decode_argument(goal, "The goal")
    words = tuple(decode_argument(word, "A token") for word in words)
    inputs = [("", None)] if query is not None else _inputs(words, file, chars, encoding)
    solved = True
    for location, tokens in inputs:
        if all_solutions:
            runs: Iterable[Run] = run_all(program, tokens, goal, budget, trees=trees)
        else:
            runs = [run(program, tokens, goal, budget, trees=trees)]
        solved &= printer.print_solutions(runs, tokens, location)
    printer.finish()
    if not solved:
        raise click.exceptions.Exit(1)


def _is_piped() -> bool:
    return hasattr(sys.stdin, "buffer") and not sys.stdin.isatty()


def _inputs(
    words: tuple[str, ...], file: str | None, chars: bool, encoding: str | None
) -> Iterator[tuple[str, _Tokens]]:
    """Yield `(location, tokens)` for each non-blank line of the file, or else once for `words`.

    The location is "FILE:LINE", or "" for `words`. An empty file gives one input without tokens.
    """
    is_empty = True
    for number, line in enumerate(() if file is None else read_lines(file, encoding), 1):
        if found := line.split():
            is_empty = False
            yield f"{display_name(file or '')}:{number}", _tokens(found, chars)
    if is_empty:
        yield "", _tokens(words, chars)


def _tokens(words: Iterable[str], chars: bool) -> list[Any]:
    if chars:
        return [character for word in words for character in word]
    return [_token(word) for word in words]


def _token(word: str) -> str | int | float:
    if not _NUMBER.fullmatch(word):
        return word
    return float(word) if "." in word else int(word)


class _Printer:
    """Prints solutions as they are found.

    Side output is what the grammar itself prints, and the trace. With JSON and SVG it goes to
    standard error, so that standard output stays valid. The trees for SVG are collected, and
    `finish` draws them as one picture.
    """

    def __init__(self, source: Source, output_format: str, trace: bool) -> None:
        self._source = source
        self._format = output_format
        self._trace = trace
        self._side_output_to_stderr = output_format in ("json", "svg")
        self._trees: list[Tree] = []
        self._is_first = True

    def print_side_output(self, printed: str) -> None:
        if printed:
            click.echo(printed.removesuffix("\n"), err=self._side_output_to_stderr)

    def print_solutions(self, runs: Iterable[Run], tokens: _Tokens, location: str) -> bool:
        """Print the solutions for one input, and return whether there was one."""
        solved = False
        for found in runs:
            # With --all, the last run is the failure that shows there are no more solutions.
            is_end = solved and found.store is None and found.error is None
            if not (self._is_first or self._side_output_to_stderr or is_end):
                click.echo()
            self._is_first = False
            self.print_side_output(found.printed)
            if is_end:
                break
            if self._trace and (self._format != "json" or found.error):
                self.print_side_output("\n".join(_trace_lines(found, self._source)) + "\n\n")
            if found.error is not None:
                if location:
                    raise RunError(f"{found.error} The input is {location}.")
                raise found.error
            if self._format == "json":
                click.echo(json.dumps(_as_json(found, self._trace), ensure_ascii=False))
            elif found.store is None:
                click.echo(f"The grammar fails on {location or 'this input'}.", err=True)
            elif self._format == "svg":
                self._trees += found.trees
            else:
                click.echo(self._text(found, found.store, tokens))
            solved |= found.store is not None
        return solved

    def finish(self) -> None:
        if self._format == "svg":
            click.echo(Trees(self._trees).svg())

    def _text(self, found: Run, store: Store, tokens: _Tokens) -> str:
        if self._format == "tree":
            lines = [str(found.trees) or "No symbol was derived."]
        else:
            lines = (
                [draw_chart(store, tokens)] if self._format == "chart" else list(map(str, store))
            )
        return "\n".join(filter(None, lines + found.written_bindings)) or "The store is empty."


def _as_json(outcome: Run, trace: bool) -> dict[str, Any]:
    store = outcome.store
    report: dict[str, Any] = (
        {"fails": True} if store is None else {"store": sorted(map(str, store))}
    )
    if trace:
        report["trace"] = [vars(firing) for firing in outcome.firings]
    return report


def _trace_lines(outcome: Run, source: Source) -> Iterator[str]:
    firings = outcome.firings
    if outcome.error and len(firings) > _FIRINGS_SHOWN_BEFORE_ERROR:
        yield "..."
        firings = firings[-_FIRINGS_SHOWN_BEFORE_ERROR:]
    if not firings:
        yield "No rule fired."
    lines = plain_lines(source.text).split("\n")
    for firing in firings:
        written = lines[firing.line - 1].strip() if firing.file == source.name else ""
        undone = "  (undone)" if firing.undone else ""
        yield f"{_firing_location(firing)}  {written}{undone}".rstrip()


def _firing_location(firing: Firing) -> str:
    span = "{}-{}".format(*firing.span) if firing.span else ""
    return f"{firing.file}:{firing.line:<3} {span:>5}"

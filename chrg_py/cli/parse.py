"""`chrg parse`: run a grammar, and show the store or its trees."""

import json
import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import click

from chrg_py.cli.texts import decoded
from chrg_py.engine import DEFAULT_BUDGET, Firing, Program, RunError, Source, Store
from chrg_py.engine.chart import draw_chart
from chrg_py.engine.running import Run, run, run_all
from chrg_py.engine.source import plain_lines
from chrg_py.engine.trees import Tree, Trees
from chrg_py.files import display_name, read_lines

_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,99})(\.[0-9]+)?")
_FIRINGS_BEFORE_ERROR = 20

_Tokens = list[Any] | None


@click.command(short_help="Run a CHR Grammar on some tokens, and show the store.")
@click.argument("grammar")
@click.argument("words", nargs=-1, metavar="[TOKEN]...")
@click.option(
    "--input",
    "file",
    metavar="FILE",
    help="Parse each line of FILE, with spaces between its tokens. - is standard input.",
)
@click.option("--chars", is_flag=True, help="Make each character a token.")
@click.option("--then", metavar="GOAL", help="A Prolog goal to run after the parse.")
@click.option("--query", metavar="GOAL", help="A Prolog goal to run in place of tokens.")
@click.option("--all", "every", is_flag=True, help="Show every solution, by backtracking.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["chart", "list", "json", "tree", "svg"]),
    default="chart",
    show_default=True,
    help="How to print the store. tree and svg show how its symbols were derived.",
)
@click.option("--trace", is_flag=True, help="List the rules that fired, by their source lines.")
@click.option(
    "--budget",
    type=click.IntRange(min=1),
    default=DEFAULT_BUDGET,
    show_default=True,
    metavar="STEPS",
    help="Stop the grammar after this many Prolog inferences.",
)
@click.option("--encoding", help="The encoding of the files, if it cannot be told from them.")
def command(
    grammar: str,
    words: tuple[str, ...],
    file: str | None,
    chars: bool,
    then: str | None,
    query: str | None,
    every: bool,
    form: str,
    trace: bool,
    budget: int,
    encoding: str | None,
) -> None:
    """Parse the TOKENs with the CHR Grammar in the file GRAMMAR, and show the final store.

    Without TOKENs, each line that is piped in is parsed. A token that is a plain number, like 3
    or 2.5, enters as a number. The status is 1 if the grammar fails on some input. A grammar is
    Prolog code: run only those that you trust.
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

    trees = form in ("tree", "svg")
    sources = [Source.from_file(grammar, encoding)]
    program = Program.load(sources, budget=max(budget, DEFAULT_BUDGET), tracing=trace or trees)
    printer = _Printer(sources[0], form, trace)
    printer.say(program.printed)
    goal = then if query is None else query
    goal = goal and decoded(goal, "The goal")
    words = tuple(decoded(word, "A token") for word in words)
    inputs = [("", None)] if query is not None else _inputs(words, file, chars, encoding)
    solved = True
    for place, tokens in inputs:
        if every:
            runs: Iterable[Run] = run_all(program, tokens, goal, budget, trees=trees)
        else:
            runs = [run(program, tokens, goal, budget, trees=trees)]
        solved &= printer.show(runs, tokens, place)
    printer.finish()
    if not solved:
        raise click.exceptions.Exit(1)


def _is_piped() -> bool:
    return hasattr(sys.stdin, "buffer") and not sys.stdin.isatty()


def _inputs(
    words: tuple[str, ...], file: str | None, chars: bool, encoding: str | None
) -> Iterator[tuple[str, _Tokens]]:
    """Yield each input after its place. No input at all is an empty one."""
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
    """Prints solutions as they come. JSON and a picture have standard output to themselves."""

    def __init__(self, source: Source, form: str, trace: bool) -> None:
        self._source = source
        self._form = form
        self._trace = trace
        self._aside = form in ("json", "svg")
        self._trees: list[Tree] = []
        self._is_first = True

    def say(self, printed: str) -> None:
        if printed:
            click.echo(printed.removesuffix("\n"), err=self._aside)

    def show(self, runs: Iterable[Run], tokens: _Tokens, place: str) -> bool:
        """Print the solutions for one input, and return whether there was one."""
        solved = False
        for found in runs:
            is_end = solved and found.store is None and found.error is None
            if not (self._is_first or self._aside or is_end):
                click.echo()
            self._is_first = False
            self.say(found.printed)
            if is_end:
                break
            if self._trace and (self._form != "json" or found.error):
                self.say("\n".join(_trace_lines(found, self._source)) + "\n\n")
            if found.error is not None:
                raise RunError(f"{found.error} The input is {place}.") if place else found.error
            if self._form == "json":
                click.echo(json.dumps(_report(found, self._trace), ensure_ascii=False))
            elif found.store is None:
                click.echo(f"The grammar fails on {place or 'this input'}.", err=True)
            elif self._form == "svg":
                self._trees += found.trees
            else:
                click.echo(self._text(found, found.store, tokens))
            solved |= found.store is not None
        return solved

    def finish(self) -> None:
        if self._form == "svg":
            click.echo(Trees(self._trees).svg())

    def _text(self, found: Run, store: Store, tokens: _Tokens) -> str:
        if self._form == "tree":
            lines = [str(found.trees) or "No symbol was derived."]
        else:
            lines = [draw_chart(store, tokens)] if self._form == "chart" else list(map(str, store))
        return "\n".join(filter(None, lines + found.written_bindings)) or "The store is empty."


def _report(outcome: Run, trace: bool) -> dict[str, Any]:
    store = outcome.store
    report: dict[str, Any] = (
        {"fails": True} if store is None else {"store": sorted(map(str, store))}
    )
    if trace:
        report["trace"] = [vars(firing) for firing in outcome.firings]
    return report


def _trace_lines(outcome: Run, source: Source) -> Iterator[str]:
    firings = outcome.firings
    if outcome.error and len(firings) > _FIRINGS_BEFORE_ERROR:
        yield "..."
        firings = firings[-_FIRINGS_BEFORE_ERROR:]
    if not firings:
        yield "No rule fired."
    lines = plain_lines(source.text).split("\n")
    for firing in firings:
        written = lines[firing.line - 1].strip() if firing.file == source.name else ""
        yield f"{_place(firing)}  {written}{'  (undone)' if firing.undone else ''}".rstrip()


def _place(firing: Firing) -> str:
    span = "{}-{}".format(*firing.span) if firing.span else ""
    return f"{firing.file}:{firing.line:<3} {span:>5}"

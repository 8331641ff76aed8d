"""`chrg parse`: run a grammar, and show the store."""

import json
import re
from collections.abc import Iterator
from typing import Any

import click

from chrg_py.engine import DEFAULT_BUDGET, Firing, Program, Source
from chrg_py.engine.chart import draw_chart
from chrg_py.engine.grammar import Run, run

_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,99})(\.[0-9]+)?")
_FIRINGS_BEFORE_ERROR = 20


@click.command(short_help="Run a CHR Grammar on some tokens, and show the store.")
@click.argument("grammar")
@click.argument("words", nargs=-1, metavar="[TOKEN]...")
@click.option("--chars", is_flag=True, help="Make each character of the arguments a token.")
@click.option("--then", metavar="GOAL", help="A Prolog goal to run after the parse.")
@click.option("--query", metavar="GOAL", help="A Prolog goal to run in place of tokens.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["chart", "list", "json"]),
    default="chart",
    show_default=True,
    help="How to print the store.",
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
@click.option("--encoding", help="The encoding of GRAMMAR, if it cannot be told from the file.")
def command(
    grammar: str,
    words: tuple[str, ...],
    chars: bool,
    then: str | None,
    query: str | None,
    form: str,
    trace: bool,
    budget: int,
    encoding: str | None,
) -> None:
    """Parse the TOKENs with the CHR Grammar in the file GRAMMAR, and show the final store.

    A token that is a plain number, like 3 or 2.5, enters as a number. The status is 1 if the
    grammar fails. A grammar is Prolog code: run only those that you trust.
    """
    if query is not None and (words or chars or then is not None):
        raise click.UsageError("--query takes the place of tokens, --chars and --then.")
    source = Source.from_file(grammar, encoding)
    program = Program.load([source], budget=max(budget, DEFAULT_BUDGET), tracing=trace)
    tokens = None if query is not None else _tokens(words, chars)
    outcome = run(program, tokens, then if query is None else query, budget)

    aside = form == "json"  # standard output then holds the JSON alone
    if printed := program.printed + outcome.printed:
        click.echo(printed.removesuffix("\n"), err=aside)
    if trace and (not aside or outcome.error):
        for line in _trace_lines(outcome, source):
            click.echo(line, err=aside)
        click.echo(err=aside)
    store = outcome.result()
    if form == "json":
        click.echo(json.dumps(_report(outcome, trace), ensure_ascii=False))
    elif store is None:
        click.echo("The grammar fails on this input.", err=True)
    else:
        lines = [draw_chart(store, tokens)] if form == "chart" else list(map(str, store))
        lines += outcome.written_bindings
        click.echo("\n".join(filter(None, lines)) or "The store is empty.")
    if store is None:
        raise click.exceptions.Exit(1)


def _tokens(words: tuple[str, ...], chars: bool) -> list[Any]:
    if chars:
        return [character for word in words for character in word]
    return [_token(word) for word in words]


def _token(word: str) -> str | int | float:
    if not _NUMBER.fullmatch(word):
        return word
    return float(word) if "." in word else int(word)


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
    lines = source.as_data()[2].split("\n")
    for firing in firings:
        written = lines[firing.line - 1].strip() if firing.file == source.name else ""
        yield f"{_place(firing)}  {written}{'  (undone)' if firing.undone else ''}".rstrip()


def _place(firing: Firing) -> str:
    span = "{}-{}".format(*firing.span) if firing.span else ""
    return f"{firing.file}:{firing.line:<3} {span:>5}"

"""`chrg chunks`: natural chunks and new words from raw text."""

import csv
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any

import click

from chrg_py import chunks
from chrg_py.chunks import picture
from chrg_py.chunks.counts import DEFAULT_MEMORY, LEAST_MEMORY, check_carrier
from chrg_py.chunks.strengths import STRENGTHS
from chrg_py.cli.options import encoding_option, lexicon_option
from chrg_py.errors import InputError
from chrg_py.files import atomic_output, check_output, display_name, read_line_groups
from chrg_py.formats.wordlists.formats import read_entries

Command = Callable[..., None]
Listed = chunks.NewWord | chunks.Carrier

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_POSITIVE = click.IntRange(min=1)
_TREE_FORMATS = {".json": "json", ".jsonl": "json", ".svg": "svg", ".html": "html", ".htm": "html"}

_files = click.argument("files", nargs=-1, type=click.Path(), metavar="[FILE]...")
_output = click.option("-o", "--output", type=click.Path(), help="The file to write.")
_count_file = click.option(
    "-o", "--output", type=click.Path(), required=True, help="The count file to write."
)
_memory = click.option(
    "--memory",
    type=click.IntRange(min=LEAST_MEMORY),
    default=DEFAULT_MEMORY,
    show_default=True,
    metavar="MB",
    help="The memory cap. When it is reached, the rarest n-grams are dropped.",
)
_optional_counts = click.option(
    "--counts", type=click.Path(), help="A count file. Without it, the input itself is counted."
)


def _cutting_options(command: Command) -> Command:
    options = [
        _files,
        click.option("--text", help="A text to use in place of files."),
        click.option(
            "--counts", type=click.Path(), required=True, help="A file from `chrg chunks count`."
        ),
        click.option(
            "--strength",
            type=click.Choice(list(STRENGTHS)),
            default="default",
            show_default=True,
            help="The boundary strength. 1, 2 and entropy are those of Huang et al.",
        ),
        click.option(
            "--granularity",
            default="word",
            show_default=True,
            metavar="word|phrase|0..1",
            help="The size of the chunks, from word (0) to phrase (1).",
        ),
        encoding_option,
        _output,
    ]
    for option in reversed(options):
        command = option(command)
    return command


@click.group()
def command() -> None:
    """Find natural chunks and new words in raw text.

    Where a command takes files and is given none, it reads standard input.
    """


@command.command(short_help="Count the n-grams of raw text.")
@_files
@_count_file
@click.option("--carriers", type=click.Path(), help="Implicit carriers from `chrg chunks mine`.")
@_memory
@encoding_option
@click.option("--jobs", type=_POSITIVE, default=1, help="The number of processes.")
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler to count on.")
def count(files: Sequence[str], output: str, carriers: str | None, **options: Any) -> None:
    """Count the n-grams of raw text, beside punctuation and other boundary carriers."""
    check_output(output, [*(files or ["-"]), carriers])
    implicit = list(_read_carriers(carriers)) if carriers else []
    _save(chunks.count(_paths(files), carriers=implicit, progress=True, **options), output)


@command.command()
@click.argument("parts", nargs=-1, required=True, type=click.Path(), metavar="COUNTS...")
@_count_file
@_memory
def merge(parts: Sequence[str], output: str, memory: int) -> None:
    """Add up count files."""
    check_output(output, parts)
    _save(chunks.merge(parts, memory=memory), output)


@command.command(short_help="Cut text into chunks.")
@_cutting_options
def cut(
    files: Sequence[str], text: str | None, encoding: str | None, output: str | None, **options: str
) -> None:
    """Cut text into chunks, with a space between them and one line for each line."""
    chunker = _chunker(files, text, output, **options)
    with atomic_output(output) as out:
        for _, lines in _line_groups(files, text, encoding):
            out.writelines(" ".join(line) + "\n" for line in chunker.cut_many(lines))
            out.flush()


@command.command(short_help="Show binary segment trees.")
@_cutting_options
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "svg", "html"]),
    help="json is one object a line. Taken from the output's name if not given, or else text.",
)
def tree(
    files: Sequence[str],
    text: str | None,
    encoding: str | None,
    output: str | None,
    form: str | None,
    **options: str,
) -> None:
    """Show the binary segment tree of each line, with its boundary strengths."""
    trees = _trees(_chunker(files, text, output, **options), _line_groups(files, text, encoding))
    renderers: dict[str, Callable[[], Iterator[str]]] = {
        "text": lambda: map(str, trees),
        "json": lambda: (json.dumps(tree.to_dict(), ensure_ascii=False) for tree in trees),
        "svg": lambda: iter([picture.draw(list(trees))]),
        "html": lambda: picture.page(trees),
    }
    form = form or _TREE_FORMATS.get(_suffix(output), "text")
    with atomic_output(output) as out:
        out.writelines(part + "\n" for part in renderers[form]())


@command.command(short_help="List the words that the lexicon lacks.")
@_files
@_optional_counts
@lexicon_option
@click.option("--limit", type=_POSITIVE, default=200, show_default=True, help="Words to list.")
@click.option(
    "--min-count", type=_POSITIVE, default=3, show_default=True, help="How often a word must occur."
)
@encoding_option
@_output
def discover(
    files: Sequence[str],
    counts: str | None,
    lexicon: Sequence[str],
    output: str | None,
    **options: Any,
) -> None:
    """List the words that the lexicon lacks, best first, as a file for --user-dict."""
    check_output(output, [*(files or ["-"]), counts, *lexicon])
    words = chunks.discover(
        _paths(files), _load(counts), lexicon=lexicon or None, progress=True, **options
    )
    _write_list(words, output, "new word")


@command.command(short_help="Mine implicit boundary carriers.")
@_files
@_optional_counts
@click.option("--rounds", type=_POSITIVE, default=3, show_default=True, help="Rounds of mining.")
@click.option(
    "--min-count",
    type=_POSITIVE,
    default=5,
    show_default=True,
    help="How often a carrier must stand between known ones.",
)
@encoding_option
@_output
def mine(files: Sequence[str], counts: str | None, output: str | None, **options: Any) -> None:
    """Mine implicit boundary carriers, such as 的, as a file for `count --carriers`."""
    check_output(output, [*(files or ["-"]), counts])
    carriers = chunks.mine_carriers(_paths(files), _load(counts), progress=True, **options)
    _write_list(carriers, output, "implicit carrier")


def _paths(files: Sequence[str]) -> list[Path]:
    return [Path(file) for file in files or ["-"]]


def _load(counts: str | None) -> chunks.Counts | None:
    return None if counts is None else chunks.Counts.load(counts)


def _read_carriers(path: str) -> Iterator[str]:
    for entry in read_entries(path):
        check_carrier(entry.word, f"{display_name(path)}:{entry.line}: ")
        yield entry.word


def _save(counts: chunks.Counts, output: str) -> None:
    counts.save(output)
    click.echo(
        f"Counted {len(counts):,} n-grams in {counts.characters:,} Han characters.", err=True
    )
    if counts.shortfall:
        click.echo(
            "Rare n-grams were dropped to stay under --memory. "
            f"No count is too low by more than {counts.shortfall:,}.",
            err=True,
        )


def _write_list(items: Sequence[Listed], output: str | None, noun: str) -> None:
    """Write dictionary lines, or a table if the name of the output asks for one."""
    delimiter = _DELIMITERS.get(_suffix(output))
    with atomic_output(output) as out:
        if delimiter is None:
            out.writelines(f"{item}\n" for item in items)
        elif items:
            out.write("\ufeff")  # without it, spreadsheets do not take the file for UTF-8
            table = csv.writer(out, delimiter=delimiter)
            table.writerow(field.name for field in fields(items[0]))
            table.writerows(map(_cells, items))
    if not items:
        click.echo(f"No {noun} was found. Give more text, or a lower --min-count.", err=True)


def _cells(item: Listed) -> Iterator[object]:
    for value in astuple(item):
        if isinstance(value, str):
            yield value.lstrip("=+-@ ")  # a spreadsheet would take such an example for a formula
        else:
            yield round(value, 2)


def _suffix(output: str | None) -> str:
    return Path(output or "").suffix.lower()


def _chunker(
    files: Sequence[str], text: str | None, output: str | None, counts: str, **options: str
) -> chunks.Chunker:
    if files and text is not None:
        raise click.UsageError("Give either files or --text, not both.")
    check_output(output, [counts, *(files or ["-"] * (text is None))])
    return chunks.Chunker(chunks.Counts.load(counts), **options)


def _line_groups(
    files: Sequence[str], text: str | None, encoding: str | None
) -> Iterator[tuple[tuple[str, int], list[str]]]:
    """Yield the lines that arrive together, after the file and the number of the first."""
    if text is not None:
        yield ("--text", 1), text.split("\n")
        return
    for file in files or ["-"]:
        number = 1
        for lines in read_line_groups(file, encoding):
            yield (display_name(file), number), lines
            number += len(lines)


def _trees(
    chunker: chunks.Chunker, groups: Iterator[tuple[tuple[str, int], list[str]]]
) -> Iterator[chunks.Tree]:
    for (name, first), lines in groups:
        for number, line in enumerate(lines, first):
            try:
                yield chunker.tree(line)
            except InputError as error:
                raise InputError(f"{name}:{number}: {error}") from None

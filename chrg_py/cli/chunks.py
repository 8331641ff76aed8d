"""`chrg chunks`: the subcommands that find chunks and new words in raw text.

They work from counts of n-grams next to boundary carriers. A carrier is something that marks a word
boundary: explicitly, as punctuation does, or implicitly, as 的 nearly always does. A natural chunk
is a stretch between two boundaries that the counts suggest. `chrg_py.chunks` does the work.
"""

import csv
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any

import click

from chrg_py import chunks
from chrg_py.chunks import tree_picture
from chrg_py.chunks.counts import DEFAULT_MEMORY, LEAST_MEMORY, check_carrier
from chrg_py.chunks.strengths import STRENGTHS
from chrg_py.cli.options import encoding_option, lexicon_option
from chrg_py.errors import InputError
from chrg_py.files import atomic_output, check_output, display_name, read_line_groups
from chrg_py.formats.wordlists.readers import read_entries

Command = Callable[..., None]
ListItem = chunks.NewWord | chunks.Carrier

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_POSITIVE = click.IntRange(min=1)
_TREE_FORMATS = {".json": "json", ".jsonl": "json", ".svg": "svg", ".html": "html", ".htm": "html"}

_files_argument = click.argument("files", nargs=-1, type=click.Path(), metavar="[FILE]...")
_output_option = click.option("-o", "--output", type=click.Path(), help="Write to this file.")
_count_file_option = click.option(
    "-o", "--output", type=click.Path(), required=True, help="The count file to write."
)
_memory_option = click.option(
    "--memory",
    type=click.IntRange(min=LEAST_MEMORY),
    default=DEFAULT_MEMORY,
    show_default=True,
    metavar="MB",
    help="The memory limit. When it is reached, the rarest n-grams are dropped.",
)
_optional_counts_option = click.option(
    "--counts",
    type=click.Path(),
    help="A count file from `chrg chunks count`. Without it, the input itself is counted.",
)


def _cutting_options(command: Command) -> Command:
    """Add the options that `cut` and `tree` share."""
    options = [
        _files_argument,
        click.option("--text", help="Use this text instead of reading files."),
        click.option(
            "--counts",
            type=click.Path(),
            required=True,
            help="A count file from `chrg chunks count`.",
        ),
        click.option(
            "--strength",
            type=click.Choice(list(STRENGTHS)),
            default="default",
            show_default=True,
            help="How to measure the strength of a boundary. 1, 2 and entropy are the formulas of "
            "Huang et al. (2013).",
        ),
        click.option(
            "--granularity",
            default="word",
            show_default=True,
            metavar="word|phrase|0..1",
            help="The size of the chunks, from word (0) to phrase (1).",
        ),
        encoding_option,
        _output_option,
    ]
    for option in reversed(options):
        command = option(command)
    return command


@click.group()
def command() -> None:
    """Find natural chunks and new words in raw text.

    Start with `discover` for new words, or with `count` and then `cut` for chunks. A command that
    takes text files reads standard input if it is given none.
    """


@command.command(short_help="Count the n-grams of raw text.")
@_files_argument
@_count_file_option
@click.option(
    "--carriers",
    type=click.Path(),
    help="Use the carriers in this file from `chrg chunks mine` too.",
)
@_memory_option
@encoding_option
@click.option("--jobs", type=_POSITIVE, default=1, metavar="N", help="Use N processes.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster of this scheduler.")
def count(files: Sequence[str], output: str, carriers: str | None, **options: Any) -> None:
    """Count the n-grams of raw text, and how often each is next to a boundary carrier.

    A carrier is something that marks a word boundary, such as punctuation.
    """
    check_output(output, [*(files or ["-"]), carriers])
    implicit = list(_read_carriers(carriers)) if carriers else []
    _save_counts(chunks.count(_paths(files), carriers=implicit, progress=True, **options), output)


@command.command()
@click.argument("parts", nargs=-1, required=True, type=click.Path(), metavar="COUNTS...")
@_count_file_option
@_memory_option
def merge(parts: Sequence[str], output: str, memory: int) -> None:
    """Merge several count files into one."""
    check_output(output, parts)
    _save_counts(chunks.merge(parts, memory=memory), output)


@command.command(short_help="Cut text into chunks.")
@_cutting_options
def cut(
    files: Sequence[str], text: str | None, encoding: str | None, output: str | None, **options: str
) -> None:
    """Cut text into chunks, separated by spaces. Each line of input gives one line of output."""
    chunker = _chunker(files, text, output, **options)
    with atomic_output(output) as out:
        for _, _, lines in _line_groups(files, text, encoding):
            out.writelines(" ".join(line) + "\n" for line in chunker.cut_many(lines))
            out.flush()


@command.command(short_help="Show binary segment trees.")
@_cutting_options
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["text", "json", "svg", "html"]),
    help="json gives one object for each line. By default the suffix of --output decides, and "
    "otherwise it is text.",
)
def tree(
    files: Sequence[str],
    text: str | None,
    encoding: str | None,
    output: str | None,
    output_format: str | None,
    **options: str,
) -> None:
    """Show the binary segment tree of each line, with its boundary strengths.

    The tree splits each clause at its strongest boundary, and so on down to single chunks.
    """
    trees = _trees(_chunker(files, text, output, **options), _line_groups(files, text, encoding))
    renderers: dict[str, Callable[[], Iterator[str]]] = {
        "text": lambda: map(str, trees),
        "json": lambda: (json.dumps(tree.to_dict(), ensure_ascii=False) for tree in trees),
        "svg": lambda: iter([tree_picture.draw(list(trees))]),
        "html": lambda: tree_picture.page(trees),
    }
    output_format = output_format or _TREE_FORMATS.get(_suffix(output), "text")
    with atomic_output(output) as out:
        out.writelines(part + "\n" for part in renderers[output_format]())


@command.command(short_help="List the words that the lexicon lacks.")
@_files_argument
@_optional_counts_option
@lexicon_option
@click.option(
    "--limit",
    type=_POSITIVE,
    default=200,
    show_default=True,
    metavar="N",
    help="List up to N words.",
)
@click.option(
    "--min-count",
    type=_POSITIVE,
    default=3,
    show_default=True,
    metavar="N",
    help="List only words that occur at least N times.",
)
@encoding_option
@_output_option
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
        _paths(files), _load_counts(counts), lexicon=lexicon or None, progress=True, **options
    )
    _write_list(words, output, "new word")


@command.command(short_help="Find strings that mark word boundaries, such as 的.")
@_files_argument
@_optional_counts_option
@click.option(
    "--rounds",
    type=_POSITIVE,
    default=3,
    show_default=True,
    metavar="N",
    help="Search N times, each time using the carriers found so far.",
)
@click.option(
    "--min-count",
    type=_POSITIVE,
    default=5,
    show_default=True,
    metavar="N",
    help="A new carrier must occur at least N times between two known carriers.",
)
@encoding_option
@_output_option
def mine(files: Sequence[str], counts: str | None, output: str | None, **options: Any) -> None:
    """Find implicit boundary carriers, and list them as a file for `count --carriers`.

    These are strings, such as 的, that mark word boundaries nearly as well as punctuation does.
    """
    check_output(output, [*(files or ["-"]), counts])
    carriers = chunks.mine_carriers(_paths(files), _load_counts(counts), progress=True, **options)
    _write_list(carriers, output, "implicit carrier")


def _paths(files: Sequence[str]) -> list[Path]:
    return [Path(file) for file in files or ["-"]]


def _load_counts(counts: str | None) -> chunks.Counts | None:
    return None if counts is None else chunks.Counts.load(counts)


def _read_carriers(path: str) -> Iterator[str]:
    for entry in read_entries(path):
        check_carrier(entry.word, f"{display_name(path)}:{entry.line}: ")
        yield entry.word


def _save_counts(counts: chunks.Counts, output: str) -> None:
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


def _write_list(items: Sequence[ListItem], output: str | None, noun: str) -> None:
    """Write the items as dictionary entries, or as a table if the output is a .csv or .tsv."""
    delimiter = _DELIMITERS.get(_suffix(output))
    with atomic_output(output) as out:
        if delimiter is None:
            out.writelines(f"{item}\n" for item in items)
        elif items:
            out.write("\ufeff")  # spreadsheets need this byte-order mark to recognise UTF-8
            table = csv.writer(out, delimiter=delimiter)
            table.writerow(field.name for field in fields(items[0]))
            table.writerows(map(_cells, items))
    if not items:
        click.echo(f"No {noun} was found. Give more text, or a lower --min-count.", err=True)


def _cells(item: ListItem) -> Iterator[object]:
    for value in astuple(item):
        if isinstance(value, str):
            yield value.lstrip("=+-@ ")  # a spreadsheet would run such a cell as a formula
        else:
            yield round(value, 2)


def _suffix(output: str | None) -> str:
    return Path(output or "").suffix.lower()


def _chunker(
    files: Sequence[str], text: str | None, output: str | None, counts: str, **options: str
) -> chunks.Chunker:
    """Check the arguments of `cut` or `tree`, and make its chunker."""
    if files and text is not None:
        raise click.UsageError("Give either files or --text, not both.")
    inputs = (files or ["-"]) if text is None else []
    check_output(output, [counts, *inputs])
    return chunks.Chunker(chunks.Counts.load(counts), **options)


def _line_groups(
    files: Sequence[str], text: str | None, encoding: str | None
) -> Iterator[tuple[str, int, list[str]]]:
    """Yield `(file name, number of the first line, lines)` for the lines that arrive together."""
    if text is not None:
        yield "--text", 1, text.split("\n")
        return
    for file in files or ["-"]:
        number = 1
        for lines in read_line_groups(file, encoding):
            yield display_name(file), number, lines
            number += len(lines)


def _trees(
    chunker: chunks.Chunker, groups: Iterator[tuple[str, int, list[str]]]
) -> Iterator[chunks.Tree]:
    """Yield the tree of each line, adding the file and the line number to any error."""
    for name, first, lines in groups:
        for number, line in enumerate(lines, first):
            try:
                yield chunker.tree(line)
            except InputError as error:
                raise InputError(f"{name}:{number}: {error}") from None

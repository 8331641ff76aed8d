"""Reads a command's input: --text arguments, files, folders or standard input.

Input is read in groups of the lines that arrive together. A file gives large groups, which are
fast to process, while a terminal or a pipe may give one line, which is answered at once.
"""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import click

from chrg_py.cli.options import files_in
from chrg_py.errors import InputError
from chrg_py.files import (
    FilePath,
    check_output,
    display_name,
    files_under,
    read_line_groups,
    read_text,
)
from chrg_py.files.signatures import NotText, format_suffix

if TYPE_CHECKING:
    from chrg_py.formats.tables.rows import Row

Group = TypeVar("Group")


def text_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add FILE..., --text and --output, which the command gets as `files`, `texts`, `output`."""
    for option in (
        click.option("-o", "--output", type=click.Path(), help="Write to this file."),
        click.option(
            "--text",
            "texts",
            multiple=True,
            help="Use this text instead of reading files. Repeatable.",
        ),
        click.argument("files", nargs=-1, type=click.Path(allow_dash=True), metavar="[FILE]..."),
    ):
        command = option(command)
    return command


class Origin(NamedTuple):
    """Where a group of lines comes from.

    Attributes:
        file: The file's name, or "" if the input is --text or a single named file.
        line: The number of the group's first line in that file.
    """

    file: str
    line: int


class Inputs:
    """The texts, or the files and folders, that a command was given.

    The constructor checks that the files exist, and that the output would not overwrite one.

    Args:
        names: Files and folders. Without these or `texts`, standard input is read.
        also_read: Files besides those of `settings` that the output must not replace.
        suffixes: If a folder has files with these suffixes, its other files are skipped.
    """

    def __init__(
        self,
        names: Sequence[str],
        texts: Sequence[str],
        output: str | None,
        settings: Mapping[str, Any],
        also_read: Iterable[FilePath] = (),
        suffixes: Sequence[str] = (),
    ) -> None:
        if names and texts:
            raise click.UsageError("Give either files or --text, not both.")
        self._texts, self._encoding = texts, settings["encoding"]
        self._given_names = set(names or ["-"])
        given = [] if texts else names or ["-"]
        self.files = [file for name in given for file in _expand(name, suffixes)]
        # Rules and dictionaries are read in full before anything is printed, so standard output may
        # be one of them, as in `>> rules.chrg`. Only --output must not be.
        other_files = [*files_in(settings), *also_read] if output else []
        check_output(output, [*self.files, *other_files])

    def lines(self) -> Iterator[str]:
        """Return the lines as they arrive."""
        return (line for lines, _ in self.line_groups() for line in lines)

    def text_groups(self, column: str | None) -> Iterator[list[str]]:
        """Return the lines that arrive together, or with `column` the cells below that heading."""
        if column is None:
            return (lines for lines, _ in self.line_groups())
        return map(_data_cells, self.row_groups(column))

    def row_groups(self, column: str) -> Iterator["list[Row]"]:
        """Return the rows that arrive together, from files that are tables."""
        return self.read(lambda file, encoding: _read_rows(file, column, encoding))

    def whole_texts(self, column: str | None) -> Iterator[tuple[str, str]]:
        """Return each --text or file as one text, after its name as `Origin.file` gives it.

        With `column`, the text of a file is the cells of that column, one to a line.
        """

        def read_whole(file: str, encoding: str | None) -> Iterator[tuple[str, str]]:
            if column is None:
                text = read_text(file, encoding)
            else:
                groups = _read_rows(file, column, encoding)
                text = "\n".join(cell for rows in groups for cell in _data_cells(rows))
            yield self._shown_name(file), text

        if self._texts:
            return (("", decode_argument(text, "--text")) for text in self._texts)
        return self.read(read_whole)

    def line_groups(self) -> Iterator[tuple[list[str], Origin]]:
        """Return the lines that arrive together, and where they are from."""
        if self._texts:
            lines = [line for text in self._texts for line in _split_lines(text)]
            return iter([(lines, Origin("", 1))])
        if self.files == ["-"] and sys.stdin and sys.stdin.isatty():
            click.echo("Type a line of text. Ctrl-D ends.", err=True)
        return self.read(self._read_with_origins)

    def read(self, reader: Callable[[str, str | None], Iterator[Group]]) -> Iterator[Group]:
        """Yield from `reader(file, encoding)` for each file.

        A file that is not text is an error if it was named, and is skipped if it was in a folder.
        """
        for file in self.files:
            try:
                yield from reader(file, self._encoding)
            except NotText as error:
                if file in self._given_names:
                    raise
                click.echo(f"Warning: Skipped {error}", err=True)

    def _read_with_origins(
        self, file: str, encoding: str | None
    ) -> Iterator[tuple[list[str], Origin]]:
        name, number = self._shown_name(file), 1
        for lines in read_line_groups(file, encoding):
            yield lines, Origin(name, number)
            number += len(lines)

    def _shown_name(self, file: str) -> str:
        return "" if self._given_names == {file} else display_name(file)


def _read_rows(file: str, column: str, encoding: str | None) -> Iterator["list[Row]"]:
    from chrg_py.formats.tables.opening import read_rows

    return read_rows(file, decode_argument(column, "--column"), encoding)


def _data_cells(rows: "list[Row]") -> list[str]:
    return [row.text for row in rows if row.role == "data"]


def _expand(name: str, suffixes: Sequence[str]) -> list[str]:
    """Return the files that a name stands for: those in it if it is a folder, or else itself."""
    if name != "-" and os.path.isdir(name):
        files = files_under(name)
        tables = [file for file in files if format_suffix(file) in suffixes]
        if not files:
            raise InputError(f"{name}: This folder holds no files.")
        if tables and (others := sorted({*files} - {*tables})):
            skipped = ", ".join(others)
            click.echo(f"Warning: Skipped files that are not tables: {skipped:.200}", err=True)
        return tables or files
    if name != "-" and not os.path.lexists(name):
        remedy = "Check its name." if "." in name else f"For a text, write --text {name}"
        raise InputError(f"{name}: There is no such file. {remedy}")
    return [name]


def _split_lines(text: str) -> list[str]:
    return re.split("\r\n?|\n", decode_argument(text, "--text").removesuffix("\n"))


def decode_argument(argument: str, option: str) -> str:
    """Return a command-line argument, decoded as UTF-8 if the locale could not decode it."""
    # Python keeps the bytes of an argument that it cannot decode as these surrogates.
    if not re.search("[\udc80-\udcff]", argument):
        return argument
    try:
        return os.fsencode(argument).decode("utf-8")
    except UnicodeError:
        raise InputError(f"{option} is not UTF-8. Set the terminal to UTF-8.") from None

"""The inputs of the commands that read texts."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import click

from chrg_py.cli.options import files_in
from chrg_py.errors import InputError
from chrg_py.files import (
    FilePath,
    check_output,
    display_name,
    files_under,
    read_line_groups,
)
from chrg_py.files.signatures import NotText, plain_suffix

Group = TypeVar("Group")


def text_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add `files`, `texts` and `output`."""
    for option in (
        click.option("-o", "--output", type=click.Path(), help="Write to this file."),
        click.option(
            "--text", "texts", multiple=True, help="A text to use in place of files. Repeatable."
        ),
        click.argument("files", nargs=-1, type=click.Path(allow_dash=True), metavar="[FILE]..."),
    ):
        command = option(command)
    return command


class Origin(NamedTuple):
    """The file of some lines, or "" if no other was given, and the first one's number in it."""

    file: str
    line: int


class Inputs:
    """The texts, or the files and folders, that a command was given. Checked when it is made.

    Args:
        also_read: Files besides those of `settings` that the output must not replace.
        suffixes: If given, only these files of a folder are taken.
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
        self._named = set(names or ["-"])
        given = [] if texts else names or ["-"]
        self.files = [file for name in given for file in _files(name, suffixes)]
        # These are read whole before any output, so `>> rules.chrg` is safe.
        check_output(output, [*self.files, *([*files_in(settings), *also_read] if output else ())])

    def lines(self) -> Iterator[str]:
        """Return the lines as they arrive."""
        return (line for lines, _ in self.line_groups() for line in lines)

    def line_groups(self) -> Iterator[tuple[list[str], Origin]]:
        """Return the lines that arrive together, and where they are from."""
        if self._texts:
            return iter([([line for text in self._texts for line in _lines(text)], Origin("", 1))])
        if self.files == ["-"] and sys.stdin and sys.stdin.isatty():
            click.echo("Type a line of text. Ctrl-D ends.", err=True)
        return self.read(self._placed_lines)

    def read(self, reader: Callable[[str, str | None], Iterator[Group]]) -> Iterator[Group]:
        """Yield what `reader` makes of each file and the encoding."""
        for file in self.files:
            try:
                yield from reader(file, self._encoding)
            except NotText as error:
                if file in self._named:
                    raise
                click.echo(f"Warning: Skipped {error}", err=True)

    def _placed_lines(self, file: str, encoding: str | None) -> Iterator[tuple[list[str], Origin]]:
        name, number = "" if self._named == {file} else display_name(file), 1
        for lines in read_line_groups(file, encoding):
            yield lines, Origin(name, number)
            number += len(lines)


def _files(name: str, suffixes: Sequence[str]) -> list[str]:
    if name != "-" and os.path.isdir(name):
        files = files_under(name)
        tables = [file for file in files if plain_suffix(file) in suffixes]
        if not files:
            raise InputError(f"{name}: This folder holds no files.")
        if tables and (others := sorted({*files} - {*tables})):
            click.echo(f"Warning: Skipped what is no table: {', '.join(others):.200}", err=True)
        return tables or files
    if name != "-" and not os.path.lexists(name):
        mend = "Check its name." if "." in name else f"For a text, write --text {name}"
        raise InputError(f"{name}: There is no such file. {mend}")
    return [name]


def _lines(text: str) -> list[str]:
    return re.split("\r\n?|\n", decoded(text, "--text").removesuffix("\n"))


def decoded(argument: str, option: str) -> str:
    """Return an argument that was typed in UTF-8, whatever the locale."""
    # Python keeps the bytes of an argument that it cannot decode as these surrogates.
    if not re.search("[\udc80-\udcff]", argument):
        return argument
    try:
        return os.fsencode(argument).decode("utf-8")
    except UnicodeError:
        raise InputError(f"{option} is not UTF-8. Set the terminal to UTF-8.") from None

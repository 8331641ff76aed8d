"""The inputs and the output that `segment`, `explain` and `ambiguities` share."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import click

from chrg_py.cli.options import files_in
from chrg_py.errors import InputError
from chrg_py.support.files import atomic_output, check_output, read_line_groups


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


def open_input(
    files: Sequence[str], texts: Sequence[str], output: str | None, settings: Mapping[str, Any]
) -> Iterator[list[str]]:
    """Check the inputs and the output at once, and return the lines in groups as they arrive."""
    if files and texts:
        raise click.UsageError("Give either files or --text, not both.")
    if not texts:
        files = files or ["-"]
    # The settings' files are read whole before any output, so `>> rules.chrg` is safe.
    check_output(output, [*files, *(files_in(settings) if output else ())])
    for file in files:
        if not (file == "-" or os.path.lexists(file)):
            mend = "Check its name." if "." in file else f"For a text, write --text {file}"
            raise InputError(f"{file}: There is no such file. {mend}")
    if texts:
        return iter([[line for text in texts for line in _lines(text)]])
    if files == ["-"] and sys.stdin and sys.stdin.isatty():
        click.echo("Type a line of text. Ctrl-D ends.", err=True)
    return (lines for file in files for lines in read_line_groups(file, settings["encoding"]))


def write_output(output: str | None, pieces: Iterable[str]) -> None:
    """Write each piece as it comes, so that a program that talks through a pipe gets its answer."""
    with atomic_output(output) as stream:
        for piece in pieces:
            stream.write(piece)
            stream.flush()


def _lines(text: str) -> list[str]:
    # Python keeps the bytes of an argument that it cannot decode as these surrogates.
    if re.search("[\udc80-\udcff]", text):
        try:
            text = os.fsencode(text).decode("utf-8")
        except UnicodeError:
            raise InputError(
                "--text is not UTF-8. Set the terminal to UTF-8, or give the text in a file."
            ) from None
    return re.split("\r\n?|\n", text.removesuffix("\n"))

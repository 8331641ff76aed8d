"""Reading raw text in blocks of one size, so that memory does not depend on the length of lines.

Blocks overlap. Each is a stretch of `BLOCK_SIZE` characters of its own, with a *margin* on both
sides that repeats its neighbours' text as context. Whatever starts in a block's own stretch is
counted by that block, so everything is counted exactly once.
"""

import os
import tempfile
from collections.abc import Iterable, Iterator
from typing import Self

from chrg_py.errors import InputError
from chrg_py.files import read_pieces
from chrg_py.files.progress import progress

Text = str | os.PathLike[str]
Texts = Text | Iterable[Text]

BLOCK_SIZE = 1 << 17  # characters; enough to spread the cost of a NumPy call, and little memory
MARGIN = 24  # characters; enough for a discovered word (8) and the rest of its example (14)


def read_blocks(texts: Texts, encoding: str | None = None, show: bool = False) -> Iterator[str]:
    """Yield the texts, joined by line feeds, in blocks. A path stands for its file's text.

    With `show`, a terminal shows how many characters have been read.
    """
    return _into_blocks(_with_progress(_pieces(texts, encoding), "Counting", None, show))


class SpooledTexts:
    """Texts copied to a temporary file, for work that goes over them more than once.

    Use it in a `with` statement. Each iteration over it yields the blocks, as `read_blocks` does.
    """

    def __init__(self, texts: Texts, encoding: str | None = None, show: bool = False) -> None:
        self._pieces = _pieces(texts, encoding)
        self._show = show
        self._passes = 0

    def __enter__(self) -> Self:
        self._file = tempfile.TemporaryFile(
            "w+", encoding="utf-8", errors="surrogatepass", newline=""
        )
        try:
            self._size = sum(map(self._file.write, self._pieces))
        except BaseException:
            self._file.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def __iter__(self) -> Iterator[str]:
        self._file.seek(0)
        self._passes += 1
        pieces = iter(lambda: self._file.read(BLOCK_SIZE), "")
        return _into_blocks(_with_progress(pieces, f"Pass {self._passes}", self._size, self._show))


def _with_progress(
    pieces: Iterable[str], task: str, total: int | None, show: bool
) -> Iterator[str]:
    with progress(task, total, show) as advance:
        for piece in pieces:
            yield piece
            advance(len(piece))


def _pieces(texts: Texts, encoding: str | None) -> Iterator[str]:
    """Yield the texts in pieces of a bounded size, with a line feed after each text."""
    if isinstance(texts, str | bytes) or not isinstance(texts, Iterable):
        texts = [texts]
    for text in texts:
        if isinstance(text, str):
            for start in range(0, len(text), BLOCK_SIZE):
                yield text[start : start + BLOCK_SIZE]
        elif isinstance(text, os.PathLike):
            yield from read_pieces(os.fspath(text), encoding)
        else:
            raise InputError(
                f"A text must be a str, or a Path to read it from, not {type(text).__name__}."
            )
        yield "\n"


def _into_blocks(pieces: Iterable[str]) -> Iterator[str]:
    """Regroup pieces of text into overlapping blocks. Line feeds fill the outermost margins."""
    whole = MARGIN + BLOCK_SIZE + MARGIN
    # One more line feed lies after the first margin, so that the n-grams which start with the line
    # break before the first character are counted too.
    held, size = ["\n" * (MARGIN + 1)], MARGIN + 1
    for piece in pieces:
        held.append(piece)
        size += len(piece)
        if size >= whole:
            text, start = "".join(held), 0
            while size - start >= whole:
                yield text[start : start + whole]
                start += BLOCK_SIZE
            held, size = [text[start:]], size - start
    yield "".join(held) + "\n" * MARGIN

"""Turns a stream of bytes into text, and finds its encoding on the way."""

import re
from collections.abc import Iterator
from itertools import chain

from chrg_py.errors import InputError
from chrg_py.files.encodings import (
    BIG5,
    BYTE_ORDER_MARKS,
    GB18030,
    UTF8,
    decode_roughly,
    encoding_named,
    new_decoder,
)

_LARGEST_SAMPLE = 1 << 20
_ENOUGH_WITHOUT_LINE_END = 1 << 12
_HAN_IN_UTF8 = re.compile(rb"[\xe4-\xe9][\x80-\xbf]{2}(?:[\xe4-\xe9][\x80-\xbf]{2}){3}")


class _Undecodable(Exception):
    """The stream cannot be read past the text that it has yielded."""


def decode_stream(
    blocks: Iterator[bytes], name: str, encoding: str | None, keep_line_ends: bool = False
) -> Iterator[str]:
    """Yield the blocks' text, with line ends as "\\n" unless kept. Never waits without need."""
    line, after_return = 1, False
    try:
        for written in _decode(blocks, None if encoding is None else encoding_named(encoding)):
            if not written:
                continue
            piece = written.removeprefix("\n") if after_return else written
            after_return = piece.endswith("\r")
            if "\r" in piece:
                piece = piece.replace("\r\n", "\n").replace("\r", "\n")
            line += piece.count("\n")
            yield written if keep_line_ends else piece
    except _Undecodable as error:
        raise InputError(f"{name}:{line}: {error}") from None


def _decode(blocks: Iterator[bytes], given: str | None) -> Iterator[str]:
    head = b""
    for block in blocks:
        head += block
        if not any(mark.startswith(head) for mark in BYTE_ORDER_MARKS):
            break
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            yield from _decode_as(encoding, chain([head[len(mark) :]], blocks))
            return
    blocks = chain([head], blocks)
    given = given or _unmarked_utf16(head)
    if given not in (None, GB18030, BIG5):
        yield from _decode_as(given or UTF8, blocks)
        return
    # ASCII reads the same in every candidate, so the choice can wait for the first other byte.
    for block in blocks:
        if not block.isascii():
            first = re.search(rb"[\x80-\xff]", block)
            assert first
            start = max(block.rfind(end, 0, first.start()) for end in (b"\n", b"\r")) + 1
            yield block[:start].decode()
            encoding, sample = _choose(block[start:], blocks, given)
            blocks = chain([sample], blocks)
            unmixed = blocks if given or encoding == UTF8 else _until_utf8(blocks, encoding)
            yield from _decode_as(encoding, unmixed)
            return
        yield block.decode()


def _until_utf8(blocks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    """Stop where UTF-8 was added to a legacy file, since it would often decode, as nonsense."""
    for block in blocks:
        if found := _HAN_IN_UTF8.search(block):
            yield block[: found.start()]
            raise _Undecodable(
                f"This line is in UTF-8, but the file seems to be in {encoding.upper()}. Save all "
                "of it as UTF-8, or name its encoding with --encoding (encoding= in Python)."
            )
        yield block


def _unmarked_utf16(head: bytes) -> str | None:
    """Know UTF-16 without a byte-order mark by its ASCII characters, each beside a NUL."""
    head = head[:4096]
    if b"\0" not in head or _wide_utf8_characters(head):
        return None
    fewest = 2 if head.isascii() else 1
    for encoding in ("utf-16-le", "utf-16-be"):
        text = head.decode(encoding, "ignore")
        narrow = sum(character < "\x7f" for character in text)
        # Other encodings with a stray NUL have line ends that are not beside one.
        ends = text.count("\n") + text.count("\r")
        lines_fit = 2 * ends > head.count(b"\n") + head.count(b"\r") or narrow == len(text) > 3
        if lines_fit and "\0" not in text and narrow >= max(fewest, 0.6 * head.count(0)):
            return encoding
    return None


def _choose(sample: bytes, blocks: Iterator[bytes], given: str | None) -> tuple[str, bytes]:
    """Return the encoding, and the bytes that it took to be sure of it."""
    while True:
        wide = _wide_utf8_characters(sample)
        # One --encoding serves all the files of a command, though some of them may be UTF-8.
        if wide > (1 if given else 0):
            return UTF8, sample
        if b"\n" in sample or b"\r" in sample or len(sample) > _ENOUGH_WITHOUT_LINE_END:
            if given:
                return given, sample
            if encoding := _guess(sample, final=False):
                return encoding, sample
        more = next(blocks, b"") if len(sample) < _LARGEST_SAMPLE else b""
        if not more:
            break
        sample += more
    if encoding := given or _guess(sample, final=True):
        return encoding, sample
    raise _Undecodable(
        "The encoding of this file is in doubt. Save it as UTF-8, or name its encoding, as in "
        "--encoding gb18030 or --encoding big5 (encoding= in Python)."
    )


def _wide_utf8_characters(sample: bytes) -> int:
    """Count, up to two, characters of three bytes or more, which other encodings rarely imitate."""
    try:
        text = new_decoder(UTF8).decode(sample)
    except UnicodeDecodeError:
        return 0
    return len(re.split(r"[^\x00-\u07ff]", text, maxsplit=2)) - 1


def _guess(sample: bytes, final: bool) -> str | None:
    from chrg_py.files.guessing import guess_encoding

    return guess_encoding(sample, final)


def _decode_as(encoding: str, blocks: Iterator[bytes]) -> Iterator[str]:
    decoder = new_decoder(encoding)
    try:
        for block in blocks:
            yield decoder.decode(block)
        yield decoder.decode(b"", final=True)
    except UnicodeError as error:
        culprit = "Some bytes are"
        if isinstance(error, UnicodeDecodeError):
            yield decode_roughly(error.object[: error.start], encoding)
            culprit = f"The byte 0x{error.object[error.start]:02X} is"
        raise _Undecodable(
            f"{culprit} not valid {encoding.upper()} here, so the file is damaged or has another "
            "encoding. Mend the line, or name the encoding with --encoding (encoding= in Python)."
        ) from None

"""Decodes a stream of bytes into text, detecting the encoding as it goes.

The encoding is decided by the first of these that applies:

1. A byte-order mark.
2. The encoding that the user named. There is one exception: a single --encoding covers all the
   files of a command, so if it is GB18030 or Big5, a file that is clearly UTF-8 is read as UTF-8.
3. The pattern of NUL bytes that UTF-16 has.
4. The text from the first line that is not ASCII. It is UTF-8 if it is valid as such and has a
   character of three or more bytes. Otherwise encoding_detection.py chooses.

Text is yielded as soon as its encoding is known, so a pipe can be answered line by line.
"""

import re
from collections.abc import Iterator
from itertools import chain

from chrg_py.errors import InputError
from chrg_py.files.encodings import (
    BIG5,
    BYTE_ORDER_MARKS,
    GB18030,
    UTF8,
    decode_leniently,
    encoding_named,
    new_decoder,
)

# The sample from which the encoding is detected grows until the encoding is clear, or to this size.
_MAX_SAMPLE_BYTES = 1 << 20
# Detection is first tried when the sample has a line end, or is longer than this.
_ENOUGH_BYTES_WITHOUT_LINE_END = 1 << 12
_UTF16_SAMPLE_BYTES = 4096
# A sample is UTF-16 only if ASCII characters account for at least this share of its NUL bytes.
_UTF16_MIN_ASCII_PER_NUL = 0.6
_FOUR_HAN_IN_UTF8 = re.compile(rb"[\xe4-\xe9][\x80-\xbf]{2}(?:[\xe4-\xe9][\x80-\xbf]{2}){3}")


class _Undecodable(Exception):
    """The rest of the stream cannot be decoded. `decode_stream` adds the file and line number."""


def decode_stream(
    blocks: Iterator[bytes], name: str, encoding: str | None, keep_line_ends: bool = False
) -> Iterator[str]:
    """Yield the text of the blocks in pieces, reading no further ahead than detection needs.

    Args:
        name: The file's name in errors.
        encoding: The encoding that the user named, or None to detect it.
        keep_line_ends: Leave CR and CRLF as they are, instead of turning them into "\\n".
    """
    line, after_cr = 1, False
    try:
        for original in _decode(blocks, None if encoding is None else encoding_named(encoding)):
            if not original:
                continue
            # A CRLF may be split between two pieces.
            piece = original.removeprefix("\n") if after_cr else original
            after_cr = piece.endswith("\r")
            if "\r" in piece:
                piece = piece.replace("\r\n", "\n").replace("\r", "\n")
            line += piece.count("\n")
            yield original if keep_line_ends else piece
    except _Undecodable as error:
        raise InputError(f"{name}:{line}: {error}") from None


def _decode(blocks: Iterator[bytes], given: str | None) -> Iterator[str]:
    """Choose the encoding as the module's docstring describes, and yield the decoded text."""
    head = b""  # grows until it is clear whether it starts with a byte-order mark
    for block in blocks:
        head += block
        if not any(mark.startswith(head) for mark in BYTE_ORDER_MARKS):
            break
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            yield from _decode_as(encoding, chain([head[len(mark) :]], blocks))
            return
    blocks = chain([head], blocks)
    given = given or _detect_utf16(head)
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
            encoding, sample = _choose_encoding(block[start:], blocks, given)
            blocks = chain([sample], blocks)
            if not given and encoding != UTF8:
                blocks = _refuse_appended_utf8(blocks, encoding)
            yield from _decode_as(encoding, blocks)
            return
        yield block.decode()


def _refuse_appended_utf8(blocks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    """Pass on the blocks of a GB18030 or Big5 file, but fail where Chinese in UTF-8 begins.

    That happens when files are concatenated. The UTF-8 would often decode silently, as nonsense.
    """
    for block in blocks:
        if found := _FOUR_HAN_IN_UTF8.search(block):
            yield block[: found.start()]
            raise _Undecodable(
                f"This line is in UTF-8, but the file seems to be in {encoding.upper()}. Save all "
                "of it as UTF-8, or name its encoding with --encoding (encoding= in Python)."
            )
        yield block


def _detect_utf16(head: bytes) -> str | None:
    """Return "utf-16-le" or "utf-16-be" if the bytes are UTF-16 without a byte-order mark.

    UTF-16 is recognised by its ASCII characters, each of which has a NUL as its other byte.
    """
    head = head[:_UTF16_SAMPLE_BYTES]
    if b"\0" not in head or _count_long_utf8_characters(head):
        return None
    min_ascii = max(2 if head.isascii() else 1, _UTF16_MIN_ASCII_PER_NUL * head.count(0))
    line_end_bytes = head.count(b"\n") + head.count(b"\r")
    for encoding in ("utf-16-le", "utf-16-be"):
        text = head.decode(encoding, "ignore")
        ascii_count = sum(character < "\x7f" for character in text)
        # In UTF-16, most CR and LF bytes decode as line ends. In another encoding with a stray NUL
        # they do not. Text without line ends passes only if it is several characters, all ASCII.
        line_ends_fit = text.count("\n") + text.count("\r") > line_end_bytes / 2
        is_all_ascii = len(text) > 3 and ascii_count == len(text)
        if (line_ends_fit or is_all_ascii) and "\0" not in text and ascii_count >= min_ascii:
            return encoding
    return None


def _choose_encoding(
    sample: bytes, blocks: Iterator[bytes], given: str | None
) -> tuple[str, bytes]:
    """Add blocks to the sample until its encoding is clear. Return the encoding and the sample."""
    while True:
        # It takes more evidence to overrule an encoding that the user named.
        if _count_long_utf8_characters(sample) >= (2 if given else 1):
            return UTF8, sample
        if b"\n" in sample or b"\r" in sample or len(sample) > _ENOUGH_BYTES_WITHOUT_LINE_END:
            if given:
                return given, sample
            if encoding := _guess(sample, final=False):
                return encoding, sample
        more = next(blocks, b"") if len(sample) < _MAX_SAMPLE_BYTES else b""
        if not more:
            break
        sample += more
    if encoding := given or _guess(sample, final=True):
        return encoding, sample
    raise _Undecodable(
        "The encoding of this file is in doubt. Save it as UTF-8, or name its encoding, as in "
        "--encoding gb18030 or --encoding big5 (encoding= in Python)."
    )


def _count_long_utf8_characters(sample: bytes) -> int:
    """Count, up to two, the UTF-8 characters of three or more bytes. Invalid UTF-8 has none.

    Text in another encoding rarely forms such characters by chance.
    """
    try:
        text = new_decoder(UTF8).decode(sample)
    except UnicodeDecodeError:
        return 0
    return len(re.split(r"[^\x00-\u07ff]", text, maxsplit=2)) - 1


def _guess(sample: bytes, final: bool) -> str | None:
    from chrg_py.files.encoding_detection import guess_encoding  # slow: it imports NumPy

    return guess_encoding(sample, final)


def _decode_as(encoding: str, blocks: Iterator[bytes]) -> Iterator[str]:
    """Yield the text up to the first invalid byte, so that the error gets the right line."""
    decoder = new_decoder(encoding)
    try:
        for block in blocks:
            yield decoder.decode(block)
        yield decoder.decode(b"", final=True)
    except UnicodeError as error:
        culprit = "Some bytes are"
        if isinstance(error, UnicodeDecodeError):
            yield decode_leniently(error.object[: error.start], encoding)
            culprit = f"The byte 0x{error.object[error.start]:02X} is"
        raise _Undecodable(
            f"{culprit} not valid {encoding.upper()} here, so the file is damaged or has another "
            "encoding. Mend the line, or name the encoding with --encoding (encoding= in Python)."
        ) from None

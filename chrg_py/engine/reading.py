"""Decoding grammar files: as any text file, but allowing for the Latin-1 of older grammars."""

import codecs
import re

from chrg_py.errors import InputError
from chrg_py.files.decoding import decode_stream

_QUOTED_OR_COMMENT = re.compile(
    r"""(0'.|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*")|%[^\r\n]*|/\*[\s\S]*?\*/"""
)
# Single accented letters among plain ones. Chinese in a double-byte encoding rarely looks so.
_WESTERN_WORD = re.compile(r"(?<![\x80-\xff])(?:[à-ÿ](?![\x80-\xff])|[À-ß](?=[a-z]{2}))")


def decode_grammar(data: bytes, name: str, encoding: str | None = None) -> str:
    """Return the text of the file that messages call `name`."""

    def as_any_file() -> str:
        return "".join(decode_stream(iter([data]), name, encoding))

    if encoding is not None or _is_unicode(data):
        return as_any_file()
    text = data.decode("latin-1")
    code = _QUOTED_OR_COMMENT.sub(r"\1", text)
    if not code.isascii():
        is_western = _WESTERN_WORD.sub("", code).isascii()
        return text if is_western or ":- encoding(iso_latin_1)" in code else as_any_file()
    try:
        return as_any_file()
    except InputError:
        return text  # only comments are in doubt


def _is_unicode(data: bytes) -> bool:
    if b"\0" in data or data.startswith(codecs.BOM_UTF8):
        return True
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True

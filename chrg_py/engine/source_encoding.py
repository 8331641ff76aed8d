"""Decoding a grammar file, whose encoding may be unknown.

Other text files are detected as Unicode or as a Chinese encoding. Older CHR Grammars are often in
Latin-1, with accents in their comments or in a few words, so this allows for that as well.
"""

import codecs
import re

from chrg_py.errors import InputError
from chrg_py.files.decoding import decode_stream

# Group 1 is a character code or quoted text, which is matched so that a % in it starts no comment.
_QUOTED_OR_COMMENT = re.compile(
    r"""(0'.|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*")|%[^\r\n]*|/\*[\s\S]*?\*/"""
)
# An accented letter among ASCII ones. Chinese in a double-byte encoding rarely looks like this.
_ACCENTED_LETTER = re.compile(r"(?<![\x80-\xff])(?:[à-ÿ](?![\x80-\xff])|[À-ß](?=[a-z]{2}))")


def decode_grammar(data: bytes, name: str, encoding: str | None = None) -> str:
    """Return the text of a grammar file that has these bytes. Messages call the file `name`."""

    def decode_as_usual() -> str:
        return "".join(decode_stream(iter([data]), name, encoding))

    if encoding is not None or _is_unicode(data):
        return decode_as_usual()
    text = data.decode("latin-1")
    code = _QUOTED_OR_COMMENT.sub(r"\1", text)  # the text without its comments
    if not code.isascii():
        is_western = _ACCENTED_LETTER.sub("", code).isascii()
        return text if is_western or ":- encoding(iso_latin_1)" in code else decode_as_usual()
    try:
        return decode_as_usual()
    except InputError:
        return text  # only the comments have other bytes than ASCII, so a wrong guess is harmless


def _is_unicode(data: bytes) -> bool:
    """Tell whether bytes are UTF-8, or have the zero bytes of UTF-16 or UTF-32."""
    if b"\0" in data or data.startswith(codecs.BOM_UTF8):
        return True
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True

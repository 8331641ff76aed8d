"""The text of a grammar, with the name that messages call it by."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from chrg_py.errors import InputError
from chrg_py.support.files import FilePath, display_name, read_bytes, read_text

_QUOTED_OR_COMMENT = re.compile(
    r"""(0'.|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*")|%[^\r\n]*|/\*[\s\S]*?\*/"""
)
# Single accented letters among plain ones. Chinese in a double-byte encoding rarely looks so.
_WESTERN_WORD = re.compile(r"(?<![\x80-\xff])(?:[à-ÿ](?![\x80-\xff])|[À-ß](?=[a-z]{2}))")


@dataclass(frozen=True)
class Source:
    """Grammar text. Files that it loads are looked for in `folder`, else the current one."""

    name: str
    text: str
    folder: str | None = None

    @classmethod
    def from_file(cls, path: FilePath, encoding: str | None = None) -> "Source":
        """Read a grammar file, in whatever encoding and with whatever line ends it was saved."""
        return cls(
            display_name(path), read_grammar(path, encoding), str(Path(path).absolute().parent)
        )

    def as_data(self) -> list[str]:
        """Return name, folder and text, as the translator takes them."""
        text = self.text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        return [_printable(self.name), _printable(self.folder or "."), text]


def read_grammar(path: FilePath, encoding: str | None = None) -> str:
    """Read as any text file is read, but allow for Latin-1, in which older grammars are saved."""
    if encoding is not None or not Path(path).is_file():
        return read_text(path, encoding)
    data = read_bytes(path)
    if _is_unicode(data):
        return read_text(path)
    text = data.decode("latin-1")
    code = _QUOTED_OR_COMMENT.sub(r"\1", text)
    if not code.isascii():
        is_western = _WESTERN_WORD.sub("", code).isascii()
        return text if is_western or ":- encoding(iso_latin_1)" in code else read_text(path)
    try:
        return read_text(path)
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


def _printable(path: str) -> str:
    # A file name that is not UTF-8 arrives with lone surrogates, which Prolog cannot hold.
    return path.encode("utf-8", "backslashreplace").decode()

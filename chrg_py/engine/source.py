"""The text of a grammar, with the name that messages call it by."""

import re
from dataclasses import dataclass
from pathlib import Path

from chrg_py.errors import InputError
from chrg_py.files import FilePath, display_name, read_bytes, read_text

_QUOTED_OR_COMMENT = re.compile(
    r"""(0'.|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*")|%[^\r\n]*|/\*[\s\S]*?\*/"""
)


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
    """Read as any text file is read. Doubt about the encoding of mere comments is no error."""
    try:
        return read_text(path, encoding)
    except InputError:
        if encoding is None and Path(path).is_file():
            text = read_bytes(path).decode("latin-1")
            code = _QUOTED_OR_COMMENT.sub(r"\1", text)
            if "\0" not in code and (code.isascii() or ":- encoding(iso_latin_1)" in code):
                return text
        raise


def _printable(path: str) -> str:
    # A file name that is not UTF-8 arrives with lone surrogates, which Prolog cannot hold.
    return path.encode("utf-8", "backslashreplace").decode()

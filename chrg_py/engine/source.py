"""The text of a grammar, with the name that messages call it by."""

from dataclasses import dataclass
from pathlib import Path

from chrg_py.files import FilePath, display_name, read_text


@dataclass(frozen=True)
class Source:
    """Grammar text. Files that it loads are looked for in `folder`, else the current one."""

    name: str
    text: str
    folder: str | None = None

    @classmethod
    def from_file(cls, path: FilePath, encoding: str | None = None) -> "Source":
        """Read a grammar file, in whatever encoding and with whatever line ends it was saved."""
        return cls(display_name(path), read_text(path, encoding), str(Path(path).absolute().parent))

    def as_data(self) -> list[str]:
        """Return name, folder and text, as the translator takes them."""
        text = self.text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        return [_printable(self.name), _printable(self.folder or "."), text]


def _printable(path: str) -> str:
    # A file name that is not UTF-8 arrives with lone surrogates, which Prolog cannot hold.
    return path.encode("utf-8", "backslashreplace").decode()

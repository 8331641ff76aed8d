"""`Source`: the text of a grammar, with its name and the other files that it needs."""

import os
from typing import Any

from chrg_py.errors import check_pickle_version

_PICKLE_VERSION = 2


class Source:
    """Grammar text, and the other files that it includes or loads.

    Attributes:
        name: What messages call the source, usually the path of its file.
        text: The grammar itself.
        folder: Where the other files are looked for. None is the current folder.
        files: The contents of those files, by their paths from `folder`. This is None until the
            first load embeds them here. Later loads use these and not the disk, so a source that
            has been loaded can be pickled and used on a machine that lacks the files.
    """

    files: dict[str, bytes] | None = None  # a pickle of version 1 does not have it

    def __init__(
        self,
        name: str,
        text: str,
        folder: str | None = None,
        files: dict[str, bytes] | None = None,
    ) -> None:
        self.name = name
        self.text = text
        self.folder = folder
        self.files = files

    @classmethod
    def from_file(cls, path: "str | os.PathLike[str]", encoding: str | None = None) -> "Source":
        """Read a grammar file, in whatever encoding and with whatever line ends it was saved."""
        from chrg_py.engine.source_encoding import decode_grammar
        from chrg_py.files.reading import display_name, read_bytes

        data, name = read_bytes(path), display_name(path)
        folder = os.path.dirname(path if os.path.isabs(path) else os.path.join(os.getcwd(), path))
        return cls(name, decode_grammar(data, name, encoding), folder)

    def as_state(self) -> tuple[str, str, str | None, dict[str, bytes] | None]:
        """Return the arguments that make this source again, for storing."""
        return self.name, self.text, self.folder, self.files

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (_PICKLE_VERSION, *self.as_state())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Source) and self.as_state() == other.as_state()

    def __hash__(self) -> int:
        return hash((self.name, self.text, self.folder))

    def __repr__(self) -> str:
        return f"<Source {self.name}>"


def _unpickle(version: int, *state: Any) -> Source:
    check_pickle_version("Grammar", version, _PICKLE_VERSION)
    return Source(*state)


def plain_lines(text: str) -> str:
    """Return text without a byte order mark, and with every line end as "\\n"."""
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")

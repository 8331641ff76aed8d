"""The files that sources include or load: on the disk, or carried by the sources themselves.

A compiled grammar knows a file only by a `Place`, and by a short name for its messages. So it
serves for the same files in any folder.
"""

import atexit
import hashlib
import os
from collections.abc import Iterable, Sequence
from typing import Any

from chrg_py.engine.precompiled import is_own
from chrg_py.engine.quoting import check_text, printable
from chrg_py.engine.source import Source, plain_lines
from chrg_py.errors import ChrgError

Place = tuple[int, str]
"""The number of a source and a path from its folder, or `_OUTSIDE` and an absolute path."""

_OUTSIDE = -1
_CURRENT_FOLDER = (_OUTSIDE, ".")
_EXTENSIONS = (".pl", ".chrg", ".prolog", "")
_copies: dict[str, str] = {}


class Files:
    """Reads files for one load of some sources.

    Attributes:
        texts: The short name and the text of each source.
        included: The place of each file that has been found, by its short name.
    """

    def __init__(self, sources: Sequence[Source]) -> None:
        self._sources = sources or [Source("<no source>", "")]
        self._contents: dict[Place, bytes | None] = {}
        self._asked: list[Place] = []
        self.included: dict[str, Place] = {}
        names = {source.name for source in self._sources}
        bases = [os.path.basename(name) for name in names]
        self.texts: list[list[str]] = []
        for source in self._sources:
            check_text(source.text, source.name)
            base = os.path.basename(source.name)
            name = base if bases.count(base) == 1 else source.name
            self.texts.append([printable(name), plain_lines(source.text)])

    def full_names(self, included: dict[str, Place]) -> dict[str, str]:
        """Return what messages call each file, by its short name."""
        pairs = zip(self.texts, self._sources, strict=True)
        names = {name: source.name for (name, _), source in pairs}
        names |= {name: self._path(place) for name, place in included.items()}
        return {short: printable(name) for short, name in names.items()}

    def size(self) -> int:
        """Return the length of the sources and of all that has been read for them."""
        carried = (data for source in self._sources for data in (source.files or {}).values())
        parts = [*(text for _, text in self.texts), *self._contents.values(), *carried]
        return sum(len(part) for part in parts if part)

    def find(self, name: str, folder: Place) -> list[Any]:
        """Answer find_file/3 of build.pl."""
        from chrg_py.engine.reading import decode_grammar

        number, start = folder
        path = os.path.normpath(os.path.join(start, os.path.expanduser(name)))
        for extension in ("",) if path.endswith(_EXTENSIONS[:-1]) else _EXTENSIONS:
            place = number, path + extension
            self._asked.append(place)
            if (data := self._read(place)) is None:
                continue
            try:
                text = plain_lines(decode_grammar(data, self._path(place)))
            except ChrgError as error:
                return ["error", printable(str(error))]
            return ["file", self._name(place), text, [number, os.path.dirname(path)], list(place)]
        if self._sources[number].files is not None:
            return ["error", f"The file {name} was not saved with this grammar. Load it afresh."]
        return ["missing", printable(self._path(folder))]

    def module_file(self, place: Place) -> str:
        """Return a real file for Prolog to load, with the files that it loads around it."""
        number, path = place
        carried = self._sources[number].files or {}
        contents = {self._path((number, name)): data for name, data in carried.items()}
        if all(_read(file) == data for file, data in contents.items()):
            return self._path(place)
        return _copy(contents) + os.path.splitdrive(self._path((number, path)))[1]

    def dependencies(self, others: Iterable[list[Any]]) -> dict[Place, str]:
        """Return the state of all that was looked for, and of the `others` that Prolog read."""
        places = list(self._asked)
        for file, *loaded_by in others:
            if is_own(file):
                continue
            if not loaded_by:
                places += [(_OUTSIDE, file), _CURRENT_FOLDER]
                continue
            number, module = loaded_by
            step = os.path.relpath(file, os.path.dirname(self.module_file((number, module))))
            places.append((number, os.path.normpath(os.path.join(os.path.dirname(module), step))))
        return self.state(places)

    def state(self, places: Iterable[Place]) -> dict[Place, str]:
        """Return a digest of what is now in each place."""
        return {
            place: os.getcwd() if place == _CURRENT_FOLDER else _digest(self._read(place))
            for place in places
        }

    def hand_to_sources(self, places: Iterable[Place]) -> None:
        """Let each source carry what it needed."""
        needed: dict[int, dict[str, bytes]] = {}
        for number, path in places:
            if number != _OUTSIDE and (data := self._read((number, path))) is not None:
                needed.setdefault(number, {})[path] = data
        for number, source in enumerate(self._sources):
            if source.files is None:
                source.files = needed.get(number, {})

    def _read(self, place: Place) -> bytes | None:
        number, path = place
        if number != _OUTSIDE and (carried := self._sources[number].files) is not None:
            return carried.get(path)
        if place not in self._contents:
            self._contents[place] = _read(self._path(place))
        return self._contents[place]

    def _path(self, place: Place) -> str:
        number, path = place
        folder = "" if number == _OUTSIDE else self._sources[number].folder or ""
        return os.path.abspath(os.path.join(folder, path))

    def _name(self, place: Place) -> str:
        """Return a short name that belongs to this file alone."""
        path = self._path(place)
        for number, source in enumerate(self._sources):
            if source.folder and self._path((number, os.path.basename(source.name))) == path:
                return self.texts[number][0]
        for name, other in self.included.items():
            if self._path(other) == path:
                return name
        name = printable(place[1])
        while name in self.included or any(name == taken for taken, _ in self.texts):
            name = f"./{name}"
        self.included[name] = place
        return name


def _read(path: str) -> bytes | None:
    try:
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read()
    except OSError:
        pass
    return None


def _digest(data: bytes | None) -> str:
    return "missing" if data is None else hashlib.sha256(data).hexdigest()


def _copy(contents: dict[str, bytes]) -> str:
    """Return a folder that holds files under their absolute paths, until the process ends."""
    import tempfile

    key = repr(sorted((path, _digest(data)) for path, data in contents.items()))
    if key not in _copies or not os.path.isdir(_copies[key]):
        root = os.path.realpath(tempfile.mkdtemp(prefix="chrg-"))
        atexit.register(_remove, root, os.getpid())
        for path, data in contents.items():
            copy = root + os.path.splitdrive(path)[1]
            os.makedirs(os.path.dirname(copy), exist_ok=True)
            with open(copy, "wb") as file:
                file.write(data)
        _copies[key] = root
    return _copies[key]


def _remove(folder: str, owner: int) -> None:
    import shutil

    if os.getpid() == owner:  # and not a forked child
        shutil.rmtree(folder, ignore_errors=True)

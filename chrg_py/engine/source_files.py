"""Finding and reading the other files that a grammar's sources include or load.

Python reads these files on Prolog's behalf, for two reasons:

- A compiled grammar must serve for the same files in any folder. So it knows a file only by a
  `FileLocation`, which is relative, and by a *short name* such as "main.chrg". Messages show the
  *full name* in place of that: the path at which the file is found in this process.
- A pickled grammar must work without its files. So the first load *embeds* their contents in the
  `Source`, and later loads of that source read the embedded files in place of the disk.
"""

import atexit
import hashlib
import os
from collections.abc import Iterable, Sequence
from typing import Any

from chrg_py.engine.precompiled import is_own_file
from chrg_py.engine.quoting import check_text
from chrg_py.engine.source import Source, plain_lines
from chrg_py.errors import ChrgError

FileLocation = tuple[int, str]
"""The index of a source and a path from its folder, or `_NO_SOURCE` and an absolute path."""

_NO_SOURCE = -1
# A grammar whose own Prolog code opens a file may have named it relative to the current folder.
# So it depends on this location too, whose "digest" is the path of that folder.
_CURRENT_FOLDER = (_NO_SOURCE, ".")
_EXTENSIONS = (".pl", ".chrg", ".prolog")  # tried in this order on a name that has none of them
# The temporary folders into which embedded files have been written, by the files' digests.
_extracted: dict[str, str] = {}


class SourceFiles:
    """The sources of one load of a grammar, and the files that have been read for them.

    Attributes:
        texts: The short name and the text of each source, as build.pl takes them.
        included: The location of each file that has been found, by its short name.
    """

    def __init__(self, sources: Sequence[Source]) -> None:
        self._sources = sources or [Source("<no source>", "")]
        self._disk_contents: dict[FileLocation, bytes | None] = {}  # None for a missing file
        self._looked_for: list[FileLocation] = []
        self.included: dict[str, FileLocation] = {}
        names = {source.name for source in self._sources}
        base_names = [os.path.basename(name) for name in names]
        self.texts: list[list[str]] = []
        for source in self._sources:
            check_text(source.text, source.name)
            base_name = os.path.basename(source.name)
            short_name = base_name if base_names.count(base_name) == 1 else source.name
            self.texts.append([_escape_surrogates(short_name), plain_lines(source.text)])

    def full_names(self, included: dict[str, FileLocation]) -> dict[str, str]:
        """Return the full name of each source and each `included` file, by its short name."""
        pairs = zip(self.texts, self._sources, strict=True)
        names = {name: source.name for (name, _), source in pairs}
        names |= {name: self._path(location) for name, location in included.items()}
        return {short: _escape_surrogates(name) for short, name in names.items()}

    def size(self) -> int:
        """Return the length of the sources and of all that has been read for them."""
        embedded = (data for source in self._sources for data in (source.files or {}).values())
        parts = [*(text for _, text in self.texts), *self._disk_contents.values(), *embedded]
        return sum(len(part) for part in parts if part)

    def find(self, name: str, folder: FileLocation) -> list[Any]:
        """Look for the file that a directive such as `:- include(name)` means, from `folder`.

        Returns:
            For build.pl, one of ["file", short name, text, location of its folder, location],
            ["missing", the path of `folder`] and ["error", message].
        """
        from chrg_py.engine.source_encoding import decode_grammar

        index, folder_path = folder
        path = os.path.normpath(os.path.join(folder_path, os.path.expanduser(name)))
        for extension in ("",) if path.endswith(_EXTENSIONS) else (*_EXTENSIONS, ""):
            location = index, path + extension
            self._looked_for.append(location)
            if (data := self._read(location)) is None:
                continue
            try:
                text = plain_lines(decode_grammar(data, self._path(location)))
            except ChrgError as error:
                return ["error", _escape_surrogates(str(error))]
            its_folder = [index, os.path.dirname(path)]
            return ["file", self._short_name(location), text, its_folder, list(location)]
        if self._sources[index].files is not None:
            return ["error", f"The file {name} was not saved with this grammar. Load it afresh."]
        return ["missing", _escape_surrogates(self._path(folder))]

    def module_file(self, location: FileLocation) -> str:
        """Return a path from which Prolog can load a module file, as `use_module` does.

        Prolog reads such a file itself, and also the files that this one loads in turn. If the
        disk no longer matches the embedded files, they are all written to a temporary folder, and
        the path leads there.
        """
        index, _ = location
        embedded = self._sources[index].files or {}
        contents = {self._path((index, name)): data for name, data in embedded.items()}
        if all(_read_file(path) == data for path, data in contents.items()):
            return self._path(location)
        return _under(_extract(contents), self._path(location))

    def dependencies(self, read_by_prolog: Iterable[list[Any]]) -> dict[FileLocation, str]:
        """Return the digests of all the files on which the grammar that was compiled depends.

        These include files that were looked for in vain, since a new file might hide another.

        Args:
            read_by_prolog: The files that Prolog read by itself. Each is [path], or
                [path, source index, module path] if the module file at that location loaded it.
        """
        locations = list(self._looked_for)
        for path, *loaded_by in read_by_prolog:
            if is_own_file(path):
                continue
            if not loaded_by:
                locations += [(_NO_SOURCE, path), _CURRENT_FOLDER]
                continue
            # The module may have been loaded from a temporary folder, so go by way of its file.
            index, module = loaded_by
            from_module = os.path.relpath(path, os.path.dirname(self.module_file((index, module))))
            from_source = os.path.normpath(os.path.join(os.path.dirname(module), from_module))
            locations.append((index, from_source))
        return self.digests(locations)

    def digests(self, locations: Iterable[FileLocation]) -> dict[FileLocation, str]:
        """Return a digest of what each location holds at present."""
        return {
            location: os.getcwd() if location == _CURRENT_FOLDER else _digest(self._read(location))
            for location in locations
        }

    def embed_in_sources(self, locations: Iterable[FileLocation]) -> None:
        """Store the contents of these files in their sources, unless an earlier load has."""
        needed: dict[int, dict[str, bytes]] = {}
        for index, path in locations:
            if index != _NO_SOURCE and (data := self._read((index, path))) is not None:
                needed.setdefault(index, {})[path] = data
        for index, source in enumerate(self._sources):
            if source.files is None:
                source.files = needed.get(index, {})

    def _read(self, location: FileLocation) -> bytes | None:
        """Return the contents of a file, or None if it is missing. The disk is read only once."""
        index, path = location
        if index != _NO_SOURCE and (embedded := self._sources[index].files) is not None:
            return embedded.get(path)
        if location not in self._disk_contents:
            self._disk_contents[location] = _read_file(self._path(location))
        return self._disk_contents[location]

    def _path(self, location: FileLocation) -> str:
        index, path = location
        folder = "" if index == _NO_SOURCE else self._sources[index].folder or ""
        return os.path.abspath(os.path.join(folder, path))

    def _short_name(self, location: FileLocation) -> str:
        """Return the short name of a file. One that has none yet gets a name that no other has."""
        path = self._path(location)
        for index, source in enumerate(self._sources):
            if source.folder and self._path((index, os.path.basename(source.name))) == path:
                return self.texts[index][0]
        for name, other in self.included.items():
            if self._path(other) == path:
                return name
        name = _escape_surrogates(location[1])
        while name in self.included or any(name == taken for taken, _ in self.texts):
            name = f"./{name}"
        self.included[name] = location
        return name


def _escape_surrogates(text: str) -> str:
    """Escape the lone surrogates of a file name that is not UTF-8. Prolog cannot take them."""
    return text.encode("utf-8", "backslashreplace").decode()


def _read_file(path: str) -> bytes | None:
    try:
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read()
    except OSError:
        pass
    return None


def _digest(data: bytes | None) -> str:
    return "missing" if data is None else hashlib.sha256(data).hexdigest()


def _extract(contents: dict[str, bytes]) -> str:
    """Write files, given by absolute path, under a folder that lasts until the process ends."""
    import tempfile

    key = repr(sorted((path, _digest(data)) for path, data in contents.items()))
    if key not in _extracted or not os.path.isdir(_extracted[key]):
        root = os.path.realpath(tempfile.mkdtemp(prefix="chrg-"))
        atexit.register(_remove_folder, root, os.getpid())
        for path, data in contents.items():
            copy = _under(root, path)
            os.makedirs(os.path.dirname(copy), exist_ok=True)
            with open(copy, "wb") as file:
                file.write(data)
        _extracted[key] = root
    return _extracted[key]


def _under(root: str, absolute_path: str) -> str:
    return root + os.path.splitdrive(absolute_path)[1]


def _remove_folder(folder: str, owner_pid: int) -> None:
    import shutil

    if os.getpid() == owner_pid:  # a forked child must leave the folder to its parent
        shutil.rmtree(folder, ignore_errors=True)

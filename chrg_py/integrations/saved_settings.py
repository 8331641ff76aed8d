"""Saves a segmenter's settings with the contents of the files that they name, without pickle.

A saved spaCy pipeline must work on a machine that lacks the user's dictionaries, model and rules,
so the tokenizer carries copies of them. They are stored in an array file (see files/arrays.py):

    metadata: {"settings": {...}, "rules": [[name, text, folder, [included paths]], ...]}
    arrays:   "file NAME" for each dictionary or model, and "N PATH" for each file that rule
              source number N includes

In version 1 the metadata is just the settings, and each array is a file under its own name.
"""

import os
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from chrg_py.engine import Source
from chrg_py.files import read_bytes
from chrg_py.files.arrays import damaged_file_error, pack_arrays, unpack_arrays
from chrg_py.segmenter.api import Segmenter
from chrg_py.segmenter.settings import rule_sources

_KIND, _VERSION = "tokenizer", 2
_FILE_PREFIX = "file "
# The settings, other than `rules`, that may name files.
_DATA_SETTINGS = ("lexicon", "model", "user_dict", "force_dict")


@dataclass
class SavedSettings:
    """The arguments of a `Segmenter`, with copies of the files that they name.

    Attributes:
        settings: The keyword arguments of `Segmenter`.
        files: The contents of files, by their names in `settings`.
        sources: The rules, with the files that they include. None if there are no rules, or
            until `make` has read them. Version 1 keeps rule files in `files` instead.
    """

    settings: dict[str, Any]
    files: dict[str, bytes] = field(default_factory=dict)
    sources: list[Source] | None = None

    def make(self) -> Segmenter:
        """Build the segmenter, and keep a copy of each file that had to be read from the disk.

        Files that are held already are written to temporary folders for the segmenter to read.
        """
        with ExitStack() as stack:
            copies = {}
            for name, contents in self.files.items():
                copies[name] = Path(stack.enter_context(TemporaryDirectory()), Path(name).name)
                copies[name].write_bytes(contents)
            arguments = self.settings | {
                key: _with_copies(self.settings.get(key), copies)
                for key in (*_DATA_SETTINGS, "rules")
            }
            sources = self.sources
            if sources is None and arguments["rules"] is not None:
                sources = list(rule_sources(arguments["rules"], arguments["encoding"]))
            arguments["rules"] = sources
            segmenter = Segmenter(**arguments)
        self.sources = sources
        self.files = {
            name: self.files[name] if name in self.files else read_bytes(name)
            for name in _strings_in(self.settings, *_DATA_SETTINGS)
            if name in self.files or (name != "default" and os.path.isfile(name))
        }
        return segmenter

    def changed(self, wanted: dict[str, Any]) -> "SavedSettings":
        """Return a copy with some settings replaced. If `rules` changes, they are read again."""
        settings = self.settings | wanted
        has_same_rules = settings["rules"] == self.settings["rules"]
        return SavedSettings(settings, self.files, self.sources if has_same_rules else None)

    def to_bytes(self) -> bytes:
        """Return the array file. Call `make` first, so that the copies are complete."""
        arrays = {_FILE_PREFIX + name: contents for name, contents in self.files.items()}
        rules = []
        for number, source in enumerate(self.sources or []):
            included = source.files or {}
            rules.append([source.name, source.text, source.folder, list(included)])
            arrays |= {f"{number} {name}": contents for name, contents in included.items()}
        return pack_arrays(_KIND, _VERSION, {"settings": self.settings, "rules": rules}, arrays)

    @classmethod
    def from_bytes(cls, data: bytes, name: str, defaults: dict[str, Any]) -> Self:
        """Read a file of either version. Settings that it lacks are taken from `defaults`."""
        metadata, arrays, version = unpack_arrays(data, name, _KIND, _VERSION)
        contents = {key: array.tobytes() for key, array in arrays.items()}
        try:
            saved = (
                cls(metadata, contents) if version == 1 else cls._from_version_2(metadata, contents)
            )
            saved.settings = defaults | saved.settings
        except (KeyError, TypeError, ValueError) as error:
            raise damaged_file_error(name, _KIND) from error
        if saved.settings.keys() != defaults.keys():
            raise damaged_file_error(name, _KIND)
        return saved

    @classmethod
    def _from_version_2(cls, metadata: dict[str, Any], contents: dict[str, bytes]) -> Self:
        files = {
            key.removeprefix(_FILE_PREFIX): data
            for key, data in contents.items()
            if key.startswith(_FILE_PREFIX)
        }
        sources = [
            Source(name, text, folder, {path: contents[f"{number} {path}"] for path in included})
            for number, (name, text, folder, included) in enumerate(metadata["rules"])
        ]
        return cls(metadata["settings"], files, sources or None)


def _strings_in(settings: dict[str, Any], *keys: str) -> list[str]:
    """List the strings in these settings, each of which is a string, a list or None."""
    values = (settings.get(key) or [] for key in keys)
    items = (item for value in values for item in ([value] if isinstance(value, str) else value))
    return [item for item in items if isinstance(item, str)]


def _with_copies(setting: Any, copies: dict[str, Path]) -> Any:
    """Replace each file name in a setting with the path of its temporary copy, if it has one."""
    if isinstance(setting, list):
        return [_with_copies(item, copies) for item in setting]
    return copies.get(setting, setting) if isinstance(setting, str) else setting

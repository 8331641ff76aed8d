"""A segmenter's arguments with the contents of the files that they name, saved without pickle."""

import os
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from chrg_py.engine import Source
from chrg_py.files import read_bytes
from chrg_py.files.arrays import damaged, pack_arrays, unpack_arrays
from chrg_py.segmenter.api import Segmenter
from chrg_py.segmenter.settings import rule_sources

_KIND, _VERSION = "tokenizer", 2
_DATA_SETTINGS = ("lexicon", "model", "user_dict", "force_dict")


@dataclass
class Portable:
    """Whatever is not held yet is read from the disk by `make`, and is held from then on.

    Attributes:
        files: The contents of files, by their names in `settings`.
        sources: The rules, with the files that they include. Version 1 has rules in `files`.
    """

    settings: dict[str, Any]
    files: dict[str, bytes] = field(default_factory=dict)
    sources: list[Source] | None = None

    def make(self) -> Segmenter:
        """Return the segmenter."""
        with ExitStack() as stack:
            copies = {}
            for name, contents in self.files.items():
                copies[name] = Path(stack.enter_context(TemporaryDirectory()), Path(name).name)
                copies[name].write_bytes(contents)
            arguments = self.settings | {
                key: _redirected(self.settings.get(key), copies)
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
            for name in _names(self.settings, *_DATA_SETTINGS)
            if name in self.files or (name != "default" and os.path.isfile(name))
        }
        return segmenter

    def changed(self, wanted: dict[str, Any]) -> "Portable":
        """Return this with other values for some settings."""
        settings = self.settings | wanted
        has_same_rules = settings["rules"] == self.settings["rules"]
        return Portable(settings, self.files, self.sources if has_same_rules else None)

    def to_bytes(self) -> bytes:
        """Return all that is held."""
        arrays = {f"file {name}": contents for name, contents in self.files.items()}
        rules = []
        for number, source in enumerate(self.sources or []):
            included = source.files or {}
            rules.append([source.name, source.text, source.folder, list(included)])
            arrays |= {f"{number} {name}": contents for name, contents in included.items()}
        return pack_arrays(_KIND, _VERSION, {"settings": self.settings, "rules": rules}, arrays)

    @classmethod
    def from_bytes(cls, data: bytes, name: str, defaults: dict[str, Any]) -> Self:
        """Read what any release wrote. Settings that it did not know get their `defaults`."""
        metadata, arrays, version = unpack_arrays(data, name, _KIND, _VERSION)
        contents = {key: array.tobytes() for key, array in arrays.items()}
        try:
            saved = cls(metadata, contents) if version == 1 else cls._of(metadata, contents)
            saved.settings = defaults | saved.settings
        except (KeyError, TypeError, ValueError) as error:
            raise damaged(name, _KIND) from error
        if saved.settings.keys() != defaults.keys():
            raise damaged(name, _KIND)
        return saved

    @classmethod
    def _of(cls, metadata: dict[str, Any], contents: dict[str, bytes]) -> Self:
        files = {key[5:]: data for key, data in contents.items() if key.startswith("file ")}
        sources = [
            Source(name, text, folder, {path: contents[f"{number} {path}"] for path in included})
            for number, (name, text, folder, included) in enumerate(metadata["rules"])
        ]
        return cls(metadata["settings"], files, sources or None)


def _names(settings: dict[str, Any], *keys: str) -> list[str]:
    values = (settings.get(key) or [] for key in keys)
    items = (item for value in values for item in ([value] if isinstance(value, str) else value))
    return [item for item in items if isinstance(item, str)]


def _redirected(setting: Any, copies: dict[str, Path]) -> Any:
    if isinstance(setting, list):
        return [_redirected(item, copies) for item in setting]
    return copies.get(setting, setting) if isinstance(setting, str) else setting

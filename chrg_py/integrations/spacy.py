"""The spaCy tokenizer `chrg_py.Tokenizer.v1`, which spaCy finds by its entry point."""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

import numpy as np
from spacy.language import Language
from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from chrg_py.segmenter.api import Segmenter
from chrg_py.segmenter.results import Segmentation
from chrg_py.support.files import FilePath, atomic_output, read_bytes
from chrg_py.support.files.arrays import damaged, pack_arrays, unpack_arrays
from chrg_py.support.lazy import cached_property

_KIND, _VERSION = "tokenizer", 1
_FILE_SETTINGS = ("lexicon", "model", "user_dict", "rules")


def create_tokenizer(
    method: str = "best",
    lexicon: str | list[str] | None = None,
    model: str | None = None,
    standard: str = "common",
    user_dict: str | list[str] | None = None,
    rules: str | list[str] | None = None,
    pos: bool = False,
    encoding: str | None = None,
) -> Callable[[Language], "Tokenizer"]:
    """Return what makes the tokenizer of a pipeline. The settings are those of `Segmenter`."""
    settings = dict(locals())
    return lambda nlp: Tokenizer(nlp.vocab, settings)


class Tokenizer:
    """Makes a `Doc` with exactly the given text. It is saved with the contents of its files."""

    def __init__(self, vocab: Vocab, settings: dict[str, Any]) -> None:
        self.vocab = vocab
        self._settings = settings
        self._files: dict[str, bytes] = {}

    @cached_property
    def segmenter(self) -> Segmenter:
        """Made on first use: spaCy makes a saved tokenizer before handing it its saved files."""
        segmenter = Segmenter(**self._settings)
        named = (item for name in _FILE_SETTINGS for item in _listed(self._settings[name]))
        self._files = {
            item: read_bytes(item) for item in named if item != "default" and os.path.isfile(item)
        }
        return segmenter

    def __call__(self, text: str) -> Doc:
        return self._as_doc(self.segmenter.segment(text))

    def pipe(self, texts: Iterable[str], **_: object) -> Iterator[Doc]:
        """Tokenize many texts, much faster than one by one."""
        return map(self._as_doc, self.segmenter.segment_many(texts))

    def score(self, examples: Iterable[Example], **_: object) -> dict[str, Any]:
        """Return the token scores of `spacy evaluate`."""
        return Scorer.score_tokenization(examples)

    def to_bytes(self, **_: object) -> bytes:
        """Return the settings and the files, without any pickle."""
        self.segmenter  # noqa: B018 - making it reads the files
        contents = {name: np.frombuffer(data, np.uint8) for name, data in self._files.items()}
        return pack_arrays(_KIND, _VERSION, self._settings, contents)

    def from_bytes(self, data: bytes, **_: object) -> Self:
        """Become the tokenizer that `to_bytes` saved."""
        return self._restore(data, "<bytes>")

    def to_disk(self, path: FilePath, **_: object) -> None:
        """Write `to_bytes` to a file."""
        with atomic_output(path, binary=True) as file:
            file.write(self.to_bytes())

    def from_disk(self, path: FilePath, **_: object) -> Self:
        """Become the tokenizer that `to_disk` saved."""
        return self._restore(read_bytes(path), os.fspath(path))

    def _restore(self, data: bytes, name: str) -> Self:
        settings, arrays, _ = unpack_arrays(data, name, _KIND, _VERSION)
        if settings.keys() != self._settings.keys():
            raise damaged(name, _KIND)
        files = {original: array.tobytes() for original, array in arrays.items()}
        with TemporaryDirectory() as folder:
            copies = {}
            for number, (original, contents) in enumerate(files.items()):
                copies[original] = Path(folder, f"{number}-{Path(original).name}")
                copies[original].write_bytes(contents)
            moved = {key: _redirected(settings[key], copies) for key in _FILE_SETTINGS}
            self.segmenter = Segmenter(**settings | moved)
        self._settings, self._files = settings, files
        return self

    def _as_doc(self, segmentation: Segmentation) -> Doc:
        text, done = segmentation.text, 0
        rows: list[tuple[str, bool, str]] = []
        # As in spaCy's own tokenizer, a token owns one space; other whitespace is a token.
        for word, start, end, tag in segmentation:
            if done < start:
                rows.append((text[done:start], False, "SPACE"))
            spaced = text.startswith(" ", end)
            rows.append((word, spaced, tag or ""))
            done = end + spaced
        if done < len(text):
            rows.append((text[done:], False, "SPACE"))
        words, spaces, tags = ([row[column] for row in rows] for column in range(3))
        annotations: dict[str, Any] = {"words": words, "spaces": spaces}
        if self._settings["pos"]:
            annotations["tags"] = ["_SP" if tag == "SPACE" else tag for tag in tags]
            annotations["pos"] = [tag if tag in UNIVERSAL_TAGS else "" for tag in tags]
        return Doc(self.vocab, **annotations)


def _listed(setting: str | list[str] | None) -> list[str]:
    return [setting] if isinstance(setting, str) else setting or []


def _redirected(setting: Any, copies: dict[str, Path]) -> Any:
    if isinstance(setting, list):
        return [_redirected(item, copies) for item in setting]
    return copies.get(setting, setting) if isinstance(setting, str) else setting

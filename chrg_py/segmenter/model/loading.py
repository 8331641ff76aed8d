"""A model file, opened."""

from functools import cache
from pathlib import Path
from typing import Self

from chrg_py.errors import InputError
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.model import layout
from chrg_py.segmenter.model.scoring import Arrays, Scorer
from chrg_py.segmenter.model.tagging import Tagger
from chrg_py.support.files import read_bytes
from chrg_py.support.files.arrays import damaged, unpack_arrays
from chrg_py.support.lazy import cached_property
from chrg_py.support.text.folding import decode

DEFAULT_PATH = Path(__file__).with_name("default.model")
COMMON = "common"


class Model:
    """Learnt weights. A model never changes, so threads and segmenters may share one.

    Attributes:
        name: What messages call the model.
        standards: The ways in which it can cut. A model from `chrg train` has only "common".
        closed: Whether it was trained without the default dictionary, and so runs without it.
        tags: Its tag set, which is empty if its corpus had no tags.
    """

    def __init__(self, data: bytes, name: str) -> None:
        metadata, self._arrays, _ = unpack_arrays(data, name, layout.KIND, layout.VERSION)
        try:
            layout.check_metadata(metadata)
            for standard in metadata["standards"]:
                layout.check_standard(self._part(f"standards/{standard}"))
            layout.check_vocabulary(self._part("vocabulary"))
            if metadata["tags"]:
                sizes = len(metadata["standards"]), len(metadata["tags"])
                layout.check_tagger(self._part("tagger"), *sizes)
        except layout.LayoutError:
            raise damaged(name, layout.KIND) from None
        self.name = name
        self.standards: tuple[str, ...] = tuple(metadata["standards"])
        self.closed: bool = metadata["closed"]
        self.tags: tuple[str, ...] = tuple(metadata["tags"])
        self._scorers: dict[str, Scorer] = {}
        self._taggers: dict[str, Tagger] = {}

    @classmethod
    def from_bytes(cls, data: bytes, name: str) -> Self:
        """Open the contents of a model file, which messages call `name`."""
        return cls(data, name)

    @staticmethod
    @cache
    def default() -> "Model":
        """Return the model that ships with the package."""
        return Model(read_bytes(DEFAULT_PATH), "default")

    @property
    def has_tags(self) -> bool:
        """Whether the model has a tagger."""
        return bool(self.tags)

    @cached_property
    def vocabulary(self) -> Lexicon:
        """The words of the training corpus, with their counts."""
        arrays = self._part("vocabulary")
        text, ends = decode(arrays["characters"]), arrays["lengths"].cumsum().tolist()
        entries = zip([0, *ends], ends, arrays["counts"].tolist(), strict=False)
        return Lexicon.from_folded(
            {text[start:end]: (count, None) for start, end, count in entries}
        )

    def scorer(self, standard: str = COMMON, lexicon: Lexicon | None = None) -> Scorer:
        """Return the scorer of a standard. A given lexicon replaces the default dictionary."""
        self._check_standard(standard)
        arrays = self._part(f"standards/{standard}")
        if lexicon is not None:
            return Scorer(arrays, lexicon, self.closed)
        if standard not in self._scorers:
            self._scorers[standard] = Scorer(arrays, self._dictionary(), self.closed)
        return self._scorers[standard]

    def tagger(self, standard: str = COMMON) -> Tagger:
        """Return the tagger for the words of a standard."""
        self._check_standard(standard)
        if not self.has_tags:
            raise InputError(
                f"The model {self.name} has no tags. "
                "Train it on word/TAG or CoNLL-U text, or do without tags."
            )
        if standard not in self._taggers:
            arrays, number = self._part("tagger"), self.standards.index(standard)
            self._taggers[standard] = Tagger(arrays, number, self.tags, self._dictionary())
        return self._taggers[standard]

    def _check_standard(self, standard: str) -> None:
        if standard not in self.standards:
            raise InputError(
                f"The model {self.name} has no standard {standard!r}. "
                f"It has {' and '.join(map(repr, self.standards))}."
            )

    def _dictionary(self) -> Lexicon | None:
        return None if self.closed else Lexicon.default()

    def _part(self, folder: str) -> Arrays:
        paths = ((path.rpartition("/"), array) for path, array in self._arrays.items())
        return {name: array for (parent, _, name), array in paths if parent == folder}

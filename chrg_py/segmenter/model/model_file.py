"""Opens a model file, and builds its scorers and taggers when they are first asked for."""

from array import array
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from chrg_py.errors import InputError
from chrg_py.files.arrays import (
    ArrayFile,
    damaged_file_error,
    fingerprint,
    is_compressed,
    map_file,
    unpack_arrays,
)
from chrg_py.files.cache import cached_arrays
from chrg_py.kernel.feature_matrix import DictionaryFeatures
from chrg_py.lazy import cached_property
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.segmenter.model import layout
from chrg_py.segmenter.model.features import dictionary_features
from chrg_py.segmenter.model.scoring import Scorer

if TYPE_CHECKING:
    from chrg_py.kernel.tagger import Tagger

DEFAULT_PATH = Path(__file__).with_name("default.model")
# The name of the segmentation standard that is used unless another is asked for.
COMMON = "common"

# A compressed file of this size or more is unpacked into the cache. The figure is arbitrary.
_BYTES_WORTH_CACHING = 1_000_000


class Model:
    """A trained model. It never changes, so threads and segmenters may share one.

    Attributes:
        name: What messages call the model.
        standards: The names of the segmentation standards by which it can cut. A model from
            `chrg train` has only "common".
        closed: Whether it was trained without the default dictionary, and so runs without it.
    """

    def __init__(self, data: bytes | memoryview, name: str) -> None:
        """Open the contents of a model file, which messages call `name`."""
        metadata, self._arrays, _ = _unpacked(data, name)
        try:
            layout.upgrade(metadata, self._arrays)
            layout.check_metadata(metadata)
            for standard in metadata["standards"]:
                layout.check_standard(self._part(f"standards/{standard}"))
            layout.check_vocabulary(self._part("vocabulary"))
            if metadata["tagsets"]:
                layout.check_tagger(
                    self._part("tagger"), metadata["standards"], metadata["tagsets"]
                )
        except layout.LayoutError:
            raise damaged_file_error(name, layout.KIND) from None
        self.name = name
        self.standards: tuple[str, ...] = tuple(metadata["standards"])
        self.closed: bool = metadata["closed"]
        self._tagsets: dict[str, dict[str, list[str | None]]] = metadata["tagsets"]
        self._scorers: dict[str, Scorer] = {}
        self._taggers: dict[tuple[str, str], Tagger] = {}

    @staticmethod
    @cache
    def default() -> "Model":
        """Return the model that ships with the package."""
        return Model(map_file(DEFAULT_PATH), "default")

    @property
    def has_tags(self) -> bool:
        """Whether the model has a tagger."""
        return bool(self._tagsets)

    def tags(self, standard: str, tagset: str) -> list[str | None]:
        """Return the tags that `tagger` can give with the same arguments."""
        return self._tagsets[standard][tagset]

    @cached_property
    def vocabulary(self) -> Lexicon:
        """The words of the training corpus, with their counts."""
        arrays = self._items("vocabulary")
        # Entry 0 of a lexicon is a placeholder.
        lengths, counts = array("I", [0, *arrays["lengths"]]), array("f", [0, *arrays["counts"]])
        no_tags = array("i", bytes(4 * len(lengths)))
        return Lexicon.from_columns(arrays["characters"], lengths, counts, no_tags, [""])

    def scorer(self, standard: str = COMMON, lexicon: Lexicon | None = None) -> Scorer:
        """Return the scorer of a standard. A given lexicon replaces the default dictionary."""
        self._check_standard(standard)
        arrays = self._items(f"standards/{standard}")
        if lexicon is not None:
            return Scorer(arrays, dictionary_features(lexicon), self.closed)
        if standard not in self._scorers:
            self._scorers[standard] = Scorer(arrays, self._dictionary(), self.closed)
        return self._scorers[standard]

    def tagger(self, standard: str = COMMON, tagset: str = layout.DEFAULT_TAGSET) -> "Tagger":
        """Return the tagger for the words of a standard."""
        self._check_standard(standard)
        if not self.has_tags:
            raise InputError(
                f"The model {self.name} has no tags. "
                "Train it on word/TAG or CoNLL-U text, or do without tags."
            )
        if tagset not in self._tagsets[standard]:
            raise InputError(
                f"The model {self.name} has only the tags of its corpus: drop the tagset."
            )
        if (standard, tagset) not in self._taggers:
            from chrg_py.kernel.tagger import Tagger
            from chrg_py.kernel.tagger_features import FeatureTemplates

            arrays, tags = self._items("tagger"), self._tagsets[standard][tagset]
            width = len(arrays["thresholds"]) // len(self.standards)
            biases = arrays["thresholds"][self.standards.index(standard) * width :][:width]
            # The array is flat: a property and an offset make a pair, and two pairs a template.
            pairs = list(zip(arrays["features"][::2], arrays["features"][1::2], strict=True))
            templates = FeatureTemplates(
                zip(pairs[::2], pairs[1::2], strict=True), self._dictionary()
            )
            self._taggers[standard, tagset] = Tagger(arrays, biases, tags, templates)
        return self._taggers[standard, tagset]

    def _check_standard(self, standard: str) -> None:
        if standard not in self.standards:
            raise InputError(
                f"The model {self.name} has no standard {standard!r}. "
                f"It has {' and '.join(map(repr, self.standards))}."
            )

    def _dictionary(self) -> DictionaryFeatures | None:
        return None if self.closed else _default_dictionary()

    def _part(self, folder: str) -> layout.Arrays:
        """Return the arrays in one folder of the file, by their names within it."""
        paths = ((path.rpartition("/"), array) for path, array in self._arrays.items())
        return {name: array for (parent, _, name), array in paths if parent == folder}

    def _items(self, folder: str) -> dict[str, memoryview]:
        """Return the same arrays as flat buffers, as the kernel takes them."""
        return {name: array.items for name, array in self._part(folder).items()}


@cache
def _default_dictionary() -> DictionaryFeatures:
    return dictionary_features(default_lexicon())


def _unpacked(data: bytes | memoryview, name: str) -> ArrayFile:
    """Return a file's contents. A large one is unpacked into the cache, for processes to share."""
    if len(data) < _BYTES_WORTH_CACHING or not is_compressed(data):
        return unpack_arrays(data, name, layout.KIND, layout.VERSION)
    # Only the default model comes as a mapped file. Hashing all of it for the cache's key would
    # slow every start.
    is_default = isinstance(data, memoryview)
    return cached_arrays(
        "default-model" if is_default else "model",
        [layout.VERSION, fingerprint(data) if is_default else bytes(data)],
        lambda: unpack_arrays(data, name, layout.KIND, layout.VERSION)[:2],
    )

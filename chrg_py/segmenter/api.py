"""`Segmenter` and `cut`: the public face of segmentation."""

from collections.abc import Iterable, Iterator
from functools import cache, partial
from numbers import Integral
from typing import TYPE_CHECKING, Any, Self

from chrg_py.errors import InputError
from chrg_py.segmenter import batching
from chrg_py.segmenter.alternatives import best_segmentations
from chrg_py.segmenter.ambiguities import find_ambiguities
from chrg_py.segmenter.pickling import from_state, to_state
from chrg_py.segmenter.pipeline import Pipeline
from chrg_py.segmenter.results import Ambiguity, Segmentation
from chrg_py.segmenter.search import words_for_search
from chrg_py.segmenter.settings import PathLike, Settings, read_settings
from chrg_py.support.wordlists.given import Words

if TYPE_CHECKING:
    from chrg_py.engine import Constraint
    from chrg_py.segmenter.explain import Explanation

# These analyses hold a whole unpruned lattice, and as many paths as are asked for, in memory.
LONGEST_ANALYSED_TEXT = 100_000
MOST_READINGS = 1000


class Segmenter:
    """Cuts Chinese text into words. It never changes, threads may share it, and it pickles.

    Args:
        method: The grammar that chooses: "best", "forward", "backward" or "bidirectional".
        lexicon: Files or words in place of the default dictionary, which is called "default".
            Without `model`, their frequencies alone decide.
        model: A file from `chrg train`, or "default".
        standard: The default model's words: "common" (电视台) or "ud" (电视 台).
        user_dict: Files or words that win wherever they fit: a path, a list of paths and of
            entries such as "雾凇岭 20 ns", or a dict from words to frequencies or tags.
        rules: Written or learnt rules: a path, the rules as text, or a list of either.
        pos: Whether to tag each word with its part of speech.
        encoding: The encoding of the files, where it cannot be detected.

    Raises:
        ChrgError: An argument or a file cannot be used.
    """

    def __init__(
        self,
        *,
        method: str = "best",
        lexicon: Words | None = None,
        model: PathLike | None = None,
        standard: str = "common",
        user_dict: Words | None = None,
        rules: PathLike | Iterable[PathLike] | None = None,
        pos: bool = False,
        encoding: str | None = None,
    ) -> None:
        settings = read_settings(
            method=method,
            lexicon=lexicon,
            model=model,
            standard=standard,
            user_dict=user_dict,
            rules=rules,
            pos=pos,
            encoding=encoding,
        )
        self._pipeline = Pipeline(settings)

    @classmethod
    def _of(cls, settings: Settings) -> Self:
        segmenter = cls.__new__(cls)
        segmenter._pipeline = Pipeline(settings)
        return segmenter

    @classmethod
    def _unpickle(cls, state: dict[str, Any]) -> Self:
        return cls._of(from_state(state))

    def __reduce__(self) -> tuple[Any, ...]:
        return self._unpickle, (to_state(self._pipeline.settings),)

    def cut(self, text: str, *, search: bool = False) -> list[str]:
        """Return the words of `text`. With `search`, add the dictionary words inside long ones."""
        return self.segment(text, search=search).words

    def segment(self, text: str, *, search: bool = False) -> Segmentation:
        """Return the tokens of `text`, with their offsets and tags. `search` is as in `cut`."""
        return batching.segment_text(self._stages(search), batching.checked(text))

    def segment_many(
        self, texts: Iterable[str], jobs: int = 1, *, search: bool = False
    ) -> Iterator[Segmentation]:
        """Segment texts lazily and in order, in `jobs` processes. Much faster than one by one."""
        if isinstance(texts, str) or not isinstance(texts, Iterable):
            raise InputError("segment_many takes an iterable of texts. For one text, use segment.")
        work = partial(self._segment_group, search=search)
        if _count("jobs", jobs) == 1:
            groups: Iterable[list[Segmentation]] = map(work, batching.in_groups(texts))
        else:
            from chrg_py.support.parallel import map_in_order

            groups = map_in_order(work, batching.in_groups(texts), jobs=jobs)
        return (segmentation for group in groups for segmentation in group)

    def alternatives(self, text: str, n: int = 5) -> list[Segmentation]:
        """Return up to `n` segmentations, best first, each with its `score`."""
        return best_segmentations(self._pipeline, _analysable(text), _count("n", n))

    def ambiguities(self, text: str, n: int = 10) -> list[Ambiguity]:
        """Cut `text` into maximal ambiguous segments, each with up to `n` readings."""
        return find_ambiguities(self._pipeline, _analysable(text), _count("n", n))

    def lattice(self, text: str) -> "list[Constraint]":
        """Return the rival words as constraints `word(Word, Weight)`, for `Grammar.parse`."""
        from chrg_py.segmenter.explain.rivals import lattice_constraints

        return lattice_constraints(self._pipeline, _analysable(text))

    def explain(self, text: str, want: str | Iterable[str] | None = None) -> "Explanation":
        """Show why `text` is cut as it is.

        Args:
            text: The text.
            want: The right words, as a list or parted by spaces: of all the text, or of a part.
                The explanation then has `rules` that produce them.
        """
        from chrg_py.segmenter.explain import explain

        return explain(self._pipeline, _analysable(text), want)

    def knows(self, word: str) -> bool:
        """Say whether `word` is in the dictionary, the model's vocabulary or the user's entries."""
        pipeline, word = self._pipeline, batching.checked(word)
        if pipeline.user_dictionary and (entry := pipeline.user_dictionary.lexicon.entry(word)):
            return bool(pipeline.user_dictionary.lexicon.frequencies[entry])
        return any(word in lexicon for lexicon in pipeline.lexicons)

    def _stages(self, search: bool) -> batching.Stages:
        return partial(words_for_search, self._pipeline) if search else self._pipeline.words

    def _segment_group(self, texts: list[str], search: bool) -> list[Segmentation]:
        return batching.segment_group(self._stages(search), texts)


def cut(text: str, *, search: bool = False) -> list[str]:
    """Return the words of `text`, by a default `Segmenter` that is made on first use."""
    return _default_segmenter().cut(text, search=search)


# Users' pickles name these by their public home, which stays.
Segmenter.__module__ = cut.__module__ = "chrg_py"


@cache
def _default_segmenter() -> Segmenter:
    return Segmenter()


def _analysable(text: str) -> str:
    return batching.checked(text, LONGEST_ANALYSED_TEXT)


def _count(name: str, value: object) -> int:
    if not isinstance(value, Integral) or not 1 <= int(value) <= MOST_READINGS:
        raise InputError(f"{name} must be a whole number from 1 to {MOST_READINGS}, not {value!r}.")
    return int(value)

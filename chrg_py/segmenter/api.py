"""`Segmenter` and `cut`: the public face of segmentation."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial
from operator import index
from typing import TYPE_CHECKING, Any, Self

from chrg_py.errors import InputError
from chrg_py.kernel.results import texts_of
from chrg_py.lazy import cached_property
from chrg_py.segmenter import batching
from chrg_py.segmenter.invisible import Visible
from chrg_py.segmenter.lexicon.user import lettered_words
from chrg_py.segmenter.pipeline import Pipeline
from chrg_py.segmenter.results import Ambiguity, Segmentation
from chrg_py.segmenter.search import words_for_search
from chrg_py.segmenter.settings import PathLike, Settings, read_settings

if TYPE_CHECKING:
    from chrg_py.engine import Constraint
    from chrg_py.formats.wordlists.given import Words
    from chrg_py.segmenter.explain import Explanation
    from chrg_py.segmenter.phrases.api import Phrases
    from chrg_py.segmenter.phrases.matches import Match
    from chrg_py.segmenter.phrases.programs import GivenGrammar
    from chrg_py.segmenter.stopping import StopWords, WordFilter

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
        user_dict: Words of your own, which win unless they would tear a better word: a path, a
            list of paths and of entries such as "雾凇岭 20 ns", or a dict from words to
            frequencies or tags.
        force_dict: As `user_dict`, but its words win wherever they fit.
        rules: Written or learnt rules: a path, the rules as text, or a list of either.
        pos: Whether to tag each word with its part of speech.
        tagset: The default model's tags: "upos" (NOUN, VERB) or "pku" (n, v, nr). "pku" implies
            `pos`.
        stop_words: Words to leave out of the results: "default", a path, or a list of words.
        punctuation: Whether to keep punctuation and symbols in the results.
        encoding: The encoding of the files, where it cannot be detected.

    Raises:
        ChrgError: An argument or a file cannot be used.
    """

    def __init__(
        self,
        *,
        method: str = "best",
        lexicon: "Words | None" = None,
        model: PathLike | None = None,
        standard: str = "common",
        user_dict: "Words | None" = None,
        force_dict: "Words | None" = None,
        rules: PathLike | Iterable[PathLike] | None = None,
        pos: bool = False,
        tagset: str = "upos",
        stop_words: "StopWords | None" = None,
        punctuation: bool = True,
        encoding: str | None = None,
    ) -> None:
        settings = read_settings(
            method=method,
            lexicon=lexicon,
            model=model,
            standard=standard,
            user_dict=user_dict,
            force_dict=force_dict,
            rules=rules,
            pos=pos,
            tagset=tagset,
            stop_words=stop_words,
            punctuation=punctuation,
            encoding=encoding,
        )
        self._load(settings)

    def _load(self, settings: Settings) -> None:
        self._pipeline = pipeline = Pipeline(settings)
        self._words: batching.Stages = pipeline.words
        self._search_words: batching.Stages = partial(words_for_search, pipeline)
        self._filter: WordFilter | None = None
        if settings.stop_words or not settings.punctuation:
            from chrg_py.segmenter import stopping

            self._filter = stopping.WordFilter(settings.stop_words, settings.punctuation)

    @classmethod
    def _of(cls, settings: Settings) -> Self:
        segmenter = cls.__new__(cls)
        segmenter._load(settings)
        return segmenter

    @classmethod
    def _unpickle(cls, state: dict[str, Any]) -> Self:
        from chrg_py.segmenter.pickling import from_state

        return cls._of(from_state(state))

    def __reduce__(self) -> tuple[Any, ...]:
        from chrg_py.segmenter.pickling import to_state

        return self._unpickle, (to_state(self._pipeline.settings),)

    def cut(self, text: str, *, search: bool = False) -> list[str]:
        """Return the words of `text`. With `search`, add the dictionary words inside long ones."""
        spans, _ = batching.words_of(self._search_words if search else self._words, text)
        words = texts_of(text, spans)
        return words if self._filter is None else list(filter(self._filter.__getitem__, words))

    def segment(self, text: str, *, search: bool = False) -> Segmentation:
        """Return the tokens of `text`, with their offsets and tags. `search` is as in `cut`."""
        words = batching.words_of(self._search_words if search else self._words, text)
        return self._filtered(Segmentation._of(text, *words))

    def segment_many(
        self, texts: Iterable[str], jobs: int = 1, *, search: bool = False
    ) -> Iterator[Segmentation]:
        """Segment texts lazily and in order, in `jobs` processes. Faster than one by one."""
        if isinstance(texts, str) or not isinstance(texts, Iterable):
            raise InputError("segment_many takes an iterable of texts. For one text, use segment.")
        if hasattr(texts, "itertuples"):  # it would yield its headings
            raise InputError("segment_many takes one column of a table, such as table['text'].")
        work = partial(self._segment_group, search=search)
        if _count("jobs", jobs) == 1:
            groups: Iterable[list[Segmentation]] = map(work, batching.in_groups(texts))
        else:
            from chrg_py.parallel import map_in_order

            groups = map_in_order(work, batching.in_groups(texts, batching.BATCH_SIZE), jobs=jobs)
        return (segmentation for group in groups for segmentation in group)

    def find(
        self,
        text: str,
        grammar: "GivenGrammar",
        *,
        symbols: str | Iterable[str] | None = None,
        rivals: bool = False,
    ) -> "list[Match]":
        """Return what a grammar builds in the sentences of `text`, in order and outermost first.

        Args:
            text: The text. The grammar sees its characters, and `word(Word, Tag)`.
            grammar: A `Grammar`, a path, its text, or "dates", "amounts" or "noun-phrases".
            symbols: The names of the symbols to give, in place of all that the grammar declares.
            rivals: Whether the grammar also sees the words that lost.
        """
        return self._phrases.find(text, grammar, symbols, rivals)

    def keywords(
        self,
        text: str,
        n: int = 10,
        *,
        grammar: "GivenGrammar | None" = None,
        rarities: Mapping[str, float] | None = None,
    ) -> list[tuple[str, float]]:
        """Return up to `n` key phrases of `text`, best first, with weights from 1 down.

        Args:
            text: The text.
            n: The most phrases to give.
            grammar: As in `find`. Its matches are ranked, in place of those of "keywords".
            rarities: From `rarities`, in place of the dictionary's for these words.
        """
        return self._phrases.keywords(
            text, _count("n", n, batching.LONGEST_TEXT), grammar, rarities
        )

    def rarities(self, texts: Iterable[str]) -> dict[str, float]:
        """Return the rarities of the words that recur in a corpus, for `keywords`."""
        from chrg_py.segmenter.phrases.rarities import corpus_rarities

        if isinstance(texts, str):
            raise InputError("rarities takes an iterable of texts, such as the lines of a file.")
        return corpus_rarities(one.words for one in self.segment_many(texts))

    def alternatives(self, text: str, n: int = 5) -> list[Segmentation]:
        """Return up to `n` segmentations, best first, each with its `score`."""
        from chrg_py.segmenter.alternatives import best_segmentations

        return best_segmentations(self._pipeline, _analysable(text), _count("n", n), self._filtered)

    def ambiguities(self, text: str, n: int = 10) -> list[Ambiguity]:
        """Cut `text` into maximal ambiguous segments, each with up to `n` readings."""
        from chrg_py.segmenter.ambiguities import find_ambiguities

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
        pipeline, word = self._pipeline, Visible(batching.checked(word)).text
        for dictionary, _ in pipeline.dictionaries:
            if entry := dictionary.lexicon.entry(word):
                return bool(dictionary.lexicon.frequencies[entry])
        if pipeline.lists_letters and word in lettered_words().lexicon:
            return True
        return any(word in lexicon for lexicon in pipeline.lexicons)

    @cached_property
    def _phrases(self) -> "Phrases":
        from chrg_py.segmenter.phrases.api import Phrases

        return Phrases(self._pipeline, None if self._filter is None else self._filter.__getitem__)

    def _segment_group(self, texts: list[str], search: bool) -> list[Segmentation]:
        group = batching.segment_group(self._search_words if search else self._words, texts)
        return group if self._filter is None else list(map(self._filtered, group))

    def _filtered(self, whole: Segmentation) -> Segmentation:
        if self._filter is None:
            return whole
        return whole._only(bytes(map(self._filter.__getitem__, whole.words)))


def cut(text: str, *, search: bool = False) -> list[str]:
    """Return the words of `text`, by a default `Segmenter` that is made on first use."""
    return _default_segmenter().cut(text, search=search)


# Users' pickles name these by their public home, which stays.
Segmenter.__module__ = cut.__module__ = "chrg_py"


@cache
def _default_segmenter() -> Segmenter:
    return Segmenter()


def _analysable(text: str) -> Visible:
    return Visible(batching.checked(text, LONGEST_ANALYSED_TEXT))


def _count(name: str, value: Any, most: int = MOST_READINGS) -> int:
    if not (hasattr(value, "__index__") and 1 <= index(value) <= most):
        raise InputError(f"{name} must be a whole number from 1 to {most}, not {value!r}.")
    return index(value)

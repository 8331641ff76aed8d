"""`Segmenter` and `cut`, the public entry points. `pipeline` has the steps behind them."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial
from operator import index
from typing import TYPE_CHECKING, Any, Self

from chrg_py.errors import InputError
from chrg_py.files import FilePath
from chrg_py.kernel.results import texts_of
from chrg_py.lazy import cached_property
from chrg_py.segmenter import batching
from chrg_py.segmenter.invisible import VisibleText
from chrg_py.segmenter.lexicon.user import lettered_words
from chrg_py.segmenter.pipeline import Pipeline
from chrg_py.segmenter.results import Ambiguity, Segmentation
from chrg_py.segmenter.search import terms_of, text_for_terms, words_for_search
from chrg_py.segmenter.settings import Settings, read_settings
from chrg_py.stable_names import stable_name

if TYPE_CHECKING:
    from datetime import datetime

    from chrg_py.engine import Constraint
    from chrg_py.formats.wordlists.from_python import WordList
    from chrg_py.segmenter.explain import Explanation
    from chrg_py.segmenter.phrases.extraction import PhraseExtractor
    from chrg_py.segmenter.phrases.grammar_lookup import GivenGrammar
    from chrg_py.segmenter.phrases.matches import Match
    from chrg_py.segmenter.word_filter import StopWords, WordFilter

# Limits for `alternatives`, `ambiguities`, `lattice` and `explain`. These hold in memory an
# unpruned lattice of the whole text, and as many paths as are asked for.
LONGEST_ANALYSED_TEXT = 100_000
MOST_READINGS = 1000


@stable_name
class Segmenter:
    """Cuts Chinese text into words, in simplified or traditional characters.

    A segmenter never changes once it is made, and threads may share it. It can be pickled, and the
    pickle holds the contents of its files.

    A text must be a `str`. `cut` and `segment` take up to 100 million characters, and
    `alternatives`, `ambiguities`, `lattice` and `explain` up to 100,000. Every method raises
    `ChrgError` for an argument that it cannot use.

    Args:
        method: The grammar that chooses among competing words. "best" takes the path of the highest
            weight. "forward", "backward" and "bidirectional" are maximum matching, with no model.
        lexicon: Files or words to use in place of the default dictionary, which can be listed among
            them as "default". Unless `model` is given too, their frequencies alone decide.
        model: The path of a model from `chrg train`, or "default".
        standard: The default model's segmentation standard: "common" (电视台) or "ud" (电视 台).
        user_dict: Words of your own, each of which wins unless it would cut into a better word.
            Give a path, a list of paths and of entries such as "雾凇岭 20 ns", or a dict from words
            to frequencies or tags. The frequency 0 removes a word.
        force_dict: Like `user_dict`, but its words are not weighed against the model's. One loses
            only in a few cases, as where it would cut into a number, or into known words at both
            its ends.
        rules: Written or learnt rules. Give a path, the name of a shipped rule file, the rules as
            text, or a list of these.
        pos: Whether to tag each word with its part of speech.
        tagset: The default model's tags: "upos" (NOUN, VERB) or "pku" (n, v, nr). "pku" implies
            `pos`.
        stop_words: Words to leave out of the results: "default", a path, or a list of these and of
            words.
        punctuation: Whether to keep punctuation and symbols in the results.
        encoding: The encoding of the files, for when it cannot be detected.

    Raises:
        ChrgError: An argument or a file cannot be used.
    """

    def __init__(
        self,
        *,
        method: str = "best",
        lexicon: "WordList | None" = None,
        model: FilePath | None = None,
        standard: str = "common",
        user_dict: "WordList | None" = None,
        force_dict: "WordList | None" = None,
        rules: FilePath | Iterable[FilePath] | None = None,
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
            from chrg_py.segmenter import word_filter

            self._filter = word_filter.WordFilter(settings.stop_words, settings.punctuation)

    @classmethod
    def _of(cls, settings: Settings) -> Self:
        """Make a segmenter from settings whose files have already been read."""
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
        """Return the words of a text, as they were written. Whitespace between words is left out.

        Args:
            text: The text.
            search: Whether to add the dictionary words of two or more characters that lie inside
                longer words, and the parts of words with letters or digits: 电视台 then also gives
                电视, and USB-C gives USB and C.
        """
        spans, _ = batching.segment_text(self._search_words if search else self._words, text)
        words = texts_of(text, spans)
        return words if self._filter is None else list(filter(self._filter.__getitem__, words))

    def segment(self, text: str, *, search: bool = False) -> Segmentation:
        """Return the words of a text as tokens, which have offsets and tags.

        Args:
            text: The text.
            search: As in `cut`. The added words have no tag.
        """
        words = batching.segment_text(self._search_words if search else self._words, text)
        return self._filtered(Segmentation._of(text, *words))

    def segment_many(
        self, texts: Iterable[str], jobs: int = 1, *, search: bool = False
    ) -> Iterator[Segmentation]:
        """Return an iterator over the segmentations of many texts, in their order.

        The results are those of `segment`, but short texts are segmented faster this way.

        Args:
            texts: The texts. They are read as results are needed, so they need not fit in memory.
            jobs: The number of processes to use. With 1, the work is done in this process.
            search: As in `cut`.
        """
        if isinstance(texts, str) or not isinstance(texts, Iterable):
            raise InputError("segment_many takes an iterable of texts. For one text, use segment.")
        if hasattr(texts, "itertuples"):  # iterating a data frame gives its column names
            raise InputError("segment_many takes one column of a table, such as table['text'].")
        work = partial(self._segment_group, search=search)
        if _count("jobs", jobs) == 1:
            groups: Iterable[list[Segmentation]] = map(work, batching.in_groups(texts))
        else:
            from chrg_py.parallel import map_in_order

            groups = map_in_order(work, batching.in_groups(texts, batching.BATCH_SIZE), jobs=jobs)
        return (segmentation for group in groups for segmentation in group)

    def terms(self, text: str) -> list[str]:
        """Return what a search index should store for a document, or look up for a query.

        The terms are those of `fold(text)`: its words without punctuation, the words and pairs of
        characters inside them, and each Chinese character, run of letters and run of digits. They
        come in the order of the text, hold no whitespace, and may repeat, which BM25 counts.

        Args:
            text: The document or the query.
        """
        folded = text_for_terms(text)
        return texts_of(folded, batching.segment_text(self._terms, folded)[0])

    def find(
        self,
        text: str,
        grammar: "GivenGrammar",
        *,
        symbols: str | Iterable[str] | None = None,
        rivals: bool = False,
        now: "datetime | None" = None,
    ) -> "list[Match]":
        """Return the phrases that a grammar finds in a text, in order and outermost first.

        Args:
            text: The text. The grammar runs on each sentence, and sees its characters and a symbol
                `word(Word, Tag)` for each of its words.
            grammar: A `Grammar`, a path, the text of a grammar, or the name of a shipped one:
                "times", "dates", "amounts", "numbers" or "noun-phrases".
            symbols: The names of the grammar symbols to return. By default, these are all that the
                grammar declares.
            rivals: Whether the grammar also sees the candidate words that were not chosen.
            now: The moment from which "times" counts, by default the present. The results have
                its time zone, or like it none.
        """
        return self._phrases.find(text, grammar, symbols, rivals, now)

    def keywords(
        self,
        text: str,
        n: int = 10,
        *,
        grammar: "GivenGrammar | None" = None,
        rarities: Mapping[str, float] | None = None,
    ) -> list[tuple[str, float]]:
        """Return the key phrases of a text as `(phrase, weight)`, best first. The best weighs 1.

        HTML, Markdown and emoticons such as [捂脸] are taken out of the text first.

        Args:
            text: The text.
            n: The greatest number of phrases to return.
            grammar: A grammar, given as for `find`, whose matches are the candidate phrases. The
                default is the shipped grammar "keywords".
            rarities: A result of `rarities`. For the words that it has, it replaces the rarities
                that come from the dictionary.
        """
        return self._phrases.keywords(
            text, _count("n", n, batching.LONGEST_TEXT), grammar, rarities
        )

    def rarities(self, texts: Iterable[str]) -> dict[str, float]:
        """Measure how rare each word is that recurs in a corpus, for use in `keywords`.

        Args:
            texts: The documents of the corpus, at least two.

        Returns:
            A dict with each word that two or more of the texts have, in simplified characters. The
            more texts have a word, the lower is its rarity.
        """
        from chrg_py.segmenter.phrases.rarities import corpus_rarities

        if isinstance(texts, str):
            raise InputError("rarities takes an iterable of texts, such as the lines of a file.")
        return corpus_rarities(one.words for one in self.segment_many(texts))

    def alternatives(self, text: str, n: int = 5) -> list[Segmentation]:
        """Return the best segmentations of a text, each with its `score`.

        The first is the result of `segment`, with the score 0. The others follow by falling score.

        Args:
            text: The text.
            n: The greatest number of segmentations to return, up to 1,000.
        """
        from chrg_py.segmenter.alternatives import best_segmentations

        return best_segmentations(self._pipeline, _analysable(text), _count("n", n), self._filtered)

    def ambiguities(self, text: str, n: int = 10) -> list[Ambiguity]:
        """Divide a text into maximal ambiguous segments, and list the readings of each.

        Such a segment is a stretch that no dictionary word crosses into or out of. Its readings
        are ranked by word frequency, without the model, and use as few unknown characters as they
        can. Segments with only one reading are returned too.

        Args:
            text: The text.
            n: The greatest number of readings to list for a segment, up to 1,000.
        """
        from chrg_py.segmenter.ambiguities import find_ambiguities

        return find_ambiguities(self._pipeline, _analysable(text), _count("n", n))

    def lattice(self, text: str) -> "list[Constraint]":
        """Return the candidate words of a text, to pass to `Grammar.parse` as `constraints`.

        They are the chosen words, the dictionary words, and the other words that nearly won.
        Whitespace is a word too, so that paths run from one end of the text to the other.

        Args:
            text: The text.

        Returns:
            A constraint `word(Word, Weight)` for each candidate, in the order of their ends. A
            weight is a whole number, in thousandths of a natural logarithm.
        """
        from chrg_py.segmenter.explain.candidates import lattice_constraints

        return lattice_constraints(self._pipeline, _analysable(text))

    def explain(self, text: str, want: str | Iterable[str] | None = None) -> "Explanation":
        """Explain why a text is cut as it is. Print the result, or show it in a notebook.

        Args:
            text: The text.
            want: The correct words of the text or of a part of it, as a list or separated by
                spaces. The explanation then has `rules` that produce them. With `want`, the text
                may have up to 2,000 characters.
        """
        from chrg_py.segmenter.explain import explain

        return explain(self._pipeline, _analysable(text), want)

    def knows(self, word: str) -> bool:
        """Say whether a word is in the dictionary, the model's vocabulary or the user's entries.

        A word that the user has removed with the frequency 0 is not known.

        Args:
            word: The word, in either script.
        """
        pipeline, word = self._pipeline, VisibleText(batching.checked_text(word)).text
        for dictionary, _ in pipeline.dictionaries:
            if entry := dictionary.lexicon.entry(word):
                return bool(dictionary.lexicon.frequencies[entry])
        if pipeline.uses_lettered_words and word in lettered_words().lexicon:
            return True
        return any(word in lexicon for lexicon in pipeline.known.lexicons)

    @cached_property
    def _phrases(self) -> "PhraseExtractor":
        from chrg_py.segmenter.phrases.extraction import PhraseExtractor

        return PhraseExtractor(
            self._pipeline, None if self._filter is None else self._filter.__getitem__
        )

    @cached_property
    def _terms(self) -> batching.Stages:
        from chrg_py.segmenter.word_filter import WordFilter

        without_marks = WordFilter(self._pipeline.settings.stop_words, punctuation=False)
        return partial(terms_of, self._pipeline, without_marks.__getitem__)

    def _terms_of_many(self, texts: Iterable[str]) -> Iterator[list[str]]:
        """Yield the result of `terms` for each text, faster than a call for each."""
        for group in batching.in_groups(map(text_for_terms, texts)):
            yield from (one.words for one in batching.segment_group(self._terms, group))

    def _segment_group(self, texts: list[str], search: bool) -> list[Segmentation]:
        group = batching.segment_group(self._search_words if search else self._words, texts)
        return group if self._filter is None else list(map(self._filtered, group))

    def _filtered(self, whole: Segmentation) -> Segmentation:
        if self._filter is None:
            return whole
        return whole._only(bytes(map(self._filter.__getitem__, whole.words)))


@stable_name
def cut(text: str, *, search: bool = False) -> list[str]:
    """Return the words of a text, as a `Segmenter` with the default settings cuts it.

    That segmenter is made on the first call, and then reused.

    Args:
        text: The text.
        search: Whether to add the words and parts inside longer words, as in `Segmenter.cut`.

    Raises:
        ChrgError: The text is not a `str`, or has more than 100 million characters.
    """
    return _default_segmenter().cut(text, search=search)


@cache
def _default_segmenter() -> Segmenter:
    return Segmenter()


def _analysable(text: str) -> VisibleText:
    return VisibleText(batching.checked_text(text, LONGEST_ANALYSED_TEXT))


def _count(name: str, value: Any, most: int = MOST_READINGS) -> int:
    """Return the argument `name` as an `int`, after checking that it is from 1 to `most`."""
    if not (hasattr(value, "__index__") and 1 <= index(value) <= most):
        raise InputError(f"{name} must be a whole number from 1 to {most}, not {value!r}.")
    return index(value)

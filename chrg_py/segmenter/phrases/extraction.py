"""Carries out `Segmenter.find` and `Segmenter.keywords`.

It brings together a segmenter's words (`tagged_words.py`), a loaded grammar (`finder.py`) and, for
keywords, the ranking (`keywords.py`). Invisible characters are removed from the text first.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from typing import TYPE_CHECKING
from weakref import WeakSet

from chrg_py.errors import InputError
from chrg_py.segmenter.batching import checked_text
from chrg_py.segmenter.invisible import VisibleText
from chrg_py.segmenter.phrases.finder import Finder
from chrg_py.segmenter.phrases.grammar_lookup import GivenGrammar, finder_for, shipped_source
from chrg_py.segmenter.phrases.keywords import best_keywords
from chrg_py.segmenter.phrases.markup import PLACEHOLDER, without_markup
from chrg_py.segmenter.phrases.matches import Match
from chrg_py.segmenter.phrases.rarities import UNKNOWN_RARITY, dictionary_rarity
from chrg_py.segmenter.phrases.tag_warnings import warn_of_wrong_tagset
from chrg_py.segmenter.phrases.tagged_words import TaggedWords, WordSource
from chrg_py.segmenter.pipeline import Pipeline

if TYPE_CHECKING:
    from chrg_py.segmenter.phrases.tracing import SentenceTrace, Tracer


class PhraseExtractor:
    """Finds phrases and keywords with the words of one segmenter.

    Args:
        pipeline: The segmenter's pipeline.
        is_kept: False for a word that the segmenter leaves out, such as a stop word.
    """

    def __init__(self, pipeline: Pipeline, is_kept: Callable[[str], bool] | None) -> None:
        self._words = WordSource(pipeline, is_kept)
        self._is_kept = is_kept
        self._checked_finders: WeakSet[Finder] = WeakSet()

    def find(
        self,
        text: str,
        grammar: GivenGrammar,
        symbols: str | Iterable[str] | None,
        rivals: bool,
        now: datetime | None,
    ) -> list[Match]:
        """See `Segmenter.find`."""
        if not isinstance(now, datetime | None):
            raise InputError(
                f"now takes a datetime, such as datetime(2031, 4, 18), not {now!r:.60}."
            )
        finder, visible = self._finder(grammar, symbols), VisibleText(checked_text(text))
        return self._matches(finder, visible, self._words.chosen, rivals, now)

    def find_many(
        self,
        texts: list[str],
        grammar: GivenGrammar,
        symbols: Iterable[str] | None,
        rivals: bool,
        now: datetime | None = None,
    ) -> list[list[Match]]:
        """Do as `find` for each text, but tag in one batch all those whose words are needed."""
        finder, visibles = self._finder(grammar, symbols), list(map(VisibleText, texts))
        needed = [visible.text for visible in visibles if finder.needs_words(visible.text)]
        words = dict(zip(needed, self._words.chosen_many(needed), strict=True))
        return [
            self._matches(finder, visible, words.__getitem__, rivals, now) for visible in visibles
        ]

    def trace(self, text: str, tracer: "Tracer", rivals: bool) -> "Iterator[SentenceTrace]":
        """Yield what a grammar does with each sentence of a text."""
        competing = self._words.competing if rivals else None
        return tracer.trace(VisibleText(text).text, self._words.chosen, competing)

    def keywords(
        self,
        text: str,
        count: int,
        grammar: GivenGrammar | None,
        rarities: Mapping[str, float] | None,
    ) -> list[tuple[str, float]]:
        """See `Segmenter.keywords`."""
        if not isinstance(rarities, Mapping | None):
            raise InputError(
                f"rarities takes a dict from words to numbers, not {type(rarities).__name__}. "
                "segmenter.rarities(texts) makes one from a corpus."
            )
        text = without_markup(VisibleText(checked_text(text)).text)
        words = self._words.chosen(text)
        if grammar is None:
            grammar, words = shipped_source("keywords"), self._with_user_terms(text, words)
        matches = self._finder(grammar).find(text, lambda _: words)
        matches = [match for match in matches if PLACEHOLDER not in match.text]
        if self._is_kept:
            matches = [match for match in matches if self._is_kept(match.text)]
        return best_keywords(text, matches, words, count, rarities or {})

    def _matches(
        self,
        finder: Finder,
        visible: VisibleText,
        words_of: Callable[[str], TaggedWords],
        rivals: bool,
        now: datetime | None,
    ) -> list[Match]:
        """Find in the visible text, and move the matches onto the text as it was written."""
        competing = self._words.competing if rivals else None
        matches = finder.find(visible.text, words_of, competing, now)
        if len(visible.text) == len(visible.written):
            return matches
        spans = (visible.span(match.start, match.end) for match in matches)
        return [
            match._replace(text=visible.written[start:end], start=start, end=max(start, end))
            for match, (start, end) in zip(matches, spans, strict=True)
        ]

    def _finder(self, grammar: GivenGrammar, symbols: str | Iterable[str] | None = None) -> Finder:
        """Return the loaded grammar. The first time, check its tags against the segmenter's."""
        finder = finder_for(grammar, symbols)
        if finder not in self._checked_finders:
            self._checked_finders.add(finder)
            warn_of_wrong_tagset(finder.name, finder.tags, self._words.pipeline.settings)
        return finder

    def _with_user_terms(self, text: str, words: TaggedWords) -> TaggedWords:
        """Give the tag "term" to each untagged user entry that the default dictionary lacks.

        The keywords grammar takes a word with a tag that it does not know for a name, so such a
        word can be a keyword whatever the model would call it.
        """
        tags = list(words.tags)
        for dictionary, _ in self._words.pipeline.dictionaries:
            lexicon = dictionary.lexicon
            for index, (start, end) in enumerate(zip(words.starts, words.ends, strict=True)):
                entry = lexicon.entry(word := text[start:end])
                if entry and not lexicon.tag(entry) and dictionary_rarity(word) == UNKNOWN_RARITY:
                    tags[index] = "term"
        return words._replace(tags=tags)

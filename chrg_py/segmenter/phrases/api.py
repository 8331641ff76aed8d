"""The work of `Segmenter.find`, `Segmenter.keywords` and `Segmenter.rarities`."""

from collections.abc import Callable, Iterable, Mapping
from weakref import WeakSet

from chrg_py.errors import InputError
from chrg_py.segmenter.batching import checked
from chrg_py.segmenter.invisible import Visible
from chrg_py.segmenter.phrases.finder import Finder
from chrg_py.segmenter.phrases.keywords import best_keywords
from chrg_py.segmenter.phrases.lint import warn_of_foreign_tags
from chrg_py.segmenter.phrases.matches import Match
from chrg_py.segmenter.phrases.programs import GivenGrammar, finder_for, shipped_source
from chrg_py.segmenter.phrases.rarities import UNKNOWN, dictionary_rarity
from chrg_py.segmenter.phrases.words import Tagging, Words
from chrg_py.segmenter.pipeline import Pipeline


class Phrases:
    """Runs grammars over the words of one segmenter. `is_kept` says which it does not leave out."""

    def __init__(self, pipeline: Pipeline, is_kept: Callable[[str], bool] | None) -> None:
        self._tagging = Tagging(pipeline, is_kept)
        self._is_kept = is_kept
        self._checked: WeakSet[Finder] = WeakSet()

    def find(
        self, text: str, grammar: GivenGrammar, symbols: str | Iterable[str] | None, rivals: bool
    ) -> list[Match]:
        """See `Segmenter.find`."""
        finder = self._finder(grammar, symbols)
        return self._matches(finder, Visible(checked(text)), self._tagging.chosen, rivals)

    def find_many(
        self, texts: list[str], grammar: GivenGrammar, symbols: Iterable[str] | None, rivals: bool
    ) -> list[list[Match]]:
        """Do as `find` for each text. Those whose words are needed are tagged together."""
        finder, visibles = self._finder(grammar, symbols), list(map(Visible, texts))
        needed = [visible.text for visible in visibles if finder.needs_words(visible.text)]
        words = dict(zip(needed, self._tagging.chosen_many(needed), strict=True))
        return [self._matches(finder, visible, words.__getitem__, rivals) for visible in visibles]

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
        text = Visible(checked(text)).text
        words = self._tagging.chosen(text)
        if grammar is None:
            grammar, words = shipped_source("keywords"), self._with_terms(text, words)
        matches = self._finder(grammar).find(text, lambda _: words)
        if self._is_kept:
            matches = [match for match in matches if self._is_kept(match.text)]
        return best_keywords(text, matches, words, count, rarities or {})

    def _matches(
        self, finder: Finder, visible: Visible, words_of: Callable[[str], Words], rivals: bool
    ) -> list[Match]:
        matches = finder.find(visible.text, words_of, self._tagging.rivals if rivals else None)
        if len(visible.text) == len(visible.written):
            return matches
        spans = (visible.span(match.start, match.end) for match in matches)
        return [
            match._replace(text=visible.written[start:end], start=start, end=max(start, end))
            for match, (start, end) in zip(matches, spans, strict=True)
        ]

    def _finder(self, grammar: GivenGrammar, symbols: str | Iterable[str] | None = None) -> Finder:
        finder = finder_for(grammar, symbols)
        if finder not in self._checked:
            self._checked.add(finder)
            warn_of_foreign_tags(finder.name, finder.tags, self._tagging.pipeline.settings)
        return finder

    def _with_terms(self, text: str, words: Words) -> Words:
        """Tag as terms the words that only the user's dictionaries have, and give no tag."""
        tags = list(words.tags)
        for dictionary, _ in self._tagging.pipeline.dictionaries:
            lexicon = dictionary.lexicon
            for place, (start, end) in enumerate(zip(words.starts, words.ends, strict=True)):
                entry = lexicon.entry(word := text[start:end])
                if entry and not lexicon.tag(entry) and dictionary_rarity(word) == UNKNOWN:
                    tags[place] = "term"
        return words._replace(tags=tags)

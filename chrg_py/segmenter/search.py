"""What a search engine needs: the words of search mode, and the terms of an index.

Search mode gives tokens, which are slices of the text: the normal words and what lies inside them.
Terms are strings in folded form, and also have the smallest pieces of each word, so that a query
still matches where it is cut differently. `kernel/inner_words.py` has examples.
"""

import re
import unicodedata
from collections.abc import Callable

from chrg_py.kernel.inner_words import pairs_in, with_inner_words, with_pieces
from chrg_py.kernel.results import texts_of
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.batching import checked_text
from chrg_py.segmenter.pipeline import Decision, Pipeline
from chrg_py.stable_names import stable_name
from chrg_py.text import Batch, TaggedSpans, folding
from chrg_py.text.kinds import INVISIBLES

# Invisible characters, and variation selectors, which only choose a glyph
_IGNORED = f"[{INVISIBLES}\ufe00-\ufe0f\U000e0100-\U000e01ef]"


@stable_name
def fold(text: str) -> str:
    """Return a text in simplified characters, half-width forms and lower case.

    One character gives one character, so offsets in the result hold for the text. The result is a
    key for matching, and no translation for readers: 著 becomes 着 in 看著, and also in 著名.

    Args:
        text: The text, of up to 100 million characters.

    Raises:
        ChrgError: The text is not a `str`, or is too long.
    """
    # Python makes two characters of İ, and chooses between two small sigmas by their neighbours.
    return folding.fold(checked_text(text)).replace("İ", "i").lower().replace("ς", "σ")


def text_for_terms(text: str) -> str:
    """Return the text from which terms are cut. Texts that fold alike thus have the same terms."""
    return unicodedata.normalize("NFC", re.sub(_IGNORED, "", fold(text)))


def words_for_search(pipeline: Pipeline, batch: Batch) -> TaggedSpans:
    """Return the words by start and then longest first. The inner words have no tag."""
    decision = pipeline.choose_path(batch)
    chosen, tags = pipeline.correct_and_tag(decision, decision.cuts)
    spans = with_inner_words(batch, chosen, _known_words(decision), decision.overrides.splits)
    return spans, tags and [None if index < 0 else tags[index] for index in spans.values]


def terms_of(pipeline: Pipeline, is_kept: Callable[[str], bool], batch: Batch) -> TaggedSpans:
    """Return the spans of the terms, by start. They come only from words that `is_kept` accepts."""
    decision = pipeline.choose_path(batch)
    chosen, _ = pipeline.correct_and_tag(decision, decision.cuts)
    kept = chosen.select(bytes(map(is_kept, texts_of(batch.text, chosen))), True)
    inner = _known_words(decision) + pairs_in(batch, kept)
    return with_pieces(batch, with_inner_words(batch, kept, inner, decision.overrides.splits)), None


def _known_words(decision: Decision) -> Spans:
    return sum((found.words for found in decision.entries), decision.proposal.known_words())

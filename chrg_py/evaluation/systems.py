"""Gets a system's answers to the gold's sentences.

A `Segmenter` is run on their text. Finished output is only checked to have that same text.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate, takewhile, zip_longest
from operator import eq
from typing import TYPE_CHECKING

from chrg_py.errors import InputError
from chrg_py.evaluation.analyses import Analyses
from chrg_py.evaluation.scores import as_sentence
from chrg_py.formats.corpus import Corpus, SegmentedSentence, visible
from chrg_py.segmenter.invisible import VisibleText
from chrg_py.text import Batch

if TYPE_CHECKING:
    from chrg_py.segmenter.api import Segmenter

# How many characters of two differing texts an error message quotes.
_EXCERPT_LENGTH = 12


def segmenter_answers(
    segmenter: "Segmenter", gold: list[SegmentedSentence], nbest: int
) -> Iterator[SegmentedSentence | Analyses]:
    """Segment each sentence. With `nbest` or optional rules, yield its alternatives as well."""
    texts = (sentence.written for sentence in gold)
    corrections = segmenter._pipeline.corrections
    if nbest != 1:
        for text in texts:
            first, *others = map(as_sentence, segmenter.alternatives(text, nbest))
            yield Analyses(first, others=others)
    elif corrections and corrections.has_optional:
        from chrg_py.segmenter.batching import in_groups

        for group in in_groups(texts):
            firsts = map(as_sentence, segmenter.segment_many(group))
            yield from map(Analyses, firsts, _optional_tags(segmenter, group))
    else:
        yield from map(as_sentence, segmenter.segment_many(texts))


def _optional_tags(segmenter: "Segmenter", texts: list[str]) -> list[list[tuple[int, str]]]:
    """Return what optional rules offer in each text, as `Analyses.options` takes it."""
    pipeline, batch = segmenter._pipeline, Batch([VisibleText(text).text for text in texts])
    corrected = pipeline.run_corrections(pipeline.choose_path(batch))
    assert corrected
    # An analysis counts positions from the start of its own text, and without whitespace.
    visible_before = [0, *accumulate(not character.isspace() for character in batch.text)]
    found: list[list[tuple[int, str]]] = [[] for _ in texts]
    for option in corrected.optional_tags:
        number = bisect_right(batch.offsets, option.position) - 1
        position = visible_before[option.position] - visible_before[batch.offsets[number]]
        found[number].append((position, option.tag))
    return found


def unfiltered(segmenter: "Segmenter") -> "Segmenter":
    """Return the same segmenter, changed so that it keeps stop words and punctuation."""
    settings = segmenter._pipeline.settings
    if settings.punctuation and not settings.stop_words:
        return segmenter
    return segmenter._of(settings._replace(stop_words=frozenset(), punctuation=True))


def without_rules(segmenter: "Segmenter") -> "Segmenter | None":
    """Return the same segmenter without its rules, or None if it has none."""
    settings = segmenter._pipeline.settings
    if not settings.rules and not settings.corrections:
        return None
    model = settings.load_model()
    can_tag = model is None or model.has_tags  # otherwise the tags came from the rules
    return segmenter._of(settings._replace(rules=(), corrections=(), pos=settings.pos and can_tag))


def gives_tags(segmenter: "Segmenter") -> bool:
    """Say whether a segmenter tags every word."""
    return segmenter._pipeline.settings.pos


def check_same_text(gold: Corpus, system: Corpus) -> None:
    """Refuse output that does not have the gold's text, sentence for sentence."""
    for right, found in zip_longest(gold.sentences, system.sentences):
        if found is None:
            raise InputError(
                f"{system.name}: It ends after {len(system.sentences):,} sentences, but the gold "
                f"goes on at {gold.name}:{right.line}. Segment the whole text."
            )
        if right is None:
            raise InputError(
                f"{system.name}:{found.line}: The gold {gold.name} has ended before this line, "
                f"after {len(gold.sentences):,} sentences. Both must hold the same text."
            )
        texts = [visible(sentence.text) for sentence in (found, right)]
        if texts[0] != texts[1]:
            position = sum(takewhile(bool, map(eq, *texts)))  # the length of the common prefix
            here, there = _excerpts(texts, position)
            raise InputError(
                f"{system.name}:{found.line}: The text differs from {gold.name}:{right.line} at "
                f"character {position + 1}: {here} here, and {there} there. Both must hold the "
                "same characters, sentence for sentence." + _omission_hint(*texts)
            )


def _omission_hint(found: str, right: str) -> str:
    """Return a hint if the system's text is the gold's with some characters left out."""
    rest = iter(right)
    if all(character in rest for character in found):
        return " Were stop words or punctuation left out? Segment with all of them."
    return ""


def _excerpts(texts: Iterable[str], position: int) -> list[str]:
    return [
        repr(text[position : position + _EXCERPT_LENGTH]) if text[position:] else "its end"
        for text in texts
    ]

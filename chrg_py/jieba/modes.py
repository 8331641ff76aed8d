"""Converts a `Segmenter`'s results to the forms that jieba's modes give.

Unlike a `Segmenter`, jieba returns whitespace as words, and in search mode puts the words inside a
long word before it. It also has a full mode (`cut_all`) and a parallel mode.
"""

import re
from collections.abc import Iterable, Iterator

from chrg_py.kernel.lattice import allowed_spans
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.api import Segmenter
from chrg_py.segmenter.invisible import VisibleText
from chrg_py.segmenter.results import Segmentation, Token
from chrg_py.text import GLUED, Batch

# Between words there is only whitespace. Each character of it is a token, but CR LF is one.
_SPACE = re.compile(r"\r\n|.", re.DOTALL)
# For `bytes.translate`: makes a cut of every gap, except those inside a number or a Latin word.
_CUT_UNLESS_GLUED = bytes(gap != GLUED for gap in range(256))


def words_with_spaces(text: str, words: list[str]) -> list[str]:
    """Put back the whitespace between the words of a text. Each space or line end is a word."""
    if len("".join(words)) == len(text):
        return words
    whole: list[str] = []
    done = 0
    for word in words:
        start = text.index(word, done)
        if start > done:
            whole += _SPACE.findall(text, done, start)
        whole.append(word)
        done = start + len(word)
    return whole + _SPACE.findall(text, done)


def tokens_with_spaces(text: str, tokens: Iterable[Token]) -> Iterator[Token]:
    """As `words_with_spaces`, for tokens that are ordered by start and may overlap."""
    done = 0
    for token in tokens:
        if token.start > done:
            yield from _spaces(text, done, token.start)
        yield token
        if token.end > done:
            done = token.end
    yield from _spaces(text, done, len(text))


def _spaces(text: str, start: int, end: int) -> list[Token]:
    return [Token(space[0], *space.span()) for space in _SPACE.finditer(text, start, end)]


def inner_words_first(tokens: Iterable[Token]) -> list[Token]:
    """Reorder the tokens of search mode, so that a word follows those inside it, shortest first."""
    ordered: list[Token] = []
    first = done = 0  # the index in `ordered` of the current word's first token, and the word's end
    for token in tokens:
        ordered.append(token)
        if token.start >= done:
            first, done = len(ordered) - 1, token.end
        else:
            ordered[first:] = sorted(ordered[first:], key=lambda one: one.end - one.start)
    return ordered


def with_new_words(by_lexicon: Iterable[Token], by_model: Iterable[Token]) -> Iterator[Token]:
    """Yield a lexicon's tokens, but a model's word wherever all its characters were left single.

    This is the job that the HMM does in jieba.
    """
    tokens = list(by_lexicon)
    single = {token.start for token in tokens if len(token.text) == 1}
    new = {word.start: word for word in by_model if single.issuperset(range(word.start, word.end))}
    done = 0
    for token in tokens:
        if token.start in new:
            yield new[token.start]
            done = new[token.start].end
        elif token.start >= done:
            yield token


def in_processes(segmenter: Segmenter, text: str, jobs: int, search: bool) -> Iterator[Token]:
    """Segment the lines of a text in `jobs` processes. Offsets are into the whole text."""
    offset = 0
    for line in segmenter.segment_many(text.split("\n"), jobs, search=search):
        for word, start, end, tag in line:
            yield Token(word, offset + start, offset + end, tag)
        offset += len(line.text) + 1


def all_words(segmenter: Segmenter, text: str) -> Segmentation:
    """Return the words of full mode, ordered by start.

    They are all dictionary words of two characters or more, with added words and without removed
    ones. A character, number or Latin word that none of those covers is given by itself.
    """
    visible = VisibleText(text)
    pipeline, batch = segmenter._pipeline, Batch((visible.text,))
    proposal = pipeline.propose(batch)
    _, entries, overrides = pipeline.find_overrides(batch, proposal)
    spans = set(allowed_spans(proposal.known_words(), batch.gaps))
    for found in entries:
        spans.update(span for span in found.words if all(batch.gaps[g] != GLUED for g in span))
    spans = {(start, end) for start, end in spans.difference(overrides.splits) if end > start + 1}
    covered = {position for start, end in spans for position in range(start, end)}
    units = batch.words_between(batch.gaps.translate(_CUT_UNLESS_GLUED))
    spans.update(unit for unit in units if unit[0] not in covered)
    return Segmentation._of(text, visible.spans(Spans(sorted(spans))))

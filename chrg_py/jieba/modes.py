"""Puts our words into the shapes of jieba's modes."""

import re
from collections.abc import Iterable, Iterator

from chrg_py.kernel.lattice import allowed_spans
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.api import Segmenter
from chrg_py.segmenter.invisible import Visible
from chrg_py.segmenter.results import Segmentation, Token
from chrg_py.text import GLUED, Batch

_SPACE = re.compile(r"\r\n|.", re.DOTALL)
_ENDS_UNIT = bytes(gap != GLUED for gap in range(256))


def words_with_spaces(text: str, words: list[str]) -> list[str]:
    """Put back what lies between the words of a text: each space, and each line end, is a word."""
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
    """Reorder the tokens of a search: each word follows those inside it, which go by length."""
    ordered: list[Token] = []
    first = done = 0
    for token in tokens:
        ordered.append(token)
        if token.start >= done:
            first, done = len(ordered) - 1, token.end
        else:
            ordered[first:] = sorted(ordered[first:], key=lambda one: one.end - one.start)
    return ordered


def with_new_words(listed: Iterable[Token], modelled: Iterable[Token]) -> Iterator[Token]:
    """Take a model's word wherever a lexicon has left all its characters single."""
    tokens = list(listed)
    single = {token.start for token in tokens if len(token.text) == 1}
    new = {word.start: word for word in modelled if single.issuperset(range(word.start, word.end))}
    done = 0
    for token in tokens:
        if token.start in new:
            yield new[token.start]
            done = new[token.start].end
        elif token.start >= done:
            yield token


def in_processes(segmenter: Segmenter, text: str, jobs: int, search: bool) -> Iterator[Token]:
    """Yield the tokens of a text whose lines are shared among processes."""
    offset = 0
    for line in segmenter.segment_many(text.split("\n"), jobs, search=search):
        for word, start, end, tag in line:
            yield Token(word, offset + start, offset + end, tag)
        offset += len(line.text) + 1


def all_words(segmenter: Segmenter, text: str) -> Segmentation:
    """Return by start every dictionary word of two characters or more, and what none covers."""
    visible = Visible(text)
    pipeline, batch = segmenter._pipeline, Batch((visible.text,))
    proposal = pipeline.propose(batch)
    _, entries, overrides = pipeline.consult(batch, proposal)
    spans = set(allowed_spans(proposal.known_words(), batch.gaps))
    for found in entries:
        spans.update(span for span in found.words if all(batch.gaps[g] != GLUED for g in span))
    spans = {(start, end) for start, end in spans.difference(overrides.splits) if end > start + 1}
    covered = {place for start, end in spans for place in range(start, end)}
    units = batch.words_between(batch.gaps.translate(_ENDS_UNIT))
    spans.update(unit for unit in units if unit[0] not in covered)
    return Segmentation._of(text, visible.spans(Spans(sorted(spans))))

"""Runs texts through the pipeline: short ones together, and long ones in pieces."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter

from chrg_py.errors import InputError
from chrg_py.kernel.results import by_text, join_parts
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.invisible import Visible
from chrg_py.segmenter.results import Segmentation
from chrg_py.text import GLUED, Batch, Words

Stages = Callable[[Batch], Words]

# Large enough to hide the cost of each call, and small enough to stay in the CPU's cache.
GROUP_SIZE = 8_000
# The longest text that is analysed in one piece, and what a worker process gets at a time.
BATCH_SIZE = 40_000
LONGEST_TEXT = 100_000_000
# The words this near the end of a piece have not seen what follows, so the next piece redoes them.
# It is also shown this much of what came before.
_OVERLAP = 200
_LAST_PAUSES = [rf"(?s).*{marks}" for marks in (r"\n", "[。！？]", r"[\s，；]")]


def checked(text: object, limit: int = LONGEST_TEXT) -> str:
    """Return `text` if it can be analysed."""
    if not isinstance(text, str):
        mend = " Decode it first." if isinstance(text, bytes | bytearray) else ""
        raise InputError(f"The text must be a str, not {type(text).__name__}.{mend}")
    if len(text) > limit:
        raise InputError(
            f"The text has {len(text):,} characters, and the limit is {limit:,}. "
            "Give it line by line."
        )
    return text


def in_groups(texts: Iterable[str], size: int = GROUP_SIZE) -> Iterator[list[str]]:
    """Group texts up to `size` characters. A longer text is a group of its own."""
    group: list[str] = []
    room = size
    try:
        for number, text in enumerate(texts):
            if not isinstance(text, str):
                raise _not_a_text(number, text)
            needed = len(checked(text) if len(text) > size else text) + 1
            if needed > room and group:
                yield group
                group, room = [], size
            group.append(text)
            room -= needed
    except Exception:
        # The texts before a bad one are still answered.
        if group:
            yield group
        raise
    if group:
        yield group


def _not_a_text(number: int, item: object) -> InputError:
    mend = "Give only texts."
    if isinstance(item, bytes | bytearray):
        mend = "Decode it first."
    elif item is None or repr(item) in ("nan", "np.float64(nan)", "<NA>"):
        mend = 'If it is an empty cell, give "" in its place: in pandas, with .fillna("").'
    return InputError(
        f"Item {number} of the texts, counted from 0, must be a str, not "
        f"{type(item).__name__}: {item!r:.40}. {mend}"
    )


def words_of(stages: Stages, text: str) -> Words:
    """Segment one text of any length."""
    if isinstance(text, str) and len(text) <= BATCH_SIZE:
        batch = Batch((text,))
        if not batch.has_invisibles:
            return stages(batch)
    visible = Visible(checked(text))
    if len(visible.text) <= BATCH_SIZE:
        spans, tags = stages(Batch((visible.text,)))
    else:
        spans, tags = _words_in_pieces(stages, visible.text)
    return visible.spans(spans), tags


def segment_group(stages: Stages, texts: Sequence[str]) -> list[Segmentation]:
    """Segment a group from `in_groups`."""
    if len(texts) == 1:
        return [Segmentation._of(texts[0], *words_of(stages, texts[0]))]
    batch = Batch(texts)
    if batch.has_invisibles:
        visibles = list(map(Visible, texts))
        results = segment_group(stages, [visible.text for visible in visibles])
        return list(map(restored, results, visibles))
    spans, tags = stages(batch)
    return list(map(Segmentation._of, texts, *by_text(batch, spans, tags)))


def restored(result: Segmentation, visible: Visible) -> Segmentation:
    """Return a segmentation of the visible text as one of the written text."""
    return result._of(visible.written, visible.spans(result._spans), result._tags, result.score)


def _words_in_pieces(stages: Stages, text: str) -> Words:
    parts = []
    tags: list[str | None] = []
    offset = 0
    while offset < len(text):
        piece = text[offset : offset + BATCH_SIZE]
        before, (spans, found) = _words_after(
            stages, text[max(offset - _OVERLAP, 0) : offset], piece
        )
        done = len(piece) if offset + BATCH_SIZE >= len(text) else _safe_end(piece, spans, before)
        first, last = (bisect_left(spans, before + gap, key=itemgetter(0)) for gap in (0, done))
        if done:
            parts.append((spans, first, last, offset - before))
        else:  # one word fills the piece
            done, last = _end_of_long_word(text, offset), first + 1
            parts.append((Spans([(0, done)]), 0, 1, offset))
        tags += found[first:last] if found else [None] * (last - first)
        offset += done
    return join_parts(parts), tags


def _words_after(stages: Stages, before: str, piece: str) -> tuple[int, Words]:
    """Segment a piece after its left context, unless a word would then reach back into that."""
    words = stages(Batch((before + piece,)))
    if words[0].start_across(len(before)) < len(before):
        return 0, stages(Batch((piece,)))
    return len(before), words


def _safe_end(piece: str, spans: Spans, before: int) -> int:
    """Return where the next piece begins: inside no word, and if possible after a pause."""
    end = len(piece) - _OVERLAP
    pauses = (re.compile(pause).match(piece, len(piece) // 2, end) for pause in _LAST_PAUSES)
    end = next((pause.end() for pause in pauses if pause), end)
    return spans.start_across(before + end) - before


def _end_of_long_word(text: str, offset: int) -> int:
    """Return the length of a word that fills a piece. Only a unit may run on beyond the piece."""
    least, size = BATCH_SIZE - _OVERLAP, BATCH_SIZE
    while True:
        size *= 2
        gaps = Batch((text[offset : offset + size],)).gaps
        end = len(gaps) - len(gaps[least:].lstrip(bytes([GLUED])))
        if end < size - _OVERLAP or offset + size >= len(text):
            return end

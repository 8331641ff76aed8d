"""Divides texts into batches of a good size for the pipeline.

Short texts are grouped, since each batch has a fixed cost. A long text is segmented in overlapping
pieces, which bounds the memory. Invisible characters are taken out first (see `invisible`).
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter

from chrg_py.errors import InputError
from chrg_py.kernel.results import join_parts, split_by_text
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.invisible import VisibleText
from chrg_py.segmenter.results import Segmentation
from chrg_py.text import GLUED, Batch, TaggedSpans

# A function that segments a batch: `Pipeline.words`, or its variant for search mode
Stages = Callable[[Batch], TaggedSpans]

# All these sizes are in characters.
# A group of short texts is large enough to hide the fixed cost, and fits in the processor's cache.
GROUP_SIZE = 8_000
# The longest text that is analysed in one piece, and how much a worker process gets at a time
BATCH_SIZE = 40_000
LONGEST_TEXT = 100_000_000
# The words this near the end of a piece were chosen without what follows them, so the next piece
# does them again. That piece also gets this much of the text before it as context.
_OVERLAP = 200
# Where a piece should end, best first: after its last line, its last sentence or its last clause
_LAST_PAUSES = [rf"(?s).*{pause}" for pause in (r"\n", "[。！？]", r"[\s，；]")]


def checked_text(text: object, limit: int = LONGEST_TEXT) -> str:
    """Return `text`, after checking that it is a `str` of at most `limit` characters."""
    if not isinstance(text, str):
        remedy = " Decode it first." if isinstance(text, bytes | bytearray) else ""
        raise InputError(f"The text must be a str, not {type(text).__name__}.{remedy}")
    if len(text) > limit:
        raise InputError(
            f"The text has {len(text):,} characters, and the limit is {limit:,}. "
            "Give it line by line."
        )
    return text


def in_groups(texts: Iterable[str], size: int = GROUP_SIZE) -> Iterator[list[str]]:
    """Yield groups of texts, of up to `size` characters each. A longer text is its own group."""
    group: list[str] = []
    room = size
    try:
        for number, text in enumerate(texts):
            if not isinstance(text, str):
                raise _not_a_text(number, text)
            needed = len(checked_text(text) if len(text) > size else text) + 1
            if needed > room and group:
                yield group
                group, room = [], size
            group.append(text)
            room -= needed
    except Exception:
        # The caller gets the results for the texts before a bad one, and then the error.
        if group:
            yield group
        raise
    if group:
        yield group


def _not_a_text(number: int, item: object) -> InputError:
    remedy = "Give only texts."
    if isinstance(item, bytes | bytearray):
        remedy = "Decode it first."
    elif item is None or repr(item) in ("nan", "np.float64(nan)", "<NA>"):
        remedy = 'If it is an empty cell, give "" in its place: in pandas, with .fillna("").'
    return InputError(
        f"Item {number} of the texts, counted from 0, must be a str, not "
        f"{type(item).__name__}: {item!r:.40}. {remedy}"
    )


def segment_text(stages: Stages, text: str) -> TaggedSpans:
    """Segment one text of any length."""
    if isinstance(text, str) and len(text) <= BATCH_SIZE:
        batch = Batch((text,))
        if not batch.has_invisibles:
            return stages(batch)
    visible = VisibleText(checked_text(text))
    if len(visible.text) <= BATCH_SIZE:
        spans, tags = stages(Batch((visible.text,)))
    else:
        spans, tags = _words_in_pieces(stages, visible.text)
    return visible.spans(spans), tags


def segment_group(stages: Stages, texts: Sequence[str]) -> list[Segmentation]:
    """Segment a group from `in_groups`."""
    if len(texts) == 1:
        return [Segmentation._of(texts[0], *segment_text(stages, texts[0]))]
    batch = Batch(texts)
    if batch.has_invisibles:
        visibles = list(map(VisibleText, texts))
        results = segment_group(stages, [visible.text for visible in visibles])
        return list(map(on_written_text, results, visibles))
    spans, tags = stages(batch)
    return list(map(Segmentation._of, texts, *split_by_text(batch, spans, tags)))


def on_written_text(result: Segmentation, visible: VisibleText) -> Segmentation:
    """Map a segmentation of `visible.text` to `visible.written`."""
    return result._of(visible.written, visible.spans(result._spans), result._tags, result.score)


def _words_in_pieces(stages: Stages, text: str) -> TaggedSpans:
    """Segment a long text piece by piece. Each piece starts where the last one's kept words end."""
    parts = []
    tags: list[str | None] = []
    offset = 0
    while offset < len(text):
        piece = text[offset : offset + BATCH_SIZE]
        context = text[max(offset - _OVERLAP, 0) : offset]
        shift, (spans, found) = _words_after(stages, context, piece)
        # Keep the words of `piece[:done]`, which are `spans[first:last]`.
        done = len(piece) if offset + BATCH_SIZE >= len(text) else _safe_end(piece, spans, shift)
        first, last = (bisect_left(spans, shift + gap, key=itemgetter(0)) for gap in (0, done))
        if done:
            parts.append((spans, first, last, offset - shift))
        else:  # one word fills the piece
            done, last = _length_of_long_word(text, offset), first + 1
            parts.append((Spans([(0, done)]), 0, 1, offset))
        tags += found[first:last] if found else [None] * (last - first)
        offset += done
    return join_parts(parts), tags


def _words_after(stages: Stages, context: str, piece: str) -> tuple[int, TaggedSpans]:
    """Segment a piece after its left context. Return the offset of the piece, and all the words.

    If a word crosses from the context into the piece, the piece is segmented alone instead.
    """
    spans, tags = stages(Batch((context + piece,)))
    if spans.start_across(len(context)) < len(context):
        return 0, stages(Batch((piece,)))
    return len(context), (spans, tags)


def _safe_end(piece: str, spans: Spans, shift: int) -> int:
    """Return where in `piece` the next one begins: inside no word, and if possible after a pause.

    `shift` is the offset of the piece in the text that `spans` refer to.
    """
    end = len(piece) - _OVERLAP
    pauses = (re.compile(pause).match(piece, len(piece) // 2, end) for pause in _LAST_PAUSES)
    end = next((pause.end() for pause in pauses if pause), end)
    return spans.start_across(shift + end) - shift


def _length_of_long_word(text: str, offset: int) -> int:
    """Return the length of a word that starts at `offset` and fills a piece.

    It ends at the first gap that is not GLUED, from where the overlap begins. So a number or a
    Latin word stays whole however long it is. More and more text is read until it ends.
    """
    least, size = BATCH_SIZE - _OVERLAP, BATCH_SIZE
    while True:
        size *= 2
        gaps = Batch((text[offset : offset + size],)).gaps
        after_glued = gaps[least:].lstrip(bytes([GLUED]))
        end = len(gaps) - len(after_glued)
        if end < size - _OVERLAP or offset + size >= len(text):
            return end

"""Runs texts through the pipeline: short ones together, and long ones in pieces."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from chrg_py.errors import InputError
from chrg_py.segmenter.results import Segmentation
from chrg_py.support.text import GLUED, Batch, Words
from chrg_py.support.text.folding import decode, encode

Stages = Callable[[Batch], Words]

# Large enough to hide the cost of each NumPy call, and small enough to stay in the CPU's cache.
BATCH_SIZE = 40_000
LONGEST_TEXT = 100_000_000
# The words this near the end of a piece have not seen what follows, so the next piece redoes them.
# It is also shown this much of what came before.
_OVERLAP = 200
_LAST_PAUSES = [re.compile(rf".*{marks}", re.DOTALL) for marks in (r"\n", "[。！？]", r"[\s，；]")]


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


def in_groups(texts: Iterable[str], size: int = BATCH_SIZE) -> Iterator[list[str]]:
    """Group texts up to `size` characters. A longer text is a group of its own."""
    group: list[str] = []
    room = size
    try:
        for text in texts:
            needed = len(checked(text)) + 1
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


def segment_text(stages: Stages, text: str) -> Segmentation:
    """Segment one text of any length."""
    if len(text) > BATCH_SIZE:
        return _segment_in_pieces(stages, text)
    return Segmentation(text, *stages(Batch((text,))))


def segment_group(stages: Stages, texts: Sequence[str]) -> list[Segmentation]:
    """Segment a group from `in_groups`."""
    if len(texts) == 1:
        return [segment_text(stages, texts[0])]
    batch = Batch(texts)
    starts, ends, tags = found = stages(batch)
    words = _texts_of(batch, found)
    limits = starts.searchsorted(batch.offsets)
    shifts = np.repeat(batch.offsets[:-1], np.diff(limits))
    starts, ends = starts - shifts, ends - shifts
    places = limits.tolist()
    return [
        Segmentation(text, starts[own], ends[own], tags and tags[own], 0.0, words and words[own])
        for text, own in zip(texts, map(slice, places, places[1:]), strict=True)
    ]


def _texts_of(batch: Batch, words: Words) -> list[str] | None:
    """Cut out all the words in one step, if they neither overlap nor hold whitespace."""
    if (words.starts[1:] < words.ends[:-1]).any():
        return None
    is_character = np.ones(len(batch) + len(words.ends), bool)
    is_character[words.ends + np.arange(len(words.ends))] = False
    spaced = np.full(len(is_character), ord(" "), np.uint32)
    spaced[is_character.nonzero()[0]] = encode(batch.text)
    texts = decode(spaced).split()
    return texts if len(texts) == len(words.ends) else None


def _segment_in_pieces(stages: Stages, text: str) -> Segmentation:
    spans = []
    tags: list[str | None] = []
    offset = 0
    while offset < len(text):
        piece = text[offset : offset + BATCH_SIZE]
        words = _words_after(stages, text[max(offset - _OVERLAP, 0) : offset], piece)
        done = len(piece) if offset + BATCH_SIZE >= len(text) else _safe_end(piece, words)
        if not done:  # one word fills the piece
            done = _end_of_long_word(text, offset)
            words = words._replace(starts=np.array([0]), ends=np.array([done]))
        count = int(words.starts.searchsorted(done))
        spans.append(np.array([words.starts[:count], words.ends[:count]]) + offset)
        tags += words.tags[:count] if words.tags else [None] * count
        offset += done
    starts, ends = np.concatenate(spans, axis=1)
    return Segmentation(text, starts, ends, tags)


def _words_after(stages: Stages, before: str, piece: str) -> Words:
    """Segment a piece in its left context, unless a word would then reach back into that."""
    starts, ends, tags = stages(Batch((before + piece,)))
    first = int(starts.searchsorted(len(before)))
    if (ends[:first] > len(before)).any():
        return stages(Batch((piece,)))
    return Words(starts[first:] - len(before), ends[first:] - len(before), tags and tags[first:])


def _safe_end(piece: str, words: Words) -> int:
    """Return where the next piece begins: inside no word, and if possible after a pause."""
    end = len(piece) - _OVERLAP
    pauses = (pause.match(piece, len(piece) // 2, end) for pause in _LAST_PAUSES)
    end = next((pause.end() for pause in pauses if pause), end)
    return int(words.starts[(words.starts < end) & (words.ends > end)].min(initial=end))


def _end_of_long_word(text: str, offset: int) -> int:
    """Return the length of a word that fills a piece. Only a unit may run on beyond the piece."""
    least, size = BATCH_SIZE - _OVERLAP, BATCH_SIZE
    while True:
        size *= 2
        gaps = Batch((text[offset : offset + size],)).gaps
        end = least + int((gaps[least:] != GLUED).argmax())
        if end < size - _OVERLAP or offset + size >= len(text):
            return end

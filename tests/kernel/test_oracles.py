"""The kernel's stages agree with plain statements of what they do, on seeded random input."""

import re
import struct
from random import Random

import pytest

from chrg_py.kernel.inner_words import with_inner_words
from chrg_py.kernel.lattice import Lattice
from chrg_py.kernel.spans import Spans
from chrg_py.kernel.uncertain_gaps import UncertainGaps
from chrg_py.kernel.units import number_or_latin_spans
from chrg_py.text import CUT, FREE, GLUED, Batch

# What `kernel/units.py` and `kernel/addresses.py` match, as regular expressions
NUMBER = r"(?: \d{1,3} (?: ,\d{3}(?!\d) )+ | \d+ ) (?: \.\d+ )*"
DATE_OR_TIME = (
    r"\d{4} (?P<mark>[-/]) \d\d? (?P=mark) \d\d? (?!\d) | \d\d? (?: :[0-5]\d ){1,2} (?![\d.])"
)
URL_PART = r"[\w\-.~:/?\#@!$&*+,;=%|]"
URL_REST = rf"(?: {URL_PART}* \( {URL_PART}* \) )? (?: {URL_PART}* [\w/=\#\-] )?"
UNIT = rf"""
    (?: [A-Za-z]{{2,8}}:// | www\. ) (?=\w) {URL_REST}
  | \w [\w.+\-]{{0,63}} @ [\w\-]+ (?: \.[\w\-]+ )+
  | (?: [A-Za-z0-9\-]{{1,63}}\. ){{1,4}} (?:com|org|net|edu|gov|cn|tw|hk|io) / {URL_REST}
  | {DATE_OR_TIME}
  | (?<!/) (?=[\d.]{{1,3}}/) {NUMBER} / \d{{1,3}} (?![\dA-Za-z/.%])
  | {NUMBER} (?: % | \w* )
  | [A-Za-z] \w* (?: ['.] [A-Za-z0-9] \w* )*
  | \.{{3,}}
"""
PIECES = [*"aZ1509.,:/@%'()_ 甲", "...", "000", "2031", "30", "http://", "www.", ".com/", ".cn"]
seeds = pytest.mark.parametrize("seed", range(5))


def found(pattern, text, start=0, end=10**9):
    matches = re.compile(pattern, re.VERBOSE | re.ASCII).finditer(text, start, end)
    return [match.span() for match in matches]


def random_spans(random, size, count, longest=6):
    starts = random.choices(range(size), k=count)
    return [(start, min(start + random.randint(1, longest), size)) for start in starts]


@seeds
def test_numbers_words_and_addresses(seed):
    random = Random(seed)
    for _ in range(2000):
        text = "".join(random.choices(PIECES, k=random.randrange(14)))
        batch = Batch([text])
        stretches = found(r"[0-9A-Za-z.] [!-~]+", text)
        units = [unit for stretch in stretches for unit in found(UNIT, text, *stretch)]
        glued = [gap for gap, kind in enumerate(batch.gaps) if kind == GLUED]
        assert glued == [gap for start, end in units for gap in range(start + 1, end)], text
        numbers = found(NUMBER, text) + found(rf"{DATE_OR_TIME} | {NUMBER} %?", text)
        assert set(number_or_latin_spans("number", batch.shapes)) == set(numbers), text
        latin = found("[A-Za-z]+", text) + found("[A-Za-z]+ (?: ['.] [A-Za-z]+ )*", text)
        assert set(number_or_latin_spans("latin", batch.shapes)) == set(latin), text


@seeds
def test_ordering_keeps_the_heaviest_of_equal_spans(seed):
    random = Random(seed)
    spans = [(*span, random.randint(-9, 9)) for span in random_spans(random, 30, 200)]
    heaviest = {(start, end): weight for start, end, weight in sorted(spans)}
    ordered = Spans(spans).in_lattice_order()
    assert list(ordered) == sorted(heaviest, key=lambda span: span[::-1])
    assert ordered.values == [heaviest[span] for span in ordered]


@seeds
@pytest.mark.parametrize("everywhere", [False, True])
def test_a_models_lattice_has_the_spans_that_pass_only_uncertain_gaps(seed, everywhere):
    random = Random(seed)
    batch = Batch(["".join(random.choices(["甲"] * 9 + ["ab", " "], k=200))])
    odds = random.choices([-3, -1, 0, 1, 1, 3], k=len(batch) + 1)
    gaps = UncertainGaps(batch, batch.gaps, struct.pack(f"{len(odds)}f", *odds), 2)
    pairs = list(zip(batch.gaps, odds, strict=True))
    cut = [gap == CUT or (gap == FREE and score > 2) for gap, score in pairs]
    uncertain = [gap == FREE and abs(score) < 2 for gap, score in pairs]
    nodes = [gap for gap in range(len(odds)) if cut[gap] or uncertain[gap]]
    assert list(gaps.cuts) == cut
    assert list(gaps.candidates(everywhere)) == [
        (start, end)
        for index, end in enumerate(nodes)
        for start in nodes[max(index - 8, 0) : index]
        if not any(cut[start + 1 : end]) and (everywhere or any(uncertain[start : end + 1]))
    ]


@seeds
def test_search_mode_adds_the_known_words_inside_each_word(seed):
    random, batch = Random(seed), Batch(["甲" * 60])
    words = list(
        batch.words_between(bytes(gap % 60 == 0 or random.random() < 0.2 for gap in range(61)))
    )
    known, splits = random_spans(random, 60, 150), random_spans(random, 60, 30)
    inner = {
        (start, end)
        for start, end in set(known) - set(splits)
        if end - start > 1 and any(left <= start and end <= right for left, right in words)
    }
    result = with_inner_words(batch, Spans(words), Spans(known), Spans(splits))
    assert list(result) == sorted({*words, *inner}, key=lambda span: (span[0], -span[1]))
    assert result.values == [words.index(span) if span in words else -1 for span in result]


def test_regions_are_laid_end_to_end():
    lattice = Lattice(b"\1\1\0\1\1\0\1", Spans([(1, 2, 7), (1, 3), (2, 3), (4, 5), (5, 6)]))
    assert lattice.edges() == ([0, 0, 1, 2, 3], [1, 2, 2, 3, 4], [7, 0, 0, 0, 0])
    assert lattice.cuts_with([2, 3, 4]) == b"\1\1\0\1\1\1\1"

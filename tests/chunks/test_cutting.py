import pickle
from itertools import accumulate, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chrg_py import chunks
from chrg_py.chunks import decoding
from chrg_py.chunks.gaps import Clauses
from chrg_py.errors import InputError

limits = st.sampled_from([-np.inf, -1.0, 0.0, 2.0, np.inf])


@pytest.fixture(scope="module")
def chunker(counts):
    return chunks.Chunker(counts)


def oracle(strengths, floor, sure):
    """Return the gaps that grammars/chunks.chrg should cut, computed in plain Python."""
    triples = zip(strengths, strengths[1:], strengths[2:], strict=False)
    return {
        gap
        for gap, (before, strength, after) in enumerate(triples, 1)
        if strength >= sure or strength >= max(before, after, floor)
    }


@settings(deadline=None)
@given(st.lists(st.lists(st.integers(-3, 3), min_size=2, max_size=20), max_size=4), limits, limits)
def test_the_grammar_cuts_as_the_oracle_does(clauses, floor, sure):
    edges = np.array([0, *accumulate(map(len, clauses))])
    strengths = np.array([strength for clause in clauses for strength in clause], float)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decoding, "_GAPS_IN_STORE", 5)
        patch.setattr(decoding, "_GAPS_IN_CALL", 12)
        spans = Clauses(edges[:-1], edges[1:] - 1)
        cuts = decoding.find_cuts(strengths, spans, decoding.Limits(floor, sure))
    located = zip(edges, clauses, strict=False)
    assert set(cuts) == {at + gap for at, clause in located for gap in oracle(clause, floor, sure)}


def test_the_paper_cuts_at_peaks_and_nowhere_else(counts):
    chunker = chunks.Chunker(counts, strength=2)
    text = "学生的老师已经研究图书馆的质量"
    peaks = sorted(oracle([np.inf, *chunker.strengths(text), np.inf], -np.inf, np.inf))
    assert chunker.cut(text) == [text[i:j] for i, j in pairwise([0, *peaks, len(text)])]


def test_the_default_cuts_on_both_sides_of_one_character(chunker):
    assert " ".join(chunker.cut("学生的老师正在研究钠硫堆。")) == "学生 的 老师 正在 研究 钠硫堆 。"


def test_traditional_text_is_cut_alike_and_shown_as_written(chunker):
    assert " ".join(chunker.cut("學生的老師正在研究鈉硫堆。")) == "學生 的 老師 正在 研究 鈉硫堆 。"


@pytest.mark.parametrize(
    "unit", ["3.14%", "１２３", "iPhone15", "https://example.org/a?b=1", "👨‍👩‍👧", "café", "……"]
)
def test_units_stay_whole(chunker, unit):
    assert chunker.cut(f"学生{unit}老师") == ["学生", unit, "老师"]


def test_a_variation_selector_stays_with_its_character(chunker):
    assert chunker.cut("学生\U000e0100老师") == ["学生\U000e0100", "老师"]


@settings(deadline=None)
@given(
    st.lists(st.text("学生的老师，。a1 \t\r\n\0\ud800\u0301\u200d𠮷😀", max_size=30), max_size=5)
)
def test_no_text_is_lost_and_texts_do_not_affect_each_other(chunker, texts):
    results = list(chunker.cut_many(texts))
    assert ["".join(result) for result in results] == ["".join(text.split()) for text in texts]
    assert results == [chunker.cut(text) for text in texts]
    assert results == [[leaf.text for leaf in chunker.tree(text).leaves()] for text in texts]


def test_a_long_clause_is_cut_throughout(chunker):
    assert chunker.cut("学生研究" * 20_000) == ["学生", "研究"] * 20_000


@pytest.mark.parametrize("strength", ["default", "1", "2", "entropy"])
def test_a_higher_granularity_only_takes_cuts_away(counts, lines, strength):
    def cuts(granularity):
        chunker = chunks.Chunker(counts, strength=strength, granularity=granularity)
        return set(accumulate(map(len, chunker.cut("".join(lines[:100])))))

    word, middle, phrase = cuts("word"), cuts(0.6), cuts("phrase")
    assert word > middle > phrase
    assert (word, phrase) == (cuts(0), cuts("1"))


def test_a_chunker_pickles(chunker):
    assert pickle.loads(pickle.dumps(chunker)).cut("学生研究") == ["学生", "研究"]


@pytest.mark.parametrize(
    "options",
    [{"strength": 3}, *({"granularity": value} for value in ("line", 2, -1, "nan", None))],
)
def test_bad_settings_are_named(counts, options):
    with pytest.raises(InputError, match=f"Unknown {next(iter(options))}"):
        chunks.Chunker(counts, **options)


def test_useless_counts_and_texts_are_refused(chunker):
    with pytest.raises(InputError, match="no Han characters"):
        chunks.Chunker(chunks.count("corpus.txt"))
    with pytest.raises(InputError, match=r"Counts\.load"):
        chunks.Chunker("corpus.counts")
    with pytest.raises(InputError, match="must be a str"):
        chunker.cut(b"bytes")
    with pytest.raises(InputError, match="several texts"):
        list(chunker.cut_many("学生"))

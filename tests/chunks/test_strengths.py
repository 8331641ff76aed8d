import math
import re
from collections import Counter

import pytest

from chrg_py import chunks


def strength_in_middle(counts, window, strength):
    return chunks.Chunker(counts, strength=strength).strengths(window)[1]


def test_the_formulas_approach_the_papers_where_counts_are_large():
    counts = chunks.count(["甲乙，丙丁"] * 3000 + ["甲乙"] * 1000 + ["甲乙丙丁"] * 500)
    ends, across, begins, together = 4000, 3000, 3000, 500
    first, second = (strength_in_middle(counts, "甲乙丙丁", number) for number in (1, 2))
    assert first == pytest.approx(math.log(ends * across * begins), abs=0.07)
    assert second == pytest.approx(math.log(ends * begins / together), abs=0.07)


def test_the_baseline_is_the_mean_entropy_of_the_two_characters(lines, counts):
    def entropy(neighbours):
        tally = Counter(neighbours)
        return -sum(n / tally.total() * math.log(n / tally.total()) for n in tally.values())

    text = re.sub("[，。：]", ",", "," + "".join(lines))
    after, before = re.findall("生(?=(.))", text), re.findall("(.)(?=研)", text)
    expected = (entropy(after) + entropy(before)) / 2
    assert strength_in_middle(counts, "学生研究", "entropy") == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize("strength", ["default", "1", "2", "entropy"])
def test_each_strength_finds_the_words_of_unseen_text(counts, score, strength):
    assert score(chunks.Chunker(counts, strength=strength)) > 0.85


def test_only_gaps_between_han_characters_have_a_strength(counts):
    strengths = chunks.Chunker(counts).strengths("学生，12龘靐 齉")
    assert [value is not None for value in strengths] == [1, 0, 0, 0, 0, 1, 0, 0]
    assert chunks.Chunker(counts).strengths("") == []


def test_implicit_carriers_count_in_the_formulas_alone(lines, counts):
    marked = chunks.count(lines, carriers=["的"])

    def gain(strength):
        before, after = (strength_in_middle(c, "学生的老", strength) for c in (counts, marked))
        return after - before

    assert gain(1) > 1 and gain(2) > 1
    assert gain("default") == gain("entropy") == 0

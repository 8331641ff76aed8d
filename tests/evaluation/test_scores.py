"""The figures and the lists of mistakes, on small cases with known answers."""

import itertools
import random

import pytest
from sklearn.metrics import fbeta_score

from chrg_py import ChrgError
from chrg_py.evaluation import Analyses, score
from chrg_py.evaluation.api import evaluate
from chrg_py.formats.corpus import SegmentedSentence


def tagged(text):
    words, tags = zip(*(word.split("/") for word in text.split()), strict=True)
    return SegmentedSentence(list(words), list(tags))


def cut_at(text, cuts):
    return "".join(c + " " * cut for c, cut in zip(text, [*cuts, 0], strict=True)).split()


def test_figures_worked_out_on_paper():
    gold, system = ["研究 生命 的 起源 。", "他 来"], ["研究生 命 的起源 。", "他 来"]
    result = evaluate(gold, system, vocabulary=["研究", "的", "。", "他"])
    expected = {
        "precision": 100 * 3 / 6,
        "recall": 100 * 3 / 7,
        "f1": 100 * 6 / 13,
        "oov_rate": 100 * 3 / 7,
        "oov_recall": 100 * 1 / 3,
        "iv_recall": 100 * 2 / 4,
        "sentence_accuracy": 50,
        "boundary_precision": 100 * 3 / 4,
        "boundary_recall": 100 * 3 / 5,
        "han_boundary_precision": 100 * 2 / 3,
        "han_boundary_recall": 100 * 2 / 4,
        "character_tag_accuracy": 100 * 7 / 10,
        "words_per_sentence": 3,
        "words_per_right_sentence": 2,
    }
    assert {name: result[name] for name in expected} == pytest.approx(expected)
    assert "tagged_f1" not in result.figures


def test_a_word_at_another_position_is_wrong():
    assert evaluate(["天 天天"], ["天天 天"])["f1"] == 0


def test_whitespace_counts_for_nothing():
    assert evaluate([["New York", "很", "大"]], [["NewYork", " ", "很", "大"], []])["f1"] == 100


def test_boundary_scores_equal_those_of_scikit_learn():
    chance, text = random.Random(1), "字" * 200
    gold, system = ([chance.random() < share for _ in text[1:]] for share in (0.6, 0.3))
    result = evaluate([cut_at(text, gold)], [cut_at(text, system)])
    assert result["boundary_f05"] == pytest.approx(100 * fbeta_score(gold, system, beta=0.5))
    assert result["boundary_f1"] == pytest.approx(100 * fbeta_score(gold, system, beta=1))


def test_tags():
    gold = [[("他", "r"), ("计划", "v")], [("来", "v")]]
    result = evaluate(gold, [[("他", "r"), ("计划", "n")], [("来", "v")]], errors=True)
    assert (result["f1"], result["tagged_f1"]) == pytest.approx((100, 200 / 3))
    assert (result["tagged_sentence_accuracy"], result["character_tag_accuracy"]) == (50, 75)
    assert result.errors == [(("计划/v",), ("计划/n",), 1, 1, "他⟦计划⟧")]


def test_optional_tags_count_only_in_the_upper_bound():
    gold = [tagged("把/p 手/n 洗/v"), tagged("好/a")]
    offered = Analyses(tagged("把手/n 洗/v"), options=[(0, "p"), (0, "q"), (2, "n")])
    scores = score(gold, [offered, Analyses(gold[1])], tagged=True)
    best = scores.any_alternative
    assert (scores.tagged_sentences.percent, best.tagged_sentences.percent) == (50, 100)
    assert (scores.character_tags.percent, best.character_tags.percent) == (75, 100)
    assert (best.analyses, best.median_analyses, best.tags_per_character.mean) == (
        [6, 1],
        3.5,
        1.75,
    )
    assert score(gold[:1], [offered]).any_alternative.analyses == [2]


def test_a_sentence_counts_if_and_only_if_some_combination_of_options_is_right():
    chance, text = random.Random(2), "甲乙丙丁戊"
    for _ in range(200):
        gold, first, extra = ([chance.random() < 0.5 for _ in text[1:]] for _ in range(3))
        options = [(gap, "-" if first[gap] else "end") for gap in range(4) if extra[gap]]
        every = list(itertools.product(*({c, c ^ e} for c, e in zip(first, extra, strict=True))))
        system = Analyses(SegmentedSentence(cut_at(text, first)), options)
        best = score([SegmentedSentence(cut_at(text, gold))], [system]).any_alternative
        assert (best.sentences.count, best.analyses) == (tuple(gold) in every, [len(every)])


def test_mistakes_are_ranked_with_their_first_occurrence():
    gold = ["他 来 了", "请 把 手 洗 干净", "把 手 举起"]
    result = evaluate(gold, ["他来 了", "请 把手 洗 干净", "把手 举起"], errors=True)
    assert result.errors == [
        (("把", "手"), ("把手",), 2, 2, "请⟦把手⟧洗干净"),
        (("他", "来"), ("他来",), 1, 1, "⟦他来⟧了"),
    ]


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        (["他 来", "她 去 了"], "system:2: .*gold:2 at character 2: '去了' here, and '走了' there"),
        (["他 来", "她 走"], "its end here"),
        (["他 来"], "ends after 1 sentences.*gold:2"),
        (["他 来", "她 走 了", "好"], "system:3: "),
        ([[1]], "lists of words"),
        (None, "Segmenter or its output"),
    ],
)
def test_other_text_is_refused(system, cause):
    with pytest.raises(ChrgError, match=cause):
        evaluate(["他 来", "她 走 了"], system)


@pytest.mark.parametrize(
    ("system", "crossing"),
    [("研究生 命 起源", 1), ("研 究生 命起 源", 2), ("研究生命 起 源", 0), ("研究 生命 起源", 0)],
)
def test_a_word_crosses_when_it_is_neither_a_part_nor_a_join(system, crossing):
    result = evaluate(["研究 生命 起源", "好"], [system, "好"])
    assert (result["crossing_words"], result["crossing_per_1000"]) == (crossing, 250 * crossing)


def test_invisible_characters_count_as_spaces():
    assert evaluate(["研\xad究\u200b 生命 \u200b"], ["研究 \ufeff生命"])["f1"] == 100


def test_gold_with_one_word_on_every_line_gets_a_warning():
    lines = ["今天下雨", "明天放假", "你好"]
    with pytest.warns(UserWarning, match="Each line is read as one word"):
        assert evaluate(lines, lines)["gold_words"] == 3

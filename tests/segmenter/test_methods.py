"""The method grammars against the paper, against plain Python, and against generated source."""

from random import Random

import pytest
from oracle import Oracle, random_lexicon, random_text

from chrg_py import Grammar, Segmenter, compile_lexicon

METHODS = ["forward", "backward", "bidirectional", "best"]
PAPER_WORDS = """中 中华 华人 人 人民 国 国中 共和 共和国 中华人民共和国 中央 政府 民政 中央人民政府
    明确 确实 实在 考虑 将来 将来的 李 李子 明 将 在 来 事"""
LI_MING = "李明确实在考虑将来的事"


@pytest.fixture
def paper_lexicon(tmp_path):
    path = tmp_path / "paper.txt"
    path.write_text("\n".join(PAPER_WORDS.split()), "utf-8")
    return path


def composed(grammar, text):
    store = grammar.parse(list(text), then="compose")
    (segmentation,) = (constraint for constraint in store if constraint.name == "segmentation")
    return list(segmentation.arguments[0])


def test_forward_matching_gives_the_papers_answers(paper_lexicon):
    segmenter = Segmenter(method="forward", lexicon=paper_lexicon)
    assert segmenter.cut("中华人民共和国中央人民政府") == ["中华人民共和国", "中央人民政府"]
    assert segmenter.cut(LI_MING) == ["李", "明确", "实在", "考虑", "将来的", "事"]
    with_name = Segmenter(method="forward", lexicon=[paper_lexicon, "李明"])
    assert with_name.cut(LI_MING) == ["李明", "确实", "在", "考虑", "将来的", "事"]


def test_ambiguous_segments_are_the_papers(paper_lexicon):
    found = Segmenter(lexicon=[paper_lexicon, "李明"]).ambiguities(LI_MING)
    assert [(one.start, one.end) for one in found] == [(0, 5), (5, 7), (7, 10), (10, 11)]
    assert sorted(map("/".join, found[0].readings)) == [
        "李/明/确实/在",
        "李/明确/实在",
        "李明/确实/在",
    ]
    assert found[1].readings == [["考虑"]]


def test_a_word_strictly_inside_another_joins_its_segment():
    (segment,) = Segmenter(lexicon=["共和国", "和"]).ambiguities("共和国")
    assert segment.text == "共和国"


@pytest.mark.parametrize("method", METHODS)
def test_each_method_equals_its_oracle(method):
    random = Random(1)
    for _ in range(60):
        lexicon = random_lexicon(random)
        texts = [random_text(random) for _ in range(15)]
        results = Segmenter(method=method, lexicon=lexicon).segment_many(texts)
        assert [one.words for one in results] == list(map(getattr(Oracle(lexicon), method), texts))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(2))
def test_generated_rules_and_posted_words_agree(method, seed):
    random = Random(seed)
    lexicon = random_lexicon(random)
    grammar = Grammar.from_source(compile_lexicon(lexicon, method))
    segmenter = Segmenter(method=method, lexicon=lexicon)
    for text in (random_text(random) for _ in range(100)):
        assert composed(grammar, text) == segmenter.cut(text)


def test_awkward_words_stay_text_in_generated_source():
    words = ["a'b", 'c"d', "e\\f", "g%h", "XY", "ＱＺ", "_x", "i.", "/*", "[]", "國家"]
    grammar = Grammar.from_source(compile_lexicon(dict.fromkeys(words, 1), "forward"))
    assert composed(grammar, "".join(words)) == [*words[:5], "QZ", *words[6:-1], "国家"]


def test_ambiguities_equal_their_oracle():
    random = Random(2)
    for _ in range(40):
        lexicon = random_lexicon(random)
        oracle, text = Oracle(lexicon), random_text(random, 60, "甲乙丙丁戊己己")
        found = Segmenter(lexicon=lexicon).ambiguities(text, n=1000)
        assert [segment.text for segment in found] == oracle.segments(text)
        for segment in (one for one in found if len(one.text) < 11):
            readings = oracle.readings(segment.text)
            unknown = [sum(word not in lexicon for word in reading) for reading in readings]
            expected = [r for r, n in zip(readings, unknown, strict=True) if n == min(unknown)]
            assert sorted(segment.readings) == sorted(expected)


def test_alternatives_are_the_heaviest_readings():
    random = Random(3)
    for _ in range(60):
        lexicon = random_lexicon(random)
        oracle, text = Oracle(lexicon), random_text(random, 10)
        found = Segmenter(lexicon=lexicon).alternatives(text, 6)
        weights = sorted(map(oracle.weight, oracle.readings(text)), reverse=True)[:6]
        assert found[0].words == oracle.best(text)
        assert [oracle.weight(one.words) for one in found] == weights
        assert [one.score for one in found] == [(w - weights[0]) / 1000 for w in weights]
        assert len(set(found)) == len(found)


@pytest.mark.parametrize("method", METHODS)
def test_text_is_matched_folded_and_returned_as_written(method):
    segmenter = Segmenter(method=method, lexicon=["认真", "練習", "卡拉OK"])
    assert segmenter.cut("認真练习卡拉ＯＫ") == ["認真", "练习", "卡拉ＯＫ"]


@pytest.mark.parametrize("method", METHODS)
def test_a_word_never_cuts_into_a_unit(method):
    segmenter = Segmenter(method=method, lexicon=["art", "第1", "5号"])
    assert segmenter.cut("department第15号") == ["department", "第", "15", "号"]


def test_pruning_a_large_lattice_keeps_the_best_readings(monkeypatch):
    segmenter, text = Segmenter(), "他们正在讨论明年的工作安排，研究生命的起源。" * 3
    pruned = segmenter.alternatives(text, 60)
    monkeypatch.setattr("chrg_py.segmenter.lattice.grammars._WORTH_PRUNING", 10**9)
    assert [one.score for one in pruned] == [one.score for one in segmenter.alternatives(text, 60)]
    assert len(set(pruned)) == 60

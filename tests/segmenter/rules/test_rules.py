"""Users' `join`, `split` and `prefer` rules in a segmenter."""

import re
from random import Random

import pytest
from oracle import random_text

from chrg_py import ChrgError, Segmenter
from chrg_py.engine import quote_atom
from chrg_py.segmenter.lattice.grammars import grammar_source
from chrg_py.segmenter.rules.matches import RuleMatch
from chrg_py.segmenter.rules.windows import Anchor, WindowFinder
from chrg_py.segmenter.settings import shipped_rules
from chrg_py.text import Batch

METHODS = ["best", "forward", "backward", "bidirectional"]
DESIGN = """
[请] -\\ [把,手] ::> split.
[第], number, [号,线] ::> join.
latin, ['-'], number ::> join(product).
word(把手) /- [坏] ::> prefer(2).
"""


def cut(text, rules, **settings):
    return " ".join(Segmenter(rules=rules, **settings).cut(text))


def cut_without_words(text, rules):
    """Cut with a lexicon that has none of the text's words."""
    return cut(text, rules, lexicon=["龘"])


def terminals(text):
    return f"[{','.join(map(quote_atom, text))}]"


@pytest.mark.parametrize("method", METHODS)
def test_the_vocabulary_works_for_every_method(method):
    segmenter = Segmenter(rules=DESIGN, method=method)
    assert segmenter.cut("请把手放下")[:3] == ["请", "把", "手"]
    assert "把手" in segmenter.cut("这个把手坏了")
    assert segmenter.cut("坐第１３號線") == ["坐", "第１３號線"]
    assert segmenter.segment("用GPT-4写")[1][::3] == ("GPT-4", "product")


@pytest.mark.parametrize("action", ["join", "split"])
def test_a_rule_makes_or_unmakes_any_span(action):
    random = Random(4)
    words = [
        "研究",
        "生命",
        "电视台",
        "的",
        "我們",
        "2024",
        "年",
        "iPhone",
        "，",
        "。",
        "3.5",
        "𩽾",
        "！",
    ]
    cases = []
    for number in range(60):
        # Each case begins with a character of its own, so that one rule file serves all.
        text = chr(0x3400 + number) + "".join(random.choices(words, k=8))
        start = random.randrange(1, len(text) - 2)
        cases.append((text, start, random.randint(start + 2, min(start + 6, len(text)))))
        if action == "split" and number % 2:
            long_words = [token for token in Segmenter().segment(text)[1:] if len(token.text) > 1]
            cases[-1] = (text, *random.choice(long_words)[1:3])
    rules = "".join(
        f"{terminals(text[:start])} -\\ {terminals(text[start:end])} ::> {action}.\n"
        for text, start, end in cases
    )
    for method in METHODS:
        segmenter = Segmenter(rules=rules, method=method)
        for text, start, end in cases:
            tokens = segmenter.segment(text)
            assert "".join(tokens.words) == text
            assert ((start, end) in [token[1:3] for token in tokens]) == (action == "join")


def test_a_preference_is_weighed_against_the_model():
    rules = "[甲] -\\ [们,研] ::> prefer(0.01).\n[乙] -\\ [们,研] ::> prefer(200).\n"
    rules += "[丙], ...2 -\\ word(研究) ::> prefer(-200)."
    segmenter = Segmenter(rules=rules)
    assert "们研" not in segmenter.cut("甲们研究")
    assert "们研" in segmenter.cut("乙们研究")
    assert "研究" not in segmenter.cut("丙我们研究")


def test_rules_match_in_either_script_and_keep_their_tags():
    rules = """
        surname(趙).
        [S], [雲] ::> surname(S) | join(將軍).
        [发,现] ::> join.
        ['（'], [注] ::> join.
    """
    tokens = Segmenter(rules=rules, lexicon=["龘"]).segment("赵云發現(注")
    assert [token[::3] for token in tokens] == [("赵云", "將軍"), ("發現", None), ("(注", None)]


def test_terminals_may_be_written_as_words_strings_and_digits():
    rules = '[甲乙] ::> join.\n"丙丁" ::> join.\n[戊,3] ::> join.'
    assert cut_without_words("甲乙丙丁戊3", rules) == "甲乙 丙丁 戊3"


def test_contradictions_go_to_the_later_rule_and_then_to_the_left():
    rules = """
        [甲,乙] ::> join.
        [乙,丙] ::> join.
        [丙,丁] ::> join.
        [戊,己] ::> join.
        [庚] -\\ [戊,己] ::> split.
        [辛,辛] ::> join.
    """
    segmenter = Segmenter(rules=rules, lexicon=["龘"])
    assert segmenter.cut("甲乙丙") == ["甲", "乙丙"]
    assert segmenter.cut("甲乙丙丁") == ["甲乙", "丙丁"]
    assert segmenter.cut("戊己庚戊己") == ["戊己", "庚", "戊", "己"]
    assert segmenter.cut("辛辛辛") == ["辛辛", "辛"]


def test_a_later_file_outranks_an_earlier_one():
    assert cut_without_words("甲乙", ["[甲,乙] ::> join.", "[甲,乙] ::> split."]) == "甲 乙"
    assert cut_without_words("甲乙", ["[甲,乙] ::> split.", "[甲,乙] ::> join."]) == "甲乙"


WHOLE_NOTATION = """
    :- chrg_symbols title/0.
    (['《'] ; ['〈']) -\\ [_], 0...6, [_] /- ['》'] ::> join.
    [甲] ::> title.
    [_] -\\ title, optional([乙]), [丙] ::> join.
    [丁], ... -\\ [戊,己] ::> join.
    [乙,乙]:(0, _) ::> join.
    word(W), [己] ::> atom_length(W, 2) | join.
    number, [丙] /- 1...2, latin ::> join.
"""


def test_rules_may_use_the_whole_notation():
    segmenter = Segmenter(rules=WHOLE_NOTATION, lexicon=["庚辛"])
    assert segmenter.cut("《春江花月夜》") == ["《", "春江花月夜", "》"]
    assert segmenter.cut("子甲乙丙") == ["子", "甲乙丙"]
    assert segmenter.cut("丁子子子戊己。戊己")[4:] == ["戊己", "。", "戊", "己"]
    assert segmenter.cut("子乙乙。乙乙") == ["子", "乙", "乙", "。", "乙乙"]
    assert segmenter.cut("庚辛己") == ["庚辛己"]


def test_posting_only_near_anchors_changes_nothing():
    lazy, eager = (Segmenter(rules=WHOLE_NOTATION, lexicon=["庚辛"]) for _ in range(2))
    eager._pipeline.rules.windows = WindowFinder([Anchor("anywhere", "", -1, -1)]).find
    random = Random(5)
    texts = [random_text(random, 40, "甲乙丙丁戊己庚辛《》12a 。" + "子" * 9) for _ in range(400)]
    assert list(lazy.segment_many(texts)) == list(eager.segment_many(texts))


def test_text_that_no_rule_could_touch_skips_the_store():
    finder = WindowFinder([Anchor("text", "号线", 2, 0)])
    windows = finder.find(Batch(["我们坐第13号线去", "号线"]))
    assert list(windows) == [(3, 8), (10, 12)]


def test_a_plain_chr_rule_sees_every_character():
    rule = "token(I, J, C), token(J, K, C) ==> join(I, K).\n"
    assert cut_without_words("子甲甲子", rule) == "子 甲甲 子"


def test_a_rule_never_reaches_into_the_next_text():
    segmenter = Segmenter(rules="[甲], [_], [乙] ::> join.", lexicon=["龘"])
    assert [one.words for one in segmenter.segment_many(["甲", "乙"])] == [["甲"], ["乙"]]


def test_a_join_takes_no_outer_whitespace_and_no_part_of_a_grapheme():
    segmenter = Segmenter(rules="[甲], [_], [_] ::> join.", lexicon=["龘"])
    assert segmenter.cut("甲乙 丙") == ["甲乙", "丙"]
    assert segmenter.cut("甲 乙") == ["甲 乙"]
    assert segmenter.cut("甲乙👍🏽") == ["甲", "乙", "👍🏽"]


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("[甲,乙] ::> jion.", "join"),
        ("[甲，乙] ::> join.", "，"),
        ("[甲,乙] ::> prefer(much).", "prefer takes a number"),
        ("[甲,乙] ::> join(a(b)).", "A tag is one name"),
        ("[甲,乙] ::> join(NOUN).", "needs quotes"),
        ("[甲,乙] ::> prefer(N).", "prefer takes a number"),
        ("tag(-) /- [台] ::> retag(end).", "chrg_corrections"),
        ("numbr, [乙] ::> join.", "number"),
    ],
)
def test_an_error_points_into_the_users_file(tmp_path, rule, message):
    path = tmp_path / "fix.chrg"
    path.write_text(f"% fixes\n[丙,丁] ::> join.\n{rule}\n", "utf-8")
    with pytest.raises(ChrgError, match=message) as caught:
        Segmenter(rules=path)
    assert "fix.chrg:3" in str(caught.value)


def test_a_capital_that_was_meant_as_text_gets_a_warning():
    rules = "% [B,股]\n[X], [X], ['C'], [_] ::> join.\n[A,股] ::> join."
    with pytest.warns(UserWarning, match="<rules>:3: A is a variable") as caught:
        Segmenter(rules=rules, lexicon=["龘"])
    assert len(caught) == 1


def test_a_number_that_would_lose_its_zeros_gets_a_warning():
    with pytest.warns(UserWarning, match="Write '(007|3.50)'") as caught:
        Segmenter(
            rules="[007,号] ::> join.\n[3.50,元] ::> join.\n[10,2.0] ::> join.", lexicon=["龘"]
        )
    assert len(caught) == 2


def test_number_and_latin_cut_a_unit_only_beside_a_context():
    rules = (
        "number ::> join(m).\nlatin ::> join(x).\nnumber, [分] ::> join.\nnumber /- [m,g] ::> join."
    )
    tokens = Segmenter(rules=rules, lexicon=["龘"]).segment("50% a1@b.com Node.js 10:30分 5mg 5kg")
    assert tokens.words == ["50%", "a1@b.com", "Node.js", "10:30分", "5", "mg", "5kg"]
    assert [token.tag for token in tokens[:3]] == ["m", None, "x"]


def test_a_rule_that_spells_out_a_sentences_end_sees_past_it():
    assert cut_without_words("好。3号线", "['。'] -\\ number, [号,线] ::> join.") == "好 。 3号线"


def test_preferring_a_competing_word_by_more_than_it_is_behind_makes_it_win():
    text = "西沙灯语映碧波，研究生命的起源"
    pipeline = Segmenter()._pipeline
    for candidate in Segmenter().explain(text).candidates:
        if not candidate.chosen:
            span = candidate.start, candidate.end
            match = RuleMatch(*span, "prefer", "", 1, bonus=candidate.behind + 0.1)
            assert span in pipeline.choose_path(Batch([text]), [match]).chosen()


def test_rules_that_fail_are_an_error_and_not_ignored():
    with pytest.raises(ChrgError, match="<rules>: The grammar failed"):
        cut_without_words("甲", "[甲] ::> fail.")


def test_a_guard_may_list_the_words_and_a_pattern_may_ask_for_a_tag():
    rules = """
        word(W), [们] ::> memberchk(W, [甲乙, 丙丁]) | join.
        word(_, ns), [站] ::> join.
    """
    segmenter = Segmenter(rules=rules, lexicon=["戊己 5 ns", "庚辛 5 n"], user_dict=["子丑 ns"])
    assert segmenter.cut("丙丁们戊己站庚辛站子丑站") == ["丙丁们", "戊己站", "庚辛", "站", "子丑站"]


@pytest.mark.parametrize("name", shipped_rules())
def test_a_knowledge_grammar_does_what_its_example_says(name):
    source = grammar_source(f"knowledge/{name}").text
    text, words = re.search(r"%     (\S+)  ->  (.*)", source).groups()
    explanation = Segmenter(rules=name, lexicon="default").explain(text)
    assert explanation.segmentation.words == words.split()
    assert any(name in candidate.origin for candidate in explanation.candidates)


def test_a_looping_rule_is_stopped_and_the_segmenter_still_works():
    segmenter = Segmenter(rules="loop :- loop.\n[甲] ::> loop | join.", lexicon=["乙丙"])
    with pytest.raises(ChrgError, match="budget"):
        segmenter.cut("甲")
    assert segmenter.cut("乙丙") == ["乙丙"]


def test_an_included_file_matches_in_either_script(tmp_path):
    (tmp_path / "more.chrg").write_text("[電,視] ::> join.\n", "utf-8")
    (tmp_path / "main.chrg").write_text(":- include('more.chrg').\n", "utf-8")
    assert cut_without_words("电视電視", tmp_path / "main.chrg") == "电视 電視"


def test_shorthands_work_in_a_rule_file():
    rules = "one_of([老, 小]), one_of([王, 李]), [总] ::> join.  some([哈], 2, 5) ::> join."
    segmenter = Segmenter(lexicon=["的"], rules=rules)
    assert segmenter.cut("老王總哈哈哈说小张总哈") == ["老王總", "哈哈哈", *"说小张总哈"]

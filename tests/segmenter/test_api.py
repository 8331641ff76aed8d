import pickle
from itertools import count, islice
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import chrg_py
from chrg_py import ChrgError, Grammar, Segmenter, Token
from chrg_py.segmenter.batching import BATCH_SIZE
from chrg_py.text.kinds import INVISIBLES

SENTENCES = [
    "研究生命的起源",
    "",
    "他买了3.5公斤苹果。",
    "  ",
    "電視台播放新聞",
    "好",
    "A股 大涨\n明天",
]
ANY_TEXT = st.text(
    st.characters(exclude_categories=()) | st.sampled_from("研究生命的 \n1a.@\u200d\u0301\ud800")
)


@pytest.fixture(scope="module")
def segmenters():
    amended = {
        "user_dict": ["生命的", "研究 0", "a 1 x"],
        "rules": "number, [X] ::> X \\== a | join.",
    }
    methods = [Segmenter(method=method) for method in ("forward", "backward", "bidirectional")]
    return [Segmenter(), Segmenter(pos=True, **amended), Segmenter(lexicon="default"), *methods]


def is_blank(text):
    return all(character.isspace() or character in INVISIBLES for character in text)


def assert_nothing_is_lost(text, tokens):
    end = 0
    for token in tokens:
        assert token.text == text[token.start : token.end] == token.text.strip() != ""
        assert token.start >= end
        assert is_blank(text[end : token.start])
        end = token.end
    assert is_blank(text[end:])


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(ANY_TEXT)
def test_tokens_are_true_slices_of_any_string(segmenters, text):
    for segmenter in segmenters:
        assert_nothing_is_lost(text, segmenter.segment(text))
    for segmenter in segmenters[:3]:
        assert_nothing_is_lost(text, segmenter.ambiguities(text))
        for alternative in segmenter.alternatives(text, 3):
            assert_nothing_is_lost(text, alternative)


def test_a_text_is_cut_alike_alone_and_in_a_batch(segmenters):
    texts = Random(0).choices(SENTENCES, k=60)
    for segmenter in segmenters:
        assert list(segmenter.segment_many(texts)) == [segmenter.segment(text) for text in texts]


def test_a_segmentation_is_a_sequence_of_tokens():
    result = Segmenter().segment(" 苹果 apple")
    assert list(result) == [Token("苹果", 1, 3, None), Token("apple", 4, 9, None)]
    assert (result.text, result.words, len(result)) == (" 苹果 apple", ["苹果", "apple"], 2)
    assert result[-1:] == [result[1]]


def test_segment_many_is_lazy():
    endless = (f"第{number}次" for number in count())
    assert [one.text for one in islice(Segmenter().segment_many(endless), 2)] == ["第0次", "第1次"]


def test_texts_before_a_bad_one_get_their_results():
    results = Segmenter().segment_many(["朋友", None])
    assert next(results).words == ["朋友"]
    with pytest.raises(ChrgError, match="must be a str, not NoneType"):
        next(results)


@pytest.mark.parametrize("clause", ["医生建议病人休息", "医生建议病人休息。", "医生 建议\n"])
def test_a_text_longer_than_a_batch_is_cut_alike_where_its_pieces_meet(clause):
    times = 3 * BATCH_SIZE // len(clause)
    assert chrg_py.cut(clause * times) == chrg_py.cut(clause) * times


@pytest.mark.parametrize("shift", range(6))
def test_a_rule_sees_its_left_context_from_the_piece_before(shift):
    segmenter = Segmenter(pos=True, rules=r"[医,生] -\ [建,议,病,人] ::> join(x).")
    result = segmenter.segment("。" * shift + "医生建议病人" * (BATCH_SIZE // 5))
    assert {(token.text, token.tag) for token in result[shift + 1 :: 2]} == {("建议病人", "x")}


@pytest.mark.parametrize("character", ["哈", "7", " "])
def test_one_repeated_character_loses_nothing(character, segmenters):
    text = "好" + character * (2 * BATCH_SIZE + 7) + "好"
    for segmenter in segmenters:
        assert_nothing_is_lost(text, segmenter.segment(text))


def test_a_number_longer_than_a_batch_stays_whole():
    assert chrg_py.cut("7" * 3 * BATCH_SIZE + "。") == ["7" * 3 * BATCH_SIZE, "。"]


def test_search_mode_adds_the_words_inside_long_words():
    segmenter = Segmenter(lexicon=["图书管理员", "图书", "管理", "管理员", "员工", "工作"])
    assert segmenter.cut("图书管理员工作", search=True) == [
        "图书管理员",
        "图书",
        "管理员",
        "管理",
        "工作",
    ]


def test_the_standards_differ_in_affixes():
    assert Segmenter().cut("电视台和企业界") == ["电视台", "和", "企业界"]
    assert Segmenter(standard="ud").cut("电视台和企业界") == ["电视", "台", "和", "企业", "界"]


def test_tags_never_change_the_words():
    tagged = Segmenter(pos=True)
    for text in SENTENCES:
        assert tagged.cut(text) == chrg_py.cut(text)
        assert all(token.tag for token in tagged.segment(text))


def test_a_users_grammar_can_read_the_lattice():
    grammar = Grammar.from_source("""
        :- chrg_symbols word/2, before_verb/1.
        word(Word, _) /- word(写, _) ::> before_verb(Word).
    """)
    text = "学生会写通知"
    store = grammar.parse(list(text), constraints=Segmenter().lattice(text))
    assert {one.arguments[0] for one in store if one.name == "before_verb"} >= {"学生会", "会"}


def test_a_pickle_of_version_1_still_opens():
    segmenter = pickle.loads(Path(__file__).with_name("version-1.pickle").read_bytes())
    for copy in (segmenter, pickle.loads(pickle.dumps(segmenter))):
        tokens = copy.segment("甲乙丙丁戊己")
        assert [token[::3] for token in tokens] == [("甲乙", None), ("丙丁", "ns"), ("戊己", "x")]


def test_knows_counts_user_entries_and_removals():
    segmenter = Segmenter(user_dict={"雾凇岭": "ns", "明天": 0})
    assert [segmenter.knows(word) for word in ("電視台", "雾凇岭", "明天", "视播")] == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Segmenter(method="foward"), "Did you mean 'forward'"),
        (lambda: Segmenter(method="forward", standard="ud"), "belongs to the default model"),
        (lambda: Segmenter(lexicon="absent.txt"), "absent.txt"),
        (lambda: Segmenter(lexicon=[]), "no words"),
        (lambda: Segmenter(user_dict=["absent.txt"]), "absent.txt"),
        (lambda: Segmenter(user_dict=[3]), "user_dict"),
        (lambda: Segmenter(user_dict={"词": -1}), "词"),
        (lambda: Segmenter(model="absent.model"), "absent.model"),
        (lambda: Segmenter(rules="absent.chrg"), "absent.chrg"),
        (lambda: Segmenter(rules=3), "rules takes paths"),
        (lambda: chrg_py.cut("中文".encode()), "Decode it first"),
        (lambda: Segmenter().segment_many("中文"), "use segment"),
        (lambda: Segmenter().alternatives("中文", 0), "n must be a whole number"),
        (lambda: Segmenter().explain("中" * 100_001), "the limit is 100,000"),
    ],
)
def test_a_mistake_gets_a_message(call, message):
    with pytest.raises(ChrgError, match=message):
        call()


def test_a_subclass_of_str_is_a_text():
    class Cell(str):
        pass

    segmenter, text = Segmenter(pos=True, user_dict=[Cell("雾凇岭")]), "去雾凇岭"
    assert segmenter.cut(Cell(text)) == segmenter.segment(Cell(text)).words == ["去", "雾凇岭"]
    assert [one.words for one in segmenter.segment_many([Cell(text)] * 2)] == [["去", "雾凇岭"]] * 2
    assert segmenter.alternatives(Cell(text))[0] == segmenter.segment(text)


def test_a_whole_table_is_no_list_of_texts():
    import pandas

    with pytest.raises(ChrgError, match="one column"):
        Segmenter().segment_many(pandas.DataFrame({"text": ["你好"]}))

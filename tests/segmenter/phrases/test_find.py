"""`Segmenter.find`: what a grammar sees, and what comes back."""

import os
import pickle
import random
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from chrg_py import BudgetError, ChrgError, Grammar, GrammarError, Match, Segmenter, Term
from chrg_py.segmenter.phrases.finder import Finder
from chrg_py.segmenter.phrases.folded_sentences import LONGEST_SENTENCE
from chrg_py.training.model import Example, train

SAYS = ":- chrg_symbols says/1.\nword(Who, 'PROPN'), word(说, _) ::> says(Who).\n"
CITY = ":- chrg_symbols city/0.\n[北京] ::> city.\n"


@pytest.fixture(scope="module")
def segmenter():
    return Segmenter(user_dict={"陈东": "PROPN", "李明": "PROPN"})


@pytest.fixture
def posted(monkeypatch):
    """Record the sentences that are posted to the store."""
    sentences, run = [], Finder._run

    def recording(self, predicate, inputs):
        sentences.extend(sentence[0] for sentence in inputs)
        return run(self, predicate, inputs)

    monkeypatch.setattr(Finder, "_run", recording)
    return sentences


def texts(matches):
    return [match.text for match in matches]


def test_words_and_tags_need_no_declaration_and_no_pos(segmenter):
    assert segmenter.find("好。李明说：走吧。", SAYS) == [Match("李明说", 2, 5, "says", ("李明",))]
    assert segmenter.segment("他说")[0].tag is None


def test_the_grammar_sees_the_segmenters_tag_set():
    grammar = ":- chrg_symbols noun/1.\nword(W, n) ::> noun(W)."
    assert texts(Segmenter(tagset="pku").find("他买了一台电脑", grammar)) == ["电脑"]


def test_either_script_matches_and_chinese_comes_back_as_it_was_written(segmenter):
    assert segmenter.find("陳東說：好", SAYS) == [Match("陳東說", 0, 3, "says", ("陳東",))]
    traditional = ":- chrg_symbols says/2.\nword(Who, _), [說] ::> says(Who, 說話)."
    assert segmenter.find("陈东说：好", traditional)[0].arguments == ("陈东", "說話")


def test_an_included_file_is_folded_too(segmenter, tmp_path):
    (tmp_path / "cities.chrg").write_text("[臺灣] ::> city.", "utf-8")
    (tmp_path / "main.chrg").write_text(":- chrg_symbols city/0.\n:- include(cities).", "utf-8")
    assert texts(segmenter.find("去台湾", tmp_path / "main.chrg")) == ["台湾"]
    (tmp_path / "cities.chrg").write_text("[東京都] ::> city.", "utf-8")
    assert texts(segmenter.find("去台湾和东京都", tmp_path / "main.chrg")) == ["东京都"]


def test_outermost_comes_first_and_symbols_can_be_chosen(segmenter):
    grammar = """
        :- chrg_symbols place/0, trip/0, city/0, inner/0.
        hidden_symbols([inner]).
        [北京] ::> city, inner.
        [北京] ::> city.
        city ::> place.
        place, [之行] ::> trip.
    """
    assert [m.name for m in segmenter.find("北京之行", grammar)] == ["trip", "place", "city"]
    assert [m.name for m in segmenter.find("北京之行", grammar, symbols="inner")] == ["inner"]
    words = segmenter.find("李明来", grammar, symbols=["word"])
    assert words[0] == Match("李明", 0, 2, "word", ("李明", "PROPN"))
    with pytest.raises(ChrgError, match=r"no symbol 'town'.*place, trip, city"):
        segmenter.find("北京", grammar, symbols="town")


def test_attributes_are_values(segmenter):
    grammar = ":- chrg_symbols x/6.\n[京] ::> N is 3 * 4 | x(N, 0.5, [a, [1]], f(京), [k=1], _)."
    (match,) = segmenter.find("北京", grammar)
    assert match.arguments == (12, 0.5, ["a", [1]], Term("f", ("京",)), {"k": 1}, None)
    assert pickle.loads(pickle.dumps(match)) == match


def test_spaces_count_only_between_chinese_characters_or_digits(segmenter):
    grammar = """
        :- chrg_symbols x/0.
        [第], number, [号] ::> x.
        ['New York'] ::> x.
        [北京] ::> x.
        latin, word(手机) ::> x.
    """
    text = "  第 13\u3000号，New  York，北 京，第1 3号，iPhone 手机"
    found = segmenter.find(text, grammar)
    assert texts(found) == ["第 13\u3000号", "New  York", "iPhone 手机"]
    assert all(text[match.start : match.end] == match.text for match in found)
    entry = ":- chrg_symbols x/0.\nword('Blue Harbor', _) ::> x."
    assert texts(Segmenter(force_dict={"Blue Harbor": 9}).find("去Blue Harbor", entry))


@pytest.mark.parametrize("before", ["", "😀\ud800\x00", "\r\n\n", "'),halt,('", "啊" * 5000 + "，"])
def test_offsets_hold_in_any_text(segmenter, before):
    (match,) = segmenter.find(f"{before}李明说", SAYS)
    assert (match.start, match.text) == (len(before), "李明说")


def test_invisible_characters_split_nothing(segmenter):
    found = segmenter.find("\ufeff李\u200b明\u200b说\u200b", SAYS, rivals=True)
    assert Match("李\u200b明\u200b说", 1, 6, "says", ("李明",)) in found


def test_the_symbol_all_spans_one_sentence(segmenter):
    grammar = ":- chrg_symbols sentence/0.\nall ::> sentence."
    assert texts(segmenter.find("你好。 再见！\n走", grammar)) == ["你好。", "再见！", "走"]
    assert segmenter.find("", grammar) == []
    pieces = texts(segmenter.find("很长的话，" * 400, grammar))
    assert "".join(pieces) == "很长的话，" * 400
    assert all(len(piece) <= LONGEST_SENTENCE and piece[-1] == "，" for piece in pieces)


def test_a_sentence_that_fails_has_no_matches(segmenter):
    assert segmenter.find("北京不好。北京好。", CITY + "[不] ::> fail.")[0].start == 5


def test_rival_words_let_syntax_settle_a_cut():
    segmenter = Segmenter(lexicon={"研究": 40, "研究生": 10, "生命": 30, "命": 5, "好": 9})
    grammar = (
        ":- chrg_symbols reading/1.\nword(Who, Tag), word(命, _) ::> atom(Tag) | reading(Who)."
    )
    assert segmenter.find("研究生命好", grammar) == []
    found = segmenter.find("研究生命好", grammar, rivals=True)
    assert Match("研究生命", 0, 4, "reading", ("研究生",)) in found


def test_a_competing_word_is_tagged_in_context_and_a_chosen_word_keeps_its_tag(segmenter):
    text = "他们研究生命的起源"
    found = segmenter.find(text, CITY, symbols="word", rivals=True)
    assert ("研究生", "NOUN") in [match.arguments for match in found]
    assert set(segmenter.find(text, CITY, symbols="word")) < set(found)


def test_a_model_without_tags_uses_the_default_tagger(tmp_path):
    (tmp_path / "plain.model").write_bytes(train([[Example(["我", "买", "电脑"], None)] * 20]))
    grammar = ":- chrg_symbols noun/0.\nword(_, 'NOUN') ::> noun."
    assert texts(Segmenter(model=tmp_path / "plain.model").find("我买电脑", grammar)) == ["电脑"]


def test_optional_rules_give_rivals():
    rules = ":- chrg_corrections(1).\n[播] $$ tag(-) ::> also(end, 0.4).\n"
    segmenter = Segmenter(lexicon=["播出", "新闻"], rules=rules)
    assert texts(segmenter.find("播出新闻", CITY, symbols="word")) == ["播出", "新闻"]
    found = texts(segmenter.find("播出新闻", CITY, symbols="word", rivals=True))
    assert {"播出", "播", "出", "新闻"} <= set(found)


def test_rules_and_stop_words_apply():
    grammar = ":- chrg_symbols item/1.\nword(W, item) ::> item(W)."
    rules = "[第], number, [号,线] ::> join(item)."
    assert texts(Segmenter(rules=rules).find("坐第13号线", grammar)) == ["第13号线"]
    words = Segmenter(stop_words=["的"], punctuation=False).find("我的书。", CITY, symbols="word")
    assert texts(words) == ["我", "书"]


def test_a_grammar_is_an_object_a_path_or_text(segmenter, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("says.chrg").write_bytes(SAYS.replace("\n", "\r\n").encode("gb18030"))
    declared = Grammar.from_source(":- chrg_symbols word/2.\n" + SAYS)
    for grammar in declared, "says.chrg", Path("says.chrg"):
        assert segmenter.find("李明说", grammar) == segmenter.find("李明说", SAYS)
    Path("says.chrg").write_text(CITY, "utf-8")
    assert texts(segmenter.find("李明说北京", "says.chrg")) == ["北京"]
    os.mkdir("dates")
    assert texts(segmenter.find("明天", "dates")) == ["明天"]


def test_a_grammar_may_have_its_own_words_and_its_own_hook(segmenter):
    grammar = """
        :- chrg_symbols word/1.
        chrg_expansion(entry(Word), _, [(Chars ::> word(Word))]) :- atom_chars(Word, Chars).
        entry(京大).
    """
    assert segmenter.find("北京大学", grammar) == [Match("京大", 1, 3, "word", ("京大",))]
    older = ":- chrg_symbols city/0.\nterm_expansion(city(C), ([C] ::> city)).\ncity(東京)."
    assert texts(segmenter.find("东京", older)) == ["东京"]


def test_a_grammar_can_build_on_shipped_ones(segmenter):
    grammar = """
        :- ensure_loaded(phrases(dates)).
        :- ensure_loaded(phrases(amounts)).
        :- chrg_symbols due/2.
        date(When), [前], 1...4, amount(Sum, 元) ::> due(When, Sum).
    """
    found = segmenter.find("请于3月5日前支付三千元", grammar)
    assert [match.name for match in found] == ["due", "date", "amount"]
    assert found[0].arguments == ({"month": 3, "day": 5}, 3000)


def test_only_sentences_with_an_anchor_enter_the_store(segmenter, posted):
    grammar = """
        :- chrg_symbols name/1, says/1.
        word(W, 'PROPN') ::> name(W).
        name(W), word(说, _) ::> says(W).
    """
    text = "李明来了。陈东說：好。天黑了。"
    assert texts(segmenter.find(text, grammar, symbols="says")) == ["陈东說"]
    assert posted == ["陈东说:好。"]
    assert texts(segmenter.find(text, grammar)) == ["李明", "陈东說", "陈东"]


@pytest.mark.parametrize(
    "rules",
    [
        "[甲] ::> a.  a, [_] ::> b.  b, [乙] ::> c.",
        "[甲] ::> a.  a, [X] <:> memberchk(X, [乙, 丙]) | a.  a /- [丁] ::> c.",
        "[甲] <:> [乙].  [乙, 丙] ::> c.",
        "([甲] ; a) -\\ [_] ::> c.  [丁] ::> a.",
        "optional(a), [X, X] ::> c.  [甲] ::> a.",
        "[甲] ::> a.  a(I, J), token(J, K, _) ==> c(I, K).",
        "token(I, J, 丙) ==> c(I, J).",
        "[甲] <:> [乙].  token(I, J, 丙) ==> c(I, J).",
        "[甲] ::> a, {X = word, X == word}.  word(I, J, 丙, _) ==> c(I, J).",
        "[甲]:(I, J) ::> {post(I, J)}.  post(I, J) :- c(I, J).",
        "[甲]:(I, J) ::> {G =.. [c, I, J], call(G)}.",
        "[甲]:(_, J) ::> find_constraint(token(_, _, 乙)), J > 0 | c.",
        "[甲] ::> *seen.  [乙] ::> ( -seen, c ; true ).",
        "[甲], ..., [乙] ::> a.  a $$ (..., [丙], ...) ::> c.",
        "word(W, _) ::> atom_length(W, 2) | a.  a, word(丁, _) ::> c.",
        "word(甲, _), word(乙, _) <:> word(丙丙, x).  word(丙丙, _) ::> c.",
        "[丁] ::> {flag}.  [甲], {flag} ::> c.",
    ],
)
def test_skipping_changes_no_result(rules):
    """Nothing is skipped for a grammar that searches the store, so that one is the oracle."""
    segmenter = Segmenter(lexicon=["甲", "乙", "丙", "丁", "戊戊"])
    grammar = f":- chrg_symbols a/0, b/0, c/0.\n:- chr_constraint flag/0.\n{rules}\n"
    oracle = grammar + "unused :- find_constraint(_)."
    chance = random.Random(0)
    text = "".join(chance.choices("甲乙丙丁戊戊。", k=1500))
    found = segmenter.find(text, grammar, symbols="c")
    assert found and found == segmenter.find(text, oracle, symbols="c")


def test_threads_share_a_grammar(segmenter):
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda n: segmenter.find("啊，" * n + "李明说", SAYS), range(12)))
    assert [matches[0].start for matches in found] == list(range(0, 24, 2))


def test_mistakes_with_tags_give_a_warning(segmenter):
    grammar = ":- chrg_symbols x/0.\nword(_, {}) ::> x."
    with pytest.warns(match="<grammar>:2: NOUN is a variable"):
        segmenter.find("电脑", grammar.format("NOUN"))
    with pytest.warns(match="No word gets the tag 'n' .* choose the tagset pku"):
        segmenter.find("电脑", grammar.format("n"))
    with warnings.catch_warnings(action="error"):
        assert Segmenter(user_dict={"电脑": "n"}).find("电脑", grammar.format("n"))
        assert segmenter.find("电脑", grammar.format("n") + "\nword(_, 'NOUN') ::> x.")
        for name in "dates", "amounts", "noun-phrases", "keywords":
            assert segmenter.find("明天的三台电脑", name)


def test_errors_say_what_is_wrong(segmenter):
    with pytest.raises(
        ChrgError, match=r"'date' is neither.*amounts, dates, keywords, noun-phrases"
    ):
        segmenter.find("明天", "date")
    with pytest.raises(ChrgError, match="must be a Grammar"):
        segmenter.find("明天", 3)
    with pytest.raises(ChrgError, match="must be a str"):
        segmenter.find(b"x", "dates")
    with pytest.raises(ChrgError, match="one or more names"):
        segmenter.find("明天", "dates", symbols=[])
    with pytest.raises(ChrgError, match="no symbol of its own"):
        segmenter.find("明天", "[明] ::> true.")
    with pytest.raises(ChrgError, match="names 'town', which is not declared"):
        segmenter.find("明天", CITY + "hidden_symbols([town]).")
    with pytest.raises(GrammarError, match=r"<grammar>:2:.*town"):
        segmenter.find("明天", ":- chrg_symbols city/0.\n[北京] ::> town.")
    with pytest.raises(ChrgError, match=r"(?s)<grammar>:3:.*in the sentence '坏北京。'"):
        segmenter.find("北京。坏北京。", CITY + "[坏], city ::> X is foo + 1, X > 0 | true.")
    with pytest.raises(ChrgError, match="nested over"):
        segmenter.find("啊" * 300, ":- chrg_symbols x/1.\nx(A), [啊] <:> x(f(A)).\n[啊] <:> x(a).")
    with pytest.raises(BudgetError):
        segmenter.find("北京", Grammar.from_source(CITY + "city ::> city.", budget=200_000))


@pytest.mark.parametrize(
    ("rule", "warning"),
    [
        ("[X] ::> memberchk(X, [京, 上海]) | x.", "one character, so it is never `上海`"),
        ("[X] ::> X == 上海 | x.", "one character"),
        ("[X] ::> integer(X) | x.", "tests for a number"),
        ("text(T, some([_])) ::> T == 3 | x.", "tests for a number"),
        ('word(W, _) ::> W == "北京" | x.', "never the string"),
        ("word(W) ::> member(W, 北京) | x.", "is not a list"),
    ],
)
def test_a_test_that_can_never_hold_gives_a_warning(segmenter, rule, warning):
    with pytest.warns(match=f"<grammar>:2: .*{warning}"):
        segmenter.find("北京", f":- chrg_symbols x/0.\n{rule}")


def test_shorthands_match_in_either_script_and_hide_their_symbols(segmenter):
    grammar = """
        :- chrg_symbols laugh/2.
        :- chrg_longest(laugh).
        one_of(Who, [猫=cat, 马儿=horse]), text(Sound, some(([哈] ; [呵]), 2, inf)) ::>
            laugh(Who, Sound).
    """
    assert segmenter.find("貓哈，馬兒哈呵哈", grammar) == [
        Match("馬兒哈呵哈", 3, 8, "laugh", ("horse", "哈呵哈"))
    ]


def test_a_numeral_needs_no_declaration_and_is_read_whole(segmenter):
    grammar = ":- chrg_symbols floor/1.  numeral(Floor), [楼] ::> floor(Floor)."
    matches = segmenter.find("一百零二楼，１８樓，几十楼，两三楼，一〇八楼", grammar)
    assert [(match.text, *match.arguments) for match in matches] == [
        ("一百零二楼", 102),
        ("１８樓", 18),
        ("一〇八楼", 108),
    ]


def test_a_numeral_keeps_its_last_figure_before_a_unit(segmenter):
    grammar = ":- chrg_symbols grams/1.  numeral(Grams), [克] ::> grams(Grams)."
    assert [match.arguments for match in segmenter.find("三千克", grammar)] == [(3000,)]


def test_a_grammar_may_ignore_spaces(segmenter):
    assert texts(segmenter.find("北 京", CITY)) == []
    assert texts(segmenter.find("北 京", f"{CITY}ignore_spaces.")) == ["北 京"]

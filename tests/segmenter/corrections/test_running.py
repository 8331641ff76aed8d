"""Files of correction rules in a segmenter."""

import pickle
from itertools import accumulate, pairwise
from math import log
from pathlib import Path

import pytest

from chrg_py import ChrgError, Segmenter
from chrg_py.engine import Source
from chrg_py.kernel.spans import Spans
from chrg_py.segmenter.corrections.cascade import Corrections
from chrg_py.text import Batch

HEADER = ":- chrg_corrections(1).\n"
LEXICON = ["电视台 10", "播出 10", "新闻 10", "节目 10"]
RULES = rf"""{HEADER}
[视] $$ tag(-) /- [台] ::> retag(end).
tag(end) -\ [台] $$ tag(end) /- [长] ::> retag(-).
[聞] $$ tag(end) /- "节目" ::> retag(-).
[播] $$ tag(-) ::> also(end, 0.4).
[出] $$ tag(end) /- [新] ::> also(-, 0.8).
[哈] $$ tag(end) /- [哈] $$ tag(end) ::> retag(-).
[3] $$ tag(-) ::> retag(end).
[号] $$ tag(end) ::> retag(-).
[嘿] $$ tag(end) ::> also(-).
"""


@pytest.fixture(scope="module")
def segmenter():
    return Segmenter(lexicon=LEXICON, rules=RULES)


@pytest.mark.parametrize(
    "words",
    [
        "电视 台 播出",
        "电视 台长",  # the second rule needs the work of the first
        "電視 台 新聞節目",  # rules and text in either script
        "哈哈哈哈 的",  # a rule sees none of its own changes
        "35 号线",  # a number stays whole
        "线 号",  # the last word ends
        "",
    ],
)
def test_obligatory_rules(segmenter, words):
    assert segmenter.cut(words.replace(" ", "")) == words.split()


def test_rules_neither_see_nor_join_across_whitespace(segmenter):
    assert segmenter.cut("新闻 节目 号\n线 \ud800") == ["新闻", "节目", "号", "线", "\ud800"]
    assert segmenter.cut(" \n") == []


def test_a_text_does_not_depend_on_its_neighbours(segmenter):
    texts = ["新闻", "节目", "", "哈", "哈哈", "电视台", "长", " 号"]
    assert list(segmenter.segment_many(texts)) == list(map(segmenter.segment, texts))


def test_a_long_text(segmenter):
    assert segmenter.cut("电视台长播出" * 9000) == ["电视", "台长", "播出"] * 9000


def test_a_segmenter_with_corrections_pickles(segmenter):
    assert pickle.loads(pickle.dumps(segmenter)).cut("电视台") == ["电视", "台"]


def test_written_rules_and_user_entries_outrank_corrections():
    rules = [RULES, "[新,闻] /- [节] ::> join."]
    segmenter = Segmenter(lexicon=LEXICON, user_dict=["电视台"], rules=rules)
    assert segmenter.cut("电视台新闻节目号线") == ["电视台", "新闻", "节目", "号线"]


def test_optional_rules_give_alternatives_by_weight(segmenter):
    found = segmenter.alternatives("电视台播出新闻", 9)
    assert [(" ".join(one.words), one.score) for one in found] == [
        ("电视 台 播出 新闻", 0),
        ("电视 台 播出新闻", pytest.approx(log(0.8))),
        ("电视 台 播 出 新闻", pytest.approx(log(0.4))),
        ("电视 台 播 出新闻", pytest.approx(log(0.32))),
    ]
    assert len(segmenter.alternatives("嘿" * 3000, 50)) == 50


def test_the_lattice_has_the_words_of_every_alternative(segmenter):
    text = "电视台播出新闻"
    spans = {word.span for word in segmenter.lattice(text)}
    assert {token[1:3] for one in segmenter.alternatives(text) for token in one} <= spans


def test_explain_names_the_rule(segmenter):
    assert "<rules>:3" in str(segmenter.explain("电视台"))


def tagged(corrections, written):
    """Correct words that are written as word/TAG."""
    pairs = [token.split("/") for token in written.split()]
    batch = Batch(["".join(word for word, _ in pairs)])
    spans = Spans(pairwise(accumulate((len(word) for word, _ in pairs), initial=0)))
    result = corrections.correct(batch, (spans, [tag for _, tag in pairs]))
    return result, [
        " ".join(f"{batch.text[start:end]}/{tag}" for (start, end), tag in zip(*one, strict=True))
        for one, _ in result.alternatives(9)
    ]


def test_a_file_of_version_1_still_runs():
    corrections = Corrections([Source.from_file(Path(__file__).with_name("version-1.chrg"))])
    assert corrections.needs_tags and corrections.gives_tags and corrections.has_optional
    result, readings = tagged(corrections, "电视台/NOUN 播出/VERB 了/AUX")
    assert readings == ["电视/n 台/k 播出/v 了/x", "电视/n 台/k 播/d 出/v 了/x"]
    changes = [(*change[:3], change.origin.rpartition(":")[2]) for change in result.changes()]
    assert changes == [(1, "-", "n", "9"), (2, "n", "k", "10")]


def test_files_apply_in_the_order_given():
    words = Source("words", RULES)
    tags = Source(
        "tags",
        f"""{HEADER}start_tag('VERB', v).\nstart_tag(_, n).
        tag(n) -\\ [台] $$ tag(n) ::> retag(k).
        [出] $$ tag(v) ::> also(vn, 0.9).
        [出] $$ tag(v) ::> also(a, 0.1).""",
    )
    text = "电视台/NOUN 播出/VERB"
    assert tagged(Corrections([tags, words]), text)[1][0] == "电视/n 台/n 播出/v"
    result, readings = tagged(Corrections([words, tags]), text)
    assert [reading.removeprefix("电视/n 台/k ") for reading in readings] == [
        "播出/v",
        "播出/vn",
        "播/v 出/v",
        "播/v 出/vn",
        "播出/a",
        "播/v 出/a",
    ]
    assert len(result.alternatives(9, with_tags=False)) == 2


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("known", "电视台的 锟 的 12 的 三 的 ab 的 ， 的"),
        ("unknown", "电视台 的 锟的 12 的 三 的 ab 的 ， 的"),
        ("number", "电视台 的 锟 的 12的 三的 ab 的 ， 的"),
        ("latin", "电视台 的 锟 的 12 的 三 的 ab的 ， 的"),
        ("other", "电视台 的 锟 的 12 的 三 的 ab 的 ，的"),
    ],
)
def test_rules_ask_for_the_kind_of_word(kind, words):
    rules = f"{HEADER}tag(end) $$ within({kind}) /- [的] ::> retag(-)."
    assert Segmenter(lexicon=LEXICON, rules=rules).cut(words.replace(" ", "")) == words.split()


def test_a_known_word_is_rare_unless_the_default_dictionary_finds_it_common():
    rules = f"{HEADER}tag(-) $$ within(rare) /- [台] ::> retag(end)."
    segmenter = Segmenter(lexicon=["电视台", "雾凇台"], rules=rules)
    assert segmenter.cut("电视台雾凇台") == ["电视台", "雾凇", "台"]


def test_words_are_tagged_as_corrected():
    plain = Segmenter(lexicon=["电视", "台"], pos=True).segment("电视台")
    assert Segmenter(lexicon=LEXICON, rules=RULES, pos=True).segment("电视台") == plain


def test_a_file_without_rules_changes_nothing():
    assert Segmenter(lexicon=LEXICON, rules=HEADER).cut("电视台") == ["电视台"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("[把,手] ::> join.", "Move it to a file of its own"),
        ("[把] $$ tag(-) ::> retag(n).", "only segment"),
        ("[把,手] ::> retag(end).", "changes one character"),
        ("[把] ::> retag(end).", "names its tag"),
        ("tag(-) /- ..., [手] ::> retag(end).", "at most 12 characters"),
        ("tag(-) /- [A] ::> retag(end).", "Quote a capital"),
        ("tag(-) /- [手] $$ tag(-), tag(-) ::> retag(end).", "never match"),
        ("tag(-) /- number ::> retag(end).", "made of characters"),
        ("tag(-) $$ within(odd) ::> retag(end).", "kinds are known, rare"),
        ("tag(-) /- within(known) ::> retag(end).", "belongs in the core"),
        ("tag(-) ::> retag(NOUN).", "Quote"),
        ("tag(-) ::> also(end, 3).", "below 1"),
        ("tag(-) <:> retag(end).", "holds only"),
        ("tag(-) ::> retag(end", ""),
        ("start_tag(a, n).", r"start_tag\(_, n\)"),
        (":- chrg_corrections(2).", "Upgrade"),
        (":- chrg_corrections(one).", "damaged"),
    ],
)
def test_errors_point_into_the_file(line, message):
    with pytest.raises(ChrgError, match=rf"(?s)my\.chrg:3\b.*{message}"):
        Corrections([Source("my.chrg", f"{HEADER}\n{line}\n")])

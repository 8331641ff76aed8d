"""`chrg learn` and `learn_rules`."""

import re

import pytest
from click.testing import CliRunner

from chrg_py import ChrgError, Segmenter, evaluate, learn_rules
from chrg_py.cli import main
from chrg_py.training.corrections.learning import load_templates
from chrg_py.training.corrections.templates import read_templates

STEMS = ["电视", "气象", "天文", "广播", "观察", "了望"]
LEXICON = [f"{stem}台" for stem in [*STEMS, "展示"]] + ["他们", "参观"]
SENTENCES = [["他们", "参观", stem, "台"] for stem in STEMS]
TAGGED = [list(zip(words, ["代", "动", "名", "缀"], strict=True)) for words in SENTENCES]


@pytest.fixture
def learn(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "words.txt").write_text("\n".join(LEXICON), "utf-8")
    (tmp_path / "gold.txt").write_text("\n".join(map(" ".join, SENTENCES)), "utf-8")
    return lambda *arguments, **more: CliRunner().invoke(
        main, ["learn", "--lexicon", "words.txt", *arguments], **more
    )


def rules_in(text):
    return [line for line in text.splitlines() if "::>" in line]


def test_the_command_writes_rules_that_carry_over_to_new_words(learn, tmp_path):
    result = learn("gold.txt", "-o", "out.chrg")
    assert result.exit_code == 0 and result.stdout == ""
    assert "1 obligatory and 0 optional rules" in result.stderr
    assert "word F1 goes from 57.1 to 100.0" in result.stderr
    text = (tmp_path / "out.chrg").read_text("utf-8")
    assert "--method best" in text and "--lexicon words.txt" in text
    assert rules_in(text) == [
        "tag(-) /- [台] ::> retag(end).  % 6 (6/6) 参观 电视台 → 参观 电视 台"
    ]
    assert Segmenter(lexicon="words.txt", rules="out.chrg").cut("展示台") == ["展示", "台"]


def test_encodings_pipes_and_several_files_give_the_same_rules(learn, tmp_path):
    lines = [" ".join(words) + "\r\n" for words in SENTENCES]
    (tmp_path / "a.txt").write_bytes("".join(lines[:3]).encode("utf-16"))
    parts = learn("a.txt", "-", "-o", "-", input="".join(lines[3:]).encode())
    assert rules_in(parts.stdout) == rules_in(learn("gold.txt", "-o", "-").stdout) != []


def test_rules_for_another_segmenter_get_a_warning(recwarn):
    rules = learn_rules(SENTENCES, lexicon=LEXICON)
    Segmenter(lexicon=LEXICON, rules=rules)
    assert not recwarn
    for name, other in {"method": {"method": "forward", "lexicon": LEXICON}, "lexicon": {}}.items():
        with pytest.warns(UserWarning, match=f"<rules> was learnt with .* another {name}"):
            Segmenter(rules=rules, **other)


def test_thresholds():
    assert not rules_in(learn_rules(SENTENCES, lexicon=LEXICON, min_score=7))
    mixed = SENTENCES * 2 + [["他们", "参观", f"{stem}台"] for stem in STEMS]
    assert not rules_in(learn_rules(mixed, lexicon=LEXICON))
    (rule,) = rules_in(learn_rules(mixed, lexicon=LEXICON, min_accuracy=0.6))
    assert "% 6 (12/18)" in rule


def test_rules_give_a_tag_set_that_the_segmenter_lacks():
    rules = learn_rules(TAGGED * 2, lexicon=LEXICON, pos=True, min_score=2)
    segmenter = Segmenter(lexicon=LEXICON, rules=rules, pos=True)
    assert evaluate(TAGGED, segmenter)["tagged_f1"] == 100
    assert {token.tag for token in segmenter.segment("啊，3 个 apple！")} <= set("代动名缀")


def test_a_model_without_tags_learns_them_too(learn, tmp_path):
    assert CliRunner().invoke(main, ["train", "gold.txt", "-o", "m", "--closed"]).exit_code == 0
    rules = learn_rules(TAGGED, model="m", pos=True)
    assert evaluate(TAGGED, Segmenter(model="m", rules=rules, pos=True))["tagged_f1"] == 100


def test_optional_rules_come_from_the_second_part():
    unchanged = [["他们", "参观", f"{stem}台"] for stem in STEMS]
    corpus = unchanged * 2 + unchanged + SENTENCES
    rules = learn_rules(corpus, lexicon=LEXICON, optional=0.5, optional_accuracy=0.5)
    assert re.findall(r"::> (.*?)\.  % (\d+) (\S+)", rules) == [("also(end, 0.46)", "6", "(6/12)")]
    found = Segmenter(lexicon=LEXICON, rules=rules).alternatives("展示台")
    assert [one.words for one in found] == [["展示台"], ["展示", "台"]]


def test_the_learner_leaves_what_is_already_mended_or_fixed():
    first = learn_rules(SENTENCES, lexicon=LEXICON)
    assert not rules_in(learn_rules(SENTENCES, lexicon=LEXICON, rules=first))
    assert not rules_in(learn_rules(SENTENCES, lexicon=LEXICON, user_dict=LEXICON))


def test_templates_of_ones_own(learn, tmp_path):
    (tmp_path / "mine").write_text("% A comment\r\ntag:A>B <- ch:C@[-2] & ch:D@[1]\r\n")
    (rule,) = rules_in(learn("gold.txt", "-o", "-", "--templates", "mine").stdout)
    assert rule.startswith("[观,_] -\\ tag(-) /- [台] ::> retag(end).")


def test_optional_templates_alone_need_their_share(learn, tmp_path):
    (tmp_path / "mine").write_text("tag:add B <- ch:C@[1].")
    arguments = ["gold.txt", "-o", "-", "--templates", "mine"]
    assert "--optional 1" in learn(*arguments).stderr
    (rule,) = rules_in(learn(*arguments, "--optional", "1").stdout)
    assert rule.startswith("tag(-) /- [台] ::> also(end, 0.86).")


def test_the_default_templates_include_the_32_distinct_ones_of_the_paper():
    paper, default = load_templates("paper"), load_templates("default")
    assert len(paper.obligatory) == 32 and set(paper.obligatory) < set(default.obligatory)
    assert default.optional == default.obligatory


def test_rules_learn_which_kind_of_word_to_mend():
    corpus = [["他们", f"{number}年", "参观", stem, "年"] for number, stem in enumerate("abcdef")]
    rules = learn_rules(corpus + [["参观", "年"]] * 9, lexicon=LEXICON)
    assert rules_in(rules)[0].startswith("tag(end) $$ within(number) ::> retag(-).")
    assert Segmenter(lexicon=LEXICON, rules=rules).cut("8年Z年") == ["8年", "Z", "年"]


def test_optional_templates_in_the_papers_notation():
    both = read_templates([("t", "tag:A>B <- ch:C@[1].\ntag:add B <- tag:A@[0] & ch:C@[1].")])
    assert both.optional == both.obligatory == [(("ch", (1,), False),)]


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("A>B <- ch:C@[0].", "begins with neither"),
        ("tag:A>B <- wd:C@[0].", "not a condition"),
        ("tag:A>B <- ch:C@[0] & ch:C@[1].", "used twice"),
        ("tag:A>B <- word:K@[1].", "own word"),
        ("tag:A>B <- ch:C@[13].", "at most 12"),
        ("tag:A>B <- ch:C@[-1,1].", "all be before 0"),
        (r"tag:A>B <- ch:C@[1] & {\+C='-'}.", "earlier `tag:`"),
    ],
)
def test_a_bad_template_is_named_by_its_line(template, message):
    with pytest.raises(ChrgError, match=f"mine:2: .*{message}"):
        read_templates([("mine", f"\n{template}")])


@pytest.mark.parametrize(
    ("corpus", "arguments", "message"),
    [
        ([], {}, "no sentences"),
        ([["他们参观电视台"]], {}, "no segmented text"),
        ([["他们昨天参观了电视台", "然后又去了气象台"]], {}, "not segmented"),
        (SENTENCES, {"pos": True}, "corpus:1: This sentence has no tags"),
        (SENTENCES, {"min_score": 0}, "min_score"),
        (SENTENCES, {"min_accuracy": 75}, "from 0 to 1"),
        (SENTENCES, {"optional": True}, "share of the corpus"),
        (SENTENCES, {"optional_accuracy": 0.3}, "needs a share"),
        (SENTENCES, {"metod": "best"}, "metod is an argument of neither"),
        (SENTENCES, {"templates": "missing.txt"}, "missing.txt"),
    ],
)
def test_bad_arguments(corpus, arguments, message):
    with pytest.raises(ChrgError, match=message):
        learn_rules(corpus, lexicon=LEXICON, **arguments)


@pytest.mark.parametrize("name", ["gold.txt", "words.txt"])
def test_an_input_is_never_overwritten(learn, tmp_path, name):
    before = (tmp_path / name).read_bytes()
    result = learn("gold.txt", "-o", name)
    assert result.exit_code == 1 and "destroy" in result.stderr
    assert (tmp_path / name).read_bytes() == before

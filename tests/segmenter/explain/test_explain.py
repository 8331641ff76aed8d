from html.parser import HTMLParser
from random import Random

import pytest
from oracle import words_of
from rich.cells import cell_len

from chrg_py import ChrgError, Segmenter

LEXICON = {"研究": 40, "研究生": 10, "生命": 30, "命": 5}


def by_word(explanation):
    return {candidate.text: candidate for candidate in explanation.candidates}


def test_candidates_have_weights_and_margins_that_add_up():
    explanation = Segmenter(lexicon=LEXICON).explain("研究生命")
    words = by_word(explanation)
    lead = (
        sum(words[w].weight for w in ("研究", "生命")) - words["研究生"].weight - words["命"].weight
    )
    assert [one.text for one in explanation.candidates if one.chosen] == ["研究", "生命"]
    assert explanation.runner_up.words == ["研究生", "命"]
    assert explanation.margin == pytest.approx(lead) == words["研究生"].behind
    assert words["研究生"].origin == "dictionary"


def test_the_models_margin_is_that_of_its_second_alternative():
    segmenter = Segmenter()
    second = segmenter.alternatives("学生会写通知", 2)[1]
    explanation = segmenter.explain("学生会写通知")
    assert (explanation.runner_up, explanation.margin) == (second, -second.score)


def test_origins_name_the_file_and_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fix.chrg").write_text("[把,手] ::> join.\n[请] -\\ [把,手] ::> split.\n", "utf-8")
    (tmp_path / "words.txt").write_text("雾凇岭\n国营\nart\n电视台 0\n", "utf-8")
    segmenter = Segmenter(rules="fix.chrg", user_dict="words.txt")
    words = by_word(segmenter.explain("请把手放在雾凇岭，在德国营造电视台department"))
    assert (
        "join at fix.chrg:1, overruled by fix.chrg:2; split at fix.chrg:2" in words["把手"].origin
    )
    assert words["把手"].weight is None
    assert words["雾凇岭"].origin == "user entry words.txt:1"
    assert "words.txt:2, but the words that it would cut into weigh more" in words["国营"].origin
    assert "a Latin word" in words["art"].origin
    assert "removed by user entry words.txt:4" in words["电视台"].origin


def test_columns_line_up_under_wide_characters():
    chart = str(Segmenter(lexicon=LEXICON).explain("A研究生命")).splitlines()[3:]
    assert len({cell_len(line.rsplit(" ", 1)[0]) for line in chart}) == 1
    row = next(line for line in chart if line.startswith("*") and "生命" in line)
    assert cell_len(row.split("生命")[0]) == cell_len(chart[0].split("生命")[0])


def test_the_picture_keeps_text_as_text_and_needs_no_other_file():
    word = '<script src="x">&'
    page = Segmenter(user_dict={word: "<b>"}).explain(f"看{word}\ud800", want=["看<"]).html()
    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.extend([tag, *dict(attributes)])
    parser.handle_data = texts.append
    parser.feed(page.encode().decode())
    assert "svg" in tags
    assert not {"script", "b", "link", "src", "href"} & set(tags)
    assert word in texts


def test_the_suggested_rule_is_the_one_a_person_would_write():
    segmenter = Segmenter(lexicon=["把手", "干净"])
    assert segmenter.explain("请把手洗干净", want="请 把 手").rules == [
        "[请] -\\ [把,手] ::> split."
    ]
    assert segmenter.explain("去雾凇岭", want="雾凇岭").rules == ["[雾,凇,岭] ::> join."]
    assert segmenter.explain("把手干净", want="把手/干净").rules == []


@pytest.mark.parametrize("seed", range(4))
def test_suggested_rules_produce_any_wanted_segmentation(seed):
    random = Random(seed)
    text = "".join(random.choices(["研究", "生命", "哈哈", "電視台", "A1", "'", "，", "的"], k=9))
    cuts = [0, *sorted(random.sample(range(1, len(text)), len(text) // 2)), len(text)]
    wanted, own = words_of(text, cuts), "[生,命] ::> join.\n"
    settings = {"method": ["best", "forward"][seed % 2], "user_dict": ["命的"]}
    rules = Segmenter(rules=own, **settings).explain(text, want=wanted).rules
    assert Segmenter(rules=own + "\n".join(rules), **settings).cut(text) == wanted


def test_a_suggestion_allows_for_a_join_that_it_revives():
    own = "[研,究,生] ::> join.\n[生,命] ::> join.\n"
    wanted = Segmenter(lexicon=["研究", "命起源"]).segment("研究生命起源")
    rules = Segmenter(rules=own).explain(wanted.text, want=wanted).rules
    assert Segmenter(rules=own + "\n".join(rules)).cut(wanted.text) == ["研究", "生", "命起源"]


def test_learnt_rules_are_named_where_they_changed_the_path():
    learnt = ":- chrg_corrections(1).\ntag(-) /- [台] ::> retag(end)."
    explanation = Segmenter(lexicon=["电视台"], rules=learnt).explain("电视台")
    assert (explanation.runner_up.words, explanation.margin) == (["电视台"], None)
    assert by_word(explanation)["电视台"].origin == "dictionary; undone by learnt <rules>:2"


def test_wanted_words_must_spell_the_text():
    with pytest.raises(ChrgError, match="do not spell the text"):
        Segmenter().explain("研究生命", want="研究 生活")


@pytest.mark.parametrize("method", ["best", "forward"])
@pytest.mark.parametrize(
    "unit", ["研究生命起源的大学生活动", "哈", "他说的确实在理，", "a1-", "，。"]
)
def test_ten_times_the_text_gives_ten_times_the_explanation(method, unit):
    segmenter = Segmenter(method=method)
    short, long = (segmenter.explain(unit * (size // len(unit))) for size in (240, 2400))
    assert len(repr(long)) < 12 * len(repr(short))
    assert len(long.html()) < 12 * len(short.html())


def test_a_lag_does_not_depend_on_mistakes_far_away():
    segmenter = Segmenter(method="forward", lexicon={"研究": 40, "研究生": 10, "生命": 30, "命": 5})
    lags = [
        one.behind for one in segmenter.explain("研究生命，" * 3).candidates if one.text == "生命"
    ]
    assert lags == [-3.178] * 3

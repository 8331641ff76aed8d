"""`chrg evaluate`, and the arguments of `evaluate`."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from chrg_py import ChrgError, Segmenter, evaluate
from chrg_py.cli import main

FILES = {
    "gold.txt": "请/v 把/p 手/n 放下/v\n\n把手/n 坏/a 了/u\n",
    "words.txt": "把手 100\n放下 100\n请 50\n把 50\n手 50\n",
    "other.txt": "请 放下\n",
    "fix.chrg": "[把,手] ::> split.\n",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")


def run(arguments, **options):
    return CliRunner().invoke(main, arguments.split(), catch_exceptions=False, **options)


def figures(arguments, **options):
    return json.loads(run(f"evaluate gold.txt --format json {arguments}", **options).stdout)


def test_a_segmenter_is_scored_against_its_own_vocabulary():
    found = figures("--lexicon words.txt --method forward")
    assert (found["right_words"], found["gold_words"], found["system_words"]) == (5, 7, 6)
    assert (found["oov_recall"], found["iv_recall"]) == (100, 60)


@pytest.mark.parametrize("form", ["text", "jsonl", "conllu"])
@pytest.mark.parametrize("pos", ["", "--pos"])
def test_finished_output_scores_as_its_segmenter_does(form, pos):
    options = f"--lexicon words.txt {pos}"
    output = run(f"segment {options} --format {form}", input="请把手放下\n把手坏了\n").stdout
    assert figures(f"--system - {options}", input=output) == figures(options)


def test_what_rules_mended_and_broke():
    arguments = "--lexicon words.txt --rules fix.chrg --errors"
    found = figures(arguments)
    assert [(each["gold"], each["line"]) for each in found["mended"]] == [(["把", "手"], 1)]
    assert [(each["gold"], each["line"]) for each in found["broken"]] == [(["把手"], 3)]
    assert (found["without_rules"]["right_words"], found["right_words"]) == (5, 6)
    assert "请⟦把手⟧放下" in run(f"evaluate gold.txt {arguments}").stdout


def test_figures_over_alternatives_are_marked():
    found = figures("--lexicon words.txt --nbest 5")
    assert (found["sentence_accuracy"], found["any_alternative"]["sentence_accuracy"]) == (50, 100)
    assert "upper bound" in run("evaluate gold.txt --lexicon words.txt --nbest 5").stdout


def test_optional_rules_offer_what_alternatives_does():
    rules = ":- chrg_corrections(1).\ntag(-) /- [手] ::> also(end, 0.4).\n"
    Path("learnt.chrg").write_text(rules, "utf-8")
    options = "--lexicon words.txt --rules learnt.chrg"
    found = figures(options)
    best = found["any_alternative"]
    assert (found["sentence_accuracy"], best["sentence_accuracy"]) == (50, 100)
    assert (best["median_analyses"], best["tags_per_character"]) == (2, 11 / 9)
    assert figures(f"{options} --nbest 9") == found


@pytest.mark.parametrize("form", ["jsonl", "conllu"])
def test_a_segmenter_agrees_with_its_own_output(form):
    text = "good morning 2020 2021\n中 国\u200b人 在 soft\xadware 里\n"
    Path("gold.txt").write_text(run(f"segment --format {form}", input=text).stdout, "utf-8")
    assert figures("")["f1"] == 100


def test_a_segmenter_that_leaves_words_out_is_scored_as_if_it_kept_them():
    gold, leaving = ["他 的 书 。"], Segmenter(stop_words=["的"], punctuation=False)
    assert evaluate(gold, leaving).figures == evaluate(gold, Segmenter()).figures
    assert leaving.cut("他的书。") == ["他", "书"]


def test_forced_words_and_their_tags():
    Path("gold.txt").write_text("完/v 美的/nz 手机/n\n", "utf-8")
    Path("forced.txt").write_text("美的 nz\n", "utf-8")
    found = figures("--pos --force-dict forced.txt")
    assert (found["f1"], round(found["tagged_f1"])) == (100, 33)


def test_a_different_tag_set_is_pointed_out():
    assert "same tag set" in run("evaluate gold.txt --pos").stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("gold.txt --system other.txt", "other.txt:1: The text differs from gold.txt:1"),
        ("words.txt", "words.txt:1: This file seems to be a word list"),
        ("gold.txt --system gold.txt --rules fix.chrg", "--rules has no effect"),
        ("gold.txt --system gold.txt --force-dict words.txt", "--force-dict has no effect"),
        ("- --system gold.txt", "no sentences"),
        ("absent.txt --system gold.txt", "absent.txt: There is no such file"),
    ],
)
def test_mistakes_of_the_user(arguments, cause):
    result = run(f"evaluate {arguments}", input="")
    assert result.exit_code != 0 and cause in result.stderr


def test_lines_from_python_may_be_tagged():
    assert evaluate(["他/r 来/v"], [[("他", "r"), ("来", "n")]])["f1"] == 100


@pytest.mark.parametrize(
    ("gold", "system", "options", "message"),
    [
        ([__file__], ["他"], {}, "not in a list"),
        (["今天天气很好，我们出发了。"], ["他"], {}, "not segmented"),
        (["他 来 了 。"], ["他 来"], {}, "stop words or punctuation"),
        (["他"], Segmenter, {}, "must be a Segmenter"),
        (["他"], ["他"], {"vocabulary": 5}, "vocabulary must be"),
    ],
)
def test_a_wrong_argument_gets_a_message(gold, system, options, message):
    with pytest.raises(ChrgError, match=message):
        evaluate(gold, system, **options)

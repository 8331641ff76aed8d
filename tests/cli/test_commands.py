"""`segment`, `ambiguities`, `explain` and `compile`, as a person at a shell uses them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from chrg_py.cli import main

LI_MING = "李明确实在考虑将来的事"
WORDS = "明确 确实 实在 考虑 将来 将来的 李 李子 明 将 在 来 事"
TEXT = "醫生建議病人休息。\n\n  孩子喜歡故事  \n"
CUT = "醫生 建議 病人 休息 。\n\n孩子 喜歡 故事\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("words.txt").write_text("\n".join(WORDS.split()), "utf-8")
    Path("name.txt").write_text("李明\n", "utf-8")
    Path("text.txt").write_text(TEXT, "utf-8")


def chrg(command, input=None, status=0):
    result = CliRunner().invoke(main, command, input, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stderr if status else result.stdout


def test_the_papers_answers():
    forward = f"segment --method forward --text {LI_MING} --lexicon words.txt"
    assert chrg(forward) == "李 明确 实在 考虑 将来的 事\n"
    assert chrg(f"{forward} --lexicon name.txt") == "李明 确实 在 考虑 将来的 事\n"
    found = chrg(f"ambiguities --text {LI_MING} --lexicon words.txt --lexicon name.txt")
    assert found.splitlines()[0] == "李明确实在 考虑 将来的 事"


def test_each_input_line_gives_one_output_line():
    assert chrg("segment text.txt") == chrg("segment", TEXT) == CUT
    assert chrg("segment text.txt - text.txt", "朋友") == f"{CUT}朋友\n{CUT}"
    assert chrg(["segment", "--text", TEXT]) == CUT
    assert chrg("segment", "") == ""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030", "big5"])
def test_a_file_is_read_as_it_was_saved(encoding):
    Path("saved.txt").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert chrg("segment saved.txt") == CUT


def test_json_lines_have_offsets_and_tags():
    assert json.loads(chrg("segment --format jsonl --pos", " 医生休息")) == {
        "text": " 医生休息",
        "tokens": [
            {"text": "医生", "start": 1, "end": 3, "tag": "NOUN"},
            {"text": "休息", "start": 3, "end": 5, "tag": "VERB"},
        ],
    }


def test_conllu_sentences_are_numbered_by_their_lines():
    lines = chrg("segment --format conllu text.txt").splitlines()
    assert [line for line in lines if "sent_id" in line] == ["# sent_id = 1", "# sent_id = 3"]


def test_nbest_prints_the_line_the_score_and_the_reading():
    lines = chrg("segment --nbest 2 --lexicon words.txt", "事\n明确实在").splitlines()
    assert [line.split("\t")[::2] for line in lines] == [
        ["1", "事"],
        ["2", "明确 实在"],
        ["2", "明 确实 在"],
    ]


def test_search_mode():
    assert chrg("segment --search --lexicon words.txt", "将来的事") == "将来的 将来 事\n"


def test_output_goes_to_a_file_but_never_over_an_input():
    assert chrg("segment text.txt -o out.txt") == ""
    assert Path("out.txt").read_text("utf-8") == CUT
    assert "destroy" in chrg("segment text.txt -o text.txt", status=1)
    assert "destroy" in chrg("segment text.txt --user-dict name.txt -o name.txt", status=1)
    assert Path("text.txt").read_text("utf-8") == TEXT


def test_a_program_can_talk_to_it_line_by_line():
    command = [sys.executable, "-m", "chrg_py", "segment"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(command, **pipes) as process:
        for line, answer in [("医生建议", "医生 建议\n"), ("病人休息", "病人 休息\n")]:
            print(line, file=process.stdin, flush=True)
            assert process.stdout.readline() == answer


def test_a_compiled_lexicon_is_a_grammar_that_parses():
    chrg("compile --method forward --lexicon words.txt -o made.chrg")
    assert "[将,来,的] ::> word(将来的," in Path("made.chrg").read_text("utf-8")
    store = json.loads(chrg("parse made.chrg 將 來 的 事 --then compose --format json"))["store"]
    assert "segmentation(0,4,[将来的,事])" in store
    assert "<=>" in chrg("compile --chr made.chrg")


def test_a_mistake_becomes_a_rule_file_that_fixes_it():
    Path("fix.chrg").write_text(chrg(["explain", "--want", "明 确实 在", "--format", "rules"]))
    assert chrg("segment --rules fix.chrg --text 明确实在") == "明 确实 在\n"


def test_a_suggestion_can_be_appended_to_the_rules_in_use():
    Path("fix.chrg").write_text("[将,来] ::> split.\n", "utf-8")
    command = ["explain", "--rules", "fix.chrg", "--want", "明 确实 在", "--format", "rules"]
    with open("fix.chrg", "a") as rules:
        subprocess.run([sys.executable, "-m", "chrg_py", *command], stdout=rules, check=True)
    assert chrg("segment --rules fix.chrg --text 将来明确实在") == "将 来 明 确实 在\n"


def test_explain_writes_one_page_for_all_lines():
    page = chrg("explain text.txt --format html")
    assert (page.count("<!doctype"), page.count('class="words"')) == (1, 2)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("segment 你好", "write --text 你好"),
        ("segment text.txt absent.txt", "absent.txt: There is no such file"),
        ("segment text.txt --lexicon absent", "absent: There is no such file"),
        ("segment text.txt --user-dict absent", "absent: There is no such file"),
        ("segment text.txt --model text.txt", "text.txt"),
        ("segment text.txt --rules words.txt", "words.txt:1"),
        ("segment text.txt --encoding klingon", "klingon"),
        ("segment --text \udcff", "not UTF-8"),
    ],
)
def test_a_mistake_gets_a_message(command, message):
    assert message in chrg(command, status=1)


def test_every_command_has_help():
    assert all(chrg([name, "--help"]).startswith("Usage") for name in main.list_commands(None))

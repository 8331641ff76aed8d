"""`chrg parse`, and through it the conformance cases."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from chrg_py.cli import main

CONFORMANCE = Path(__file__).with_name("conformance")
CASES = sorted(CONFORMANCE.glob("*.chrg"))
DOGS = CONFORMANCE / "01-paper-dogs.chrg"


def parse(*arguments, piped=None):
    words = ["parse", *map(str, arguments)]
    return CliRunner().invoke(main, words, input=piped, env={"COLUMNS": "100"})


def test_no_case_is_missing():
    assert len(CASES) == 56


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_conformance(case):
    expected = json.loads(case.with_suffix(".json").read_text(encoding="utf-8"))
    result = parse(case, "--query", expected.pop("query"), "--format", "json")
    assert json.loads(result.stdout) == expected
    assert result.exit_code == (1 if "fails" in expected else 0)


def test_the_chart_lines_up_under_wide_characters():
    result = parse(CONFORMANCE / "25-right-context.chrg", "--chars", "三个a")
    assert result.stdout.splitlines() == [
        "0     1   2  3",
        " (三)  个  a",
        "├─────┤         count(0,1,三)",
        "├────────────┤  all(0,3)",
    ]


def test_input_too_wide_for_a_chart_is_listed():
    tokens = ["dogs"] * 30
    assert parse(DOGS, *tokens).stdout == parse(DOGS, *tokens, "--format", "list").stdout


def test_only_plain_numbers_enter_as_numbers():
    result = parse(DOGS, "--format", "list", "--", "3", "-2.5", "007", "３", "1e5")
    tokens = [line[10:-1] for line in result.stdout.split() if line.startswith("token")]
    assert tokens[:3] == ["3", "-2.5", "'007'"]
    assert tokens[4] == "'1e5'"


def test_the_trace_names_lines_and_marks_what_was_undone():
    case = CONFORMANCE / "22-body-choice.chrg"
    lines = parse(case, "fish", "fish", "--trace").stdout.splitlines()
    assert lines[0].split()[:3] == [f"{case}:4", "0-1", "[fish]"]
    assert lines[2].endswith("noun, noun ::> fail.  (undone)")
    report = json.loads(parse(case, "fish", "fish", "--trace", "--format", "json").stdout)
    assert report["trace"][2] == {"file": str(case), "line": 5, "span": [0, 2], "undone": True}


def test_a_loop_shows_its_last_rules(tmp_path):
    (tmp_path / "loop.chrg").write_text("[a] <:> [b].\n[b] <:> [a].\n")
    result = parse(tmp_path / "loop.chrg", "a", "--trace", "--budget", 200_000)
    assert result.exit_code == 1
    assert result.stdout.count("[a] <:> [b].") == 10
    assert "budget of 200,000 steps" in result.stderr


def test_what_a_grammar_prints_stays_out_of_json(tmp_path):
    (tmp_path / "loud.chrg").write_text(":- writeln(loading).\n[a] <:> {write(firing)}.\n")
    result = parse(tmp_path / "loud.chrg", "a", "--format", "json")
    assert json.loads(result.stdout) == {"store": ["all(0,1)"]}
    assert result.stderr == "loading\nfiring\n"


def test_a_directive_may_run_the_grammar_or_fail(tmp_path):
    file = tmp_path / "demo.chrg"
    file.write_text(
        ":- chrg_symbols s/0.\n:- demo.\n:- fail.\n[a] <:> s.\n"
        "demo :- parse([a]), accept(S), writeln(S).\n"
    )
    lines = parse(file, "--format", "list").stdout.splitlines()
    assert lines == [f"{file}:3: warning: the directive failed", "s", "all(0,0)"]


def stores(result):
    return [json.loads(line).get("store") for line in result.stdout.splitlines()]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_each_line_of_a_file_or_a_pipe_is_an_input(tmp_path, encoding):
    data = "我们\u3000喜欢 3\r\n\r\n 中国人民\t\r\n".encode(encoding)
    (tmp_path / "words.txt").write_bytes(data)
    expected = [
        ["all(0,3)", "token(0,1,我们)", "token(1,2,喜欢)", "token(2,3,3)"],
        ["all(0,1)", "token(0,1,中国人民)"],
    ]
    assert stores(parse(DOGS, "--format", "json", "--input", tmp_path / "words.txt")) == expected
    assert stores(parse(DOGS, "--format", "json", piped=data)) == expected
    by_characters = stores(parse(DOGS, "--format", "json", "--chars", piped=data))
    assert [store[0] for store in by_characters] == ["all(0,5)", "all(0,4)"]


def test_a_line_that_fails_or_raises_is_named(tmp_path):
    (tmp_path / "g.chrg").write_text("[no] ::> fail.\n[bad] ::> {_ is bad}.\n")
    result = parse(tmp_path / "g.chrg", "--format", "list", piped="no\nyes\n")
    assert (result.exit_code, result.stderr) == (1, "The grammar fails on <stdin>:1.\n")
    assert "token(0,1,yes)" in result.stdout
    assert "The input is <stdin>:2." in parse(tmp_path / "g.chrg", piped="yes\nbad\n").stderr


def test_a_file_that_is_given_as_a_token_gets_a_hint():
    assert "put --input before it" in parse(DOGS, DOGS).stderr


def test_all_shows_every_solution():
    case = CONFORMANCE / "22-body-choice.chrg"
    result = parse(case, "fish", "fish", "--all", "--format", "json")
    symbols = [[name[:4] for name in store if name[0] in "nv"] for store in stores(result)]
    assert (result.exit_code, symbols) == (0, [["noun", "verb"]] * 2 + [["verb", "verb"]])
    none = parse(case, "--all", "--format", "json", "--query", "fail")
    assert (none.exit_code, none.stdout) == (1, '{"fails": true}\n')
    bindings = parse(case, "--all", "--query", "member(X, [1, 2])")
    assert bindings.stdout == "X = 1\n\nX = 2\n"


def test_the_trees_of_all_inputs_make_one_picture(tmp_path):
    (tmp_path / "g.chrg").write_text(":- chrg_symbols w/0.\n[_] <:> {writeln(noise)}, w.\n")
    picture = parse(tmp_path / "g.chrg", "--format", "svg", piped="中\n<b>\n").stdout
    texts = ElementTree.fromstring(picture).iter("{http://www.w3.org/2000/svg}text")
    assert [text.text for text in texts] == ["w", "中", "w", "<b>"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing.chrg"], "missing.chrg"),
        ([DOGS, "dogs", "--query", "true"], "--query takes the place"),
        ([DOGS, "dogs", "--input", "-"], "either tokens or --input"),
        ([DOGS, "--input", "missing.txt"], "missing.txt"),
        ([DOGS, "--then", "phase2"], "`phase2/0` is not defined"),
        ([DOGS, "--then", "fail"], "fails"),
    ],
)
def test_mistakes_get_a_message(arguments, words):
    result = parse(*arguments)
    assert isinstance(result.exception, SystemExit)
    assert words in result.stderr

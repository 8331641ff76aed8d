"""`chrg find` and `chrg keywords`, as a person at a shell uses them."""

import csv
import io
import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from chrg_py.cli import main

TEXT = "房租是三千元，押金１．５萬元。\n\n没有数目\n"
NEWS = "本市的地铁网络将继续扩大。有了地铁网络，去机场很方便。"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("text.txt").write_text(TEXT, "utf-8")
    Path("table.csv").write_text(f'id,评论\n007,"花了50元,\n{NEWS}"\n8,\n', "gb18030")


def chrg(command, input=None, status=0):
    result = CliRunner().invoke(main, command, input, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stderr if status else result.stdout


def rows(printed):
    return list(csv.reader(io.StringIO(printed)))


def test_matches_are_shown_in_their_context():
    assert [" ".join(line.split()) for line in chrg("find amounts text.txt").splitlines()] == [
        "1: 房租是[三千元]，押金１．５萬元。 amount(3000, 元)",
        "1: 房租是三千元，押金[１．５萬元]。 amount(15000, 元)",
    ]
    assert "\x1b" not in chrg("find amounts", "\x1b[2J三元\n")


def test_a_terminal_gets_colour():
    terminal, device = pty.openpty()
    command = [sys.executable, "-m", "chrg_py", "find", "amounts", "text.txt"]
    subprocess.run(command, stdout=device, check=True, env={**os.environ, "NO_COLOR": ""})
    assert "\x1b[31m\x1b[1m三千元\x1b[0m" in os.read(terminal, 4096).decode()
    os.close(device)
    os.close(terminal)


def test_json_has_a_line_for_each_line():
    first, *others = map(json.loads, chrg("find amounts --format jsonl", TEXT).splitlines())
    match = {"text": "三千元", "start": 3, "end": 6, "name": "amount", "arguments": [3000, "元"]}
    assert first["matches"][0] == match
    assert others == [{"text": "", "matches": []}, {"text": "没有数目", "matches": []}]


def test_any_attribute_can_be_written():
    rule = "[元] ::> A is 1 rdiv 4, B is inf | x(A, B, f([k=g(1)]), _)."
    Path("x.chrg").write_text(f":- chrg_symbols x/4.\n{rule}", "utf-8")
    (match,) = json.loads(chrg("find x.chrg --text 元 --format jsonl"))["matches"]
    inner = {"k": {"name": "g", "arguments": [1]}}
    assert match["arguments"] == [0.25, "inf", {"name": "f", "arguments": [inner]}, None]
    assert chrg("find x.chrg --text 元").endswith("x(1/4, inf, f(k=g(1)), _)\n")


def test_csv_names_the_file_and_its_line_and_holds_no_formula():
    os.mkdir("notes")
    Path("notes/a.txt").write_text("无\n", "utf-8")
    Path("notes/b.txt").write_text("无\n气温-5度\n", "utf-8")
    assert rows(chrg("find amounts notes --format csv")) == [
        ["file", "line", "start", "end", "text", "name", "arguments"],
        ["notes/b.txt", "2", "2", "5", "'-5度", "amount", '[-5, "度"]'],
    ]
    assert chrg("find amounts notes").startswith("notes/b.txt:2: ")


def test_a_column():
    table = rows(chrg("find amounts table.csv --column 评论"))
    assert [(row[0], row[2]) for row in table] == [("id", "matches"), ("007", "50元"), ("8", "")]
    first = chrg("find amounts table.csv --column 评论 --format jsonl").splitlines()[0]
    assert json.loads(first)["matches"][0]["arguments"] == [50, "元"]
    table = rows(chrg("keywords table.csv --column 评论 --top 2"))
    assert [row[2] for row in table] == ["keywords", "地铁网络; 机场", ""]


def test_symbols_rivals_and_the_segmenters_options():
    Path("words.txt").write_text("研究 40\n研究生 10\n生命 30\n命 5\n", "utf-8")
    command = "find dates --symbol word --lexicon words.txt --text 研究生命 --format csv"
    assert [row[4] for row in rows(chrg(command))[1:]] == ["研究", "生命"]
    assert "研究生" in [row[4] for row in rows(chrg(f"{command} --rivals"))]


def test_workers_give_the_same():
    Path("long.txt").write_text((TEXT + NEWS + "\n") * 30, "utf-8")
    for command in "find amounts long.txt --format csv", "keywords long.txt --corpus long.txt":
        assert chrg(f"{command} --jobs 2") == chrg(command)


def test_keywords_of_each_line():
    assert chrg("keywords --top 2", f"{NEWS}\n\n") == "地铁网络\t机场\n\n"
    printed = json.loads(chrg(f"keywords --top 1 --format jsonl --text {NEWS}"))
    assert printed == {"text": NEWS, "keywords": [{"text": "地铁网络", "weight": 1.0}]}
    assert chrg("keywords --grammar amounts --top 1 --text 花了五十元") == "五十元\n"


def test_rarities_from_a_corpus():
    Path("corpus.csv").write_text("评论\n" + "地铁网络很大\n" * 9, "utf-8")
    assert chrg(f"keywords --top 1 --corpus corpus.csv --text {NEWS}") == "机场\n"
    table = rows(chrg("keywords table.csv --column 评论 --top 1 --corpus corpus.csv"))
    assert table[1][2] == "机场"


def test_keywords_of_a_whole_file():
    lines = NEWS.replace("。", "。\n")
    Path("news.txt").write_text(lines, "gb18030")
    for source in "news.txt", "-", f"--text '{lines}'", "table.csv --column 评论":
        assert chrg(f"keywords --whole --top 2 {source}", lines) == "地铁网络\t机场\n"
    printed = json.loads(chrg("keywords --whole --top 1 --format jsonl news.txt"))
    assert printed == {"file": "news.txt", "keywords": [{"text": "地铁网络", "weight": 1.0}]}
    assert "destroy" in chrg("keywords --whole news.txt -o news.txt", status=1)
    assert "Drop --format" in chrg("keywords --whole news.txt -o a.csv --format jsonl", status=2)


def test_keywords_of_each_file_in_a_folder():
    os.mkdir("notes")
    for name, text in {"a": NEWS, "b": "", "c": "地铁网络很大\n", "d": "地铁网络很快\n"}.items():
        Path("notes", name).write_text(text, "utf-8")
    printed = chrg("keywords --whole --top 1 notes")
    assert printed == "notes/a\t地铁网络\nnotes/b\nnotes/c\t地铁网络\nnotes/d\t地铁网络\n"
    assert chrg("keywords --whole --top 1 notes --jobs 2") == printed
    chrg("keywords --whole --top 1 notes -o out.csv")
    table = rows(Path("out.csv").read_text("utf-8-sig"))
    assert table[:2] == [["file", "keyword", "weight"], ["notes/a", "地铁网络", "1"]]


def test_each_file_of_a_corpus_is_one_text_with_whole():
    os.mkdir("corpus")
    for number in range(9):
        Path(f"corpus/{number}").write_text("地铁网络很大\n" + "好\n" * 500, "utf-8")
    command = f"keywords --top 1 --corpus corpus --text {NEWS}"
    assert (chrg(command), chrg(f"{command} --whole")) == ("地铁网络\n", "机场\n")


def test_mistakes():
    Path("x.chrg").write_text(":- chrg_symbols x/0.\n[元] ::> x.\n", "utf-8")
    assert "shipped grammars: amounts" in chrg("find amonts text.txt", status=1)
    assert "text.txt:1:" in chrg("find text.txt --text 元", status=1)
    assert "no symbol 'y'" in chrg("find x.chrg text.txt --symbol y", status=1)
    assert "x.chrg" in chrg("find x.chrg text.txt -o x.chrg", status=1)
    assert "x.chrg" in chrg("keywords --grammar x.chrg text.txt -o x.chrg", status=1)
    assert "text.txt" in chrg("keywords --corpus text.txt --text 元 -o text.txt", status=1)
    assert "both" in chrg("keywords --corpus -", "元", status=2)
    assert Path("text.txt").read_text("utf-8") == TEXT and Path("x.chrg").stat().st_size < 50


def test_times_count_from_now_and_are_written_as_iso_8601():
    printed = chrg("find times --text 明天之前，每天 --now 2031-04-18T09:30+08:00 --format jsonl")
    assert [match["arguments"] for match in json.loads(printed)["matches"]] == [
        [None, "2031-04-19T00:00:00+08:00"],
        ["FREQ=DAILY"],
    ]
    assert "no ISO 8601 time" in chrg("find times --text 明天 --now 昨天", status=2)
    result = CliRunner().invoke(main, "find dates --text 明天 --now 2031-04-18")
    assert "--now has no effect" in result.stderr


def test_a_trace_shows_each_step_and_a_sentence_without_any():
    Path("city.chrg").write_text(":- chrg_symbols city/0.\n[北, 京] <:> city.\n", "utf-8")
    lines = chrg("find city.chrg --text 去北京。好。 --trace").splitlines()
    assert lines[0] == "1: 去北京。"
    assert lines[1].split() == [
        "city.chrg:2",
        "北京",
        "-token(1,2,北)",
        "-token(2,3,京)",
        "+city(1,3)",
    ]
    assert lines[-3:-1] == ["1: 好。", "  No rule fired."]
    assert "[北京]" in lines[-1]
    assert chrg("find city.chrg --text 去北京。好。 --format tree").splitlines() == [
        "1: 去北京。",
        "  city(1,3)  % city.chrg:2",
        "  ├─ 北",
        "  └─ 京",
    ]
    assert "plain text" in chrg("find city.chrg text.txt --trace --format csv", status=2)

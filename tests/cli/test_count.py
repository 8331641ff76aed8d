"""`chrg count`, as a person at a shell uses it."""

import gzip
import json
import os
from collections import Counter
from pathlib import Path

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from chrg_py.cli import main
from chrg_py.formats.tables import saving

TEXT = "早餐很好，房间很干净。\n\n王小明在电视台的房间\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("text.txt").write_text(TEXT, "utf-8")


def chrg(command, input=None, status=0):
    result = CliRunner().invoke(main, command, input, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stderr if status else result.stdout


def counts(arguments, input=None):
    lines = (line.split("\t") for line in chrg(f"count {arguments}", input).splitlines())
    return {word: int(count) for word, count in lines}


def test_the_commonest_come_first_and_ties_as_they_occur():
    assert chrg("count --top 4", TEXT) == "很\t2\n房间\t2\n早餐\t1\n好\t1\n"
    assert chrg("count", "") == ""
    assert counts("", "房间，房\u200b间") == {"房间": 2, "，": 1}


@pytest.mark.parametrize(
    "options",
    ["", "--search", "--no-punctuation --stop-words default", "--standard ud", "--method forward"],
)
def test_the_words_are_those_of_segment(options):
    assert counts(f"text.txt {options}") == Counter(chrg(f"segment text.txt {options}").split())


def test_files_folders_and_columns_add_up():
    os.mkdir("tables")
    Path("tables/a.csv").write_text('标题\n\nid,评论\n1,"房间\n早餐"\n2,\n', "gb18030")
    Path("tables/b.jsonl").write_text('{"评论": "房间", "店": "酒店"}\n', "utf-8")
    assert counts("tables --column 评论") == {"房间": 2, "早餐": 1}
    assert counts("text.txt - --top 1", "房间") == {"房间": 3}
    assert counts("--text 房间 --text 房间") == {"房间": 2}


def test_workers_give_the_same():
    Path("long.txt").write_text("".join(f"{TEXT}第{n}\n" for n in range(3000)), "utf-8")
    assert chrg("count long.txt text.txt --jobs 2") == chrg("count long.txt text.txt")


def test_a_choice_of_tags():
    assert counts("text.txt --tag PROPN,ADJ") == {"好": 1, "干净": 1, "王小明": 1}
    assert counts("text.txt --tag PROPN --tag ADJ") == counts("text.txt --tag 'ADJ， PROPN'")
    assert counts("text.txt --tagset pku --tag nr") == {"王小明": 1}
    assert chrg("count text.txt --tag PROPN --pos") == "王小明\t1\tPROPN\n"
    assert chrg("count text.txt --tagset pku --top 1") == "很\t2\td\n"


def test_the_users_own_tags():
    Path("words.txt").write_text("早餐 meal\n", "utf-8")
    Path("rules.chrg").write_text("[很干净] ::> join(praise).\n", "utf-8")
    found = counts("text.txt --user-dict words.txt --rules rules.chrg --tag meal,praise")
    assert found == {"早餐": 1, "很干净": 1}


def test_an_unknown_tag_gets_the_known_ones():
    message = chrg("count text.txt --tag NOUN,nr", status=1)
    assert "'nr'" in message and "NOUN, NUM" in message and "--tagset pku" in message
    assert "nr, ns" in chrg("count text.txt --tagset pku --tag NOUN", status=1)
    assert "''" in chrg("count text.txt --tag ''", status=1)


def test_tables_keep_words_as_text():
    Path("words.txt").write_text('"=1" 9\n', "utf-8")
    for name in "a.csv", "a.tsv.gz", "a.xlsx", "a.jsonl", "a.txt":
        chrg(f"count --force-dict words.txt -o {name}", "007\n007\n=1\n,\n")
    assert Path("a.csv").read_text("utf-8") == '\ufeffword,count\n007,2\n\'=1,1\n",",1\n'
    assert gzip.decompress(Path("a.tsv.gz").read_bytes()).endswith(b"007\t2\n'=1\t1\n,\t1\n")
    sheet = load_workbook("a.xlsx").active
    assert list(sheet.values) == [("word", "count"), ("007", 2), ("=1", 1), (",", 1)]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert json.loads(Path("a.jsonl").read_text("utf-8").split("\n")[1])["word"] == "=1"
    assert Path("a.txt").read_text("utf-8") == "007\t2\n=1\t1\n,\t1\n"
    chrg("count text.txt --pos --top 1 -o a.csv")
    assert Path("a.csv").read_text("utf-8-sig") == "word,count,tag\n很,2,ADV\n"


def test_more_rows_than_a_sheet_holds(monkeypatch):
    monkeypatch.setattr(saving, "_MOST_ROWS", 4)
    assert "A sheet holds only 4 rows" in chrg("count text.txt --top 4 -o a.xlsx", status=1)
    assert not Path("a.xlsx").exists()
    chrg("count text.txt --top 3 -o a.xlsx")


def test_mistakes():
    assert "destroy" in chrg("count text.txt -o text.txt", status=1)
    assert "destroy" in chrg("count --text 好 --stop-words text.txt -o text.txt", status=1)
    assert ".xlsx" in chrg("count text.txt -o a.xls", status=1)
    assert "no macros" in chrg("count text.txt -o a.xlsm", status=1)
    assert "no tags" in chrg("count text.txt --search --tag NOUN", status=2)
    assert "not --text" in chrg("count --text 好 --column 评论", status=2)
    assert os.listdir() == ["text.txt"] and Path("text.txt").read_text("utf-8") == TEXT

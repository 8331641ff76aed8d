"""`--column`, `--sentences` and folders, as a person at a shell uses them."""

import csv
import gzip
import io
import json
import re
import subprocess
import sys
import zipfile
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font

from chrg_py.cli import main
from chrg_py.cli.inputs import Inputs
from chrg_py.files.jsonl import json_line
from chrg_py.formats.tables.delimited import csv_line

pytestmark = pytest.mark.filterwarnings("default")

REVIEWS = (
    'id,評論,備註\r\n007,"醫生建議,\r\n病人休息", 1.50 \r\n'
    '008,,"說""好"""\r\n"009",孩子喜歡故事,\r\n'
)
CUT = (
    'id,評論,備註,words\r\n007,"醫生建議,\r\n病人休息", 1.50 ,"醫生 建議 , 病人 休息"\r\n'
    '008,,"說""好""",\r\n"009",孩子喜歡故事,,孩子 喜歡 故事\r\n'
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("reviews.csv", REVIEWS)


def save(name, text, encoding="utf-8"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(text.encode(encoding))
    return name


def run(options, input=None, status=0):
    result = CliRunner().invoke(main, f"segment {options}", input, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def segment(options, input=None):
    return run(options, input).stdout_bytes.decode()


def workbook(name, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(name)
    return book


def values(name, sheet=0):
    return list(map(list, openpyxl.load_workbook(name).worksheets[sheet].values))


def parts(name):
    with zipfile.ZipFile(name) as archive:
        return {part: archive.read(part) for part in archive.namelist()}


def rewrite(name, change):
    contents = parts(name)
    contents["xl/worksheets/sheet1.xml"] = change(contents["xl/worksheets/sheet1.xml"])
    with zipfile.ZipFile(name, "w") as archive:
        for part, data in contents.items():
            archive.writestr(part, data)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gb18030", "big5"])
def test_the_other_cells_stay_as_they_were(encoding):
    save("in.csv", REVIEWS, encoding)
    assert segment("in.csv --column 評論") == CUT
    assert segment("--column 评论", REVIEWS.encode(encoding)) == CUT
    run("in.csv --column 評論 -o out.csv")
    # What Excel could open, it can open again.
    assert Path("out.csv").read_bytes() == CUT.encode(
        "utf-8" if encoding == "utf-8" else "utf-8-sig"
    )


@pytest.mark.parametrize(
    ("table", "added"),
    [
        ("a;text¦\n1,5;医生休息¦\n", [";words", ";医生 休息"]),
        ("sep=|\na|text¦\n1|医生休息¦\n", ["|words", "|医生 休息"]),
        ("text\n\na,b,text¦\n1,2,医生休息¦\n\n,,¦\n", [",words", ",医生 休息", ","]),
        ("text¦\n医生休息¦\n", [",words", ",医生 休息"]),
        ("a, Text ¦\r1, 医生休息¦\r", [",words", ",医生 休息"]),
        ('a, text¦\n1, "医生,休息"¦\n', [",words", ',"医生 , 休息"']),
        ("a,text,b¦\n1,医生休息¦\n", [",words", ",,医生 休息"]),
        ('a,text¦\n1,"医生"休息¦\n', [",words", ',""" 医生 "" 休息"']),
        ('a\ttext¦\n1\t"医生¦\n2\t休息"¦\n', ["\twords", '\t""" 医生"', '\t休息 "']),
        ('a\ttext¦\n1\t"医生\n休息"¦\n', ["\twords", "\t医生 休息"]),
        ("words,text¦\n1,医生¦\n", [",words_2", ",医生"]),
        ("a,text¦\n", [",words"]),
        ("", []),
    ],
)
def test_layouts(table, added):
    """A ¦ stands where something is added."""
    save("in.csv", table.replace("¦", ""))
    assert segment("in.csv --column text") == table.replace("¦", "{}").format(*added)


def test_empty_cells_beyond_the_header_do_not_shift_the_new_one():
    assert (
        segment("--column text", "a,text\n1,医生,,\n2,休息")
        == "a,text,words\n1,医生,医生\n2,休息,休息\n"
    )


def test_a_table_without_a_header():
    table = "2\t医生,休息\n1\t孩子\n"
    assert segment("--column 2", table) == "2\t医生,休息\t医生 , 休息\n1\t孩子\t孩子\n"
    assert segment("--column 2031", "a,2031\n1,医生\n") == "a,2031,words\n1,医生,医生\n"


@given(
    st.lists(st.lists(st.text('医生a,;\t" \r\n', max_size=5), min_size=2, max_size=2), max_size=4),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(",;"),
)
@settings(derandomize=True, max_examples=60, deadline=None, suppress_health_check=list(HealthCheck))
def test_any_cells_survive(rows, quoting, delimiter):
    writer = csv.writer(table := io.StringIO(), delimiter=delimiter, quoting=quoting)
    writer.writerows([["a", "text"], *rows])
    written = io.StringIO(segment("--column text", table.getvalue().encode()), newline="")
    _, *found = csv.reader(written, delimiter=delimiter)
    assert [row[:2] for row in found] == rows
    assert all("".join(text.split()) == words.replace(" ", "") for _, text, words in found)


def test_a_large_table_keeps_its_rows_together_in_any_number_of_processes():
    rows = [
        [str(n), f"第{n}\r\n号" if n % 7 else "", "长" * 200_000 * (n == 5)] for n in range(9000)
    ]
    with open("in.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["a", "text", "b"], *rows])
    written = segment("in.csv --column text")
    _, *found = csv.reader(io.StringIO(written, newline=""))
    assert [[*row[:3], row[3].replace(" ", "")] for row in found] == [
        [*row, row[1].replace("\r\n", "")] for row in rows
    ]
    assert segment("in.csv --column text --jobs 2") == written


def test_a_row_is_answered_before_the_next_arrives():
    command = [sys.executable, "-m", "chrg_py", "segment", "--column", "text"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(command, **pipes) as process:
        for line, answer in [
            ("a,text", "a,text,words\n"),
            ("1,医生休息", "1,医生休息,医生 休息\n"),
        ]:
            print(line, file=process.stdin, flush=True)
            assert process.stdout.readline() == answer


@pytest.mark.parametrize("sign", "=+-@＝")
def test_no_new_cell_is_a_formula(sign):
    save("in.csv", f"a,text\n=A1, {sign}医生\n")
    assert segment("in.csv --column text") == f"a,text,words\n=A1, {sign}医生,'{sign} 医生\n"
    run("in.csv --column text -o out.xlsx")
    run("out.xlsx --column text -o again.xlsx")
    cells = openpyxl.load_workbook("again.xlsx").active[2]
    assert [cell.value for cell in cells] == ["=A1", f" {sign}医生", f"{sign} 医生", f"{sign} 医生"]
    assert {cell.data_type for cell in cells} == {"s"}
    assert segment("out.xlsx --column text").splitlines()[1].startswith(f"'=A1,' {sign}医生,")


def test_nan_in_json_is_an_empty_text():
    assert segment("--column text", '{"text": NaN}') == '{"text": NaN, "words": []}\n'


def test_a_last_row_gets_the_line_end_of_its_table():
    assert segment("--column b", "a,b\r\n1,好") == "a,b,words\r\n1,好,好\r\n"


def test_a_second_column_is_refused():
    assert "once" in run("reviews.csv --column id --column 評論", status=2).stderr


def test_json_lines_stay_as_they_were():
    lines = [
        '{"id":1.10,"text":"\\u533b生休息" }',
        "",
        '{"text": null}',
        "{}",
        '{"text": 12, "b": []}',
    ]
    save("in.jsonl", "\r\n".join(lines), "utf-16")
    assert segment("in.jsonl --column text").splitlines() == [
        '{"id":1.10,"text":"\\u533b生休息", "words": ["医生", "休息"]}',
        '{"text": null, "words": []}',
        '{"words": []}',
        '{"text": 12, "b": [], "words": ["12"]}',
    ]
    nested = segment("--column a.b --pos", '{"a": {"b": "医生"}}')
    assert json.loads(nested) == {"a": {"b": "医生"}, "words": ["医生/NOUN"]}


def test_a_key_may_come_late():
    written = segment("--column text", '{"a": 1}\n' * 8000 + '{"text": "医生"}\n')
    assert written == '{"a": 1, "words": []}\n' * 8000 + '{"text": "医生", "words": ["医生"]}\n'


def test_a_workbook_gains_a_column_and_nothing_else_changes():
    rows = [["七月"], [], ["id", "text"], ["007", "医生<休息"], [8, None, "注"], [9, 12]]
    book = workbook("in.xlsx", notes=[["=1+1"]], july=rows, august=[["text"], ["孩子\n故事"]])
    sheet, chart = book["july"], BarChart()
    chart.add_data(Reference(sheet, 1, 5, 1, 6))
    sheet.add_chart(chart)
    sheet["D4"].font = sheet["F4"].font = sheet["A900"].font = Font(bold=True)
    book.save("in.xlsx")
    run("in.xlsx --column text -o out.xlsx")
    assert [row[:4] for row in values("out.xlsx", 1)[2:6]] == [
        ["id", "text", None, "words"],
        ["007", "医生<休息", None, "医生 < 休息"],
        [8, None, "注", None],
        [9, 12, None, "12"],
    ]
    assert values("out.xlsx", 2) == [["text", "words"], ["孩子\n故事", "孩子 故事"]]
    before, after = parts("in.xlsx"), parts("out.xlsx")
    changed = {part for part in before | after if before.get(part) != after.get(part)}
    assert changed == {"xl/worksheets/sheet2.xml", "xl/worksheets/sheet3.xml"}
    assert openpyxl.load_workbook("out.xlsx", read_only=True)["august"].max_column == 2


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb'dimension ref="[^"]*"', b'dimension ref="A1"', xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    ],
    ids=["no references", "wrong size", "prefixes"],
)
def test_workbooks_of_other_programs(change):
    workbook("in.xlsx", one=[["id", "text"], [1, "医生休息"]])
    rewrite("in.xlsx", change)
    run("in.xlsx --column text -o out.xlsx")
    assert values("out.xlsx") == [["id", "text", "words"], [1, "医生休息", "医生 休息"]]


def test_a_formula_gives_its_result_or_else_itself():
    workbook("in.xlsx", one=[["text"], ["=B9"]])
    assert segment("in.xlsx --column text") == "text,words\n'=B9,'= B9\n"
    result = '<c r="A2" t="str"><f>B9</f><v>医生休息</v></c>'.encode()
    rewrite("in.xlsx", lambda xml: re.sub(rb'<c r="A2".*?</c>', result, xml))
    run("in.xlsx --column text -o out.xlsx")
    assert values("out.xlsx")[1] == ["=B9", "医生 休息"]
    assert result in parts("out.xlsx")["xl/worksheets/sheet1.xml"]


def test_a_workbook_as_text():
    row = [7, "医生_x000D_\n休息", datetime(2031, 4, 18), -2.5, True]
    book = workbook("in.xlsx", one=[["id", "text", "day", "n", "n"], row])
    book.active["A2"].number_format = "000"
    book.save("in.xlsx")
    expected = 'id,text,day,n,n,words\n007,"医生\r\n休息",2031-04-18,-2.5,TRUE,医生 休息\n'
    assert segment("in.xlsx --column text") == expected
    assert segment("--column text", Path("in.xlsx").read_bytes()) == expected
    assert json.loads(segment("in.xlsx --column text --format jsonl")) == {
        **{"id": "007", "text": "医生\r\n休息", "day": "2031-04-18", "n": -2.5, "n_2": True},
        "words": ["医生", "休息"],
    }


@pytest.mark.parametrize("name", ["out.tsv", "out.xlsx", "out.jsonl", "out.csv.gz"])
def test_the_name_of_the_output_chooses_its_format(name):
    run(f"reviews.csv --column 評論 -o {name}")
    run(f"{name} --column 評論 -o back.csv")
    with open("back.csv", encoding="utf-8-sig", newline="") as file:
        back = [[*row[:3], row[4]] for row in csv.reader(file)]
    assert back[1:] == list(csv.reader(io.StringIO(CUT, newline="")))[1:]


def test_a_folder_of_tables_becomes_one():
    save("in/a.csv", "标题\nid,text\n1,医生")
    save("in/b.tsv", "id\ttext\n2\t孩子,故事\n", "gbk")
    save("in/readme.txt", "说明")
    result = run("in --column text")
    assert result.stdout == '标题\nid,text,words\n1,医生,医生\n2,"孩子,故事","孩子 , 故事"\n'
    assert "readme.txt" in result.stderr
    save("in/c.csv", "text,id\n休息,3\n")
    assert "c.csv:1: The columns" in run("in --column text", status=1).stderr
    assert len(segment("in --column text --format jsonl").splitlines()) == 3


def test_a_folder_of_texts():
    save("in/b.txt", "孩子喜欢故事", "gbk")
    Path("in/a.txt.gz").write_bytes(gzip.compress("医生休息".encode()))
    Path("in/c.png").write_bytes(b"\x89PNG\r\n")
    result = run("in")
    assert result.stdout == "医生 休息\n孩子 喜欢 故事\n"
    assert "Skipped in/c.png" in result.stderr
    assert "picture" in run("in/c.png", status=1).stderr
    assert "destroy" in run("in -o in/b.txt", status=1).stderr


def test_a_table_read_as_text_gets_a_hint():
    result = run("reviews.csv")
    assert "--column" in result.stderr
    assert result.stdout.startswith("id , 評論")
    assert not run("reviews.csv --column 評論").stderr


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (REVIEWS, "--column text", "no column 'text'. The headings are 'id', '評論', '備註'."),
        ("a,text\n1,好\n2,好,很好\n", "--column text", ":3: This row has 3 cells"),
        ('a,text\n1,"好\n2,好\n', "--column text", ":2: A quotation mark is not closed"),
        ("text,a,text\n", "--column text", "Columns 1 and 3"),
        ('{"text": "好"}\n{"text": 好}\n', "--column text", ":2: This line is not valid JSON"),
        ('[{"text": "好"}]', "--column text", ":1: This line is no JSON object"),
        ('{"text": ["好"]}', "--column text", ":1: 'text' holds a list"),
        ('{"a": "好"}', "--column text", "The headings are 'a'."),
        ("PK\3\4", "--column text", "damaged"),
        ("text\n" + "a " * 17_000, "--column text -o out.xlsx", ":2: A cell of this row"),
        ("text\n", "--column text -o out.xlsm", "no macros"),
        ("text\n", "--column text -o out.xls", "written as .csv"),
        ("text\n", "--column text -o out.csv --format jsonl", "Drop --format"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_gets_a_message_and_no_output_file(table, options, message):
    assert message in run(options, table, status=1).stderr
    assert not list(Path().glob("out.*"))


@pytest.mark.parametrize("more", ["--text 好", "--nbest 2", "--format conllu"])
def test_options_that_do_not_go_with_a_column(more):
    assert more.split()[0] in run(f"--column text {more}", "text\n", status=2).stderr


def test_one_sentence_a_line():
    text = "医生休息。 孩子出发！\n\n朋友\n"
    assert segment("--sentences", text) == "医生 休息 。\n孩子 出发 ！\n朋友\n"
    second = json.loads(segment("--sentences --format jsonl", text).splitlines()[1])
    assert (second["text"], second["line"], second["start"]) == ("孩子出发！", 1, 6)
    assert second["tokens"][0] == {"text": "孩子", "start": 0, "end": 2, "tag": None}
    labels = ["1-1", "1-2", "3-1"]
    assert re.findall("sent_id = (.*)", segment("--sentences --format conllu", text)) == labels
    assert re.findall(r"(?m)^\S+", segment("--sentences --nbest 1", text)) == labels
    table = segment("--sentences --column text", "a,text\n1,医生。孩子\n2,\n")
    assert table == 'a,text,words\n1,医生。孩子,"医生 。\n孩子"\n2,,\n'


def test_a_job_is_told_the_file_and_the_line():
    save("in/a.txt", "甲\n" * 30_000)
    save("in/b.txt", "乙\n")

    def origins(name):
        return [one for _, one in Inputs([name], [], None, {"encoding": None}).line_groups()]

    assert origins("in") == [("in/a.txt", 1), ("in/a.txt", 16_385), ("in/b.txt", 1)]
    assert origins("in/b.txt") == [("", 1)]


def test_lines_of_csv_and_json_are_safe():
    assert csv_line(["=1", "-2", 'a"b', "a,b", ""]) == '\'=1,-2,"a""b","a,b",\n'
    assert json_line(["中\u2028\ud800"]) == '["中\\u2028\\ud800"]\n'

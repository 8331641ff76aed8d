"""The options in which the users of the CSV reader and of the JSON reader differ."""

import pytest

from chrg_py import ChrgError
from chrg_py.formats.tables.csv_reader import CsvReader, best_delimiter, declared_delimiter
from chrg_py.formats.tables.json_reader import JsonReader


@pytest.mark.parametrize(
    ("reader", "lines", "cells", "taken"),
    [
        (CsvReader(","), ['1,"a\n', 'b"\n', "2,c\n"], ["1", "a\nb"], 2),
        (CsvReader(","), ['1,"a\n', "2,b\n"], ["1", '"a'], 1),
        (CsvReader(","), ['1, "a,b"'], ["1", ' "a', 'b"'], 1),
        (CsvReader(",", skip_initial_space=True), ['1, "a,b"'], ["1", "a,b"], 1),
        (CsvReader(","), ['1,"a,b" '], ["1", '"a', 'b" '], 1),
        (CsvReader(",", strip_lines=True), ['1,"a,b" '], ["1", "a,b"], 1),
        (CsvReader(",", strict=True, width=2), ['1,"a"b'], ["1", '"a"b'], 1),
        (CsvReader("\t"), ['1\t"a\n', '2\tb"\n'], ["1", "a\n2\tb"], 2),
        (CsvReader("\t", width=2), ['1\t"a\n', '2\tb"\n'], ["1", '"a'], 1),
    ],
)
def test_quotation_marks(reader, lines, cells, taken):
    assert reader.split(lines[0], lines[1:]) == (cells, taken)


@pytest.mark.parametrize(("line", "width"), [('1,"a', 2), ('1,"a"b', 3), ('1,"a"b', 0)])
def test_a_strict_reader_names_the_line_with_a_bad_quote(line, width):
    with pytest.raises(ChrgError, match=r"in\.csv:7: A quotation mark is not closed"):
        CsvReader(",", strict=True, width=width, name="in.csv").split(line, number=7)


def test_delimiters():
    assert [declared_delimiter(line) for line in ["sep=;\r\n", '"sep=|",,', "sep=a b"]] == [
        ";",
        "|",
        None,
    ]
    assert best_delimiter("\t,;|", "a,b;c;d|e|f".count) == ";"
    assert best_delimiter("\t,", "a b".count) is None


@pytest.mark.parametrize(
    ("options", "text", "value"),
    [
        ({}, '["a\tb", 1]', ["a\tb", 1]),
        ({"floats": True}, "[1]", [1.0]),
        ({"python": True}, " ('a', None)", ("a", None)),
        ({"python": True, "printed": True}, "words = Counter({'a': 1});", {"a": 1}),
        ({"python": True, "printed": True}, "['a' 'b']", ["a", "b"]),
    ],
)
def test_what_is_read_as_json(options, text, value):
    assert repr(JsonReader("in", **options).value(text, [1])) == repr(value)


def test_one_value_or_a_value_a_line():
    reader = JsonReader("in")
    assert reader.values([(2, "[1,"), (4, "2]")]) == ([(2, [1, 2])], False)
    assert reader.values([(2, "[1],"), (4, "[2]")]) == ([(2, [1]), (4, [2])], True)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["[1,", "2,", "x]"], "in:3: This line is not valid JSON"),
        (["[1]", "[2]", "['x']"], "in:3: This line is not valid JSON"),
        (["[" * 100_000], "in:1: This JSON is nested too deeply"),
    ],
)
def test_bad_json_is_named_by_its_line(lines, message):
    with pytest.raises(ChrgError, match=rf"{message}.* Some advice\.$"):
        JsonReader("in", advice="Some advice.").values(list(enumerate(lines, 1)))

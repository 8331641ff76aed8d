import os
import subprocess
import sys
import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chrg_py import ChrgError
from chrg_py.files import read_lines, read_pieces, read_text, reading
from chrg_py.files.decoding import decode_stream

SIMPLIFIED = "今天下午，我们去图书馆借了3本书。\n\n明天还要上课。\n"
TRADITIONAL = "今天下午，我們去圖書館借了3本書。\n\n明天還要上課。\n"


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "in.txt").write_bytes(data)
        return tmp_path / "in.txt"

    return save


def decoded(blocks, encoding=None):
    return "".join(decode_stream(iter(blocks), "in.txt", encoding))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        *((name, SIMPLIFIED) for name in ["utf-8", "utf-8-sig", "utf-16", "utf-32", "gbk"]),
        *((name, TRADITIONAL) for name in ["utf-16-le", "utf-16-be", "gbk", "big5"]),
    ],
)
def test_encodings_and_line_ends_need_no_flag_however_the_bytes_arrive(saved, encoding, text, end):
    data = text.replace("\n", end).encode(encoding)
    assert list(read_lines(saved(data))) == text.splitlines()
    if not encoding.endswith("e"):  # detecting UTF-16 without a byte-order mark needs more bytes
        assert decoded(data[index : index + 1] for index in range(len(data))) == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("桂香酥饼 20 n", "gbk"),
        ("联通", "gbk"),
        ("学习", "gbk"),  # valid UTF-8 too
        ("模式\n", "gbk"),
        ("𩽾𩾌鱼\n干㸆大虾\n", "gb18030"),
        ("\ufeff雾凇岭", "gb18030"),
        ("绿茶,lǜchá\n乌龙茶,wūlóngchá\n普洱,pǔěr\n" * 9, "gbk"),
        ("電腦", "big5"),
        ("珍珠奶茶 10 n\n", "big5"),
        ("佢哋喺香港食咗飯。", "big5hkscs"),
        ("約翰‧史密斯付了€５～￥６。", "cp950"),
        *((text, "utf-8") for text in ["é", "café", "5 µm", "20°C", "αβ", "Привет", "да", "ɑː"]),
    ],
)
def test_tiny_files(saved, text, encoding):
    assert read_text(saved(text.encode(encoding))) == text.removeprefix("\ufeff")


@pytest.mark.parametrize("encoding", ["utf-8", "gbk", "big5"])
def test_much_ascii_before_the_chinese(saved, encoding):
    text = "plain old words\n" * 100_000 + TRADITIONAL
    assert read_text(saved(text.encode(encoding))) == text


def test_only_cr_and_lf_end_a_line(saved):
    line = "甲\v乙\f丙\x1c丁\x85戊\u2028己\0庚\ud800辛\x1a"
    assert list(read_lines(saved(f"{line}\n\0末".encode(errors="surrogatepass")))) == [line, "\0末"]


@given(st.text(), st.integers(1, 9))
@settings(derandomize=True, max_examples=200, deadline=None)
def test_any_utf8_after_chinese_is_kept(text, size):
    data = f"中{text}".encode()
    blocks = [data[start : start + size] for start in range(0, len(data), size)]
    assert decoded(blocks) == f"中{text}".replace("\r\n", "\n").replace("\r", "\n")


@pytest.mark.parametrize("encoding", ["utf-8", "gb18030", "big5"])
@pytest.mark.parametrize("repeats", [1, 5000])
def test_damage_is_reported_by_line(saved, encoding, repeats):
    good = TRADITIONAL.encode(encoding)
    with pytest.raises(ChrgError, match=rf"in\.txt:{3 * repeats + 1}: .*0xFF.*--encoding"):
        read_text(saved(good * repeats + b"\xff\xff" + good))


@pytest.mark.parametrize("first", ["gbk", "utf-8"])
def test_files_joined_in_two_encodings(saved, first):
    second = "utf-8" if first == "gbk" else "gbk"
    path = saved(SIMPLIFIED.encode(first) * 9 + "桂香酥饼\n".encode(second))
    with pytest.raises(ChrgError, match=r"in\.txt:28: .*--encoding"):
        read_text(path)


def test_a_file_cut_inside_a_character(saved):
    with pytest.raises(ChrgError, match=r"in\.txt:3: .*UTF-8"):
        read_text(saved(SIMPLIFIED.encode()[:-2]))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("title\nMüller, Köln, Zürich, Genève", "cp1252"),
        ("title\nこれは日本語の文章です。今日は天気がいいですね。", "shift_jis"),
        ("title\n이것은 한국어 문장입니다. 오늘 날씨가 좋네요.", "euc_kr"),
        ("title\n第8", "big5"),
    ],
)
def test_an_undetectable_encoding_is_an_error_unless_it_is_named(saved, text, encoding):
    path = saved(text.encode(encoding))
    with pytest.raises(ChrgError, match=r"in\.txt:2: .*--encoding"):
        read_text(path)
    assert read_text(path, encoding) == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "gb18030"])
def test_one_named_encoding_serves_all_the_files_of_a_command(saved, encoding):
    assert read_text(saved("𩽾𩾌鱼".encode(encoding)), "GB2312") == "𩽾𩾌鱼"


@pytest.mark.parametrize("name", ["klingon", "hex", ""])
def test_unknown_encoding(saved, name):
    with pytest.raises(ChrgError, match="unknown"):
        read_text(saved(b"a"), name)


def test_things_that_are_not_text_files(saved, tmp_path):
    for path, cause in [
        (saved(b"%PDF-2.0"), "PDF"),
        (tmp_path, "folder"),
        (tmp_path / "absent", "no such file"),
        (3, "not the name"),
    ]:
        with pytest.raises(ChrgError, match=cause):
            read_text(path)


@pytest.mark.parametrize(("data", "lines"), [(b"", []), (b"\xef\xbb\xbf", []), (b"\n", [""])])
def test_empty_files(saved, data, lines):
    assert list(read_lines(saved(data))) == lines


def test_a_line_over_the_limit_is_refused_but_can_be_read_in_pieces(saved, monkeypatch):
    monkeypatch.setattr(reading, "MAX_LINE_LENGTH", 100_000)
    path = saved(("短\n" + "长" * 100_000 + "\n" + "长" * 100_001).encode())
    with pytest.raises(ChrgError, match=r"in\.txt:3: .*100,000"):
        list(read_lines(path))
    assert max(map(len, read_pieces(path))) < 70_000


@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
def test_a_pipe_is_answered_line_by_line(tmp_path, encoding):
    os.mkfifo(tmp_path / "pipe")
    answered, in_time = threading.Semaphore(0), []

    def talk():
        with open(tmp_path / "pipe", "wb", buffering=0) as pipe:
            for line in ["ok\n", "今天天气很好\r", "\n再见\n"]:
                pipe.write(line.encode(encoding))
                in_time.append(answered.acquire(timeout=20))

    talker = threading.Thread(target=talk)
    talker.start()
    lines = []
    for line in read_lines(tmp_path / "pipe"):
        lines.append(line)
        answered.release()
    talker.join()
    assert (lines, in_time) == (["ok", "今天天气很好", "再见"], [True] * 3)


def test_utf8_needs_no_heavy_import():
    script = (
        "import sys; from chrg_py.files import read_text; "
        "assert read_text('-') == '中文' and 'numpy' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], input="中文".encode()).returncode == 0


def test_importing_the_package_loads_no_codec():
    script = "import sys, chrg_py.files; assert 'encodings.gb18030' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0

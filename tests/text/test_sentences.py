from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import chrg_py
from chrg_py.text.sentences import sentence_spans

LINES = (Path(__file__).parent / "sentences.txt").read_text("utf-8").splitlines()
CASES = [line for line in LINES if line and not line.startswith("// ")]


def split(text):
    return [text[start:end] for start, end in sentence_spans(text)]


@pytest.mark.parametrize("case", CASES)
def test_breaks(case):
    assert split(case.replace("|", "")) == [part.strip() for part in case.split("|")]


def test_a_closer_with_no_opener_stays_with_its_sentence():
    assert split('他说："来吧。\n走吧。" 我们走了。') == ['他说："来吧。', '走吧。"', "我们走了。"]


def test_a_line_break_ends_a_sentence():
    assert split(" 标题 \r\n\n正文（一\u2028二）。\n") == ["标题", "正文（一", "二）。"]
    assert split("") == split(" \n\u3000") == []


def test_invisible_characters_count_as_whitespace():
    assert split("\ufeff好。\u200b走\u200b吧。\u200b") == ["好。", "走\u200b吧。"]


@given(
    st.text(st.sampled_from("我说的了aB1 \n。！?.…“”\"'（）《》，😀*_~`[]()①．\ud800"), max_size=30)
)
@settings(derandomize=True, max_examples=1500, deadline=None)
def test_only_whitespace_is_left_out(text):
    done = 0
    for start, end in sentence_spans(text):
        assert done <= start < end
        assert not text[done:start].strip()
        assert text[start:end] == text[start:end].strip()
        done = end
    assert not text[done:].strip()


def test_the_public_function_gives_tokens():
    assert chrg_py.sentences(" 雨停了。 走吧！") == [
        ("雨停了。", 1, 5, None),
        ("走吧！", 6, 9, None),
    ]
    with pytest.raises(chrg_py.ChrgError, match="bytes"):
        chrg_py.sentences(b"")

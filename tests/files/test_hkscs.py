import pytest

from chrg_py.files import read_text
from chrg_py.files.decoding import decode_stream

ADDED = b"".join(bytes([0x87, trail]) for trail in [*range(0x7A, 0x7F), *range(0xA1, 0xE0)])


@pytest.mark.parametrize("encoding", [None, "big5"])
def test_the_characters_of_2008(tmp_path, encoding):
    (tmp_path / "text").write_bytes("我們去香港".encode("big5") + b"\x87\xb6\n")
    assert read_text(tmp_path / "text", encoding) == "我們去香港権\n"


def test_all_68_are_read_even_when_split_between_blocks():
    blocks = (bytes([byte]) for byte in b"\xa4\x40\n" + ADDED)
    text = "".join(decode_stream(blocks, "text", "big5"))[2:]
    assert (len(set(text)), text[0], text[-1]) == (68, "\u3875", "\u9fcb")

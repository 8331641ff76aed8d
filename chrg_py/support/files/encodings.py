"""The encodings of Chinese text, each read as the widest member of its family."""

import codecs
from typing import Any

from chrg_py.errors import InputError

UTF8, GB18030, BIG5 = "utf-8", "gb18030", "big5hkscs"

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: UTF8,
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    "\ufeff".encode(GB18030): GB18030,
}
_FAMILIES = {
    "utf-8-sig": UTF8,
    "utf-16": "utf-16-le",
    "utf-32": "utf-32-le",
    "gb2312": GB18030,
    "gbk": GB18030,
    "big5": BIG5,
    "cp950": BIG5,
}
_WINDOWS_ADDITIONS = "chrg_py.windows_additions"
# Python's Big5 has these ten signs by an obsolete table. Windows and browsers agree on the second.
_BIG5_SIGNS = list(zip("•､‾∼♁☉¥¢£￭", "‧﹑¯～⊕⊙￥￠￡▓", strict=True))


def encoding_named(name: str) -> str:
    """Return the encoding to use for a name that the user gave."""
    try:
        "a".encode(name)  # refuses codecs such as "hex" too
        encoding = codecs.lookup(name).name
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"The encoding {name!r} is unknown. Usual ones are utf-8, gb18030, big5 and utf-16."
        ) from None
    return _FAMILIES.get(encoding, encoding)


def new_decoder(encoding: str) -> codecs.IncrementalDecoder:
    """Return a decoder that fails on bytes that stand for no character."""
    if encoding == BIG5:
        return _Big5Decoder()
    if encoding == GB18030:
        errors = _WINDOWS_ADDITIONS
    else:
        errors = "surrogatepass" if encoding.startswith("utf-") else "strict"
    return codecs.getincrementaldecoder(encoding)(errors)


class _Big5Decoder(codecs.IncrementalDecoder):
    def __init__(self) -> None:
        super().__init__()
        self._decoder = codecs.getincrementaldecoder(BIG5)(_WINDOWS_ADDITIONS)

    def decode(self, input: Any, final: bool = False) -> str:
        text = self._decoder.decode(input, final)
        for obsolete, usual in _BIG5_SIGNS:
            text = text.replace(obsolete, usual)
        return text


def _decode_windows_addition(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    euro = b"\x80" if error.encoding == GB18030 else b"\xa3\xe1"
    if error.object.startswith(euro, error.start):
        return "€", error.start + len(euro)
    raise error


codecs.register_error(_WINDOWS_ADDITIONS, _decode_windows_addition)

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
_ADDITIONS, _ADDITIONS_OR_REPLACE = "chrg_py.additions", "chrg_py.additions_or_replace"
# Python lacks Windows' euro sign, and the 68 characters that HKSCS gained in 2008.
_HKSCS_2008 = zip(
    (bytes([0x87, trail]) for trail in [*range(0x7A, 0x7F), *range(0xA1, 0xE0)]),
    "㡵𡵓𣚞𦀡㻬𥣞㫵竼龗𤅡𨤍𣇪𠪊𣉞䌊蒄龖鐯䤰蘓墖靊鈘秐稲晠権袝瑌篅枂稬剏遆"
    "㓦珄𥶹瓆鿇垳䤯呌䄱𣚎堘穲𧭥讏䚮𦺈䆁𥶙箮𢒼鿈𢓁𢓉𢓌鿉蔄𣖻䂴鿊䓡𪷿拁灮鿋",
    strict=True,
)
_ADDED = {GB18030: {b"\x80": "€"}, BIG5: {b"\xa3\xe1": "€", **dict(_HKSCS_2008)}}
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
        errors = _ADDITIONS
    else:
        errors = "surrogatepass" if encoding.startswith("utf-") else "strict"
    return codecs.getincrementaldecoder(encoding)(errors)


def decode_roughly(data: bytes, encoding: str) -> str:
    """Decode with U+FFFD for the bytes that stand for no character."""
    return data.decode(encoding, _ADDITIONS_OR_REPLACE)


class _Big5Decoder(codecs.IncrementalDecoder):
    def __init__(self) -> None:
        super().__init__()
        self._decoder = codecs.getincrementaldecoder(BIG5)(_ADDITIONS)

    def decode(self, input: Any, final: bool = False) -> str:
        text = self._decoder.decode(input, final)
        for obsolete, usual in _BIG5_SIGNS:
            text = text.replace(obsolete, usual)
        return text


def _addition(error: UnicodeError) -> tuple[str, int] | None:
    assert isinstance(error, UnicodeDecodeError)
    for end in (error.start + 1, error.start + 2):
        if character := _ADDED.get(error.encoding, {}).get(error.object[error.start : end]):
            return character, end
    return None


codecs.register_error(_ADDITIONS, lambda error: _addition(error) or codecs.strict_errors(error))
codecs.register_error(
    _ADDITIONS_OR_REPLACE, lambda error: _addition(error) or codecs.replace_errors(error)
)

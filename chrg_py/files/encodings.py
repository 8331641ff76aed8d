"""Decoders for the encodings of Chinese text.

Files often hold characters beyond the encoding that they are said to be in, so each encoding is
read as its largest superset: GB2312 and GBK as GB18030, and Big5 and CP950 as Big5-HKSCS. The few
characters that Python's codecs lack are supplied by codec error handlers, registered here.
"""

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
# The encoding to use in place of one that the user names. Byte-order marks are handled separately.
_READ_AS = {
    "utf-8-sig": UTF8,
    "utf-16": "utf-16-le",
    "utf-32": "utf-32-le",
    "gb2312": GB18030,
    "gbk": GB18030,
    "big5": BIG5,
    "cp950": BIG5,
}
# The names of the two error handlers, for the `errors` argument of a decoder.
_SUPPLY_OR_FAIL, _SUPPLY_OR_REPLACE = "chrg_py.additions", "chrg_py.additions_or_replace"
# Python lacks Windows' euro sign, and the 68 characters that HKSCS gained in 2008.
_HKSCS_2008 = zip(
    (bytes([0x87, trail]) for trail in [*range(0x7A, 0x7F), *range(0xA1, 0xE0)]),
    "㡵𡵓𣚞𦀡㻬𥣞㫵竼龗𤅡𨤍𣇪𠪊𣉞䌊蒄龖鐯䤰蘓墖靊鈘秐稲晠権袝瑌篅枂稬剏遆"
    "㓦珄𥶹瓆鿇垳䤯呌䄱𣚎堘穲𧭥讏䚮𦺈䆁𥶙箮𢒼鿈𢓁𢓉𢓌鿉蔄𣖻䂴鿊䓡𪷿拁灮鿋",
    strict=True,
)
_MISSING_CHARACTERS = {GB18030: {b"\x80": "€"}, BIG5: {b"\xa3\xe1": "€", **dict(_HKSCS_2008)}}
# Python decodes ten Big5 symbols by an obsolete table. Each pair is what Python gives, and what
# Windows and browsers give.
_BIG5_SYMBOL_FIXES = list(zip("•､‾∼♁☉¥¢£￭", "‧﹑¯～⊕⊙￥￠￡▓", strict=True))


def encoding_named(name: str) -> str:
    """Return the encoding to use for a name that the user gave."""
    try:
        "a".encode(name)  # refuses codecs such as "hex" too
        encoding = codecs.lookup(name).name
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"The encoding {name!r} is unknown. Usual ones are utf-8, gb18030, big5 and utf-16."
        ) from None
    return _READ_AS.get(encoding, encoding)


def new_decoder(encoding: str) -> codecs.IncrementalDecoder:
    """Return a decoder that raises on invalid bytes. The UTF encodings let lone surrogates pass."""
    if encoding == BIG5:
        return _Big5Decoder()
    if encoding == GB18030:
        errors = _SUPPLY_OR_FAIL
    else:
        errors = "surrogatepass" if encoding.startswith("utf-") else "strict"
    return codecs.getincrementaldecoder(encoding)(errors)


def decode_leniently(data: bytes, encoding: str) -> str:
    """Decode, with the replacement character U+FFFD for invalid bytes."""
    return data.decode(encoding, _SUPPLY_OR_REPLACE)


class _Big5Decoder(codecs.IncrementalDecoder):
    """Python's Big5-HKSCS decoder, with `_BIG5_SYMBOL_FIXES` applied to its output."""

    def __init__(self) -> None:
        super().__init__()
        self._decoder = codecs.getincrementaldecoder(BIG5)(_SUPPLY_OR_FAIL)

    def decode(self, input: Any, final: bool = False) -> str:
        text = self._decoder.decode(input, final)
        for obsolete, usual in _BIG5_SYMBOL_FIXES:
            text = text.replace(obsolete, usual)
        return text


def _supply_missing(error: UnicodeError) -> tuple[str, int] | None:
    """If the bytes that failed are one of `_MISSING_CHARACTERS`, return it and where they end."""
    assert isinstance(error, UnicodeDecodeError)
    missing = _MISSING_CHARACTERS.get(error.encoding, {})
    for end in (error.start + 1, error.start + 2):
        if character := missing.get(error.object[error.start : end]):
            return character, end
    return None


codecs.register_error(
    _SUPPLY_OR_FAIL, lambda error: _supply_missing(error) or codecs.strict_errors(error)
)
codecs.register_error(
    _SUPPLY_OR_REPLACE, lambda error: _supply_missing(error) or codecs.replace_errors(error)
)

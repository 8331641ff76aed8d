"""The values of cells, as text."""

import json
from datetime import date, datetime, time, timedelta

# A whole float below this is written with all its digits, as JavaScript does, and not as 1e+21.
_SMALLEST_WITH_EXPONENT = 1e21


def as_text(value: object) -> str:
    """Write a value from a workbook or from JSON as a person would type it."""
    match value:
        case str():
            return value
        case None:
            return ""
        case bool():
            return str(value).upper()
        case float() if value.is_integer() and abs(value) < _SMALLEST_WITH_EXPONENT:
            return str(int(value))
        case datetime():
            return value.isoformat(" ").removesuffix(" 00:00:00")
        case date() | time() | timedelta() | int() | float():
            return str(value)
    return json.dumps(value, ensure_ascii=False)

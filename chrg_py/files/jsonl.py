"""Writes JSON Lines, with Chinese left readable and the characters that break readers escaped."""

import json
import re
from collections.abc import Callable
from typing import Any

# Some readers take U+0085, U+2028 and U+2029 for line ends. Lone surrogates are not valid UTF-8.
UNSAFE_IN_JSON = re.compile("[\x85\u2028\u2029\ud800-\udfff]")


def json_line(value: object, default: Callable[[Any], object] | None = None) -> str:
    """Return the value as one line of JSON, with its newline. `default` is as in `json.dumps`."""
    return safe_json(json.dumps(value, ensure_ascii=False, default=default)) + "\n"


def safe_json(text: str) -> str:
    """Escape the characters of `UNSAFE_IN_JSON`."""
    return UNSAFE_IN_JSON.sub(lambda match: f"\\u{ord(match[0]):04x}", text)

"""Writes a line of JSON that every reader takes for one line."""

import json
import re
from collections.abc import Callable
from typing import Any

# Lone surrogates are not valid UTF-8, and some readers of JSON lines end a line at the others.
UNSAFE_IN_JSON = re.compile("[\x85\u2028\u2029\ud800-\udfff]")


def json_line(value: object, default: Callable[[Any], object] | None = None) -> str:
    """Return the value as a line, with its end. `default` converts what JSON has no form for."""
    return safe_json(json.dumps(value, ensure_ascii=False, default=default)) + "\n"


def safe_json(text: str) -> str:
    """Escape the characters of `UNSAFE_IN_JSON`."""
    return UNSAFE_IN_JSON.sub(lambda match: f"\\u{ord(match[0]):04x}", text)

"""The syntax of JSON, JSON lines and Python literals, and the errors for text that is none of them.

The tables of `--column`, word lists, stop lists and corpora are all parsed here. They differ in
what they accept besides JSON, and each difference is an option of `JsonReader`.
"""

import json
import re
import warnings
from ast import literal_eval
from collections.abc import Sequence
from typing import Any

from chrg_py.errors import InputError

# A literal with what a program or `print` puts round it: `words = Counter({...});`.
_WRAPPED = re.compile(
    r"(?:\w+ *= *)?"  # an assignment
    r"(?:[A-Za-z_]+\((?:<class '\w+'>, )?(?P<argument>.*)\)|(?P<bare>.*?));?",
    re.DOTALL,
)
_STRING = re.compile(
    r"""(?P<string>"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+')(?P<space_before_next>\s+(?=["']))?"""
)


class JsonReader:
    """Parses values, or raises an `InputError` that names the line at fault.

    Args:
        name: What error messages call the file.
        python: Whether a Python literal such as `['松果糕']` is read too. It is off for tables,
            whose lines are written back as JSON. A string with a raw tab is read either way: as
            Python or, with this off, as lenient JSON.
        printed: Whether that literal may be as programs print or assign it: `Counter({...})`,
            `words = [...]`, or NumPy's `['松果糕' '米糕']`. Word lists and stop lists are
            pasted so. It is off for corpora, where adjacent strings are joined, as Python does.
        floats: Whether whole numbers are floats in JSON. That suits frequencies, since Python
            refuses to convert an integer of thousands of digits.
        advice: A sentence for the end of an error message, which says what the file should hold.
    """

    def __init__(
        self,
        name: str,
        *,
        python: bool = False,
        printed: bool = False,
        floats: bool = False,
        advice: str = "",
    ) -> None:
        self._name, self._python, self._printed, self._advice = name, python, printed, advice
        self._decode = json.JSONDecoder(strict=python, parse_int=float if floats else int).decode

    def value(self, text: str, numbers: Sequence[int]) -> Any:
        """Return the one value in a text. `numbers` are the numbers of its lines in the file."""
        try:
            return self._decode(text)
        except RecursionError:
            raise self.too_deep(numbers[0]) from None
        except ValueError as error:  # a JSONDecodeError, or an integer that is too long
            cause, line = getattr(error, "msg", error), getattr(error, "lineno", 1)
        if self._python:
            try:
                with warnings.catch_warnings(action="ignore"):  # of unknown escapes such as \d
                    return literal_eval(_bare_literal(text) if self._printed else text.strip())
            except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError):
                pass
        number = numbers[min(line, len(numbers)) - 1]
        raise self._error(number, f"This line is not valid JSON ({cause}).")

    def values(self, lines: Sequence[tuple[int, str]]) -> tuple[list[tuple[int, Any]], bool]:
        """Parse numbered lines that hold either one value together, or one value each.

        Return the values with the numbers of their lines, and whether the file is JSON lines.
        A comma at the end of such a line is ignored.
        """
        numbers, texts = zip(*lines, strict=True)
        try:
            return [(numbers[0], self.value("\n".join(texts), numbers))], False
        except InputError as error:
            error_as_one_value = error
        values: list[tuple[int, Any]] = []
        for number, text in lines:
            try:
                values.append((number, self.value(text.removesuffix(","), [number])))
            except InputError as error:
                # If even the first line is no value, the file was not meant as JSON lines.
                raise (error if values else error_as_one_value) from None
        return values, True

    def too_deep(self, number: int) -> InputError:
        """Return the error for a value that is nested beyond Python's limit on recursion."""
        return self._error(number, "This JSON is nested too deeply.")

    def _error(self, number: int, message: str) -> InputError:
        return InputError(f"{self._name}:{number}: {message} {self._advice}".rstrip())


def _bare_literal(text: str) -> str:
    """Take a literal out of its assignment or call, and put commas between adjacent strings.

    NumPy prints arrays without commas, and Python would join such strings into one.
    """
    wrapped = _WRAPPED.fullmatch(text)
    assert wrapped  # the pattern matches any text
    literal = wrapped["argument"] or wrapped["bare"] or ""
    return _STRING.sub(_with_comma, literal)


def _with_comma(found: re.Match[str]) -> str:
    return found["string"] + ("," if found["space_before_next"] else "")

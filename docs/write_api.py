"""Prints the API reference from the docstrings. tests/test_docs.py checks that it is up to date.

.venv/bin/python docs/write_api.py > docs/api.md
"""

import inspect
import re
import sys
import textwrap
from collections.abc import Iterator
from functools import cached_property

import chrg_py
from chrg_py import chunks

INTRODUCTION = """\
# API reference

<!-- Written by docs/write_api.py. To change this page, edit the docstrings. -->

These names, with [`chrg_py.jieba`](from-jieba.md), are the public API: [they keep working](architecture.md#what-stays-stable)
in later releases. For examples, start with [Segmenting](segmenting.md). `chrg COMMAND --help` describes each command.
"""
RESULT_TYPES = "You get these from the calls above, and need not import or make them.\n"
SECTION = re.compile(r"^(Args|Attributes|Returns|Raises):\n((?:    .*\n?|\n)*)", re.MULTILINE)
SECTION_TITLES = {"Args": "Arguments"}


def page() -> Iterator[str]:
    """Yield the paragraphs of the page."""
    yield INTRODUCTION
    for title, module, names in [
        ("`chrg_py`", chrg_py, chrg_py.__all__),
        ("Results and errors of `chrg_py`", chrg_py, chrg_py._RESULT_TYPES),
        ("`chrg_py.chunks`", chunks, chunks.__all__),
    ]:
        yield f"## {title}\n"
        if names is chrg_py._RESULT_TYPES:
            yield RESULT_TYPES
        for name in sorted(names, key=str.lower):
            yield from entry(name, getattr(module, name), names is not chrg_py._RESULT_TYPES)


def entry(name: str, value: object, is_called: bool) -> Iterator[str]:
    """Describe a function, or a class and its public members."""
    yield f"### `{name}`\n"
    is_class = inspect.isclass(value)
    if is_class and issubclass(value, Exception):
        yield f"A {' and a '.join(f'`{base.__name__}`' for base in value.__bases__)}.\n".replace(
            "A `Exception`", "An `Exception`"
        )
    elif is_called or hasattr(value, "_fields"):
        yield signature(name, value)
    yield description(value)
    for member_name, member in vars(value).items() if is_class else ():
        if member_name.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            yield f"#### `{name}.{member_name}`\n"
            yield description(member)
        elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            method = getattr(value, member_name)
            yield f"#### `{name}.{member_name}`\n"
            yield signature(member_name, method)
            yield description(method)


def signature(name: str, function: object) -> str:
    """Write the parameters with their defaults, and without types, which the text explains."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    lines = textwrap.wrap(f"{name}{inspect.Signature(parameters)}", 100, subsequent_indent="    ")
    return "\n".join(["```python", *lines, "```\n"])


def description(value: object) -> str:
    """Turn a docstring into Markdown. Its sections, such as `Args:`, become lists."""
    if not value.__doc__:
        raise SystemExit(f"{value!r} is public, and has no docstring.")
    return SECTION.sub(section_as_list, inspect.cleandoc(value.__doc__)).rstrip() + "\n"


def section_as_list(section: re.Match[str]) -> str:
    items = re.sub(r"^    ([\w, ]+): ", r"- `\1`: ", section[2], flags=re.MULTILINE)
    items = re.sub(r"^ +", "  ", items, flags=re.MULTILINE)
    return f"{SECTION_TITLES.get(section[1], section[1])}:\n\n{items}"


if __name__ == "__main__":
    sys.stdout.buffer.write("\n".join(page()).encode())

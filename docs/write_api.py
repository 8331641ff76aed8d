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

These names, with [`chrg_py.jieba`](from-jieba.md), are the public API, and
[keep working](architecture.md#what-stays-stable) in later releases. For examples, start with
[Segmenting](segmenting.md). `chrg COMMAND --help` describes each command.

```pycon
>>> from chrg_py import Grammar
```
"""
SECTION = re.compile(r"^(Args|Attributes|Returns|Raises):\n((?:    .*\n?|\n)*)", re.MULTILINE)
EXAMPLE = re.compile(r"^    >>> .*\n?(?:    .*\n?)*", re.MULTILINE)
# Callers get objects of these classes from other calls, so their constructors are not shown.
NOT_CONSTRUCTED = {"Counts", "Grammar", "Segmentation", "Store", *chrg_py._RESULT_TYPES}


def page() -> Iterator[str]:
    """Yield the paragraphs of the page."""
    yield INTRODUCTION
    for title, package, names in [
        ("`chrg_py`", chrg_py, chrg_py.__all__),
        ("Further results and errors", chrg_py, chrg_py._RESULT_TYPES),
        ("`chrg_py.chunks`", chunks, chunks.__all__),
    ]:
        yield f"## {title}\n"
        for name in sorted(names, key=str.lower):
            yield from entry(name, getattr(package, name))


def entry(name: str, value: object) -> Iterator[str]:
    """Describe a function, or a class and its public members."""
    yield f"### `{name}`\n"
    is_class = inspect.isclass(value)
    if is_class and issubclass(value, Exception):
        yield f"Bases: {', '.join(f'`{base.__name__}`' for base in value.__bases__)}\n"
    elif name not in NOT_CONSTRUCTED:
        yield signature(name, value)
    yield description(value)
    if not is_class:
        return
    for member_name, member in vars(value).items():
        is_property = isinstance(member, property | cached_property)
        is_method = inspect.isfunction(member) or isinstance(member, classmethod | staticmethod)
        if (is_property or is_method) and not member_name.startswith("_"):
            yield f"#### `{name}.{member_name}`\n"
            if is_method:
                yield signature(member_name, getattr(value, member_name))
            yield description(member)


def signature(name: str, function: object) -> str:
    """Write the parameters with their defaults, and without types, which the text explains."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self" and not parameter.name.startswith("_")
    ]
    lines = textwrap.wrap(f"{name}{inspect.Signature(parameters)}", 100, subsequent_indent="    ")
    return "\n".join(["```python", *lines, "```\n"])


def description(value: object) -> str:
    """Turn a docstring into Markdown. Its sections, such as `Args:`, become lists."""
    if not value.__doc__:
        raise SystemExit(f"{value!r} is public, and has no docstring.")
    text = EXAMPLE.sub(example_as_block, inspect.cleandoc(value.__doc__))
    return SECTION.sub(section_as_list, text).rstrip() + "\n"


def example_as_block(example: re.Match[str]) -> str:
    return f"```pycon\n{textwrap.dedent(example[0]).rstrip()}\n```\n"


def section_as_list(section: re.Match[str]) -> str:
    items = re.sub(r"^    ([\w, ]+): ", r"- `\1`: ", section[2], flags=re.MULTILINE)
    items = re.sub(r"^ +", "  ", items, flags=re.MULTILINE)
    return f"{section[1].replace('Args', 'Arguments')}:\n\n{items}"


if __name__ == "__main__":
    sys.stdout.buffer.write("\n".join(page()).encode())

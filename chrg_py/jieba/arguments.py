"""Converts and checks the arguments of jieba's calls: texts, numbers and files.

They are taken in the forms that jieba takes. Anything else raises an error that says what is wrong.
Where programs catch jieba's error, as for a missing file, ours is of the same type.
"""

import os
import warnings
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from chrg_py.errors import ChrgError, InputError
from chrg_py.stable_names import stable_name

if TYPE_CHECKING:
    from chrg_py.formats.wordlists.entry import Entry

Text = str | bytes | bytearray
FileName = str | bytes | os.PathLike[str]


@stable_name
class UnsupportedError(ChrgError, NotImplementedError):
    """The program asked for something that jieba can do and `chrg_py.jieba` cannot."""


@stable_name
class NotTextError(InputError, AttributeError):
    """A text is neither a str nor bytes, such as the NaN of an empty cell in pandas.

    It is an AttributeError because jieba raises one, and programs catch that.
    """


def no_such_attribute(owner: str, name: str) -> AttributeError:
    """Return the error for a name that this package lacks, such as jieba's `get_DAG`."""
    return AttributeError(
        f"{owner} has no attribute {name!r}. It has jieba's documented interface, and none of "
        "jieba's inner workings: see docs/from-jieba.md."
    )


@stable_name
def strdecode(sentence: Text) -> str:
    """Return a str as it is, and decode bytes as UTF-8 or else as GBK.

    If bytes are neither, those that cannot be decoded as GBK are dropped, with a warning.
    """
    if isinstance(sentence, str):
        return sentence
    if not isinstance(sentence, bytes | bytearray):
        raise NotTextError(
            f"The text must be a str or bytes, not {type(sentence).__name__}: {sentence!r:.40}. "
            'For an empty cell give "": in pandas, with .fillna("").'
        )
    for encoding in "utf-8", "gb18030":
        try:
            return sentence.decode(encoding)
        except UnicodeDecodeError:
            continue
    warnings.warn(
        "These bytes are neither UTF-8 nor GBK, so some are left out. Decode them first.",
        stacklevel=3,
    )
    return sentence.decode("gbk", "ignore")


def whole_number(what: str, given: Any, least: int = 0) -> int:
    """Convert a number or a string of digits to an int. `what` names it in the error message."""
    try:
        if (number := int(given)) >= least:
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{what} must be a whole number of {least} or more, not {given!r:.40}.")


def warn_of_paddle() -> None:
    """Warn that `use_paddle` is ignored, as jieba ignores it until `enable_paddle` is called."""
    warnings.warn(
        "use_paddle=True has no effect: chrg_py.jieba has its own model and PKU's tags.",
        stacklevel=3,
    )


def existing_path(name: FileName) -> str:
    """Return the absolute path of a file, or raise the FileNotFoundError that programs expect."""
    if not isinstance(name, str | bytes | os.PathLike):
        raise InputError(f"Give the path of a file, not {type(name).__name__}.")
    os.stat(name)
    return os.path.abspath(os.fsdecode(name))


def user_entries(source: FileName | Iterable[Text]) -> "Iterator[Entry]":
    """Read a user dictionary from a path, an open file, or any other iterable of lines."""
    from chrg_py.files.decoding import decode_stream
    from chrg_py.formats.wordlists.entry import Notes
    from chrg_py.formats.wordlists.plain import content_lines, plain_entries
    from chrg_py.formats.wordlists.readers import read_entries

    if isinstance(source, str | bytes | os.PathLike) or not isinstance(source, Iterable):
        yield from read_entries(existing_path(source))
        return
    notes = Notes(str(getattr(source, "name", None) or "load_userdict"))
    whole = source.read() if hasattr(source, "read") else "\n".join(map(_line, source))
    if isinstance(whole, bytes):
        whole = "".join(decode_stream(iter([whole]), notes.name, None))
    yield from plain_entries(list(content_lines(whole.splitlines())), notes)
    notes.warn()


def _line(given: Text) -> str:
    return strdecode(given).rstrip("\r\n")

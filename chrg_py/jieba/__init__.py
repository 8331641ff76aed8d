"""jieba's interface over chrg-py's segmenter: change `import jieba` to `from chrg_py import jieba`.

The calls, their arguments and the form of their results are jieba's, but the words are chrg-py's.
As in jieba, `cut`, `add_word` and the like are methods of `dt`, the default `Tokenizer`.

The public names are those in `__all__`: here, in `posseg` and `finalseg`, and in `analyse` and its
modules. `install` is public too, but a library's `from jieba import *` does not expect that name.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

from chrg_py.jieba.arguments import NotTextError as NotTextError  # for pickles
from chrg_py.jieba.arguments import UnsupportedError, no_such_attribute, strdecode, whole_number
from chrg_py.jieba.importing import redirect_later_imports
from chrg_py.jieba.tokenizer import Tokenizer, dt

if TYPE_CHECKING:
    from chrg_py.jieba import analyse as analyse
    from chrg_py.jieba import finalseg as finalseg
    from chrg_py.jieba import posseg as posseg

__all__ = [
    "DEFAULT_DICT",
    "DEFAULT_DICT_NAME",
    "Tokenizer",
    "add_word",
    "cut",
    "cut_for_search",
    "del_word",
    "disable_parallel",
    "dt",
    "enable_paddle",
    "enable_parallel",
    "get_FREQ",
    "get_dict_file",
    "initialize",
    "lcut",
    "lcut_for_search",
    "load_userdict",
    "setLogLevel",
    "set_dictionary",
    "strdecode",
    "suggest_freq",
    "tokenize",
]

__version__ = "0.42.1"  # the release of jieba whose interface this is
DEFAULT_DICT = None  # as the argument of `Tokenizer`, it stands for the default dictionary
DEFAULT_DICT_NAME = "dict.txt"  # the build puts that dictionary beside this file

add_word = dt.add_word
cut = dt.cut
cut_for_search = dt.cut_for_search
del_word = dt.del_word
get_dict_file = dt.get_dict_file
initialize = dt.initialize
lcut = dt.lcut
lcut_for_search = dt.lcut_for_search
load_userdict = dt.load_userdict
set_dictionary = dt.set_dictionary
suggest_freq = dt.suggest_freq
tokenize = dt.tokenize


def install() -> None:
    """Make every later import of `jieba`, `jieba_fast` or their submodules get this package.

    Call it before importing a library that uses jieba. A module that has already imported the real
    jieba keeps it, and a warning says so. A second call changes nothing.
    """
    from chrg_py.jieba.aliases import install_aliases

    install_aliases()


def get_FREQ(k: str, d: int | None = None) -> int | None:
    """Return the frequency of the word `k`, or `d` if the dictionary lacks it."""
    return dt.FREQ.get(k, d)


def enable_parallel(processnum: int | None = None) -> None:
    """Cut the lines of a text in several processes, if it has two million characters or more.

    Args:
        processnum: The number of processes. The default is one for each core.
    """
    given = (os.cpu_count() or 1) if processnum is None else processnum
    dt._jobs = whole_number("The number of processes", given, least=1)


def disable_parallel() -> None:
    """Undo `enable_parallel`, so that every text is cut in this process."""
    dt._jobs = 1


def enable_paddle() -> None:
    """Raise NotImplementedError, because chrg-py has neither Paddle's model nor its tags."""
    raise UnsupportedError(
        "chrg_py.jieba has no Paddle mode: its own model is always on. Drop enable_paddle() and "
        "use_paddle=True. Paddle's tags PER, LOC, ORG and TIME are nr, ns, nt and t here."
    )


def setLogLevel(log_level: int | str) -> None:
    """Set the level of `default_logger`. Nothing is logged, at any level."""
    _logger().setLevel(log_level)


def _logger() -> Any:
    import logging

    return logging.getLogger(__name__)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in ("analyse", "finalseg", "posseg"):
            return import_module(f"{__name__}.{name}")
        if name == "default_logger":
            return _logger()
        if name == "user_word_tag_tab":
            return dt.user_word_tag_tab
        raise no_such_attribute(__name__, name)


redirect_later_imports()

"""jieba's interface, with our words: write `from chrg_py import jieba` for `import jieba`.

Public are the names in `__all__`: here, in `posseg`, and in `analyse` and its modules.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

from chrg_py.jieba.arguments import UnsupportedError, missing, strdecode, whole_number
from chrg_py.jieba.importing import redirect_later_imports
from chrg_py.jieba.tokenizer import Tokenizer, dt

if TYPE_CHECKING:
    from chrg_py.jieba import analyse as analyse
    from chrg_py.jieba import posseg as posseg

__all__ = [
    "DEFAULT_DICT",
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
DEFAULT_DICT = None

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


def get_FREQ(k: str, d: int | None = None) -> int | None:
    """Return the frequency of the word `k`, or `d` if the dictionary lacks it."""
    return dt.FREQ.get(k, d)


def enable_parallel(processnum: int | None = None) -> None:
    """Share the lines of very long texts among processes: by default, one for each core."""
    given = (os.cpu_count() or 1) if processnum is None else processnum
    dt._jobs = whole_number("The number of processes", given, least=1)


def disable_parallel() -> None:
    """Cut every text in this process."""
    dt._jobs = 1


def enable_paddle() -> None:
    """Refuse, since Paddle's model and its tags are not here."""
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
        if name in ("analyse", "posseg"):
            return import_module(f"{__name__}.{name}")
        if name == "default_logger":
            return _logger()
        raise missing(__name__, name)


# Users' pickles name this by its public home, which stays.
Tokenizer.__module__ = __name__
redirect_later_imports(__name__)

"""Turns a `Segmenter`'s arguments into settings that hold the contents of its files.

Settings are all that is pickled, so a segmenter works on a machine that lacks the files.
"""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Literal

from chrg_py.engine import Source
from chrg_py.errors import InputError
from chrg_py.segmenter.corrections import is_correction_source
from chrg_py.segmenter.lattice.grammars import METHODS, grammar_source
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.loading import DEFAULT, is_default, load_lexicon
from chrg_py.segmenter.lexicon.user import UserDictionary
from chrg_py.segmenter.model import Model
from chrg_py.support.files import read_bytes
from chrg_py.support.resources import GRAMMARS
from chrg_py.support.wordlists.given import Words, entries_of, parts_of

PathLike = str | os.PathLike[str]

_LOOKS_LIKE_RULES = re.compile(r"::>|<:>|\n|^\s*$|\s.*\.\s*$")
STANDARDS = ("common", "ud")


@dataclass(frozen=True)
class Settings:
    """See `Segmenter`. The default dictionary and model are named and not held."""

    method: str
    lexicon: Lexicon | Literal["default"] | None
    model: bytes | Literal["default"] | None
    model_name: str
    standard: str
    user_dictionary: UserDictionary | None
    rules: tuple[Source, ...]
    corrections: tuple[Source, ...]
    pos: bool

    def load_lexicon(self) -> Lexicon | None:
        """Return the lexicon that the user named, if any."""
        return Lexicon.default() if isinstance(self.lexicon, str) else self.lexicon

    def load_model(self) -> Model | None:
        """Return the model, if one is used."""
        if isinstance(self.model, bytes):
            return Model.from_bytes(self.model, self.model_name)
        return Model.default() if self.model else None


def read_settings(
    *,
    method: str,
    lexicon: Words | None,
    model: PathLike | None,
    standard: str,
    user_dict: Words | None,
    rules: PathLike | Iterable[PathLike] | None,
    pos: bool,
    encoding: str | None,
) -> Settings:
    """Check the arguments, and read the files that they name."""
    _check_choice("method", method, METHODS)
    _check_choice("standard", standard, STANDARDS)
    if model is None and lexicon is None and method == "best":
        model = DEFAULT
    if standard != "common" and (model is None or method != "best"):
        raise InputError(
            f"The standard {standard!r} belongs to the default model, which these settings do not "
            "use. It needs the method 'best', and beside a lexicon the model 'default'."
        )
    if not isinstance(model, str | os.PathLike | None):
        raise InputError(f"model must be the path of a file, not {type(model).__name__}.")
    sources = list(_rule_sources(rules, encoding))
    entries = list(
        entries_of([] if user_dict is None else parts_of(user_dict, "user_dict"), encoding)
    )
    return Settings(
        method=method,
        lexicon=_lexicon(lexicon, encoding),
        model=None if model is None else "default" if model == DEFAULT else read_bytes(model),
        model_name=os.fspath(model or DEFAULT),
        standard=standard,
        user_dictionary=UserDictionary(entries) if entries else None,
        rules=tuple(source for source in sources if not is_correction_source(source)),
        corrections=tuple(filter(is_correction_source, sources)),
        pos=bool(pos),
    )


def shipped_rules() -> list[str]:
    """List the names of the knowledge grammars, which `rules` takes in place of a path."""
    return sorted(path.stem for path in (GRAMMARS / "knowledge").glob("*.chrg"))


def _lexicon(words: Words | None, encoding: str | None) -> Lexicon | Literal["default"] | None:
    if words is None:
        return None
    lexicon = load_lexicon(words, encoding)
    return "default" if is_default(lexicon) else lexicon


def _rule_sources(rules: Any, encoding: str | None) -> Iterator[Source]:
    if rules is None:
        return
    several = isinstance(rules, Iterable) and not isinstance(rules, str | bytes | Mapping)
    for number, item in enumerate(rules if several else [rules], 1):
        if isinstance(item, str) and _LOOKS_LIKE_RULES.search(item):
            yield Source(f"<rules {number}>" if several else "<rules>", item)
        elif isinstance(item, str) and item in shipped_rules() and not os.path.exists(item):
            yield grammar_source(f"knowledge/{item}")
        elif isinstance(item, str | os.PathLike):
            yield Source.from_file(item, encoding)
        else:
            raise InputError(
                f"rules takes paths of files, or rules as text, not {type(item).__name__}."
            )


def _check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        near = get_close_matches(str(value), choices, n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise InputError(f"The {name} {value!r} is none of {', '.join(choices)}.{hint}")

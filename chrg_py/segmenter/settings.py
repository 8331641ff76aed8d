"""Turns a `Segmenter`'s arguments into settings that hold the contents of its files.

Settings are all that is pickled, so a segmenter works on a machine that lacks the files.
"""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from chrg_py.engine import Source
from chrg_py.errors import InputError, check_choice
from chrg_py.files import FilePath, read_bytes
from chrg_py.resources import GRAMMARS
from chrg_py.segmenter.lattice.grammars import METHODS, grammar_source
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.main import DEFAULT, default_lexicon, is_default, load_lexicon
from chrg_py.segmenter.lexicon.user import UserDictionary
from chrg_py.segmenter.model import Model

if TYPE_CHECKING:
    from chrg_py.formats.wordlists.from_python import WordList
    from chrg_py.segmenter.word_filter import StopWords


# A string is the text of rules, and no path, if it has an arrow or a line feed, is blank, or has
# whitespace and ends with a full stop.
_LOOKS_LIKE_RULES = r"::>|<:>|\n|^\s*$|\s.*\.\s*$"
STANDARDS = ("common", "ud")
TAGSETS = ("upos", "pku")


class Settings(NamedTuple):
    """The arguments of a `Segmenter`, checked, and with their files read.

    The default dictionary and the default model are held as the name "default", so that a pickle
    stays small. Only the fields that differ from the arguments are listed here.

    Attributes:
        model: The contents of the model file, "default", or None if no model is used.
        model_name: What error messages call the model.
        rules: The written rules.
        corrections: The learnt rules, which the argument `rules` also takes.
        stop_words: The stop words, in the form that `matching_form` gives.
    """

    method: str
    lexicon: Lexicon | Literal["default"] | None
    model: bytes | Literal["default"] | None
    model_name: str
    standard: str
    user_dictionary: UserDictionary | None
    force_dictionary: UserDictionary | None
    rules: tuple[Source, ...]
    corrections: tuple[Source, ...]
    pos: bool
    tagset: str
    stop_words: frozenset[str]
    punctuation: bool

    def load_lexicon(self) -> Lexicon | None:
        """Return the lexicon that the user named, if any."""
        return default_lexicon() if isinstance(self.lexicon, str) else self.lexicon

    def load_model(self) -> Model | None:
        """Return the model, if one is used."""
        if isinstance(self.model, bytes):
            return Model(self.model, self.model_name)
        return Model.default() if self.model else None

    def warn_of_mismatched_corrections(self) -> None:
        """Warn of learnt rules that were learnt to correct a segmenter with other settings."""
        from chrg_py.segmenter.corrections.header import warn_of_other_segmenter

        options = {
            "method": self.method,
            "standard": self.standard,
            "tagset": self.tagset,
            "model": isinstance(self.model, bytes),
            "lexicon": isinstance(self.lexicon, Lexicon),
        }
        warn_of_other_segmenter(self.corrections, options)


def read_settings(
    *,
    method: str,
    lexicon: "WordList | None",
    model: FilePath | None,
    standard: str,
    user_dict: "WordList | None",
    force_dict: "WordList | None",
    rules: FilePath | Iterable[FilePath] | None,
    pos: bool,
    tagset: str,
    stop_words: "StopWords | None",
    punctuation: bool,
    encoding: str | None,
) -> Settings:
    """Check the arguments, and read the files that they name."""
    check_choice("method", method, METHODS)
    check_choice("standard", standard, STANDARDS)
    check_choice("tagset", tagset, TAGSETS)
    if model is None and lexicon is None and method == "best":
        model = DEFAULT
    if standard != "common" and (model is None or method != "best"):
        raise InputError(
            f"The standard {standard!r} belongs to the default model, which these settings do not "
            "use. It needs the method 'best', and beside a lexicon the model 'default'."
        )
    if not isinstance(model, str | os.PathLike | None):
        raise InputError(f"model must be the path of a file, not {type(model).__name__}.")
    written, learnt = _rules(rules, encoding)
    return Settings(
        method=method,
        lexicon=_lexicon(lexicon, encoding),
        model=_model(model),
        model_name=os.fspath(model or DEFAULT),
        standard=standard,
        user_dictionary=UserDictionary.load(user_dict, "user_dict", encoding),
        force_dictionary=UserDictionary.load(force_dict, "force_dict", encoding),
        rules=written,
        corrections=learnt,
        pos=bool(pos) or tagset != "upos",
        tagset=tagset,
        stop_words=_stop_words(stop_words, encoding),
        punctuation=bool(punctuation),
    )


def shipped_rules() -> list[str]:
    """List the names of the knowledge grammars, which `rules` takes in place of a path."""
    return sorted(path.stem for path in (GRAMMARS / "knowledge").glob("*.chrg"))


def _lexicon(words: "WordList | None", encoding: str | None) -> Lexicon | Literal["default"] | None:
    if words is None:
        return None
    lexicon = load_lexicon(words, encoding)
    return "default" if is_default(lexicon) else lexicon


def _model(path: FilePath | None) -> bytes | Literal["default"] | None:
    if path is None:
        return None
    return "default" if path == DEFAULT else read_bytes(path)


def _stop_words(given: "StopWords | None", encoding: str | None) -> frozenset[str]:
    if given is None:
        return frozenset()
    from chrg_py.segmenter.word_filter import load_stop_words

    return load_stop_words(given, encoding)


def _rules(rules: Any, encoding: str | None) -> tuple[tuple[Source, ...], tuple[Source, ...]]:
    """Return the sources of written rules, and those of learnt ones."""
    if rules is None:
        return (), ()
    from chrg_py.segmenter.corrections.header import is_correction_source

    sources = list(rule_sources(rules, encoding))
    written = (source for source in sources if not is_correction_source(source))
    return tuple(written), tuple(filter(is_correction_source, sources))


def rule_sources(rules: Any, encoding: str | None) -> Iterator[Source]:
    """Yield a source for each item of the argument `rules`.

    An item is the text of rules, the name of a shipped grammar, or a path. It may also be a
    `Source`, which is how a saved spaCy tokenizer passes its rules.
    """
    several = isinstance(rules, Iterable) and not isinstance(rules, str | bytes | Mapping)
    for number, item in enumerate(rules if several else [rules], 1):
        if isinstance(item, Source):
            yield item
        elif isinstance(item, str) and re.search(_LOOKS_LIKE_RULES, item):
            yield Source(f"<rules {number}>" if several else "<rules>", item)
        elif isinstance(item, str) and item in shipped_rules() and not os.path.exists(item):
            yield grammar_source(f"knowledge/{item}")
        elif isinstance(item, str | os.PathLike):
            yield Source.from_file(item, encoding)
        else:
            raise InputError(
                f"rules takes paths of files, or rules as text, not {type(item).__name__}."
            )

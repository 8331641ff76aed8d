"""Turns the `grammar` argument of `find` and `keywords` into a `Finder`.

The argument is a `Grammar`, a path, the name of a shipped grammar, or a grammar's text. Loading
takes far longer than a search, so finders are cached, and loaded again only if a file changes.
"""

import os
from collections.abc import Iterable
from functools import cache, lru_cache

from chrg_py.engine import DEFAULT_BUDGET, Grammar, Source
from chrg_py.errors import InputError
from chrg_py.resources import GRAMMARS
from chrg_py.segmenter.phrases.finder import Finder

GivenGrammar = Grammar | Source | str | os.PathLike[str]

_SHIPPED_FOLDER = os.path.join(GRAMMARS, "phrases")
_CACHED_FINDERS = 64


@cache
def shipped_grammars() -> list[str]:
    """List the names that stand for a shipped phrase grammar."""
    files = os.listdir(_SHIPPED_FOLDER)
    return sorted(file.removesuffix(".chrg") for file in files if file.endswith(".chrg"))


@cache
def shipped_source(name: str) -> Source:
    """Return a shipped phrase grammar."""
    with open(os.path.join(_SHIPPED_FOLDER, f"{name}.chrg"), encoding="utf-8") as file:
        return Source(f"{name}.chrg", file.read(), _SHIPPED_FOLDER)


def source_of(grammar: str, encoding: str | None = None) -> Source:
    """Return the grammar that a path, a shipped name or its own text stands for."""
    if os.path.exists(grammar) and not os.path.isdir(grammar):
        return Source.from_file(grammar, encoding)
    if grammar in shipped_grammars():
        return shipped_source(grammar)
    if _is_text(grammar):
        return Source("<grammar>", grammar)
    raise InputError(
        f"{grammar!r:.200} is neither a grammar file nor one of the shipped grammars: "
        f"{', '.join(shipped_grammars())}."
    )


def included_files(source: Source) -> list[str]:
    """List the files that a loaded source includes, apart from the shipped ones."""
    paths = (
        os.path.abspath(os.path.join(source.folder or "", file)) for file in source.files or ()
    )
    return [path for path in paths if not path.startswith(_SHIPPED_FOLDER)]


def finder_for(grammar: GivenGrammar, symbols: str | Iterable[str] | None = None) -> Finder:
    """Return the finder of some symbols of a grammar. A file that has changed is read again."""
    names = None if symbols is None else _symbol_names(symbols)
    if isinstance(grammar, str | os.PathLike):
        return _cached_reloading_finder(os.fspath(grammar), names).current()
    if isinstance(grammar, Grammar):
        return _cached_finder(grammar.sources, names, grammar.budget)
    if isinstance(grammar, Source):
        return _cached_finder((grammar,), names, DEFAULT_BUDGET)
    raise InputError(
        "The grammar must be a Grammar, a path or the name of a shipped one, "
        f"not {type(grammar).__name__}."
    )


class _ReloadingFinder:
    """Holds the finder for a grammar that is given as a string, and watches the files it read."""

    def __init__(self, grammar: str, names: tuple[str, ...] | None) -> None:
        self._grammar, self._names = grammar, names
        self._load()

    def current(self) -> Finder:
        """Return the finder, loaded again if one of its files has changed."""
        files, stamps, finder = self._loaded
        return finder if stamps == list(map(_stamp, files)) else self._load()

    def _load(self) -> Finder:
        main = [] if _is_text(self._grammar) else [self._grammar]
        # The stamp is taken before the file is read, so that a change in between is noticed.
        stamps = list(map(_stamp, main))
        source = source_of(self._grammar)
        finder = Finder((source,), self._names, DEFAULT_BUDGET)
        included = included_files(source)
        self._loaded = main + included, stamps + list(map(_stamp, included)), finder
        return finder


_cached_reloading_finder = lru_cache(_CACHED_FINDERS)(_ReloadingFinder)
_cached_finder = lru_cache(_CACHED_FINDERS)(Finder)


def _is_text(grammar: str) -> bool:
    """Say whether a string looks like a grammar's text, rather than a path or a name."""
    return "::>" in grammar or "<:>" in grammar or "\n" in grammar


def _stamp(path: str) -> tuple[int, ...] | None:
    """Return a value that changes whenever the file does, or None if there is no such file."""
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns


def _symbol_names(symbols: str | Iterable[str]) -> tuple[str, ...]:
    is_several = isinstance(symbols, Iterable) and not isinstance(symbols, str)
    names = tuple(symbols) if is_several else (symbols,)
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError(f"symbols takes one or more names, such as ['date'], not {symbols!r}.")
    return tuple(map(str, names))

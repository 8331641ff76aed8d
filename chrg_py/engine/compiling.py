"""Getting sources into a Prolog module: from this process, from the cache, or by compiling."""

import hashlib
import json
import os
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from chrg_py.engine import bridge
from chrg_py.engine.answers import value_of
from chrg_py.engine.errors import GrammarError, Problem, RunError
from chrg_py.engine.source import Source, read_grammar
from chrg_py.engine.terms import check_text
from chrg_py.errors import ChrgError
from chrg_py.support.resources import PROLOG


@dataclass(frozen=True)
class Compiled:
    """A loaded grammar: its module, the digests of other files it read, and what it printed."""

    module: str
    dependencies: dict[str, str]
    printed: str


_loaded: dict[str, Compiled] = {}


def load(sources: Sequence[Source], budget: int, tracing: bool) -> Compiled:
    """Return the module that holds `sources`."""
    data = source_data(sources)
    with bridge.loading:
        key = _digest(_system_digest(), str(tracing), *(part for one in data for part in one))
        found = _loaded.get(key)
        if found is None or _present_state(found.dependencies) != found.dependencies:
            found = _loaded[key] = _Loader(data, budget, tracing).load(key)
            bridge.call("release_memory")
        return found


def source_data(sources: Sequence[Source]) -> list[list[str]]:
    """Return the sources as the translator takes them."""
    for source in sources:
        check_text(source.text, source.name)
    return [source.as_data() for source in sources] or [Source("<no source>", "").as_data()]


def accepted(result: list[Any]) -> list[Any]:
    """Return the rest of a result of build.pl, unless it is a refusal."""
    if result[0] == "refused":
        raise GrammarError(Problem(*problem) for problem in result[1])
    return result[1:]


def read_included(path: str) -> list[str]:
    """Read a file for build.pl, as any grammar file is read."""
    try:
        return ["ok", read_grammar(path)]
    except (ChrgError, OSError) as error:
        return ["error", str(error)]


class _Loader:
    """A cache entry is a line of JSON with the module and its dependencies, then a .qlf file."""

    def __init__(self, data: list[list[str]], budget: int, tracing: bool) -> None:
        self._data = data
        self._name = data[-1][0]
        self._budget = budget
        self._tracing = tracing
        self._built: Compiled | None = None

    def load(self, key: str) -> Compiled:
        from chrg_py.support.files.cache import cached_bytes

        while True:
            with suppress(_NotSavedError):
                entry = cached_bytes("grammar", [key], self._build)
            if self._built is not None:
                return self._built
            header, _, code = entry.partition(b"\n")
            module, dependencies = json.loads(header)
            present = _present_state(dependencies)
            if present == dependencies:
                return self._load_saved(module, dependencies, code)
            # What a grammar includes is known only once it has been read, so the entry for
            # other contents of those files is found through this one.
            key = _digest(key, json.dumps(present))

    def _load_saved(self, module: str, dependencies: dict[str, str], code: bytes) -> Compiled:
        if module not in _modules:
            # As bytes, janus would pass a list of numbers, 24 times the size.
            answer = bridge.call("load_compiled", module, code.decode("latin-1"), self._budget)
            _modules[module] = self._finished(module, dependencies, self._value(answer))
        return _modules[module]

    def _build(self) -> bytes:
        import tempfile

        module = f"grammar_{os.urandom(12).hex()}"
        with ExitStack() as stack:
            try:
                folder = tempfile.TemporaryDirectory(prefix="chrg-")
                stub = Path(stack.enter_context(folder), f"{module}.pl")
                built = self._compile(module, str(stub))
                code = stub.with_suffix(".qlf").read_bytes()
            except OSError:
                self._compile(f"{module}_unsaved", "none")
                raise _NotSavedError from None
        return json.dumps([module, built.dependencies]).encode() + b"\n" + code

    def _compile(self, module: str, stub: str) -> Compiled:
        answer = bridge.call(
            "run_build", self._data, module, stub, int(self._tracing), self._budget
        )
        files, *report = accepted(self._value(answer))
        if any(not Path(file).is_relative_to(PROLOG) for file in files) and any(
            folder == "." for _, folder, _ in self._data
        ):
            files.append(".")  # in another current folder, the same names mean other files
        self._built = _modules[module] = self._finished(module, _present_state(files), report)
        return self._built

    def _value(self, answer: list[Any]) -> Any:
        return value_of(answer, self._name, self._budget)

    def _finished(self, module: str, dependencies: dict[str, str], report: list[Any]) -> Compiled:
        printed, errors = report
        if errors:
            raise RunError(f"{self._name} raised an error while it loaded: {' '.join(errors)}")
        return Compiled(module, dependencies, printed)


class _NotSavedError(Exception):
    """The grammar is loaded, but there was nowhere to write its compiled form."""


_modules: dict[str, Compiled] = {}


def _present_state(files: Sequence[str] | dict[str, str]) -> dict[str, str]:
    return {file: os.getcwd() if file == "." else _file_digest(file) for file in files}


def _file_digest(file: str | Path) -> str:
    try:
        return hashlib.sha256(Path(file).read_bytes()).hexdigest()
    except OSError:
        return "missing"


@cache
def _system_digest() -> str:
    files = sorted([*PROLOG.rglob("*.pl"), *Path(__file__).parent.glob("*.pl")])
    return _digest(str(bridge.call("version")), str(PROLOG), *map(_file_digest, files))


def _digest(*parts: str) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(hashlib.sha256(part.encode("utf-8", "surrogatepass")).digest())
    return digest.hexdigest()

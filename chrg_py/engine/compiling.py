"""Getting sources into a Prolog module: from this process, from the cache, or by compiling.

A module lives as long as its `Compiled`, which all programs of the same sources share.
"""

import hashlib
import marshal
import os
import weakref
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

from chrg_py.engine import bridge
from chrg_py.engine.answers import value_of
from chrg_py.engine.errors import GrammarError, RunError
from chrg_py.engine.including import Files, Place
from chrg_py.engine.precompiled import fingerprint
from chrg_py.files.cache import cached_bytes

_SMALL = 100_000
_MARSHAL_VERSION = 4


class Compiled:
    """A loaded grammar.

    Attributes:
        lifetime: "temporary", or "permanent" if its module cannot be destroyed.
        dependencies: The digests of the other files that it read or looked for.
        included: The places of the files that it includes, by their short names.
        printed: What it printed as it loaded.
        warnings: File, line, rule and message of each thing that looks like a slip.
    """

    def __init__(
        self,
        module: str,
        lifetime: str,
        dependencies: dict[Place, str],
        included: dict[str, Place],
    ) -> None:
        self.module = module
        self.lifetime = lifetime
        self.dependencies = dependencies
        self.included = included
        self.printed = ""
        self.warnings: list[list[Any]] = []


_by_key: "weakref.WeakValueDictionary[str, Compiled]" = weakref.WeakValueDictionary()
_modules: "dict[str, weakref.ref[Compiled]]" = {}
_permanent: list[Compiled] = []
# A program that loads one small grammar again and again should not pay for it each time.
_recent: deque[Compiled] = deque(maxlen=4)
_reading: list[Files] = []


def load(files: Files, name: str, budget: int, tracing: bool) -> Compiled:
    """Return the module that holds the sources of `files`, which messages call `name`."""
    with reading(files):
        version = bridge.call("version")[0]
        texts = (part for source in files.texts for part in source)
        key = _digest(fingerprint(), str(version), str(tracing), *texts)
        compiled = _Loader(files, name, budget, tracing).load(key)
        files.hand_to_sources(compiled.dependencies)
    bridge.do_chores()
    return compiled


@contextmanager
def reading(files: Files) -> Iterator[None]:
    """Be the one thread that loads, and let Prolog ask for `files`."""
    with bridge.loading:
        _reading.append(files)
        try:
            yield
        finally:
            _reading.pop()


def find_file(name: str, folder: list[Any]) -> list[Any]:
    """Called by build.pl."""
    return _reading[-1].find(name, (folder[0], folder[1]))


def module_file(source: int, path: str) -> str:
    """Called by loading.pl."""
    return _reading[-1].module_file((source, path))


def accepted(result: list[Any], files: Files) -> list[Any]:
    """Return the rest of a result of build.pl, unless it is a refusal."""
    if result[0] == "refused":
        from chrg_py.engine.problem import Problem

        names = files.full_names(files.included)
        raise GrammarError(Problem(names.get(file, file), *rest) for file, *rest in result[1])
    return result[1:]


class _Loader:
    """A cache entry holds the arguments of `Compiled`, and a .qlf file."""

    def __init__(self, files: Files, name: str, budget: int, tracing: bool) -> None:
        self._files = files
        self._name = name
        self._budget = budget
        self._tracing = tracing
        self._built: Compiled | None = None

    def load(self, key: str) -> Compiled:
        while True:
            compiled, code = _by_key.get(key), None
            if compiled is None:
                with suppress(_NotSavedError):
                    entry = cached_bytes("grammar", [key], self._build)
                if self._built is not None:
                    return self._keep(key, self._built)
                *fields, code = marshal.loads(entry)
                compiled = Compiled(*fields)
            present = self._files.state(compiled.dependencies)
            if present == compiled.dependencies:
                return compiled if code is None else self._keep(key, self._restore(compiled, code))
            # What a grammar includes is known only once it has been read, so the entry for
            # other contents of those files is found through this one.
            key = _digest(key, repr(present))

    def _keep(self, key: str, compiled: Compiled) -> Compiled:
        _by_key[key] = compiled
        if compiled.lifetime == "permanent":
            _permanent.append(compiled)
        elif self._files.size() < _SMALL:
            _recent.append(compiled)
        bridge.call("release_memory")
        return compiled

    def _restore(self, compiled: Compiled, code: bytes) -> Compiled:
        module = compiled.module
        _unload(module)  # if it is still waiting for that
        with _unloaded_on_error(module):
            # As bytes, janus would pass a list of numbers, 24 times the size.
            text = code.decode("latin-1")
            answer = bridge.call("load_compiled", module, compiled.lifetime, text, self._budget)
            return self._finished(compiled, self._value(answer, compiled.included))

    def _build(self) -> bytes:
        import tempfile

        module = f"grammar_{os.urandom(12).hex()}"
        with ExitStack() as stack:
            try:
                folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="chrg-"))
            except OSError:
                self._compile(module, "none")
                raise _NotSavedError from None
            built = self._compile(module, os.path.join(folder, f"{module}.pl"))
            try:
                with open(os.path.join(folder, f"{module}.qlf"), "rb") as file:
                    code = file.read()
            except OSError:
                raise _NotSavedError from None
        fields = module, built.lifetime, built.dependencies, built.included, code
        return marshal.dumps(fields, _MARSHAL_VERSION)

    def _compile(self, module: str, stub: str) -> Compiled:
        files = self._files
        with _unloaded_on_error(module):
            answer = bridge.call(
                "run_build", files.texts, module, stub, int(self._tracing), self._budget
            )
            others, lifetime, *report = accepted(self._value(answer, files.included), files)
            compiled = Compiled(module, lifetime, files.dependencies(others), files.included)
            self._built = self._finished(compiled, report)
        return compiled

    def _value(self, answer: list[Any], included: dict[str, Place]) -> Any:
        return value_of(answer, self._name, self._budget, self._files.full_names(included))

    def _finished(self, compiled: Compiled, report: list[Any]) -> Compiled:
        compiled.printed, errors, compiled.warnings = report
        if errors:
            raise RunError(f"{self._name} raised an error while it loaded: {' '.join(errors)}")
        _modules[compiled.module] = weakref.ref(compiled, partial(_dropped, compiled.module))
        return compiled


class _NotSavedError(Exception):
    """The grammar is loaded, but there was nowhere to write its compiled form."""


@contextmanager
def _unloaded_on_error(module: str) -> Iterator[None]:
    try:
        yield
    except BaseException:
        bridge.call("unload", module)
        raise


def _dropped(module: str, _: object) -> None:
    bridge.add_chore(partial(_unload, module))


def _unload(module: str) -> None:
    if module in _modules and _modules[module]() is None:
        del _modules[module]
        bridge.call("unload", module)


def _digest(*parts: str) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(hashlib.sha256(part.encode("utf-8", "surrogatepass")).digest())
    return digest.hexdigest()

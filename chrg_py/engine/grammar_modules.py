"""Loading a grammar's sources into a Prolog module, and unloading it when it is no longer used.

A grammar is looked for in three places, the fastest first: among the modules that this process has
loaded, as compiled code in the cache, and at last by compiling it with build.pl. The key for the
first two is a digest of its sources and of the Prolog code that compiles them.

A `GrammarModule` stands for a loaded module. All `Program`s of the same sources share one, and the
module is unloaded when Python frees that object.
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
from chrg_py.engine.precompiled import fingerprint
from chrg_py.engine.source_files import FileLocation, SourceFiles
from chrg_py.files.cache import cached_bytes

# The last few small grammars stay loaded when they are dropped, so that a program which loads one
# again and again does not pay each time. Both limits are arbitrary, and only bound the memory.
_RECENT_GRAMMARS = 4
_SMALL_GRAMMAR = 100_000  # characters, with the files that it includes
_MARSHAL_VERSION = 4  # fixed, so that all the supported Pythons can read each other's entries


class GrammarModule:
    """A Prolog module that holds a compiled grammar.

    Attributes:
        name: The name of the module, which is random.
        lifetime: "temporary", or "permanent" if the module cannot be destroyed because something
            outside it, such as a thread that it starts, may still refer to it.
        dependencies: A digest of each other file that the grammar read or looked for.
        included: The location of each file that it includes, by the file's short name.
        printed: What it printed as it loaded.
        warnings: The file, line, rule and message of each likely mistake in it.
    """

    def __init__(
        self,
        name: str,
        lifetime: str,
        dependencies: dict[FileLocation, str],
        included: dict[str, FileLocation],
    ) -> None:
        self.name = name
        self.lifetime = lifetime
        self.dependencies = dependencies
        self.included = included
        self.printed = ""
        self.warnings: list[list[Any]] = []


_by_key: "weakref.WeakValueDictionary[str, GrammarModule]" = weakref.WeakValueDictionary()
# Every module that Prolog holds. A dead reference means that it is waiting to be unloaded.
_by_name: "dict[str, weakref.ref[GrammarModule]]" = {}
# These two only keep modules alive.
_permanent: list[GrammarModule] = []
_recent: deque[GrammarModule] = deque(maxlen=_RECENT_GRAMMARS)
# The files of each load in progress, the innermost last.
_served_files: list[SourceFiles] = []


def load(files: SourceFiles, name: str, budget: int, tracing: bool) -> GrammarModule:
    """Return the module that holds the sources of `files`. Messages call the grammar `name`."""
    with serving(files):
        version = bridge.call("version")[0]
        texts = (part for source in files.texts for part in source)
        key = _digest(fingerprint(), str(version), str(tracing), *texts)
        module = _Loader(files, name, budget, tracing).load(key)
        files.embed_in_sources(module.dependencies)
    bridge.run_cleanups()
    return module


@contextmanager
def serving(files: SourceFiles) -> Iterator[None]:
    """Hold the lock for loading, and meanwhile answer Prolog's requests for files from `files`."""
    with bridge.load_lock:
        _served_files.append(files)
        try:
            yield
        finally:
            _served_files.pop()


def find_file(name: str, folder: list[Any]) -> list[Any]:
    """Find a file that a grammar names. build.pl calls this; see `SourceFiles.find`."""
    return _served_files[-1].find(name, (folder[0], folder[1]))


def module_file(source: int, path: str) -> str:
    """Find a Prolog module's file. loading.pl calls this; see `SourceFiles.module_file`."""
    return _served_files[-1].module_file((source, path))


def checked_build(result: list[Any], files: SourceFiles) -> list[Any]:
    """Return the values in build.pl's result ["compiled", *values].

    Raises:
        GrammarError: If the result is ["refused", problems].
    """
    if result[0] == "refused":
        from chrg_py.engine.problem import Problem

        names = files.full_names(files.included)
        raise GrammarError(Problem(names.get(file, file), *rest) for file, *rest in result[1])
    return result[1:]


class _Loader:
    """One load of one grammar.

    A cache entry is a marshalled tuple: the arguments of `GrammarModule`, and then the contents of
    a .qlf file, which is SWI-Prolog's compiled form.
    """

    def __init__(self, files: SourceFiles, name: str, budget: int, tracing: bool) -> None:
        self._files = files
        self._name = name
        self._budget = budget
        self._tracing = tracing
        self._just_compiled: GrammarModule | None = None  # compiling a grammar also loads it

    def load(self, key: str) -> GrammarModule:
        """Return the module for the sources that have this key.

        The key cannot cover the files that a grammar includes, since those are known only once it
        has been compiled. So each module lists them with their digests. If they now have other
        contents, their present digests are added to the key, and the search starts again.
        """
        while True:
            module, code = _by_key.get(key), None
            if module is None:
                with suppress(_NotSavedError):
                    entry = cached_bytes("grammar", [key], self._make_cache_entry)
                if self._just_compiled is not None:
                    return self._register(key, self._just_compiled)
                *fields, code = marshal.loads(entry)
                module = GrammarModule(*fields)
            present = self._files.digests(module.dependencies)
            if present == module.dependencies:
                if code is None:  # it is loaded already
                    return module
                return self._register(key, self._load_code(module, code))
            key = _digest(key, repr(present))

    def _register(self, key: str, module: GrammarModule) -> GrammarModule:
        """Let later loads find a module that has just been loaded."""
        _by_key[key] = module
        if module.lifetime == "permanent":
            _permanent.append(module)
        elif self._files.size() < _SMALL_GRAMMAR:
            _recent.append(module)
        bridge.call("release_memory")
        return module

    def _load_code(self, module: GrammarModule, code: bytes) -> GrammarModule:
        """Load a module from the contents of its .qlf file."""
        _unload_if_dropped(module.name)  # an earlier load of this entry may be waiting for that
        with _unloaded_on_error(module.name):
            # janus would pass bytes as a list of numbers, 24 times the size of this text.
            text = code.decode("latin-1")
            answer = bridge.call("load_compiled", module.name, module.lifetime, text, self._budget)
            return self._finish_loading(module, self._value_of(answer, module.included))

    def _make_cache_entry(self) -> bytes:
        """Compile and load the grammar, and return its entry for the cache."""
        import tempfile

        name = f"grammar_{os.urandom(12).hex()}"
        with ExitStack() as stack:
            try:
                folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="chrg-"))
            except OSError:
                self._compile(name, "none")
                raise _NotSavedError from None
            module = self._compile(name, os.path.join(folder, f"{name}.pl"))
            try:
                with open(os.path.join(folder, f"{name}.qlf"), "rb") as file:
                    code = file.read()
            except OSError:
                raise _NotSavedError from None
        fields = name, module.lifetime, module.dependencies, module.included, code
        return marshal.dumps(fields, _MARSHAL_VERSION)

    def _compile(self, name: str, stub: str) -> GrammarModule:
        """Compile the grammar into a new module called `name`.

        Args:
            stub: A path for a scratch .pl file, beside which Prolog saves the .qlf file. With
                "none", nothing is saved.
        """
        files = self._files
        with _unloaded_on_error(name):
            answer = bridge.call(
                "run_build", files.texts, name, stub, int(self._tracing), self._budget
            )
            result = self._value_of(answer, files.included)
            read_by_prolog, lifetime, *report = checked_build(result, files)
            dependencies = files.dependencies(read_by_prolog)
            module = GrammarModule(name, lifetime, dependencies, files.included)
            self._just_compiled = self._finish_loading(module, report)
        return module

    def _value_of(self, answer: list[Any], included: dict[str, FileLocation]) -> Any:
        return value_of(answer, self._name, self._budget, self._files.full_names(included))

    def _finish_loading(self, module: GrammarModule, report: list[Any]) -> GrammarModule:
        """Take in what Prolog reported as it loaded a module, and arrange for its unloading."""
        module.printed, errors, module.warnings = report
        if errors:
            raise RunError(f"{self._name} raised an error while it loaded: {' '.join(errors)}")
        _by_name[module.name] = weakref.ref(module, partial(_on_dropped, module.name))
        return module


class _NotSavedError(Exception):
    """The grammar is loaded, but there was nowhere to write its compiled form."""


@contextmanager
def _unloaded_on_error(name: str) -> Iterator[None]:
    try:
        yield
    except BaseException:
        bridge.call("unload", name)
        raise


def _on_dropped(name: str, _reference: object) -> None:
    bridge.defer_cleanup(partial(_unload_if_dropped, name))


def _unload_if_dropped(name: str) -> None:
    """Unload a module, unless that has been done or it has been loaded again since."""
    if name in _by_name and _by_name[name]() is None:
        del _by_name[name]
        bridge.call("unload", name)


def _digest(*parts: str) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(hashlib.sha256(part.encode("utf-8", "surrogatepass")).digest())
    return digest.hexdigest()

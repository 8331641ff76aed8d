"""Starting SWI-Prolog, giving each thread an engine, and calling bridge.pl."""

import os
import sys
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from chrg_py.engine.errors import RunError
from chrg_py.errors import InputError
from chrg_py.resources import PROLOG

_EXTENSION = "janus_swi._swipl"
_janus: ModuleType | None = None
_thread = threading.local()
loading = threading.RLock()
"""Held while Prolog starts or loads code."""
_engines: "weakref.WeakSet[_Engine]" = weakref.WeakSet()
_adding_engine = threading.RLock()
_held_for_fork: "list[threading.RLock]" = []


class _Engine:
    """The Prolog engine of one thread, which ends with the thread."""

    def __init__(self, janus: ModuleType) -> None:
        self.apply: Callable[..., Any] = janus.apply_once
        self.busy = threading.RLock()
        self._detach = janus.detach_engine
        self._owner = None
        is_main = threading.current_thread() is threading.main_thread()
        with _adding_engine:
            _engines.add(self)
            janus.attach_engine()
            if not is_main:
                self._owner = threading.get_ident()
            self.apply("chrg_bridge", "prepare_thread", int(is_main))

    def __del__(self, current_thread: Callable[[], int] = threading.get_ident) -> None:
        # After a fork, and as Python ends, this runs in another thread than the engine's.
        if self._owner == current_thread():
            with suppress(Exception):
                self._detach()


def _before_fork() -> None:
    """Wait until no thread is inside Prolog, or the child would inherit Prolog's locks shut."""
    for lock in (loading, _adding_engine):
        lock.acquire()
        _held_for_fork.append(lock)
    for engine in list(_engines):
        engine.busy.acquire()
        _held_for_fork.append(engine.busy)


def _after_fork() -> None:
    held = _held_for_fork[::-1]
    _held_for_fork.clear()
    for lock in held:
        lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork, after_in_parent=_after_fork, after_in_child=_after_fork
    )


def call(predicate: str, *inputs: Any) -> Any:
    """Run `predicate(Inputs..., Out)` of bridge.pl once, and return Out."""
    try:
        engine = _thread.engine
    except AttributeError:
        engine = _thread.engine = _Engine(_janus or _started())
    try:
        with engine.busy:
            return engine.apply("chrg_bridge", predicate, *inputs)
    except SystemError:
        _clear_pending_error()
        raise InputError(
            "Prolog cannot take this input. If it is text, it holds a lone surrogate, which is "
            "no character: decode it with the right encoding."
        ) from None
    except Exception as error:
        if type(error).__name__ != "PrologError":
            raise
        message = str(error)
    # Raised out here, so that it keeps no reference into Prolog.
    raise RunError(f"Prolog reports: {message}")


def _clear_pending_error() -> None:
    """When janus cannot convert an input, it leaves an error for the next call to trip on."""
    import ctypes

    ctypes.CDLL(sys.modules[_EXTENSION].__file__).PL_clear_exception()


def check_signals() -> None:
    """Prolog calls this now and then. Entering any Python function lets signal handlers run."""


def _started() -> ModuleType:
    global _janus
    with loading:
        if _janus is None:
            janus = sys.modules.get("janus_swi") or _start_prolog()
            janus.query_once(
                "asserta(user:file_search_path(library, Library)), use_module(Bridge, [])",
                {"Library": str(PROLOG), "Bridge": str(Path(__file__).with_suffix(".pl"))},
            )
            _janus = janus
        return _janus


def _start_prolog() -> ModuleType:
    """Import janus, which starts Prolog, with arguments that janus has no way to pass."""
    from chrg_py.engine.installation import fit_to_start, prepare, setup_error

    package = find_spec("janus_swi")
    spec = package and PathFinder.find_spec(_EXTENSION, package.submodule_search_locations)
    if not (package and package.loader and spec and spec.origin):
        raise setup_error("The package janus-swi, the bridge to SWI-Prolog, is not installed.")
    home = prepare(Path(spec.origin))
    extension: Any = module_from_spec(spec)
    initialize = extension.initialize
    # Prolog keeps pointers into these strings, so they stay with the module.
    extension.options = [
        f"--home={home}",
        "-q",
        "-f",
        "none",
        "-F",
        "none",
        "--no-packs",
        "--no-tty",
    ]
    extension.initialize = lambda name, *rest: initialize(name, *extension.options, *rest)
    janus = module_from_spec(package)
    vars(janus)["_swipl"] = extension
    sys.modules.update({_EXTENSION: extension, "janus_swi": janus})
    try:
        with fit_to_start():
            package.loader.exec_module(janus)
    except Exception as error:
        del sys.modules["janus_swi"]
        raise setup_error(f"SWI-Prolog in {home} did not start: {error}") from None
    # Prolog's own garbage-collecting thread would not survive a fork.
    janus.cmd("system", "set_prolog_gc_thread", "false")
    return janus

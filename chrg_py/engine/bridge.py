"""Calling Prolog: `call` runs a predicate of bridge.pl, and starts SWI-Prolog on first use.

The calls go through janus, SWI-Prolog's interface to Python. Each Python thread gets a Prolog
engine of its own, so threads can run grammars at the same time, but only one at a time loads code.
This module also keeps Prolog usable after a fork, and frees Prolog's resources at safe moments.
"""

import os
import sys
import threading
import weakref
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from types import ModuleType
from typing import Any

from chrg_py.engine.errors import RunError
from chrg_py.engine.precompiled import ENGINE_FOLDER, INIT_FILE
from chrg_py.engine.startup import EXTENSION, start_prolog
from chrg_py.errors import InputError
from chrg_py.resources import PROLOG

library_folder = os.fspath(PROLOG)
"""Where bridge.pl finds library(chrg)."""
load_lock = threading.RLock()
"""Held while Prolog starts or loads code."""

_janus: ModuleType | None = None  # None until Prolog has started
_thread = threading.local()  # has the thread's `engine`, once it has called Prolog
_engines: "weakref.WeakSet[_Engine]" = weakref.WeakSet()
_adding_engine = threading.RLock()
_held_for_fork: "list[threading.RLock]" = []
_cleanups: deque[Callable[[], object]] = deque()


class _Engine:
    """The Prolog engine of one thread, which ends with the thread."""

    def __init__(self, janus: ModuleType) -> None:
        self.apply: Callable[..., Any] = janus.apply_once
        self.busy = threading.RLock()  # held during a call
        self._detach = janus.detach_engine
        self._owner = None  # the thread that must detach the engine; the main one never does
        is_main = threading.current_thread() is threading.main_thread()
        with _adding_engine:
            _engines.add(self)
            janus.attach_engine()
            if not is_main:
                self._owner = threading.get_ident()
            self.apply("chrg_bridge", "prepare_thread", int(is_main))

    def __del__(self, current_thread: Callable[[], int] = threading.get_ident) -> None:
        # Only its own thread can detach an engine. After a fork, and as Python ends, this runs in
        # another. `current_thread` is an argument because globals may be gone by then.
        if self._owner == current_thread():
            with suppress(Exception):
                self._detach()


def _before_fork() -> None:
    """Wait until no thread is inside Prolog, or the child would inherit locks that are held."""
    for lock in (load_lock, _adding_engine):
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
    """Run `predicate(Inputs..., Out)` of bridge.pl once in this thread, and return Out."""
    try:
        engine = _thread.engine
    except AttributeError:
        engine = _thread.engine = _Engine(_janus or _started_janus())
    try:
        with engine.busy:
            return engine.apply("chrg_bridge", predicate, *inputs)
    except SystemError:  # janus could not convert an input
        _clear_pending_error()
        raise InputError(
            "Prolog cannot take this input. If it is text, it holds a lone surrogate, which is "
            "no character: decode it with the right encoding."
        ) from None
    except Exception as error:
        if type(error).__name__ != "PrologError":
            raise
        message = str(error)
    # This is outside the handler, so that it does not keep janus's error, which refers into Prolog.
    raise RunError(f"Prolog reports: {message}")


def defer_cleanup(cleanup: Callable[[], object]) -> None:
    """Run a function that frees something in Prolog, as soon as that is safe.

    Finalisers call this, and they can run at any moment: inside a call to Prolog, in a thread that
    is ending, or while another thread loads. In those cases the next load or query runs it.
    """
    _cleanups.append(cleanup)
    engine = getattr(_thread, "engine", None)
    if engine is not None and not engine.busy._is_owned() and not sys.is_finalizing():
        run_cleanups()


def run_cleanups() -> None:
    """Run the cleanups that are waiting, unless another thread is loading."""
    if _cleanups and load_lock.acquire(blocking=False):
        try:
            while _cleanups:
                _cleanups.popleft()()
        finally:
            load_lock.release()


def _clear_pending_error() -> None:
    """Clear the exception that janus leaves in Prolog after a bad input, or the next call fails."""
    import ctypes

    library = "libswipl.dll" if sys.platform == "win32" else sys.modules[EXTENSION].__file__
    ctypes.CDLL(library).PL_clear_exception()


def check_signals() -> None:
    """Let Python's signal handlers run, as entering any function does. limits.pl calls this."""


def _started_janus() -> ModuleType:
    """Return janus with bridge.pl loaded. A Prolog that the program has started is reused."""
    global _janus
    with load_lock:
        if _janus is None:
            janus = sys.modules.get("janus_swi") or start_prolog(INIT_FILE)
            janus.cmd("user", "use_module", os.path.join(ENGINE_FOLDER, "bridge.pl"))
            _janus = janus
        return _janus

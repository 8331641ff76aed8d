"""Starting SWI-Prolog, giving each thread an engine, and calling bridge.pl."""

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
from chrg_py.engine.precompiled import ENGINE, SCRIPT
from chrg_py.engine.starting import EXTENSION, start_prolog
from chrg_py.errors import InputError
from chrg_py.resources import PROLOG

library_folder = os.fspath(PROLOG)
"""Where bridge.pl finds library(chrg)."""
_janus: ModuleType | None = None
_thread = threading.local()
loading = threading.RLock()
"""Held while Prolog starts or loads code."""
_engines: "weakref.WeakSet[_Engine]" = weakref.WeakSet()
_adding_engine = threading.RLock()
_held_for_fork: "list[threading.RLock]" = []
_chores: deque[Callable[[], object]] = deque()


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


def add_chore(chore: Callable[[], object]) -> None:
    """Have `chore` free something in Prolog, as soon as that is safe.

    Finalizers call this, and they run anywhere: inside a call, in a thread that is ending, or
    while another thread loads. Then the chore is left to the next load or query.
    """
    _chores.append(chore)
    engine = getattr(_thread, "engine", None)
    if engine is not None and not engine.busy._is_owned() and not sys.is_finalizing():
        do_chores()


def do_chores() -> None:
    """Do the chores that are waiting, unless another thread is loading."""
    if _chores and loading.acquire(blocking=False):
        try:
            while _chores:
                _chores.popleft()()
        finally:
            loading.release()


def _clear_pending_error() -> None:
    """When janus cannot convert an input, it leaves an error for the next call to trip on."""
    import ctypes

    library = "libswipl.dll" if sys.platform == "win32" else sys.modules[EXTENSION].__file__
    ctypes.CDLL(library).PL_clear_exception()


def check_signals() -> None:
    """Prolog calls this now and then. Entering any Python function lets signal handlers run."""


def _started() -> ModuleType:
    global _janus
    with loading:
        if _janus is None:
            janus = sys.modules.get("janus_swi") or start_prolog(SCRIPT)
            janus.cmd("user", "use_module", os.path.join(ENGINE, "bridge.pl"))
            _janus = janus
        return _janus

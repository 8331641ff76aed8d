"""A pool of worker processes on this machine.

Each worker is a new interpreter, because Prolog's threads do not survive a fork. It reads messages
from its standard input: first the pickled work, and then the items. For each item it writes an
outcome to its standard output. A message is its length followed by its bytes. A worker ends when
its input closes, so it ends with its parent even if the parent is killed.

`multiprocessing` is not used because its workers import the caller's main script, which then needs
a `__main__` guard. loky avoids that, but its queues need named semaphores: it cannot start where
/dev/shm is absent or read-only, as in some containers, and a killed parent leaves the semaphores
behind or a warning about them.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from queue import SimpleQueue
from threading import Thread
from typing import IO

from chrg_py.errors import ChrgError
from chrg_py.parallel.messages import perform, unpack

# The arguments are the parent's `sys.path`, so that a worker imports the same modules.
_WORKER_SCRIPT = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
# In a program that PyInstaller has frozen, `sys.executable` is the program itself. With this
# argument it acts as a worker: see integrations/pyinstaller/rthooks/serve_as_worker.py.
_WORKER_FLAG = "--chrg-py-worker"
# A start-up hook such as sitecustomize may print, so the parent skips all output up to this line.
_GREETING = b"chrg worker ready\n"
_PIPE_SIZE = 1 << 20  # bytes; by default the most that Linux allows an ordinary user
_LENGTH_BYTES = 8  # the size of the length that precedes each message


class ProcessPool:
    """Up to `size` workers, each started when the others are busy."""

    def __init__(self, work: bytes, size: int) -> None:
        self.size = size
        self._work = work
        self._workers: list[_Worker] = []

    def submit(self, item: bytes) -> Callable[[], bytes]:
        """Give an item to the worker with the least to do."""
        if len(self._workers) < self.size and all(worker.backlog() for worker in self._workers):
            self._workers.append(_Worker(self._work))
        worker = min(self._workers, key=_Worker.backlog)
        worker.send(item)
        return worker.receive

    def close(self) -> None:
        """End the workers."""
        for worker in self._workers:
            worker.stop()


class _Worker:
    """The parent's handle on one worker process.

    One thread writes the `_outgoing` queue to the process, and another reads its outcomes into
    `_incoming`, so that neither side blocks on a full pipe. None marks the end of either queue.
    """

    def __init__(self, work: bytes) -> None:
        try:
            self._process = subprocess.Popen(
                _worker_command(),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
                # In a process group of its own, a worker does not receive Ctrl-C; the parent stops
                # it. The first option does that on POSIX, and the second on Windows.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise ChrgError(f"Cannot start a worker: {error}. Use fewer jobs.") from None
        self._parent = os.getpid()
        self._outgoing: SimpleQueue[bytes | None] = SimpleQueue()
        self._incoming: SimpleQueue[bytes | None] = SimpleQueue()
        self._sent = self._answered = 0
        self._outgoing.put(work)
        Thread(target=self._write_requests, args=[self._process.stdin], daemon=True).start()
        Thread(target=self._read_outcomes, args=[self._process.stdout], daemon=True).start()

    def backlog(self) -> int:
        return self._sent - self._answered

    def send(self, item: bytes) -> None:
        self._sent += 1
        self._outgoing.put(item)

    def receive(self) -> bytes:
        """Wait for the outcome of the oldest item whose outcome has not been taken."""
        if (outcome := self._incoming.get()) is not None:
            return outcome
        status = self._process.wait()
        how = (
            f"was stopped ({signal.strsignal(-status)})" if status < 0 else f"ended with {status=}"
        )
        raise ChrgError(
            f"A worker process {how} before its work was done. If memory ran out, use fewer jobs."
        )

    def stop(self) -> None:
        # A fork of the parent inherits this object, and must not kill the worker when it exits.
        if os.getpid() == self._parent:
            self._outgoing.put(None)
            self._process.kill()
            self._process.wait()

    def _write_requests(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            _enlarge_buffer(pipe)
            for message in iter(self._outgoing.get, None):
                _write_message(pipe, message)

    def _read_outcomes(self, pipe: IO[bytes]) -> None:
        try:
            with pipe:
                _enlarge_buffer(pipe)
                for line in pipe:
                    if line.endswith(_GREETING):
                        break
                while (outcome := _read_message(pipe)) is not None:
                    self._answered += 1
                    self._incoming.put(outcome)
        finally:
            self._incoming.put(None)


def _worker_command() -> list[str]:
    if not getattr(sys, "frozen", False):
        return [sys.executable, "-c", _WORKER_SCRIPT, *map(str, sys.path)]
    if not getattr(sys, "_chrg_py_can_serve", False):
        # Each worker would run the whole program again, and start workers of its own.
        raise ChrgError(
            "This program was frozen without chrg-py's hook for PyInstaller, so it cannot start "
            "workers. Use one job, or see docs/deployment.md."
        )
    return [sys.executable, _WORKER_FLAG]


def serve() -> None:
    """Run a worker process: read the work, and then answer each item until the input closes."""
    requests, answers = sys.stdin.buffer, open(os.dup(1), "wb")  # noqa: SIM115
    # What the work prints, from Python or from Prolog, must not mix with the answers.
    os.dup2(2, 1)
    answers.write(_GREETING)
    work = _read_message(requests) or b""
    load_work = cache(lambda: unpack(work))
    with suppress(BrokenPipeError):
        while (item := _read_message(requests)) is not None:
            _write_message(answers, perform(load_work, item))
    os._exit(0)


def _write_message(pipe: IO[bytes], message: bytes) -> None:
    pipe.writelines([len(message).to_bytes(_LENGTH_BYTES), message])
    pipe.flush()


def _read_message(pipe: IO[bytes]) -> bytes | None:
    """Return the next message, or None if the other side has gone."""
    size = int.from_bytes(pipe.read(_LENGTH_BYTES))
    message = pipe.read(size)
    return message if 0 < size == len(message) else None


def _enlarge_buffer(pipe: IO[bytes]) -> None:
    """Let a large message pass through the pipe with fewer waits, where the system allows it."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_SIZE)

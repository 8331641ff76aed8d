"""Worker processes on this machine.

Each is a new interpreter, since Prolog's threads do not survive a fork. Unlike those of
`multiprocessing` they never import the caller's main script, which therefore needs no guard, and
they end with their parent even if it is killed, because their input then closes.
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

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
# Start-up hooks may print too, so the answers begin after a greeting.
_GREETING = b"chrg worker ready\n"
_PIPE_SIZE = 1 << 20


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
    """A process, and two threads that feed and drain it so that neither side waits on a pipe."""

    def __init__(self, work: bytes) -> None:
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
                # Ctrl-C reaches only the parent, which ends the workers. Windows needs the flag.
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
        Thread(target=self._feed, args=[self._process.stdin], daemon=True).start()
        Thread(target=self._drain, args=[self._process.stdout], daemon=True).start()

    def backlog(self) -> int:
        return self._sent - self._answered

    def send(self, item: bytes) -> None:
        self._sent += 1
        self._outgoing.put(item)

    def receive(self) -> bytes:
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
        if os.getpid() == self._parent:  # and not a fork of it that is ending
            self._outgoing.put(None)
            self._process.kill()
            self._process.wait()

    def _feed(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            _widen(pipe)
            for message in iter(self._outgoing.get, None):
                _write(pipe, message)

    def _drain(self, pipe: IO[bytes]) -> None:
        try:
            with pipe:
                _widen(pipe)
                for line in pipe:
                    if line.endswith(_GREETING):
                        break
                while (outcome := _read(pipe)) is not None:
                    self._answered += 1
                    self._incoming.put(outcome)
        finally:
            self._incoming.put(None)


def serve() -> None:
    """Be a worker: read the work, and then answer each item."""
    requests, answers = sys.stdin.buffer, open(os.dup(1), "wb")  # noqa: SIM115
    # What the work prints, from Python or from Prolog, must not mix with the answers.
    os.dup2(2, 1)
    answers.write(_GREETING)
    work = _read(requests) or b""
    load_work = cache(lambda: unpack(work))
    with suppress(BrokenPipeError):
        while (item := _read(requests)) is not None:
            _write(answers, perform(load_work, item))
    os._exit(0)


def _write(pipe: IO[bytes], message: bytes) -> None:
    pipe.writelines([len(message).to_bytes(8), message])
    pipe.flush()


def _read(pipe: IO[bytes]) -> bytes | None:
    """Return the next message, or None if the other side has gone."""
    size = int.from_bytes(pipe.read(8))
    message = pipe.read(size)
    return message if 0 < size == len(message) else None


def _widen(pipe: IO[bytes]) -> None:
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_SIZE)

"""A pool whose workers are those of a Dask cluster.

The pickled work is stored on the cluster once, and each item becomes a Dask task that depends on
it. Dask is imported only when a pool connects.
"""

import logging
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import lru_cache, partial
from importlib.metadata import version
from threading import Lock
from typing import Any
from uuid import uuid4

from chrg_py.errors import ChrgError
from chrg_py.parallel.messages import perform, unpack

SECONDS_TO_CONNECT = 10.0
SECONDS_WITHOUT_WORKERS = 60.0

_loading = Lock()
_client_log = logging.getLogger("distributed.client")


class ClusterPool:
    """A connection to a scheduler. If a worker is lost, Dask repeats its items on another."""

    def __init__(self, work: bytes, address: str) -> None:
        self._address = address
        self._client = _connect(address)
        self._task = _make_task(installed_version())
        self.size = 1  # the most worker threads that the cluster has been seen to have
        _client_log.addFilter(self._should_log)
        try:
            self._count_threads()
            # The work is stored as the result of a trivial task, which Dask can run again if its
            # worker dies. Data stored with `scatter` would be lost.
            self._work = self._submit_task(bytes, work, "chrg-work")
        except BaseException:
            self.close()
            raise

    def submit(self, item: bytes) -> Callable[[], bytes]:
        """Give an item to the cluster."""
        return partial(
            self._wait, self._submit_task(partial(self._task, item), self._work, "chrg-item")
        )

    def close(self) -> None:
        """Disconnect, which makes the scheduler drop the items in progress."""
        with suppress(OSError):
            self._client.close(timeout=2)
        _client_log.removeFilter(self._should_log)

    def _should_log(self, record: logging.LogRecord) -> bool:
        """Hide the tracebacks that Dask logs for a lost connection; this class raises an error."""
        return record.levelno < logging.ERROR

    def _submit_task(self, function: Callable[[Any], bytes], argument: object, name: str) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            try:
                return self._client.submit(function, argument, key=f"{name}-{uuid4().hex}")
            except Exception as error:
                raise self._connection_lost() from error

    def _wait(self, future: Any) -> bytes:
        """Wait for an outcome, checking every second that the cluster still has workers."""
        from distributed import KilledWorker

        last_seen = time.monotonic()
        while True:
            try:
                outcome: bytes = future.result(timeout=1)
                return outcome
            except TimeoutError:
                pass
            except (CancelledError, OSError) as error:
                raise self._connection_lost() from error
            except ImportError as error:
                raise ChrgError(
                    f"A worker of {self._address} cannot do the work: {error}"
                ) from None
            except KilledWorker:
                raise ChrgError(
                    f"Several workers of {self._address} died on the same part of the input. "
                    "See their logs; they may need more memory."
                ) from None
            if self._count_threads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > SECONDS_WITHOUT_WORKERS:
                raise ChrgError(
                    f"The Dask scheduler at {self._address} has no workers. "
                    f"Start some with: dask worker {self._address}"
                )

    def _count_threads(self) -> int:
        """Return the number of worker threads in the cluster, and raise `size` to it."""
        try:
            threads = sum(self._client.nthreads().values())
        except Exception as error:
            raise self._connection_lost() from error
        self.size = max(self.size, threads)
        return int(threads)

    def _connection_lost(self) -> ChrgError:
        return ChrgError(f"The connection to the Dask scheduler at {self._address} was lost.")


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise ChrgError("A scheduler needs Dask: pip install 'chrg-py[dask]'") from None
    # Given no address, Dask would start a cluster of its own.
    if not isinstance(address, str) or not address.strip():
        raise ChrgError("The scheduler's address is missing. Give one such as tcp://HOST:8786.")
    client: Any = distributed.Client
    try:
        return client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except Exception as error:
        raise ChrgError(
            f"Cannot reach a Dask scheduler at {address}: {error}. Check that it runs, and that "
            "the address has the form tcp://HOST:8786."
        ) from None


def _make_task(wanted: str) -> Callable[[bytes, bytes], bytes]:
    """Return the function that a worker runs on each item. It requires chrg-py version `wanted`.

    Dask pickles a nested function with its code, not by its name. So the scheduler needs no
    chrg-py, and a worker that lacks it can say so.
    """

    def task(item: bytes, work: bytes) -> bytes:
        remedy = f"Install chrg-py {wanted} on every worker."
        try:
            from chrg_py.parallel.cluster import installed_version, perform_cached
        except ImportError as error:
            raise ImportError(f"{error}. {remedy}") from None
        if installed_version() != wanted:
            raise ImportError(f"It has chrg-py {installed_version()}. {remedy}")
        return perform_cached(work, item)

    return task


@lru_cache(maxsize=1)
def installed_version() -> str:
    """Return the version of this chrg-py. Another version might cut differently."""
    return version("chrg-py")


def perform_cached(work: bytes, item: bytes) -> bytes:
    """Answer an item on a worker, whose threads share one copy of the work."""

    def load_work() -> Any:
        with _loading:
            return _unpack_once(work)

    return perform(load_work, item)


_unpack_once = lru_cache(maxsize=2)(unpack)

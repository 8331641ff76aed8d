"""A lazy parallel `map` that keeps a bounded number of items in progress, and keeps their order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import Any, Protocol, TypeVar

from chrg_py.errors import InputError
from chrg_py.parallel.messages import pack, unpack_outcome

Item = TypeVar("Item")
Result = TypeVar("Result")

# Enough that a worker never waits for its next item, even behind a slow one.
_ITEMS_PER_WORKER = 4


class Pool(Protocol):
    """Workers that all run the same function. Items and outcomes are pickled (see messages.py)."""

    size: int

    def submit(self, item: bytes) -> Callable[[], bytes]:
        """Start on an item, and return a function that waits for its outcome."""

    def close(self) -> None:
        """Abandon the items in progress, and free the workers."""


def map_in_order(
    work: Callable[[Item], Result],
    items: Iterable[Item],
    jobs: int = 1,
    scheduler: str | None = None,
) -> Iterator[Result]:
    """Yield `work(item)` for each item, lazily and in order.

    An error of `work` or of `items` is raised in its turn, after the results before it.

    Args:
        work: Pickled once and sent once to each worker. It must not be defined in `__main__`.
        items: Read in the caller's thread, a few ahead of the results.
        jobs: The number of worker processes. With 1 the work is done in this process.
        scheduler: The address of a Dask scheduler, whose workers then do the work.
    """
    if jobs < 1:
        raise InputError(f"jobs must be 1 or more, not {jobs}.")
    if jobs == 1 and scheduler is None:
        return map(work, items)
    return _map_in_pool(work, iter(items), jobs, scheduler)


def _open_pool(work: bytes, jobs: int, scheduler: str | None) -> Pool:
    if scheduler is None:
        from chrg_py.parallel.processes import ProcessPool

        return ProcessPool(work, jobs)
    from chrg_py.parallel.cluster import ClusterPool

    return ClusterPool(work, scheduler)


def _map_in_pool(
    work: Callable[[Any], Any], items: Iterator[Any], jobs: int, scheduler: str | None
) -> Iterator[Any]:
    failure = None
    waiting: deque[Callable[[], bytes]] = deque()
    with closing(_open_pool(pack(work), jobs, scheduler)) as pool:
        while True:
            try:
                item = pack(next(items))
            except StopIteration:
                break
            except Exception as error:
                failure = error
                break
            waiting.append(pool.submit(item))
            if len(waiting) >= _ITEMS_PER_WORKER * pool.size:
                yield unpack_outcome(waiting.popleft()())
        while waiting:
            yield unpack_outcome(waiting.popleft()())
    if failure:
        raise failure

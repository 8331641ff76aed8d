"""Memory that dropped grammars and segmenters leave behind, and the bridge's cost for a call.

python benchmarks/tenants.py [COUNT]
"""

import gc
import os
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil

from chrg_py import Grammar, Segmenter
from chrg_py.engine import Program, Source

_WARM_UP = 20


def use_grammar(number: int) -> None:
    """Load a grammar that no other number gives, parse, and drop it."""
    name = f"name{number}"
    text = f":- chrg_symbols {name}/1, pair/0. [X] ::> {name}(X). {name}(a), {name}(_) ::> pair."
    Grammar.from_source(text).parse("abc")


def use_segmenter(number: int) -> None:
    """Do the same with a segmenter that has rules of its own."""
    first, second = chr(0x4E00 + number), chr(0x5E00 + number)
    Segmenter(rules=f"[{first},{second}] ::> join.").cut(f"他说{first}{second}很好")


def megabytes_left(use: Callable[[int], None], first: int, count: int, threads: int) -> float:
    """Return by how much the process grows, once it has everything else loaded."""
    with ThreadPoolExecutor(threads) as pool:
        each = map if threads == 1 else pool.map
        list(each(use, range(first, first + _WARM_UP)))
        before = _resident()
        list(each(use, range(first + _WARM_UP, first + _WARM_UP + count)))
        return _resident() - before


def microseconds_for_a_call() -> tuple[float, float]:
    """Return the time of `Program.call` and of janus alone, for a predicate that does nothing."""
    program = Program.load([Source("echo", "choose(_, _, _, _, [2, 3]).")])
    inputs = [0, 0, 1, 2], [1, 2, 2, 3], [1, 5, 1, 1], 3
    calls = [
        partial(program.call, "choose", *inputs),
        partial(sys.modules["janus_swi"].apply_once, program.module, "choose", *inputs),
    ]
    rounds = [[_microseconds(call) for call in calls] for _ in range(50)]
    ours, bare = map(min, zip(*rounds, strict=True))
    return ours, bare


def _microseconds(call: Callable[[], object]) -> float:
    start = time.thread_time()
    for _ in range(1000):
        call()
    return (time.thread_time() - start) * 1000


def _resident() -> float:
    gc.collect()
    return float(psutil.Process().memory_info().rss / 1e6)


def main() -> None:
    """Print the figures."""
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    with tempfile.TemporaryDirectory() as cache:
        os.environ["CHRG_CACHE_DIR"] = cache
        print("A call: {:.1f} µs, and {:.1f} µs in janus alone".format(*microseconds_for_a_call()))
        cases = [(use_grammar, 1), (use_grammar, 4), (use_segmenter, 1), (use_segmenter, 4)]
        for place, (use, threads) in enumerate(cases):
            left = megabytes_left(use, place * (count + _WARM_UP), count, threads)
            kind = use.__name__.removeprefix("use_")
            print(f"{count} {kind}s on {threads} thread(s) leave {left:.1f} MB", flush=True)


if __name__ == "__main__":
    main()

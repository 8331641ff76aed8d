import itertools
import math
import operator
import os
import signal
import subprocess
import sys
from functools import partial

import psutil
import pytest

from chrg_py import ChrgError
from chrg_py.files import read_text
from chrg_py.parallel import map_in_order


def test_results_keep_their_order_whatever_their_size():
    sizes = [3_000_000, 1, 0, 2_000_000, *range(50)]
    assert list(map(len, map_in_order(bytes, sizes, jobs=3))) == sizes


def test_an_endless_input_is_read_only_a_little_ahead_and_workers_end_with_the_loop():
    numbers = itertools.count()
    results = map_in_order(operator.call, (os.getpid for _ in numbers), jobs=2)
    workers = set(itertools.islice(results, 20))
    results.close()
    assert next(numbers) < 30 and len(workers) == 2
    assert not any(map(psutil.pid_exists, workers))


def test_the_work_is_sent_once_and_keeps_its_state():
    assert max(map_in_order(partial(next, iter(range(99))), [None] * 20, jobs=2)) >= 9


def test_what_work_prints_does_no_harm():
    assert list(map_in_order(partial(print, flush=True), "abc", jobs=2)) == [None] * 3


def test_errors_keep_their_type_and_their_order():
    results = map_in_order(math.sqrt, [4, -1, 9], jobs=2)
    assert next(results) == 2
    with pytest.raises(ValueError, match="In a worker"):
        next(results)
    with pytest.raises(ChrgError, match=r"^absent: There is no such file[^\n]*$"):
        list(map_in_order(read_text, ["absent"], jobs=2))


def test_the_items_before_a_bad_one_are_answered():
    results = map_in_order(abs, map(int, ["-1", "-2", "x"]), jobs=2)
    assert [next(results), next(results)] == [1, 2]
    with pytest.raises(ValueError):
        next(results)


@pytest.mark.parametrize(("work", "item"), [(os._exit, 3), (signal.raise_signal, signal.SIGKILL)])
def test_a_dead_worker_is_an_error(work, item):
    with pytest.raises(ChrgError, match="before its work was done"):
        list(map_in_order(work, [item] * 30, jobs=2))


def test_work_that_cannot_be_pickled():
    with pytest.raises(ChrgError, match="cannot be sent"):
        list(map_in_order(lambda item: item, [1], jobs=2))


def test_a_script_needs_no_main_guard_but_cannot_send_its_own_functions(tmp_path):
    (tmp_path / "script.py").write_text(
        "from chrg_py.parallel import map_in_order\n"
        "print(list(map_in_order(abs, [-1, -2], jobs=2)))\n"
        "def own(item): pass\n"
        "list(map_in_order(own, [1], jobs=2))\n"
    )
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert done.stdout == "[1, 2]\n" and "not in the main script" in done.stderr


def test_workers_do_not_outlive_a_killed_parent():
    script = (
        "import itertools, operator, os; from chrg_py.parallel import map_in_order\n"
        "for _ in map_in_order(operator.call, itertools.repeat(os.getpid), jobs=2):\n"
        "    os.kill(os.getpid(), 9)"
    )
    # The workers share the parent's standard error, so it closes only when they have ended.
    done = subprocess.run([sys.executable, "-c", script], stderr=subprocess.PIPE, timeout=30)
    assert (done.returncode, done.stderr) == (-9, b"")

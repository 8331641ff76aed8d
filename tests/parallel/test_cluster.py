"""A real Dask scheduler and real worker processes, on loopback."""

import json
import os
import random
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from chrg_py import ChrgError
from chrg_py.files import read_text
from chrg_py.parallel import cluster, map_in_order

distributed = pytest.importorskip("distributed")

BIN = Path(sys.executable).parent
PHRASES = ["请检查恒温阀芯", "医生建议病人休息", "第13号线通车了", "研究生命的起源", "，", "。\n"]
IMPATIENT_CHRG = (
    "from chrg_py import cli; from chrg_py.parallel import cluster; "
    "cluster.SECONDS_TO_CONNECT = 3; cli.main()"
)
ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    """A scheduler and its workers. They run in their own folder, without the user's files."""

    def __init__(self, folder, stack):
        self.folder, self.stack, self.workers = folder, stack, []
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", "address")
        self.address = wait_for(lambda: json.loads((folder / "address").read_text())["address"])
        self.client = stack.enter_context(distributed.Client(self.address, set_as_default=False))

    def start(self, *arguments):
        command = [BIN / "dask", *arguments, *ON_LOOPBACK]
        process = subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL)
        self.stack.callback(process.wait)
        self.stack.callback(process.kill)
        return process

    def keep_workers(self, count):
        wait_for(lambda: len(self.client.nthreads()) == len(self.workers))
        while len(self.workers) < count:
            options = ["--no-nanny", "--nthreads", "2", "--local-directory", "."]
            self.workers.append(self.start("worker", self.address, *options))
        wait_for(lambda: len(self.client.nthreads()) == count)

    def kill_the_worker_that_holds_most(self):
        held = self.client.run(lambda dask_worker: (len(dask_worker.data), os.getpid()))
        (worker,) = (worker for worker in self.workers if worker.pid == max(held.values())[1])
        worker.kill()
        self.workers.remove(worker)

    def items_held(self):
        return sum(key.startswith("chrg-item") for key in self.client.who_has())


def wait_for(condition):
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        try:
            if found := condition():
                return found
        except (FileNotFoundError, ValueError):
            pass
        time.sleep(0.05)
    pytest.fail("The cluster did not get there in time.")


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


def test_a_scheduler_without_workers(dask, monkeypatch):
    monkeypatch.setattr(cluster, "SECONDS_WITHOUT_WORKERS", 0)
    if dask.workers:
        pytest.skip("must run before workers are started")
    with pytest.raises(ChrgError, match="has no workers"):
        list(map_in_order(abs, [1], scheduler=dask.address))


@pytest.mark.parametrize(
    "command", ["segment --pos --user-dict words.txt --rules fix.chrg", "chunks count"]
)
def test_results_equal_local_ones_though_a_worker_is_killed(dask, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    Path("words.txt").write_text("恒温阀芯 5 nz\n", "utf-8")
    Path("fix.chrg").write_text("[第], number, [号,线] ::> join.\n", "utf-8")
    size = 15_000 if command.startswith("segment") else 80_000
    half = "".join(random.Random(1).choices(PHRASES, k=size)).encode()
    chrg = [BIN / "chrg", *command.split(), "-"]
    subprocess.run([*chrg, "-o", "local"], input=half * 2, check=True)

    dask.keep_workers(2)
    remote = [*chrg, "-o", "remote", "--scheduler", dask.address]
    with subprocess.Popen(remote, stdin=subprocess.PIPE) as process:
        process.stdin.write(half)
        wait_for(dask.items_held)
        dask.kill_the_worker_that_holds_most()
        process.communicate(half, timeout=180)
    assert process.returncode == 0
    assert Path("remote").read_bytes() == Path("local").read_bytes()


def test_errors_come_back_and_versions_must_agree(dask, monkeypatch):
    dask.keep_workers(max(len(dask.workers), 1))
    with pytest.raises(ChrgError, match=r"^absent: There is no such file"):
        list(map_in_order(read_text, ["absent"], scheduler=dask.address))
    monkeypatch.setattr(cluster, "installed_version", lambda: "0.0")
    with pytest.raises(ChrgError, match=r"Install chrg-py 0\.0 on every worker"):
        list(map_in_order(abs, [1], scheduler=dask.address))


def test_a_scheduler_that_dies_midway(tmp_path):
    with ExitStack() as stack:
        doomed = Cluster(tmp_path, stack)
        command = [sys.executable, "-c", IMPATIENT_CHRG, "segment", "--text", "好"]
        command += ["--scheduler", doomed.address]
        process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        wait_for(
            lambda: doomed.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))
        )
        doomed.client.close()
        doomed.scheduler.kill()
        message = f"Error: The connection to the Dask scheduler at {doomed.address} was lost.\n"
        assert (process.communicate(timeout=60)[1], process.returncode) == (message, 1)


def test_a_scheduler_that_cannot_be_reached(monkeypatch):
    monkeypatch.setattr(cluster, "SECONDS_TO_CONNECT", 0.3)
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{not_listening.getsockname()[1]}"
        with pytest.raises(ChrgError, match=f"Cannot reach a Dask scheduler at {address}"):
            list(map_in_order(abs, [1], scheduler=address))


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ChrgError, match=r"chrg-py\[dask\]"):
        list(map_in_order(abs, [1], scheduler="unused"))

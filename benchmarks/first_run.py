"""The CPU time of the very first run after installing, beside jieba's.

    python benchmarks/first_run.py

Each run has empty folders for its cache and its temporary files.
"""

import os
import subprocess
import sys
from statistics import median
from tempfile import TemporaryDirectory

TEXT = "李明确实在考虑将来的事"


def first_run(*arguments: str) -> float:
    with TemporaryDirectory() as folder:
        before = os.times()
        subprocess.run(
            [sys.executable, "-P", *arguments],
            env=os.environ | {"CHRG_CACHE_DIR": folder, "TMPDIR": folder},
            capture_output=True,
            check=True,
        )
        after = os.times()
    return sum(after[2:4]) - sum(before[2:4])


RUNS = {
    "jieba.lcut": ("-c", f"import jieba; jieba.lcut({TEXT!r})"),
    "chrg_py.cut": ("-c", f"import chrg_py; chrg_py.cut({TEXT!r})"),
    "chrg segment": ("-m", "chrg_py", "segment", "--text", TEXT),
}
rounds = [[first_run(*arguments) for arguments in RUNS.values()] for _ in range(5)]
seconds = [median(times) for times in zip(*rounds, strict=True)]
for name, time in zip(RUNS, seconds, strict=True):
    print(f"{name:14}{time:6.2f} s{time / seconds[0]:6.2f} of jieba's")

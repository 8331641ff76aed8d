"""The scripts in examples/paper/ give the results that Christiansen and Li (2011) report."""

import os
import subprocess
import sys
from pathlib import Path

PAPER = Path(__file__).parents[2] / "examples" / "paper"


def printed_by(*command):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path}
    return subprocess.check_output(command, env=environment, encoding="utf-8").splitlines()


def test_the_python_walkthrough():
    assert [
        line for line in printed_by("python", PAPER / "walkthrough.py") if not line.isascii()
    ] == [
        "中华人民共和国 中央人民政府",
        "李 明确 实在 考虑 将来的 事",
        "李明 确实 在 考虑 将来的 事",
        "李明确实在 考虑 将来的 事",
    ]


def test_the_shell_walkthrough():
    lines = printed_by(PAPER / "walkthrough.sh")
    assert [line for line in lines if " " not in line] == [
        "segmentation(0,13,[中华人民共和国,中央人民政府])",
        "segmentation(0,11,[李,明确,实在,考虑,将来的,事])",
        *["maxap(0,5)", "maxap(5,7)", "maxap(7,10)", "maxap(10,11)"],
        "[中央,政府]",
    ]

import os
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = """
eval "$(_CHRG_COMPLETE=bash_source chrg)"
COMP_WORDS=(chrg "$@") COMP_CWORD=$#
$(complete -p chrg | awk '{print $(NF-1)}') chrg
echo "${COMPREPLY[*]}"
"""


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("e", "explain evaluate"),
        ("chunks co", "count"),
        ("segment --us", "--user-dict"),
        ("segment --method b", "best backward bidirectional"),
    ],
)
def test_bash_completes(typed, offered, monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    printed = subprocess.check_output(["bash", "-c", SCRIPT, "bash", *typed.split()], text=True)
    assert printed.strip() == offered

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from chrg_py.engine import bridge
from chrg_py.resources import PROLOG


@pytest.fixture(scope="session")
def swipl():
    """Run the SWI-Prolog that janus uses, in the C locale, and return all that it prints."""
    home = Path(bridge.call("version")[1])
    candidates = [folder / "bin" / "swipl" for folder in (home, *home.parents[2:3])]
    executable = next(filter(Path.is_file, candidates), None) or shutil.which("swipl")

    def run(*arguments, library=PROLOG, status=0):
        options = ["-q", "-f", "none", "--no-packs", "--on-warning=status", "-t", "halt"]
        finished = subprocess.run(
            [executable, *options, *(["-p", f"library={library}"] if library else []), *arguments],
            env={**os.environ, "LC_ALL": "C"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=120,
        )
        assert finished.returncode == status, finished.stdout
        return finished.stdout

    return run

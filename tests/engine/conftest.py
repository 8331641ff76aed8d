import os
import subprocess
import sys
from textwrap import dedent

import pytest


@pytest.fixture
def python(tmp_path):
    """Run a script in a new process with a cache of its own, and return all that it prints."""

    def run(script, **environment):
        finished = subprocess.run(
            [sys.executable, "-c", dedent(script)],
            env={**os.environ, "CHRG_CACHE_DIR": str(tmp_path / "cache"), **environment},
            cwd=tmp_path,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=120,
        )
        assert finished.returncode == 0, finished.stdout
        return finished.stdout.strip()

    return run

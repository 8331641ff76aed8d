"""Checks a fresh installation. `in-chroots` runs this as a user with a read-only home."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

FILL_CACHE = Path(__file__).parents[2] / "building" / "fill_cache.py"
CHRG = Path(sys.executable).with_name("chrg")


def run(*command, **environment):
    """Return what the command prints. It must succeed, with nothing on standard error."""
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return done.stdout.strip()


assert os.geteuid() != 0 and not os.access(Path.home(), os.W_OK)
assert not shutil.which("swipl") and not find_spec("jieba")

assert run(CHRG, "segment", "--text", "電視台播放了3.5小時") == "電視台 播放 了 3.5 小時"
rule = "[从] -\\ [马,上] ::> split."
with TemporaryDirectory() as folder:
    Path(folder, "fix.chrg").write_text(rule, "utf-8")
    options = ["--rules", f"{folder}/fix.chrg", "--text", "他从马上下来"]
    assert run(CHRG, "segment", *options, LC_ALL="C") == "他 从 马 上 下来"
    assert run(CHRG, "segment", "--jobs", "2", *options) == "他 从 马 上 下来"

with TemporaryDirectory() as folder:
    run(sys.executable, "-P", FILL_CACHE, CHRG_CACHE_DIR=folder)
    assert not os.listdir(folder), f"These were not shipped: {os.listdir(folder)}"

licenses = Path(find_spec("chrg_py").origin).parent / "_bundled" / "licenses"
for name in "swi-prolog", "janus-swi", "jieba", "libgmp10", "libtinfo6", "LGPL-3":
    assert "Copyright" in (licenses / f"{name}.txt").read_text("utf-8")
print("first use: passed")

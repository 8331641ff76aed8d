"""The build. It works in place, so a checkout, an sdist and a wheel all get the same files."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUNDLED = ROOT / "chrg_py" / "_bundled"
SCRATCH = ROOT / "build"

"""The build that pip runs. It starts in hook.py.

Everything is built inside the source tree, so an editable checkout and a wheel get the same files.
The subfolder default_model/ is separate: it trains the shipped model, and pip never runs it.
"""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUNDLED = ROOT / "chrg_py" / "_bundled"  # third-party files and the shipped cache
SCRATCH = ROOT / "build"  # intermediate files

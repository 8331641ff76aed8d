"""The hatchling build hook, which runs before a wheel is packed or a checkout is installed.

It bundles third-party files (bundle.py), compiles the kernel (compiling.py), and fills the cache
that is shipped (fill_cache.py).
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

sys.path.insert(0, str(Path(__file__).parent.parent))  # hatchling loads this file by its path

from building import BUNDLED, ROOT, SCRATCH, prolog


class Hook(BuildHookInterface):  # type: ignore[type-arg]
    def dependencies(self) -> list[str]:
        # This method is called first. Checking for SWI-Prolog here gives the user our advice before
        # pip fails to build janus-swi without it.
        prolog.chosen_swipl()
        return []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        from building import bundle, compiling

        bundle.bundle(self.config["janus"])
        compiling.compile_kernel()
        SCRATCH.mkdir(exist_ok=True)
        is_editable = version == "editable"
        # A checkout whose code is broken must still install, so that its tests can run.
        _fill_cache(must_work=not is_editable)
        extra_files = build_data["force_include_editable" if is_editable else "force_include"]
        if not is_editable:
            extra_files.update(_uncompressed_model())
        platform = re.sub("[-.]", "_", sysconfig.get_platform())
        build_data.update(pure_python=False, tag=f"cp311-abi3-{platform}")
        # `spacy package` needs top_level.txt to list chrg-py as a requirement, and hatchling does
        # not write that file.
        (SCRATCH / "top_level.txt").write_text("chrg_py\n")
        target = f"chrg_py-{self.metadata.version}.dist-info/top_level.txt"
        extra_files[str(SCRATCH / "top_level.txt")] = target


def _fill_cache(must_work: bool) -> None:
    cache = BUNDLED / "cache"
    shutil.rmtree(cache, ignore_errors=True)
    subprocess.run(
        [sys.executable, "-m", "building.fill_cache"],
        cwd=ROOT,
        env={**os.environ, "CHRG_CACHE_DIR": str(cache)},
        check=must_work,
    )


def _uncompressed_model() -> dict[str, str]:
    """Write the default model uncompressed, and return `{that file: its path in the wheel}`.

    The repository keeps the model compressed, and it is decompressed into the cache so that it can
    be memory-mapped. A wheel is compressed anyway, so it ships the uncompressed model instead of
    holding the same weights twice.
    """
    from chrg_py.files.arrays import read_arrays, write_arrays
    from chrg_py.segmenter.model import layout
    from chrg_py.segmenter.model.model_file import DEFAULT_PATH

    metadata, arrays, version = read_arrays(DEFAULT_PATH, layout.KIND, layout.VERSION)
    write_arrays(SCRATCH / DEFAULT_PATH.name, layout.KIND, version, metadata, arrays)
    for entry in BUNDLED.glob("cache/default-model-*"):
        entry.unlink()
    return {str(SCRATCH / DEFAULT_PATH.name): DEFAULT_PATH.relative_to(ROOT).as_posix()}

"""What hatchling does before it packs a wheel, or installs a checkout as editable."""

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
        # This runs first, so our message comes before that of pip's attempt to build janus.
        prolog.chosen_swipl()
        return []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        from building import bundle, compiling

        bundle.bundle(self.config["janus"])
        compiling.compile_kernel()
        # A checkout whose code is broken must still install, so that its tests can run.
        _fill_cache(must_work=version != "editable")
        platform = re.sub("[-.]", "_", sysconfig.get_platform())
        build_data.update(pure_python=False, tag=f"cp311-abi3-{platform}")
        # By this file, which hatchling does not write, `spacy package` knows to require us.
        SCRATCH.mkdir(exist_ok=True)
        (SCRATCH / "top_level.txt").write_text("chrg_py\n")
        target = f"chrg_py-{self.metadata.version}.dist-info/top_level.txt"
        files = "force_include_editable" if version == "editable" else "force_include"
        build_data[files][str(SCRATCH / "top_level.txt")] = target


def _fill_cache(must_work: bool) -> None:
    cache = BUNDLED / "cache"
    shutil.rmtree(cache, ignore_errors=True)
    subprocess.run(
        [sys.executable, "-m", "building.rehearsal"],
        cwd=ROOT,
        env={**os.environ, "CHRG_CACHE_DIR": str(cache)},
        check=must_work,
    )

"""Starts SWI-Prolog."""

import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from chrg_py.engine.installation import fit_to_start, prepare, setup_error

EXTENSION = "janus_swi._swipl"


def start_prolog() -> ModuleType:
    """Import janus, which starts Prolog, with arguments that janus has no way to pass."""
    package = find_spec("janus_swi")
    spec = package and PathFinder.find_spec(EXTENSION, package.submodule_search_locations)
    if not (package and package.loader and spec and spec.origin):
        raise setup_error("The package janus-swi, the bridge to SWI-Prolog, is not installed.")
    home = prepare(Path(spec.origin))
    extension: Any = module_from_spec(spec)
    initialize = extension.initialize
    # Prolog keeps pointers into these strings, so they stay with the module.
    extension.options = [
        f"--home={home}",
        "-q",
        "-f",
        "none",
        "-F",
        "none",
        "--no-packs",
        "--no-tty",
    ]
    extension.initialize = lambda name, *rest: initialize(name, *extension.options, *rest)
    janus = module_from_spec(package)
    vars(janus)["_swipl"] = extension
    sys.modules.update({EXTENSION: extension, "janus_swi": janus})
    try:
        with fit_to_start():
            package.loader.exec_module(janus)
    except Exception as error:
        del sys.modules["janus_swi"]
        raise setup_error(f"SWI-Prolog in {home} did not start: {error}") from None
    # Prolog's own garbage-collecting thread would not survive a fork.
    janus.cmd("system", "set_prolog_gc_thread", "false")
    return janus

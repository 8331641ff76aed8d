"""Keeps users' pickles loadable when modules move.

A pickle records each class and function by module and name. So everything that a public call
returns or raises is recorded under its public package, as `chrg_py.Explanation`, and not under the
module that defines it. `stable_name` arranges that.

Earlier releases recorded some by their defining module. When such a module moves, its old name goes
into `_FORMER_MODULES`. tests/test_pickles.py opens the pickles of each release, and fails if a name
is missing here.
"""

import sys
from types import ModuleType
from typing import Any, TypeVar

Definition = TypeVar("Definition")

_PUBLIC_SUBPACKAGES = ("chrg_py.chunks", "chrg_py.jieba")
# The modules that released pickles name and that no longer exist, with any packages above them that
# are gone too. What they held is found in `chrg_py`.
_FORMER_MODULES = (
    "chrg_py.corrections",
    "chrg_py.corrections.learning",
    "chrg_py.explain",
    "chrg_py.explain.explanation",
    "chrg_py.explain.rivals",
    "chrg_py.segmenter.explain.rivals",
    "chrg_py.support",
    "chrg_py.support.files",
    "chrg_py.support.files.signatures",
)
_FORMER_NAMES = {"NotText": "InputError"}


def stable_name(definition: Definition) -> Definition:
    """Make a class or function pickle under its public package, which must export it."""
    module = definition.__module__
    definition.__module__ = next(filter(module.startswith, _PUBLIC_SUBPACKAGES), "chrg_py")
    return definition


def add_former_modules() -> None:
    """Put a stand-in for each former module into `sys.modules`, where `pickle` looks for it."""
    for name in _FORMER_MODULES:
        sys.modules[name] = _FormerModule(name)


class _FormerModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # tools ask every module for `__file__` and the like
            raise AttributeError(name)
        return getattr(sys.modules["chrg_py"], _FORMER_NAMES.get(name, name))

"""Makes `jieba` and `jieba_fast` other names for this package, in the whole process.

Each of their modules is the very object that has our name: `jieba.posseg` is
`chrg_py.jieba.posseg`. So no module is run twice, and there is one dictionary.
"""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

from chrg_py.jieba.importing import PACKAGE

_ALIASES = ("jieba", "jieba_fast")


def install_aliases() -> None:
    """Take over both names, and warn if a real package of either name has been imported."""
    ours = sys.modules[PACKAGE]
    if _AliasImporter not in sys.meta_path:
        sys.meta_path.insert(0, _AliasImporter)
    replaced = [alias for alias in _ALIASES if sys.modules.get(alias) not in (None, ours)]
    for alias in _ALIASES:
        if sys.modules.get(alias) is not ours:
            for name in _loaded_submodules(alias):
                sys.modules.pop(name, None)
            sys.modules[alias] = ours
    if replaced:
        warnings.warn(
            f"The real {' and '.join(replaced)} was imported before install(), and the modules "
            "that imported it keep it. Call install() before you import them.",
            stacklevel=3,
        )


class _AliasImporter:
    """The finder and loader that answers an import under an alias with our own module."""

    @classmethod
    def find_spec(
        cls, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        alias = name.partition(".")[0]
        if alias not in _ALIASES or not (own := find_spec(PACKAGE + name.removeprefix(alias))):
            return None
        spec = ModuleSpec(name, cls, origin=own.origin, loader_state=own)  # type: ignore[arg-type]
        spec.submodule_search_locations = own.submodule_search_locations
        return spec

    @staticmethod
    def create_module(spec: ModuleSpec) -> ModuleType:
        own_name = spec.loader_state.name
        module = import_module(own_name)
        # Importing a submodule under its alias would bind it in the package again, and so replace
        # the function `analyse.textrank` with the module of that name. This spares that import.
        for name in _loaded_submodules(own_name):
            sys.modules[spec.name + name.removeprefix(own_name)] = import_module(name)
        return module

    @staticmethod
    def exec_module(module: ModuleType) -> None:
        """Give the module its own spec back, which Python has just replaced with the alias's."""
        # It takes two steps if another thread is importing the module under the other alias.
        while module.__spec__ and module.__spec__.name != module.__name__:
            module.__spec__ = module.__spec__.loader_state


def _loaded_submodules(package: str) -> list[str]:
    return [name for name in list(sys.modules) if name.startswith(f"{package}.")]

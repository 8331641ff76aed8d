"""Redirects imports of jieba's submodules to this package, in programs that have switched to it.

    from chrg_py import jieba
    import jieba.analyse

Without help, the second line would fail, or would silently bind the name `jieba` to the real jieba.
An alias in `sys.modules` would fix that, but would also take the real jieba from every library in
the process. So `builtins.__import__` is wrapped instead: it is the only import hook that is given
the importer's variables, and so can tell what `jieba` means there.
"""

import builtins
import sys
from collections.abc import Mapping, Sequence
from types import ModuleType


def redirect_later_imports(package: str) -> None:
    """Wherever the name `jieba` is bound to `package`, make imports from jieba use `package`."""
    ours, usual_import = sys.modules[package], builtins.__import__

    def redirecting_import(
        name: str,
        globals: Mapping[str, object] | None = None,
        locals: Mapping[str, object] | None = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        # A bare `import jieba`, as in `import jieba as real`, asks for the real one.
        if not level and (name.startswith("jieba.") or (name == "jieba" and fromlist)):
            scope = sys._getframe(1).f_locals if locals is None else locals
            if scope.get("jieba", (globals or {}).get("jieba")) is ours:
                module = usual_import(
                    package + name.removeprefix("jieba"), globals, locals, fromlist
                )
                return module if fromlist else ours
        return usual_import(name, globals, locals, fromlist, level)

    builtins.__import__ = redirecting_import

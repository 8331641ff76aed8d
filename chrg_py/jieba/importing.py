"""Redirects imports of jieba's submodules to this package, in programs that have switched to it.

    from chrg_py import jieba
    import jieba.analyse

Without help, the second line would fail, or would silently bind the name `jieba` to the real jieba.
An alias in `sys.modules` would also take the real jieba from every library in the process, which
only `install` may do (aliases.py). A finder in `sys.meta_path` is not asked once a library has
imported the real one. That leaves `builtins.__import__`, which every import statement calls.

A Python function in that place would be on the stack during every import. It would show in
tracebacks, and would be taken for the importer by a module that warns that it is deprecated. So
`_ImportSwitch` only chooses the function to call, and has returned before that function runs.
"""

import builtins
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache, update_wrapper
from types import CodeType, FrameType, ModuleType

PACKAGE = "chrg_py.jieba"


@cache  # reloading the package must not add a second switch
def redirect_later_imports() -> None:
    """Wherever the name `jieba` is bound to this package, make imports from jieba use it."""
    builtins.__import__ = _ImportSwitch(builtins.__import__)


class _ImportSwitch:
    """Stands in for `builtins.__import__`, and leaves unrelated imports to the usual function."""

    def __init__(self, usual: Callable[..., ModuleType]) -> None:
        update_wrapper(self, usual, updated=())
        self._usual = usual

    @property
    def __call__(self) -> Callable[..., ModuleType]:
        """The function to call. Python reads this property, and then calls the result itself."""
        if builtins.__import__ is not self:
            # The caller is another tool's import hook, so only the arguments tell who imports what.
            return self._redirecting_import
        importer = sys._getframe().f_back
        if importer and _needs_redirecting(importer):
            return self._redirecting_import
        return self._usual

    def _redirecting_import(
        self,
        name: str,
        globals: Mapping[str, object] | None = None,
        locals: Mapping[str, object] | None = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        """Import as usual, but take jieba from this package if the importer has switched to it."""
        # A bare `import jieba`, as in `import jieba as real`, asks for the real one.
        if not level and (name.startswith("jieba.") or (name == "jieba" and fromlist)):
            # An import statement in a function does not pass its local variables.
            scope = sys._getframe(1).f_locals if locals is None else locals
            if _has_switched(globals or {}, scope):
                module = self._usual(
                    PACKAGE + name.removeprefix("jieba"), globals, locals, fromlist
                )
                return module if fromlist else sys.modules[PACKAGE]
        return self._usual(name, globals, locals, fromlist, level)


def _needs_redirecting(frame: FrameType) -> bool:
    """Tell whether a frame is importing from jieba, and its name `jieba` means this package."""
    return (
        "jieba" in "".join(frame.f_code.co_names)  # a quick test, which nearly all code fails
        and _has_switched(frame.f_globals, frame.f_locals)
        and frame.f_lasti in _offsets_of_jieba_imports(frame.f_code)
    )


def _has_switched(globals: Mapping[str, object], locals: Mapping[str, object]) -> bool:
    """Tell whether the name `jieba` means this package in a scope."""
    bound = locals.get("jieba", globals.get("jieba"))
    return bound is not None and bound is sys.modules.get(PACKAGE)


@lru_cache
def _offsets_of_jieba_imports(code: CodeType) -> set[int]:
    """Return where in its bytecode a module or a function imports jieba or a submodule of it."""
    import dis

    return {
        instruction.offset
        for instruction in dis.get_instructions(code)
        if instruction.opname == "IMPORT_NAME" and instruction.argval.partition(".")[0] == "jieba"
    }

"""`Grammar`, the public class that loads a CHR Grammar, parses tokens and answers queries."""

from collections.abc import Iterable, Iterator
from typing import Any

from chrg_py.engine.program import DEFAULT_BUDGET, Program
from chrg_py.engine.queries import run, run_all
from chrg_py.engine.source import Source
from chrg_py.engine.store import Store
from chrg_py.engine.terms import Constraint
from chrg_py.engine.trees import Trees
from chrg_py.errors import InputError, check_pickle_version
from chrg_py.files import FilePath
from chrg_py.stable_names import stable_name

# Versions 1 and 2 hold a pickled `Program`, and still open.
_PICKLE_VERSION = 3


@stable_name
class Grammar:
    """A loaded CHR Grammar. Make one with `Grammar.from_file` or `Grammar.from_source`.

    Parsing posts (adds) the tokens to a store of constraints, and the grammar's rules add and
    remove constraints until none applies. The result is the final `Store`:

        >>> grammar = Grammar.from_source(":- chrg_symbols word/1. [中,国] <:> word(中国).")
        >>> print(*grammar.parse("在中国").find("word"))
        word(1,3,中国)

    Each call starts with an empty store. Threads may share a grammar. It can be pickled, and the
    pickle holds the files that it includes or loads.

    A grammar is Prolog code, and can do whatever code can: load only those that you trust.

    Attributes:
        budget: The Prolog inferences that one call may take before it raises `BudgetError`. The
            default of 100 million lasts several seconds. It may be changed at any time.
    """

    _traced: Program | None = None  # the form that records its steps, once `trees` has loaded it

    def __init__(self, program: Program, budget: int = DEFAULT_BUDGET) -> None:
        self._program = program
        self.budget = budget

    @classmethod
    def from_file(
        cls, path: FilePath, *, encoding: str | None = None, budget: int = DEFAULT_BUDGET
    ) -> "Grammar":
        """Load a grammar file. The files that it includes are looked for from its folder.

        Args:
            path: The file.
            encoding: Its encoding. By default this is detected.
            budget: The grammar's `budget`. It also limits the goals that run while it loads.

        Raises:
            GrammarError: If the grammar has mistakes. It lists them together.
            InputError: If the file cannot be read.
        """
        return cls(Program.load([Source.from_file(path, encoding)], budget=budget), budget)

    @classmethod
    def from_source(
        cls, text: str, *, name: str = "<source>", budget: int = DEFAULT_BUDGET
    ) -> "Grammar":
        """Load a grammar from a string. Included files are looked for from the current folder.

        Args:
            text: The text of the grammar.
            name: What messages call it, in place of a file's name.
            budget: The grammar's `budget`. It also limits the goals that run while it loads.

        Raises:
            GrammarError: If the grammar has mistakes. It lists them together.
        """
        if not isinstance(text, str):
            raise InputError(
                f"A grammar's source is a str, not {type(text).__name__}. "
                "For a file, use Grammar.from_file."
            )
        return cls(Program.load([Source(name, text)], budget=budget), budget)

    @property
    def sources(self) -> tuple[Source, ...]:
        """What the grammar was loaded from. Each source has a `name` and a `text`."""
        return self._program.sources

    def parse(
        self,
        tokens: Iterable[Any],
        then: str | None = None,
        *,
        constraints: Iterable[Constraint] = (),
    ) -> Store | None:
        """Parse `tokens`, and return the final store, or None if the grammar fails.

        Args:
            tokens: Text, numbers, lists or `Term`s. A `str` gives its characters, and a
                `Segmentation` its words.
            then: A Prolog goal to run afterwards, such as the constraint that starts a phase.
            constraints: More constraints that the grammar declares. They are posted in order after
                the tokens, and before the symbol `all`, which spans the input and marks its end.

        Raises:
            BudgetError: If the parse takes more than the `budget`.
            RunError: If a rule or the goal raises an error.
            InputError: If a token, a constraint or the goal cannot be used.
        """
        return run(self._program, tokens, then, self.budget, constraints).result()

    def query(self, goal: str) -> Store | None:
        """Run a Prolog goal, and return the store of its first solution, or None if it fails.

        The store's `bindings` has the values of the goal's variables. Errors are as for `parse`.

        Args:
            goal: Prolog text, such as "member(X, [a, b])". It may call the grammar's predicates
                and post its constraints.
        """
        return run(self._program, None, goal, self.budget).result()

    def solutions(
        self, goal: str | None = None, *, tokens: Iterable[Any] | None = None
    ) -> Iterator[Store]:
        """Yield the store of each solution of a Prolog goal, as backtracking finds it.

        Each solution has the whole budget. Other calls may be made between two solutions, any
        thread may ask for the next, and the iterator may be left unfinished. Errors are as for
        `parse`, and are raised when the search reaches them.

        Args:
            goal: Prolog text, as for `query`. It may be left out if there are tokens.
            tokens: Tokens to parse before the goal, as for `parse`.
        """
        runs = run_all(self._program, tokens, goal, self.budget)
        return (store for found in runs if (store := found.result()) is not None)

    def trees(
        self,
        tokens: Iterable[Any],
        then: str | None = None,
        *,
        constraints: Iterable[Constraint] = (),
    ) -> Trees | None:
        """Parse as `parse` does, and return derivation trees, or None if the grammar fails.

        There is a tree for each symbol of the final store that is no part of another's tree, so
        each reading of an ambiguous phrase has its own. Tokens that no rule used have none. The
        result prints as text, and its `svg()` is a picture.

        The first call loads the grammar a second time, in a form that records its steps.
        """
        if self._traced is None:
            budget = max(self.budget, DEFAULT_BUDGET)
            self._traced = Program.load(self.sources, budget=budget, tracing=True)
        found = run(self._traced, tokens, then, self.budget, constraints, trees=True)
        return None if found.result() is None else found.trees

    def __reduce__(self) -> tuple[Any, ...]:
        sources = [source.as_state() for source in self.sources]
        loaded = ("_program", "_traced")
        attributes = {name: value for name, value in vars(self).items() if name not in loaded}
        return self._unpickle, (_PICKLE_VERSION, sources), attributes

    @classmethod
    def _unpickle(cls, version: int, sources: list[tuple[Any, ...]]) -> "Grammar":
        check_pickle_version("Grammar", version, _PICKLE_VERSION)
        grammar = cls.__new__(cls)
        grammar._program = Program.load([Source(*state) for state in sources])
        return grammar

    def __repr__(self) -> str:
        return f"<Grammar {', '.join(source.name for source in self.sources)}>"

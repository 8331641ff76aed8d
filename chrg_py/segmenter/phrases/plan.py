"""What a grammar's rules say about where it can match, and about what it must be shown."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from chrg_py.errors import InputError
from chrg_py.text import fold

Symbol = tuple[str, int]

TOKEN, TAGGED, PLAIN = ("token", 1), ("word", 2), ("word", 1)
NUMBER, LATIN = ("number", 0), ("latin", 0)
_GIVEN = {TOKEN, TAGGED, ("all", 0)}
# A grammar that builds one of these has a symbol of its own by that name, and is not given ours.
_OFFERED = {PLAIN, NUMBER, LATIN}
_LONGEST_ANCHOR = 8


class _Step(NamedTuple):
    """A rule or a clause. See `prolog/segment/phrase_expansion.pl`."""

    anchors: list[str]
    needs: list[str]
    makes: list[str]


class Plan:
    """How to run a grammar for some of its symbols.

    Attributes:
        reported: The symbols to report. One that is built from another comes before it.
        anchors: Something that each sentence with a match holds, if that is known.
    """

    def __init__(self, facts: dict[str, list[Any]], names: Sequence[str] | None, file: str) -> None:
        declared, built, seen = (
            [(name, count) for name, count in facts[kind]] for kind in ("symbol", "builds", "sees")
        )
        given = _GIVEN | _OFFERED.difference(built)
        own = [symbol for symbol in declared if symbol not in given]
        hidden = {name for (name,) in facts["hidden"]}
        wanted = _chosen(names, own, file) if names else _shown(own, hidden, file)

        self._makers: dict[str, list[_Step]] = defaultdict(list)
        steps = [_Step(*step) for step in facts["step"]]
        for step in steps:
            for name in set(step.makes):
                self._makers[name].append(step)
        self.reported = sorted(wanted, key=lambda symbol: -len(self._parts(symbol[0])))

        everything = {TOKEN, TAGGED, *seen} if facts["opaque"] else set(wanted)
        self._posted = {
            symbol: "all" if symbol in everything else "seen" if symbol in seen else "none"
            for symbol in given
        }
        self.anchors = None
        # A rule that builds a token or a word could supply another rule's anchor.
        if everything.isdisjoint(given) and not built:
            self.anchors = self._anchors({name for name, _ in wanted}, _unanchored(steps))

    def posted(self, symbol: Symbol) -> str:
        """Say which of a given symbol enter the store: "all", those "seen" in a head, or "none"."""
        return self._posted.get(symbol, "none")

    def _parts(self, name: str) -> set[str]:
        """Return the names that `name` is built from, directly or not."""
        parts: set[str] = set()
        waiting = [name]
        while waiting:
            needs = {need for step in self._makers[waiting.pop()] for need in step.needs}
            waiting.extend(needs - parts)
            parts |= needs
        return parts - {name}

    def _anchors(self, roots: set[str], unanchored: set[str]) -> re.Pattern[str] | None:
        if any(root in unanchored or not self._makers[root] for root in roots):
            return None
        texts: set[str] = set()
        waiting, reached = sorted(roots), set(roots)
        while waiting:
            for step in self._makers[waiting.pop()]:
                needs = [need for need in step.needs if need not in unanchored]
                if not reached.isdisjoint(needs):
                    continue
                if step.anchors:
                    texts.update(text[:_LONGEST_ANCHOR] for text in step.anchors)
                else:
                    waiting.append(needs[-1])
                    reached.add(needs[-1])
        return re.compile(_any_of(sorted(texts)) if texts else "(?!)")


def _chosen(names: Collection[str], own: list[Symbol], file: str) -> list[Symbol]:
    available = own if PLAIN in own else [*own, TAGGED]
    for name in names:
        if name not in dict(available):
            listed = ", ".join(dict(own)) or "none"
            raise InputError(f"{file} has no symbol {name!r}. Those that it declares: {listed}.")
    return [symbol for symbol in available if symbol[0] in names]


def _shown(own: list[Symbol], hidden: set[str], file: str) -> list[Symbol]:
    if unknown := hidden - {fold(name) for name, _ in own}:
        raise InputError(f"{file}: hidden_symbols names {min(unknown)!r}, which is not declared.")
    if shown := [symbol for symbol in own if fold(symbol[0]) not in hidden]:
        return shown
    raise InputError(
        f"{file} has no symbol of its own to show, so it could find nothing. "
        "Declare one, as in `:- chrg_symbols place/1.`"
    )


def _unanchored(steps: list[_Step]) -> set[str]:
    """Return the names that can come about in a sentence that holds no rule's anchor."""
    made = {name for step in steps for name in step.makes}
    names = {need for step in steps for need in step.needs if need not in made}
    names.update(name for name, _ in _GIVEN | _OFFERED)
    loose = [step for step in steps if not step.anchors]
    while ready := [
        s for s in loose if names.issuperset(s.needs) and not names.issuperset(s.makes)
    ]:
        names.update(name for step in ready for name in step.makes)
    return names


def _any_of(texts: Iterable[str]) -> str:
    """Return a pattern for the first of some sorted texts to end, shaped as a tree for speed."""
    ends, branches = "", []
    for first, group in groupby(texts, key=lambda text: text[0]):
        rests = [text[1:] for text in group]
        if rests[0]:
            branches.append(re.escape(first) + _any_of(rests))
        else:
            ends += re.escape(first)
    return f"(?:{'|'.join(branches + [f'[{ends}]'] * bool(ends))})"

"""Works out from a phrase grammar's rules what input it needs, so that the rest can be skipped.

Running a grammar costs far more than searching a string. Take these rules:

    word(Who, 'PROPN') ::> name(Who).
    name(Who), word(说, _) ::> says(Who).

They match only words, so no characters need be posted (added to the CHR store). And if only `says`
is wanted, a sentence without 说 can be skipped. Such a fixed text, without which a rule cannot
fire, is called an anchor.

The facts about the rules are gathered by `prolog/segment/phrase_expansion.pl` as the grammar loads.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from chrg_py.errors import InputError
from chrg_py.text import fold

Symbol = tuple[str, int]
"""A grammar symbol's name, and its number of attributes."""

# The input symbols, which `find` posts and a grammar need not declare.
TOKEN, TAGGED_WORD, PLAIN_WORD = ("token", 1), ("word", 2), ("word", 1)
NUMBER, LATIN = ("number", 0), ("latin", 0)
_ALWAYS_INPUT = {TOKEN, TAGGED_WORD, ("all", 0)}
# A grammar that builds one of these means a symbol of its own by that name, so it is not posted.
_INPUT_UNLESS_BUILT = {PLAIN_WORD, NUMBER, LATIN}

# Only the first characters of an anchor are searched for. Any number is correct; a small one keeps
# the pattern small.
_LONGEST_ANCHOR = 8
_MATCHES_NOTHING = "(?!)"


class _Rule(NamedTuple):
    """What a rule or a Prolog clause depends on, and what it can lead to.

    Attributes:
        anchors: It applies only in a sentence that has one of these texts. Empty if it has none.
        needs: The names of the symbols, constraints or goals that must all come first.
        makes: The names of those that it may post or call.
    """

    anchors: list[str]
    needs: list[str]
    makes: list[str]


class GrammarAnalysis:
    """What to post to a grammar, and in which sentences, to find some of its symbols.

    Args:
        facts: For each kind of fact in `grammar_facts/2` of `prolog/segment/phrase_search.pl`,
            the arguments of each fact of that kind.
        names: The names of the wanted symbols, or None for all that are not hidden.
        file: The grammar's name, for error messages.

    Attributes:
        reported: The wanted symbols. One that is built from another comes before it.
        anchors: A pattern that is found in every sentence with a match, or None if no sentence
            can be skipped.
    """

    def __init__(self, facts: dict[str, list[Any]], names: Sequence[str] | None, file: str) -> None:
        declared, built, matchable = (
            [(name, count) for name, count in facts[kind]]
            for kind in ("symbol", "builds", "matchable")
        )
        inputs = _ALWAYS_INPUT | _INPUT_UNLESS_BUILT.difference(built)
        # A name with # is of a symbol that the translator added, as for a repetition.
        own = [symbol for symbol in declared if symbol not in inputs and "#" not in symbol[0]]
        hidden = {name for (name,) in facts["hidden"]}
        wanted = _named_symbols(names, own, file) if names else _unhidden_symbols(own, hidden, file)

        rules = [_Rule(*rule) for rule in facts["rule"]]
        self._rules_making: dict[str, list[_Rule]] = defaultdict(list)
        for rule in rules:
            for name in set(rule.makes):
                self._rules_making[name].append(rule)
        self.reported = sorted(wanted, key=lambda symbol: -len(self._built_from(symbol[0])))

        # The rules of an opaque grammar do not show all that it reads, so nothing is held back.
        unfiltered = {TOKEN, TAGGED_WORD, *matchable} if facts["opaque"] else set(wanted)
        self._posted = dict.fromkeys(inputs.intersection(matchable), "matchable")
        self._posted |= dict.fromkeys(inputs & unfiltered, "all")

        self.anchors = None
        # A rule that builds a token or a word could supply an anchor that the sentence lacks.
        if unfiltered.isdisjoint(inputs) and not built:
            self.anchors = self._anchor_pattern({name for name, _ in wanted}, _unanchored(rules))

    def posted(self, symbol: Symbol) -> str:
        """Say which occurrences of an input symbol to post.

        The answer is "all", "matchable" for those that some rule's head can match, or "none".
        """
        return self._posted.get(symbol, "none")

    def _built_from(self, name: str) -> set[str]:
        """Return the names that `name` is built from, directly or not."""
        found: set[str] = set()
        waiting = [name]
        while waiting:
            needs = {need for rule in self._rules_making[waiting.pop()] for need in rule.needs}
            waiting.extend(needs - found)
            found |= needs
        return found - {name}

    def _anchor_pattern(self, wanted: set[str], unanchored: set[str]) -> re.Pattern[str] | None:
        """Collect anchors until no wanted symbol can be built without one of them.

        Every rule that makes a wanted symbol must be covered: by its own anchors, or else by
        covering in turn all the rules that make one of the things it needs.
        """
        if any(name in unanchored or not self._rules_making[name] for name in wanted):
            return None
        texts: set[str] = set()
        waiting, covered = sorted(wanted), set(wanted)
        while waiting:
            for rule in self._rules_making[waiting.pop()]:
                needs = [need for need in rule.needs if need not in unanchored]
                if not covered.isdisjoint(needs):
                    continue
                if rule.anchors:
                    texts.update(text[:_LONGEST_ANCHOR] for text in rule.anchors)
                else:
                    waiting.append(needs[-1])
                    covered.add(needs[-1])
        return re.compile(_trie_pattern(sorted(texts)) if texts else _MATCHES_NOTHING)


def _named_symbols(names: Collection[str], own: list[Symbol], file: str) -> list[Symbol]:
    """Look up names among the grammar's own symbols. "word" may also name the tagged words."""
    available = own if PLAIN_WORD in own else [*own, TAGGED_WORD]
    for name in names:
        if name not in dict(available):
            listed = ", ".join(dict(own)) or "none"
            raise InputError(f"{file} has no symbol {name!r}. Those that it declares: {listed}.")
    return [symbol for symbol in available if symbol[0] in names]


def _unhidden_symbols(own: list[Symbol], hidden: set[str], file: str) -> list[Symbol]:
    if unknown := hidden - {fold(name) for name, _ in own}:
        raise InputError(f"{file}: hidden_symbols names {min(unknown)!r}, which is not declared.")
    if shown := [symbol for symbol in own if fold(symbol[0]) not in hidden]:
        return shown
    raise InputError(
        f"{file} has no symbol of its own to show, so it could find nothing. "
        "Declare one, as in `:- chrg_symbols place/1.`"
    )


def _unanchored(rules: list[_Rule]) -> set[str]:
    """Return the names that might be posted or called in a sentence that has no anchor at all.

    These are the input symbols, whatever no rule is known to make, and all that rules without
    anchors can make from those.
    """
    made = {name for rule in rules for name in rule.makes}
    names = {need for rule in rules for need in rule.needs if need not in made}
    names.update(name for name, _ in _ALWAYS_INPUT | _INPUT_UNLESS_BUILT)
    without_anchors = [rule for rule in rules if not rule.anchors]
    while True:
        ready = [rule for rule in without_anchors if names.issuperset(rule.needs)]
        reachable = {name for rule in ready for name in rule.makes}
        if reachable <= names:
            return names
        names |= reachable


def _trie_pattern(texts: Iterable[str]) -> str:
    """Return a regular expression that finds any of some sorted texts.

    Texts share their prefixes, which is faster than a flat list of alternatives: 上个, 上午 and 年
    give `(?:上(?:[个午])|[年])`. A text that begins with another of the texts is left out.
    """
    last_characters, branches = "", []
    for first, group in groupby(texts, key=lambda text: text[0]):
        rests = [text[1:] for text in group]
        if rests[0]:
            branches.append(re.escape(first) + _trie_pattern(rests))
        else:
            last_characters += re.escape(first)
    if last_characters:
        branches.append(f"[{last_characters}]")
    return f"(?:{'|'.join(branches)})"

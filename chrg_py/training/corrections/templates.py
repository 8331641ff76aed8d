r"""Reads templates, which say what a learnt rule may look at, in Forst and Fang's notation.

    tag:A>B <- ch:C@[-1] & tag:D@[1,2] & {\+D='-'}.

This reads: replace a character's tag A by B, if the character before it is C and one of the next
two has the tag D, which is not `-`. Learning fills in the variables. `word:K@[0]` asks for the kind
of word that the character is in, and `tag:add B <-` begins a template for optional rules.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple, NoReturn

from chrg_py.errors import InputError
from chrg_py.segmenter.corrections.character_tags import MAX_REACH

# The features that a condition can ask for, as the notation spells them.
CHARACTER, TAG, WORD_KIND = "ch", "tag", "word"
# The most ways to choose one offset from each condition of a template. The limit is arbitrary:
# every way adds a context to count at every character, and the shipped templates need 4.
_MAX_COMBINATIONS = 16

# These match the parts of a line from which all whitespace has been removed.
_VARIABLE = r"[A-Z_]\w*"
_OFFSET = r"[-+]?[0-9]{1,4}"
_OBLIGATORY = re.compile(rf"tag:({_VARIABLE})>({_VARIABLE})")
_OPTIONAL = re.compile(rf"tag:add({_VARIABLE})")
_CONDITION = re.compile(rf"(ch|tag|word):({_VARIABLE})@\[({_OFFSET}(?:,{_OFFSET})*)\]")
_NOT_INSIDE = re.compile(rf"\{{\\\+({_VARIABLE})=(?:'-'|’-’|\(-\))\}}")
_EXAMPLE = "tag:A>B <- ch:C@[-1] & tag:D@[1,2]."


class Condition(NamedTuple):
    """A part of a template, such as `tag:D@[1,2]`, whose value each rule fills in.

    Attributes:
        feature: `CHARACTER`, `TAG` or `WORD_KIND`.
        offsets: Where the value may stand, counted from the character that changes. Sorted.
        ends_word: Whether the value, a tag, must be other than `-`.
    """

    feature: str
    offsets: tuple[int, ...]
    ends_word: bool = False


# Every rule also asks for the tag of the character that it changes, so templates leave that out.
Template = tuple[Condition, ...]


class Templates(NamedTuple):
    """The templates of obligatory and of optional rules."""

    obligatory: list[Template]
    optional: list[Template]

    @property
    def reach(self) -> int:
        """How many characters to either side any template looks."""
        conditions = [one for template in self.obligatory + self.optional for one in template]
        return max((abs(offset) for one in conditions for offset in one.offsets), default=0)


def read_templates(files: Iterable[tuple[str, str]]) -> Templates:
    """Parse files that are given as `(name, text)`, and drop repeated templates.

    If there is no template for optional rules, they use those of obligatory rules.
    """
    obligatory: dict[Template, None] = {}
    optional: dict[Template, None] = {}
    names = []
    for name, text in files:
        names.append(name)
        for number, line in enumerate(text.split("\n"), 1):
            if written := "".join(line.partition("%")[0].split()):
                is_optional, template = _parse(written.removesuffix("."), f"{name}:{number}")
                (optional if is_optional else obligatory)[template] = None
    if not obligatory and not optional:
        raise InputError(f"{', '.join(names)}: No template is there. Write one a line: {_EXAMPLE}")
    return Templates(list(obligatory), list(optional or obligatory))


def _parse(written: str, origin: str) -> tuple[bool, Template]:
    """Return whether a line is for optional rules, and its template."""

    def refuse(problem: str) -> NoReturn:
        raise InputError(f"{origin}: {problem} A template looks like this: {_EXAMPLE}")

    action, _, body = written.partition("<-")
    head = _OBLIGATORY.fullmatch(action) or _OPTIONAL.fullmatch(action)
    if not head:
        refuse("The line begins with neither `tag:A>B <-` nor `tag:add B <-`.")
    by_variable: dict[str, Condition] = {}
    for part in body.split("&") if body else []:
        if guard := _NOT_INSIDE.fullmatch(part):
            variable = guard[1]
            if variable not in by_variable or by_variable[variable].feature != TAG:
                refuse(f"{variable} is not the variable of an earlier `tag:` condition.")
            by_variable[variable] = by_variable[variable]._replace(ends_word=True)
        elif found := _CONDITION.fullmatch(part):
            feature, variable, listed = found.groups()
            if variable in by_variable or variable in head.groups():
                refuse(f"The variable {variable} is used twice. Give each condition its own.")
            offsets = sorted(set(map(int, listed.split(","))))
            by_variable[variable] = Condition(feature, tuple(offsets))
        else:
            refuse(f"`{part}` is not a condition.")
    conditions = {one for one in by_variable.values() if (one.feature, one.offsets) != (TAG, (0,))}
    if problem := _problem(conditions):
        refuse(problem)
    return head.re is _OPTIONAL, tuple(sorted(conditions))


def _problem(conditions: set[Condition]) -> str | None:
    """Say why these conditions make no template that rules can be learnt from, if they do not."""
    combinations = 1
    for feature, offsets, _ in conditions:
        first, last = offsets[0], offsets[-1]
        if max(-first, last) > MAX_REACH:
            return f"A rule sees at most {MAX_REACH} characters to either side."
        if feature == WORD_KIND and offsets != (0,):
            return "`word:` asks only about the character's own word, at [0]."
        if first < last and first <= 0 <= last:
            return "The offsets of one condition must all be before 0, or all after it."
        combinations *= len(offsets)
    if combinations > _MAX_COMBINATIONS:
        return f"Its offsets combine in {combinations} ways, and the limit is {_MAX_COMBINATIONS}."
    return None

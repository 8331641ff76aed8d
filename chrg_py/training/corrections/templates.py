"""Templates, which say what the learner's rules may look at, in the notation of the paper."""

import re
from collections.abc import Iterable
from typing import NamedTuple, NoReturn

from chrg_py.errors import InputError
from chrg_py.segmenter.corrections.cells import LONGEST_REACH

CHARACTER, TAG, WORD = "ch", "tag", "word"
_MOST_PLACES = 16

_VARIABLE = r"[A-Z_]\w*"
_OBLIGATORY = re.compile(rf"tag:({_VARIABLE})>({_VARIABLE})")
_OPTIONAL = re.compile(rf"tag:add({_VARIABLE})")
_SLOT = re.compile(rf"(ch|tag|word):({_VARIABLE})@\[([-+]?[0-9]{{1,4}}(?:,[-+]?[0-9]{{1,4}})*)\]")
_NOT_INSIDE = re.compile(rf"\{{\\\+({_VARIABLE})=(?:'-'|’-’|\(-\))\}}")
_EXAMPLE = "tag:A>B <- ch:C@[-1] & tag:D@[1,2]."


class Slot(NamedTuple):
    """A character, tag or kind of word that a rule asks for at one of `offsets` from its place.

    Attributes:
        ends_word: Whether the tag must be other than `-`.
    """

    feature: str
    offsets: tuple[int, ...]
    ends_word: bool = False


# Every rule also asks for the tag that it replaces or adds to, so that is in no template.
Template = tuple[Slot, ...]


class Templates(NamedTuple):
    """The templates of obligatory and of optional rules."""

    obligatory: list[Template]
    optional: list[Template]

    @property
    def reach(self) -> int:
        """How far from its place any rule looks."""
        slots = [slot for template in self.obligatory + self.optional for slot in template]
        return max((abs(offset) for slot in slots for offset in slot.offsets), default=0)


def read_templates(files: Iterable[tuple[str, str]]) -> Templates:
    """Parse (name, text) pairs. Without templates of their own, optional rules share the others."""
    found: dict[bool, dict[Template, None]] = {False: {}, True: {}}
    names = []
    for name, text in files:
        names.append(name)
        for number, line in enumerate(text.split("\n"), 1):
            if written := "".join(line.partition("%")[0].split()):
                optional, template = _parse(written.removesuffix("."), f"{name}:{number}")
                found[optional][template] = None
    if not found[False] and not found[True]:
        raise InputError(f"{', '.join(names)}: No template is there. Write one a line: {_EXAMPLE}")
    return Templates(list(found[False]), list(found[True] or found[False]))


def _parse(written: str, origin: str) -> tuple[bool, Template]:
    def refuse(problem: str) -> NoReturn:
        raise InputError(f"{origin}: {problem} A template looks like this: {_EXAMPLE}")

    action, _, conditions = written.partition("<-")
    head = _OBLIGATORY.fullmatch(action) or _OPTIONAL.fullmatch(action)
    if not head:
        refuse("The line begins with neither `tag:A>B <-` nor `tag:add B <-`.")
    slots: dict[str, Slot] = {}
    for condition in conditions.split("&") if conditions else []:
        if guard := _NOT_INSIDE.fullmatch(condition):
            if guard[1] not in slots or slots[guard[1]].feature != TAG:
                refuse(f"{guard[1]} is not the variable of an earlier `tag:` condition.")
            slots[guard[1]] = slots[guard[1]]._replace(ends_word=True)
        elif slot := _SLOT.fullmatch(condition):
            if slot[2] in slots or slot[2] in head.groups():
                refuse(f"The variable {slot[2]} is used twice. Give each condition its own.")
            slots[slot[2]] = Slot(slot[1], tuple(sorted(set(map(int, slot[3].split(","))))))
        else:
            refuse(f"`{condition}` is not a condition.")
    template = {slot for slot in slots.values() if slot[:2] != (TAG, (0,))}
    if problem := _problem(template):
        refuse(problem)
    return head.re is _OPTIONAL, tuple(sorted(template))


def _problem(slots: set[Slot]) -> str | None:
    places = 1
    for slot in slots:
        first, last = slot.offsets[0], slot.offsets[-1]
        if max(-first, last) > LONGEST_REACH:
            return f"A rule sees at most {LONGEST_REACH} characters to either side."
        if slot.feature == WORD and slot.offsets != (0,):
            return "`word:` asks only about the character's own word, at [0]."
        if first < last and first <= 0 <= last:
            return "The places of one condition must all be before 0, or all after it."
        places *= len(slot.offsets)
    if places > _MOST_PLACES:
        return f"Its lists of places combine in {places} ways, and the limit is {_MOST_PLACES}."
    return None

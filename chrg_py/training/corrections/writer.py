r"""Writes learnt rules in CHRG notation, one a line, each with its score and an example.

    [电] -\ tag(-) /- [台] $$ tag(end) ::> retag(end).  % 6 (6/6) 电视台 → 电视 台

The core, between `-\` and `/-`, describes the character that changes. To its left and right stand
the conditions on its neighbours. On each side the characters form one sequence and the tags
another, and `$$` lays the two over the same text. Such a sequence is called a layer here.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from chrg_py.engine import write_atom
from chrg_py.segmenter.corrections.character_tags import (
    END,
    INSIDE,
    INSIDE_ID,
    WORD_KINDS,
    word_tag,
)
from chrg_py.segmenter.corrections.header import DIRECTIVE
from chrg_py.training.corrections.search import Excerpt, LearntRule
from chrg_py.training.corrections.templates import CHARACTER, TAG, WORD_KIND

_INTRODUCTION = """\
%
% A word's last character has the tag {last}, and its other characters have the tag `-`.
% within(unknown) is in a word that the segmenter made up, within(rare) in a rare dictionary word.
% Rules run from top to bottom, each on the result of those above. You can edit, move and delete
% them. After each stand its score, in how many of its places it was right, and an example.
"""
_START_TAGS_HEADING = "% What the segmenter's own tags become, before the first rule."
_OBLIGATORY_HEADING = "% Obligatory rules replace a tag."
_OPTIONAL_HEADING = "% Optional rules offer another tag, with a weight. They give alternatives."

# A weight is written with two decimals, and must lie strictly between 0 and 1.
_MIN_WEIGHT, _MAX_WEIGHT = 0.01, 0.99
# The sides of the core, as the signs of their offsets.
_LEFT, _RIGHT = -1, 1


class _Test(NamedTuple):
    """A rule's condition with its value filled in: a character or a tag, written as an atom.

    Attributes:
        offsets: It must hold at one of these. For a single side they are distances, from 1 up.
    """

    feature: str
    offsets: tuple[int, ...]
    atom: str


def rule_file(
    rules: Iterable[LearntRule],
    tag_names: Sequence[str],
    start_tags: Mapping[str | None, str],
    notes: Iterable[str] = (),
) -> str:
    """Return the text of a rule file.

    Args:
        tag_names: The name of each tag id.
        start_tags: What each of the segmenter's tags becomes, and under None what any other does.
            It is empty for rules that only segment.
        notes: Lines that say how the rules were learnt.
    """
    lines = [DIRECTIVE, "", *(f"% {_printable(note)}" for note in notes)]
    lines.append(_INTRODUCTION.format(last="of the word" if start_tags else f"`{END}`").rstrip())
    if start_tags:
        lines += ["", _START_TAGS_HEADING]
        for old, new in start_tags.items():
            lines.append(f"start_tag({'_' if old is None else _atom(old)}, {_atom(new)}).")
    optional = None
    for rule in rules:
        if rule.optional != optional:
            optional = rule.optional
            lines += ["", _OPTIONAL_HEADING if optional else _OBLIGATORY_HEADING]
        example = _printable(_before_and_after(rule.excerpt, rule.new_tag, tag_names))
        comment = f"{rule.score} ({rule.good}/{rule.matches}) {example}"
        lines.append(f"{_head(rule, tag_names)} ::> {_action(rule, tag_names)}.  % {comment}")
    return "\n".join(lines) + "\n"


def _head(rule: LearntRule, tag_names: Sequence[str]) -> str:
    target_tag, template, values = rule.context
    tests, kinds = [], []
    for (feature, offsets, _), value in zip(template, values, strict=True):
        if feature == WORD_KIND:
            kinds.append(f"within({WORD_KINDS[value]})")
        else:
            name = tag_names[value] if feature == TAG else chr(value)
            tests.append(_Test(feature, offsets, _atom(name)))
    characters = [f"[{test.atom}]" for test in tests if test.offsets == (0,)]
    head = " $$ ".join([*characters, f"tag({_atom(tag_names[target_tag])})", *kinds])
    if left := _side(tests, _LEFT):
        head = f"{left} -\\ {head}"
    if right := _side(tests, _RIGHT):
        head = f"{head} /- {right}"
    return head


def _action(rule: LearntRule, tag_names: Sequence[str]) -> str:
    tag = _atom(tag_names[rule.new_tag])
    if not rule.optional:
        return f"retag({tag})"
    # The weight is the accuracy, smoothed by one more match, which favours well-attested rules.
    weight = min(max(rule.good / (rule.matches + 1), _MIN_WEIGHT), _MAX_WEIGHT)
    return f"also({tag}, {weight:.2f})"


def _side(tests: list[_Test], direction: int) -> str:
    """Write the tests on one side of the core.

    A test with several offsets is written with a gap where that means the same, as in
    `0...3, tag(n)`. Otherwise every choice of offsets is spelt out: `(tag(n) ; tag(_), tag(n))`.
    """
    side = [
        _Test(feature, tuple(sorted(offset * direction for offset in offsets)), atom)
        for feature, offsets, atom in tests
        if offsets[0] * direction > 0
    ]
    ranged = [test for test in side if len(test.offsets) > 1]
    fixed = [test for test in side if len(test.offsets) == 1]
    if not ranged:
        return _overlaid(fixed, direction)
    if len(ranged) == 1 and _gap_can_express(ranged[0], fixed):
        feature, distances, atom = ranged[0]
        layers = [[*layer, "..."] for layer in _layers(fixed)]
        layers.append([f"{distances[0] - 1}...{distances[-1] - 1}", _element(feature, atom)])
        return " $$ ".join(_sequence(layer, direction) for layer in layers)
    choices = [[test._replace(offsets=(offset,)) for offset in test.offsets] for test in side]
    written = [_overlaid(choice, direction) for choice in product(*choices) if _consistent(choice)]
    return f"({' ; '.join(dict.fromkeys(written))})"


def _gap_can_express(ranged: _Test, fixed: Sequence[_Test]) -> bool:
    """Say whether a test with several distances can be a gap, in a layer beside the fixed tests."""
    nearest, farthest = ranged.offsets[0], ranged.offsets[-1]
    is_contiguous = len(ranged.offsets) == farthest - nearest + 1
    # Layers cover the same text, so the fixed ones must fit into the gap's layer at its shortest.
    fixed_fit = all(test.offsets[0] <= nearest for test in fixed)
    # In CHR, two elements of a head never match the same token or tag.
    collides = any(test.feature == ranged.feature and test.offsets[0] == nearest for test in fixed)
    return is_contiguous and fixed_fit and not collides


def _consistent(fixed: Sequence[_Test]) -> bool:
    """Say whether no two tests ask for different values of one feature at one distance."""
    return len(set(fixed)) == len({(test.feature, test.offsets) for test in fixed})


def _layers(fixed: Sequence[_Test]) -> Iterator[list[str]]:
    """Yield the layer of characters and that of tags, nearest first, with `_` where any will do."""
    for feature in (CHARACTER, TAG):
        if atoms := {test.offsets[0]: test.atom for test in fixed if test.feature == feature}:
            distances = range(1, max(atoms) + 1)
            yield [_element(feature, atoms.get(distance, "_")) for distance in distances]


def _overlaid(fixed: Sequence[_Test], direction: int) -> str:
    """Write the layers joined by `$$`. The shorter gets a gap, so that they are equally long."""
    layers = list(_layers(fixed))
    longest = max(map(len, layers), default=0)
    padded = ([*layer, "..."] if len(layer) < longest else layer for layer in layers)
    return " $$ ".join(_sequence(layer, direction) for layer in padded)


def _sequence(layer: list[str], direction: int) -> str:
    """Write a layer in the order of the text, with `[电], [视]` merged into `[电,视]`."""
    written = ""
    for element in layer[::direction]:
        if written.endswith("]") and element.startswith("["):
            written = f"{written[:-1]},{element[1:]}"
        else:
            written += f", {element}" if written else element
    return written


def _element(feature: str, atom: str) -> str:
    return f"[{atom}]" if feature == CHARACTER else f"tag({atom})"


def _atom(name: str) -> str:
    return name if name == INSIDE else write_atom(name)


def _before_and_after(excerpt: Excerpt, new_tag: int, tag_names: Sequence[str]) -> str:
    """Write the words of an excerpt without the rule and with it: `电视台 → 电视 台`."""

    def words(tags: list[int]) -> str:
        pairs = zip(excerpt.characters, tags, strict=True)
        return "".join(chr(code) + suffix(tag) for code, tag in pairs).rstrip()

    def suffix(tag: int) -> str:
        if tag == INSIDE_ID:
            return ""
        return " " if tag_names[tag] == END else f"/{word_tag(tag_names[tag])} "

    after = list(excerpt.tags)
    after[excerpt.target] = new_tag
    return f"{words(excerpt.tags)} → {words(after)}"


def _printable(text: str) -> str:
    """Replace line breaks and other unprintable characters, so that a comment stays on its line."""
    return "".join(character if character.isprintable() else "\ufffd" for character in text)

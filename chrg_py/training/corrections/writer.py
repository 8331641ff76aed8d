"""Writes learnt rules as CHRG, one a line, each with its score and an example."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product

from chrg_py.engine import write_atom
from chrg_py.segmenter.corrections.cells import END, INSIDE, INSIDE_NUMBER, WORD_KINDS, word_tag
from chrg_py.segmenter.corrections.header import DIRECTIVE
from chrg_py.training.corrections.learner import Example, Rule
from chrg_py.training.corrections.templates import CHARACTER, TAG, WORD

_INTRODUCTION = """\
%
% A word's last character has the tag {last}, and its other characters have the tag `-`.
% within(unknown) is in a word that the segmenter made up, within(rare) in a rare dictionary word.
% Rules run from top to bottom, each on the result of those above. You can edit, move and delete
% them. After each stand its score, in how many of its places it was right, and an example.
"""
_STARTS = "% What the segmenter's own tags become, before the first rule."
_KINDS = {
    False: "% Obligatory rules replace a tag.",
    True: "% Optional rules offer another tag, with a weight. They give alternatives.",
}

# For one side of a rule: a feature, the distances from the rule's place, and the written value.
Demand = tuple[str, tuple[int, ...], str]


def rule_file(
    rules: Iterable[Rule],
    names: Sequence[str],
    starts: Mapping[str | None, str],
    notes: Iterable[str] = (),
) -> str:
    """Return the text of a file.

    Args:
        names: The name of each tag.
        starts: What each of the segmenter's tags becomes, and under None any other. Empty for
            rules that only segment.
        notes: Lines that say how the rules were learnt.
    """
    lines = [DIRECTIVE, "", *(f"% {_printable(note)}" for note in notes)]
    lines.append(_INTRODUCTION.format(last="of the word" if starts else f"`{END}`").rstrip())
    if starts:
        lines += ["", _STARTS]
        for old, new in starts.items():
            lines.append(f"start_tag({'_' if old is None else _atom(old)}, {_atom(new)}).")
    optional = None
    for rule in rules:
        if rule.optional != optional:
            optional = rule.optional
            lines += ["", _KINDS[optional]]
        example = _printable(_example(rule.example, rule.tag, names))
        lines.append(f"{_rule(rule, names)}  % {rule.score} ({rule.good}/{rule.matches}) {example}")
    return "\n".join(lines) + "\n"


def _rule(rule: Rule, names: Sequence[str]) -> str:
    own_tag, template, values = rule.context
    slots = list(zip(template, values, strict=True))
    demands = [
        (slot.feature, slot.offsets, _atom(names[value] if slot.feature == TAG else chr(value)))
        for slot, value in slots
        if slot.feature != WORD
    ]
    head = " $$ ".join(
        [f"[{value}]" for _, offsets, value in demands if offsets == (0,)]
        + [f"tag({_atom(names[own_tag])})"]
        + [f"within({WORD_KINDS[value]})" for slot, value in slots if slot.feature == WORD]
    )
    if left := _context(demands, -1):
        head = f"{left} -\\ {head}"
    if right := _context(demands, 1):
        head = f"{head} /- {right}"
    tag = _atom(names[rule.tag])
    if rule.optional:
        # One more match than was seen keeps the weight below 1, and favours well-tried rules.
        weight = min(max(rule.good / (rule.matches + 1), 0.01), 0.99)
        return f"{head} ::> also({tag}, {weight:.2f})."
    return f"{head} ::> retag({tag})."


def _context(demands: list[Demand], direction: int) -> str:
    """Write the demands on one side: with a gap if one can say it, or else as alternatives."""
    side = [
        (feature, tuple(sorted(offset * direction for offset in offsets)), value)
        for feature, offsets, value in demands
        if offsets[0] * direction > 0
    ]
    ranged = [demand for demand in side if len(demand[1]) > 1]
    fixed = [demand for demand in side if len(demand[1]) == 1]
    if not ranged:
        return _parallel(list(_layers(fixed)), direction)
    feature, distances, value = ranged[0]
    nearest, farthest = distances[0], distances[-1]
    has_room = all(at <= nearest for _, (at,), _ in fixed)
    # Two elements of a head never match the same token or tag.
    shares = any(other == feature and at == nearest for other, (at,), _ in fixed)
    if len(ranged) == 1 and len(distances) == farthest - nearest + 1 and has_room and not shares:
        layers = [[*layer, "..."] for layer in _layers(fixed)]
        layers.append([f"{nearest - 1}...{farthest - 1}", _element(feature, value)])
        return " $$ ".join(_sequence(layer, direction) for layer in layers)
    ways = product(*([(name, (at,), value) for at in ats] for name, ats, value in side))
    written = (_parallel(list(_layers(way)), direction) for way in ways if _consistent(way))
    return f"({' ; '.join(dict.fromkeys(written))})"


def _consistent(demands: Sequence[Demand]) -> bool:
    return len(set(demands)) == len({demand[:2] for demand in demands})


def _layers(fixed: Sequence[Demand]) -> Iterator[list[str]]:
    """Yield the characters and then the tags, nearest first, with `_` for those that are free."""
    for feature in (CHARACTER, TAG):
        if values := {at: value for name, (at,), value in fixed if name == feature}:
            yield [_element(feature, values.get(at, "_")) for at in range(1, max(values) + 1)]


def _parallel(layers: list[list[str]], direction: int) -> str:
    longest = max(map(len, layers), default=0)
    padded = (layer + ["..."] * (len(layer) < longest) for layer in layers)
    return " $$ ".join(_sequence(layer, direction) for layer in padded)


def _sequence(elements: list[str], direction: int) -> str:
    written = ""
    for element in elements[::direction]:
        if written.endswith("]") and element.startswith("["):
            written = f"{written[:-1]},{element[1:]}"
        else:
            written += f", {element}" if written else element
    return written


def _element(feature: str, value: str) -> str:
    return f"[{value}]" if feature == CHARACTER else f"tag({value})"


def _atom(name: str) -> str:
    return name if name == INSIDE else write_atom(name)


def _example(example: Example, tag: int, names: Sequence[str]) -> str:
    def written(tags: list[int]) -> str:
        return "".join(
            chr(code) + ending(tag) for code, tag in zip(example.characters, tags, strict=True)
        ).rstrip()

    def ending(tag: int) -> str:
        if tag == INSIDE_NUMBER:
            return ""
        return " " if names[tag] == END else f"/{word_tag(names[tag])} "

    after = list(example.tags)
    after[example.place] = tag
    return f"{written(example.tags)} → {written(after)}"


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else "\ufffd" for character in text)

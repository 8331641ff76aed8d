"""The learner, the grammar and a plain oracle agree, on seeded random corpora."""

from itertools import product
from random import Random

import numpy as np
import pytest

from chrg_py import Grammar
from chrg_py.engine import Source
from chrg_py.kernel import cells as kernel
from chrg_py.segmenter.corrections.cascade import Corrections
from chrg_py.segmenter.corrections.cells import INSIDE_NUMBER, SPACE_NUMBER, WORD_KINDS, word_kinds
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text import FREE, GLUED, Batch
from chrg_py.training.corrections.columns import Cells
from chrg_py.training.corrections.learning import load_templates
from chrg_py.training.corrections.lessons import Course, Lesson
from chrg_py.training.corrections.numbering import Numbering
from chrg_py.training.corrections.scoreboard import Thresholds
from chrg_py.training.corrections.templates import read_templates

# Few characters, so that rules feed and undo each other; and some that Prolog must not misread.
PIECES = [*"甲乙丙國国" * 4, "12", "Ab", " ", "　 ", "'", "\\", "%", "\0", "😀", "e\u0301", "𠮷"]
UNUSUAL = read_templates(
    [
        (
            "unusual",
            r"""
            tag:A>B.
            tag:A>B <- ch:C@[-3,-2,-1].
            tag:A>B <- ch:C@[-2] & ch:D@[2].
            tag:A>B <- ch:C@[-1] & tag:D@[-3] & tag:E@[1,3].
            tag:A>B <- ch:C@[2] & tag:D@[1,2,3] & {\+D='-'}.
            tag:A>B <- tag:C@[-1] & tag:D@[-2,-1].
            tag:A>B <- ch:C@[-1] & ch:D@[0] & ch:E@[1] & ch:F@[2].
            tag:A>B <- ch:C@[-1] & tag:D@[-6,-5,-4,-3].
            """,
        )
    ]
)
CASES = [
    pytest.param(seed, templates, tagged, id=f"{name}-{'tagged' if tagged else 'words'}")
    for seed, ((name, templates), tagged) in enumerate(
        product([("default", load_templates("default")), ("unusual", UNUSUAL)], [False, True])
    )
]


known = (
    Lexicon.from_folded(dict.fromkeys(["甲", "国", "甲乙", "国丙", "丙丙", "12"], (1, None))).index,
)


def random_words(random, batch, tags):
    cuts = bytes(gap != GLUED and (gap != FREE or random.random() < 0.5) for gap in batch.gaps)
    spans = batch.words_between(cuts)
    return spans, random.choices(tags, k=len(spans)) if tags else None


def cells_of(course, batch, margin, words):
    spans, tags = words
    return kernel.Cells(batch, margin, spans, course.tags.of_words(tags or [None] * len(spans)))


def random_lesson(random, tagged, texts=12):
    batch = Batch(["".join(random.choices(PIECES, k=random.randrange(30))) for _ in range(texts)])
    locked = bytes(random.random() < 0.1 for _ in batch.gaps)
    words = random_words(random, batch, tagged and ["n", "VERB", "X"])
    return Lesson(
        batch, words, locked, known, random_words(random, batch, tagged and ["n", "-", "Ng'"])
    )


def places_of(rule_context, tag, cells):
    """The paper's meaning of a rule, spelt out."""
    own, template, values = rule_context
    characters, tags, free, kinds = cells
    features = {"ch": characters, "tag": tags, "word": kinds}
    return [
        place
        for place in range(len(tags))
        if tags[place] == own
        and (free[place] or (own == INSIDE_NUMBER) == (tag == INSIDE_NUMBER))
        and all(
            any(features[name][place + at] == value for at in offsets)
            for (name, offsets, _), value in zip(template, values, strict=True)
        )
    ]


def best_score(cells, gold, templates, least):
    """Score every rule that mends some mistake, from nothing."""
    characters, tags, free, kinds = cells
    features = {"ch": characters, "tag": tags, "word": kinds}
    contexts = {}
    for place in (place for place, tag in enumerate(tags) if tag != SPACE_NUMBER):
        for template in templates:
            choices = [
                {features[name][place + at] for at in offsets}
                - ({INSIDE_NUMBER} if ends_word else set())
                for name, offsets, ends_word in template
            ]
            for values in product(*choices):
                contexts.setdefault((tags[place], template, values), []).append(place)
    best = 0
    for (own, _, _), places in contexts.items():
        for tag in {gold[place] for place in places} - {own}:
            moves = (own == INSIDE_NUMBER) != (tag == INSIDE_NUMBER)
            wanted = [gold[place] for place in places if free[place] or not moves]
            if wanted and wanted.count(tag) / len(wanted) >= least.accuracy:
                best = max(best, wanted.count(tag) - wanted.count(own))
    return best


@pytest.mark.parametrize(("seed", "templates", "tagged"), CASES)
def test_each_rule_is_the_best_after_those_before_it(seed, templates, tagged):
    course = Course([random_lesson(Random(seed), tagged)], templates, tagged)
    cells, gold = [column.tolist() for column in course.cells], course.gold.tolist()
    least = Thresholds(2, 0.6)
    course.learn(least)
    assert len(course.rules) > 5
    for rule in course.rules:
        assert rule.score == best_score(cells, gold, templates.obligatory, least)
        places = places_of(rule.context, rule.tag, cells)
        assert rule.matches == len(places)
        for place in places:
            cells[1][place] = rule.tag
    assert best_score(cells, gold, templates.obligatory, least) < least.score
    assert cells[1] == course.cells.tags.tolist()


@pytest.mark.parametrize(("seed", "templates", "tagged"), CASES)
def test_the_grammar_gives_what_the_learner_computed(seed, templates, tagged):
    random = Random(seed)
    lessons = [random_lesson(random, tagged) for _ in range(8)]
    course = Course(lessons, templates, tagged)
    course.learn(Thresholds(1, 0.4), 0.3, Thresholds(2, 0.3))
    optional = [rule for rule in course.rules if rule.optional]
    assert len(optional) > 1 and len(course.rules) > 80
    corrections = Corrections([Source("learnt", course.text())])

    row, found, offered = [column.tolist() for column in course.cells], [], set()
    for batch, words, locked, _, _ in lessons:
        result = corrections.correct(batch, words, locked, None, known)
        spans, tags = corrections.apply(batch, words, locked, None, known)
        assert (list(spans), tags) == (list(result.words[0]), result.words[1])
        _, tags, _, _, places = cells_of(course, batch, templates.reach, result.words).columns()
        cell_at = {
            p: cell + len(found) for cell, p in enumerate(places) if tags[cell] != SPACE_NUMBER
        }
        offered |= {(cell_at[place], course.tags.number(tag)) for place, tag, *_ in result.options}
        found += tags
    assert found == course.cells.tags.tolist()
    assert offered == {
        (place, rule.tag) for rule in optional for place in places_of(rule.context, rule.tag, row)
    }


@pytest.mark.parametrize(("seed", "templates", "tagged"), CASES)
def test_shuffled_rules_run_in_file_order_on_new_text(seed, templates, tagged):
    random = Random(seed)
    course = Course([random_lesson(random, tagged, texts=60)], templates, tagged)
    course.learn(Thresholds(1, 0.3))
    random.shuffle(course.rules)
    corrections = Corrections([Source("shuffled", course.text())])
    for _ in range(10):
        batch, _, locked, _, _ = random_lesson(random, tagged, texts=random.randrange(1, 5))
        words = spans, _ = random_words(random, batch, tagged and ["n"])
        start = course.tags.of_words(["n" if tagged else None])[0]
        row = kernel.Cells(batch, 6, spans, start, locked, word_kinds(batch, spans, known))
        cells = [column.tolist() for column in Cells.of(row)]
        for rule in course.rules:
            for place in places_of(rule.context, rule.tag, cells):
                cells[1][place] = rule.tag
        result = corrections.apply(batch, words, locked, None, known)
        assert Cells.of(cells_of(course, batch, 6, result)).tags.tolist() == cells[1]
        kept = [batch.text[start:end] for start, end in result[0]]
        assert "".join(kept) == "".join(batch.text.split())


@pytest.mark.parametrize(
    "templates", [load_templates("default"), UNUSUAL], ids=["default", "unusual"]
)
def test_each_line_means_the_same_as_plain_chrg(templates):
    course = Course([random_lesson(Random(7), True, texts=60)], templates, True)
    cells = [column[:150].tolist() for column in course.cells]
    cells[1][-templates.reach :] = [SPACE_NUMBER] * templates.reach
    cells[2] = [True] * 150
    course.learn(Thresholds(1, 0.3))
    course.rules = list({rule.context.template: rule for rule in course.rules[::-1]}.values())
    heads = [line.partition("::>")[0] for line in course.text().splitlines() if "::>" in line]
    grammar = Grammar.from_source(
        ":- chrg_symbols tag/1, within/1, fired/1.\n"
        "[Code-Tag-Kind] <:> {char_code(C, Code)}, [C], tag(Tag), within(Kind).\n"
        + "".join(f"{head} ::> fired({number}).\n" for number, head in enumerate(heads))
        + "end_of_CHRG_source.\n"
    )
    names = [name.replace("'", "\\'") for name in course.tags.names]
    tokens = ",".join(
        f"{code}-('{names[tag]}')-{WORD_KINDS[kind]}"
        for code, tag, _, kind in zip(*cells, strict=True)
    )
    store = grammar.query(f"parse([{tokens}])")
    fired = {(found.arguments[0], found.span[0]) for found in store if found.name == "fired"}
    assert len(fired) > 10
    assert fired == {
        (number, place)
        for number, rule in enumerate(course.rules)
        for place in places_of(rule.context, rule.tag, cells)
    }


def test_keys_keep_their_numbers_as_the_table_grows():
    random, numbering, known = np.random.default_rng(0), Numbering(), {}
    for size in (0, 1, 5, 300, 5000, 40):
        keys = random.integers(0, 3000, size) << 40
        for key, number in zip(keys.tolist(), numbering.numbers(keys).tolist(), strict=True):
            assert known.setdefault(key, number) == number
    assert sorted(known.values()) == list(range(numbering.size))

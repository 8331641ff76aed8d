"""Learning, the grammar that runs the rules, and a plain Python oracle agree on random corpora."""

from itertools import product
from random import Random

import numpy as np
import pytest

from chrg_py import Grammar
from chrg_py.engine import Source
from chrg_py.kernel.tagged_characters import TaggedCharacters
from chrg_py.segmenter.corrections.cascade import Corrections
from chrg_py.segmenter.corrections.character_tags import BLANK_ID, INSIDE_ID, WORD_KINDS, word_kinds
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text import FREE, GLUED, Batch
from chrg_py.training.corrections.arrays import TrainingText
from chrg_py.training.corrections.key_ids import KeyIds
from chrg_py.training.corrections.learning import load_templates
from chrg_py.training.corrections.scoreboard import Thresholds
from chrg_py.training.corrections.templates import read_templates
from chrg_py.training.corrections.trainer import RuleTrainer, TrainingExample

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


def tagged_characters(trainer, batch, margin, words):
    spans, tags = words
    return TaggedCharacters(
        batch, margin, spans, trainer.tag_set.ids_of_words(tags or [None] * len(spans))
    )


def random_example(random, tagged, texts=12):
    batch = Batch(["".join(random.choices(PIECES, k=random.randrange(30))) for _ in range(texts)])
    locked = bytes(random.random() < 0.1 for _ in batch.gaps)
    words = random_words(random, batch, tagged and ["n", "VERB", "X"])
    return TrainingExample(
        batch, words, locked, known, random_words(random, batch, tagged and ["n", "-", "Ng'"])
    )


def targets_of(rule_context, tag, arrays):
    """Return the characters to which a rule applies, by the paper's definition."""
    own, template, values = rule_context
    characters, tags, free, kinds = arrays
    features = {"ch": characters, "tag": tags, "word": kinds}
    return [
        target
        for target in range(len(tags))
        if tags[target] == own
        and (free[target] or (own == INSIDE_ID) == (tag == INSIDE_ID))
        and all(
            any(features[name][target + at] == value for at in offsets)
            for (name, offsets, _), value in zip(template, values, strict=True)
        )
    ]


def best_score(arrays, gold, templates, thresholds):
    """Return the best score of any rule instance, counted from scratch."""
    characters, tags, free, kinds = arrays
    features = {"ch": characters, "tag": tags, "word": kinds}
    contexts = {}
    for target in (target for target, tag in enumerate(tags) if tag != BLANK_ID):
        for template in templates:
            choices = [
                {features[name][target + at] for at in offsets}
                - ({INSIDE_ID} if ends_word else set())
                for name, offsets, ends_word in template
            ]
            for values in product(*choices):
                contexts.setdefault((tags[target], template, values), []).append(target)
    best = 0
    for (own, _, _), targets in contexts.items():
        for tag in {gold[target] for target in targets} - {own}:
            moves = (own == INSIDE_ID) != (tag == INSIDE_ID)
            wanted = [gold[target] for target in targets if free[target] or not moves]
            if wanted and wanted.count(tag) / len(wanted) >= thresholds.accuracy:
                best = max(best, wanted.count(tag) - wanted.count(own))
    return best


@pytest.mark.parametrize(("seed", "templates", "tagged"), CASES)
def test_each_rule_is_the_best_after_those_before_it(seed, templates, tagged):
    trainer = RuleTrainer([random_example(Random(seed), tagged)], templates, tagged)
    arrays, gold = [array.tolist() for array in trainer.training_text], trainer.gold.tolist()
    thresholds = Thresholds(2, 0.6)
    trainer.learn(thresholds)
    assert len(trainer.rules) > 5
    for rule in trainer.rules:
        assert rule.score == best_score(arrays, gold, templates.obligatory, thresholds)
        targets = targets_of(rule.context, rule.new_tag, arrays)
        assert rule.matches == len(targets)
        for target in targets:
            arrays[1][target] = rule.new_tag
    assert best_score(arrays, gold, templates.obligatory, thresholds) < thresholds.score
    assert arrays[1] == trainer.training_text.tags.tolist()


@pytest.mark.parametrize(("seed", "templates", "tagged"), CASES)
def test_the_grammar_gives_what_learning_computed(seed, templates, tagged):
    random = Random(seed)
    examples = [random_example(random, tagged) for _ in range(8)]
    trainer = RuleTrainer(examples, templates, tagged)
    trainer.learn(Thresholds(1, 0.4), 0.3, Thresholds(2, 0.3))
    optional = [rule for rule in trainer.rules if rule.optional]
    assert len(optional) > 1 and len(trainer.rules) > 80
    corrections = Corrections([Source("learnt", trainer.text())])

    arrays, found, offered = [array.tolist() for array in trainer.training_text], [], set()
    for batch, words, locked, _, _ in examples:
        result = corrections.correct(batch, words, locked, None, known)
        spans, tags = corrections.apply(batch, words, locked, None, known)
        assert (list(spans), tags) == (list(result.words[0]), result.words[1])
        text = tagged_characters(trainer, batch, templates.reach, result.words)
        _, tags, _, _, positions = text.arrays()
        index_at = {
            p: index + len(found) for index, p in enumerate(positions) if tags[index] != BLANK_ID
        }
        offered |= {
            (index_at[position], trainer.tag_set.id_of(tag))
            for position, tag, *_ in result.optional_tags
        }
        found += tags
    assert found == trainer.training_text.tags.tolist()
    assert offered == {
        (target, rule.new_tag)
        for rule in optional
        for target in targets_of(rule.context, rule.new_tag, arrays)
    }


@pytest.mark.parametrize(("seed", "templates", "tagged"), CASES)
def test_shuffled_rules_run_in_file_order_on_new_text(seed, templates, tagged):
    random = Random(seed)
    trainer = RuleTrainer([random_example(random, tagged, texts=60)], templates, tagged)
    trainer.learn(Thresholds(1, 0.3))
    random.shuffle(trainer.rules)
    corrections = Corrections([Source("shuffled", trainer.text())])
    for _ in range(10):
        batch, _, locked, _, _ = random_example(random, tagged, texts=random.randrange(1, 5))
        words = spans, _ = random_words(random, batch, tagged and ["n"])
        start = trainer.tag_set.ids_of_words(["n" if tagged else None])[0]
        text = TaggedCharacters(batch, 6, spans, start, locked, word_kinds(batch, spans, known))
        arrays = [array.tolist() for array in TrainingText.of(text)]
        for rule in trainer.rules:
            for target in targets_of(rule.context, rule.new_tag, arrays):
                arrays[1][target] = rule.new_tag
        result = corrections.apply(batch, words, locked, None, known)
        assert (
            TrainingText.of(tagged_characters(trainer, batch, 6, result)).tags.tolist() == arrays[1]
        )
        kept = [batch.text[start:end] for start, end in result[0]]
        assert "".join(kept) == "".join(batch.text.split())


@pytest.mark.parametrize(
    "templates", [load_templates("default"), UNUSUAL], ids=["default", "unusual"]
)
def test_each_line_means_the_same_as_plain_chrg(templates):
    trainer = RuleTrainer([random_example(Random(7), True, texts=60)], templates, True)
    arrays = [array[:150].tolist() for array in trainer.training_text]
    arrays[1][-templates.reach :] = [BLANK_ID] * templates.reach
    arrays[2] = [True] * 150
    trainer.learn(Thresholds(1, 0.3))
    trainer.rules = list({rule.context.template: rule for rule in trainer.rules[::-1]}.values())
    heads = [line.partition("::>")[0] for line in trainer.text().splitlines() if "::>" in line]
    grammar = Grammar.from_source(
        ":- chrg_symbols tag/1, within/1, fired/1.\n"
        "[Code-Tag-Kind] <:> {char_code(C, Code)}, [C], tag(Tag), within(Kind).\n"
        + "".join(f"{head} ::> fired({number}).\n" for number, head in enumerate(heads))
        + "end_of_CHRG_source.\n"
    )
    names = [name.replace("'", "\\'") for name in trainer.tag_set.names]
    tokens = ",".join(
        f"{code}-('{names[tag]}')-{WORD_KINDS[kind]}"
        for code, tag, _, kind in zip(*arrays, strict=True)
    )
    store = grammar.query(f"parse([{tokens}])")
    fired = {(found.arguments[0], found.span[0]) for found in store if found.name == "fired"}
    assert len(fired) > 10
    assert fired == {
        (number, target)
        for number, rule in enumerate(trainer.rules)
        for target in targets_of(rule.context, rule.new_tag, arrays)
    }


def test_keys_keep_their_ids_as_the_table_grows():
    random, table, known = np.random.default_rng(0), KeyIds(), {}
    for size in (0, 1, 5, 300, 5000, 40):
        keys = random.integers(0, 3000, size) << 40
        for key, number in zip(keys.tolist(), table.ids_of(keys).tolist(), strict=True):
            assert known.setdefault(key, number) == number
    assert sorted(known.values()) == list(range(table.size))

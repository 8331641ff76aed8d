"""Tables and indexes must be invisible: the same firings, in the same order."""

import random

import pytest

from chrg_py.engine import BudgetError, Constraint, Grammar, Program, Source, chr_text
from chrg_py.engine.queries import run

DECLARATIONS = (
    ":- style_check(-singleton). :- chrg_symbols p/1, q/1, r/2. :- chr_constraint k/1, log/1."
)
CONSTANTS = "aaabbc"


class RandomRules:
    """Rules of every form. Bodies mostly add symbols above those that they match, and so end."""

    joints = (", ", ", ", ", ", ", ..., ", " $$ ")
    most_tokens = 6

    def __init__(self, seed):
        self.random = random.Random(seed)

    def chance(self, probability):
        return self.random.random() < probability

    def value(self):
        if self.chance(0.45):
            return self.random.choice(CONSTANTS)
        variable = self.random.choice("XY_")
        return f"f({variable},a)" if self.chance(0.1) else variable

    def symbol(self, level):
        forms = ["[{}]", "p({})", "q({})", "r({},{})"]
        return forms[level].format(self.value(), self.value())

    def element(self, top):
        text = self.symbol(self.random.randint(0, top))
        return f"{text}#passive" if self.chance(0.1) else text

    def rule(self):
        top = self.random.choice([0, 0, 1, 1, 2])
        core = [self.element(top) for _ in range(self.random.choice([1, 1, 2, 2, 3]))]
        if self.chance(0.15):
            core.append(f"{{k({self.value()})}}")
        arrow = "<:>" if self.chance(0.3) else "::>"
        if arrow == "<:>":
            removed = self.random.randrange(len(core))
            core = [f"!{e}" if n != removed and self.chance(0.4) else e for n, e in enumerate(core)]
        head = core[0]
        for element in core[1:]:
            joints = [", "] if "{" in element else self.joints
            head += self.random.choice(joints) + element
        if self.chance(0.2):
            head = f"{self.element(3)} -\\ {head}"
        if self.chance(0.2):
            head = f"{head} /- {self.element(3)}"
        guard = self.random.choice(["X \\== b | ", "nonvar(Y) | ", "X = a | ", *[""] * 12])
        return f"{head} {arrow} {guard}{self.body(top, arrow)}."

    def body(self, top, arrow):
        if arrow == "<:>" and self.chance(0.15):
            return self.symbol(self.random.randint(0, top))
        body = self.symbol(self.random.randint(top + 1, 3))
        extras = ["{ignore(X = b)}", "{ignore(X = Y)}", "{log(X)}", "(X = c ; true)", "X \\= c"]
        extra = self.random.choice([*extras[:4], f"{{{extras[4]}}}", *[None] * 12])
        return f"{body}, {extra}" if extra else body

    def grammar(self):
        rules = [self.rule() for _ in range(self.random.randint(6, 12))]
        plain = ["q(I,_,a) \\ p(I,_,_) <=> true.", "r(_,J,_,b), token(_,J,_) <=> log(J)."]
        for rule in [self.random.choice(plain), "[X] ::> p(X).", "p(a) ::> q(_)."]:
            rules.insert(self.random.randrange(len(rules)), rule)
        return "\n".join(rules)

    def goal(self):
        tokens = self.random.choices([*CONSTANTS, "V"], k=self.random.randint(1, self.most_tokens))
        goals = [f"parse([{','.join(tokens)}])"]
        if self.chance(0.3):  # out of order, and overlapping
            starts = self.random.choices(range(4), k=self.most_tokens - 2)
            goals = [f"token({n},{n + 1},{self.random.choice(CONSTANTS)})" for n in starts]
        goals.append(f"k({self.random.choice(CONSTANTS)})")
        self.random.shuffle(goals)
        return ", ".join([*goals, "ignore(V = a)"])


class LongerRules(RandomRules):
    """With bounded gaps, and enough input for a search to be narrowed."""

    joints = (*RandomRules.joints, ", ", ", 0...2, ", ", ...1, ")
    most_tokens = 10


class PropagationRules(LongerRules):
    """Nothing is removed, since CHR may go on using a removed partner and a table never does."""

    def grammar(self):
        lines = super().grammar().splitlines()
        return "\n".join(line for line in lines if "::>" in line)


def load(options, rules):
    return Program.load([Source("random", f"{options} {DECLARATIONS}\n{rules}")], tracing=True)


def outcome(program, goal):
    result = run(program, None, goal, 300_000)
    if isinstance(result.error, BudgetError):
        return None
    store = result.result()
    standing = [firing for firing in result.firings if not firing.undone]
    return None if store is None else sorted(map(str, store)), standing


def check_random_grammar(rules, options):
    text = rules.grammar()
    fast = load(options, text)
    # No tables and no indexes: what CHR itself makes of the rules.
    plain = load(":- chrg_option(tables, off). :- chrg_option(boundaries, any).", text)
    fired = 0
    for _ in range(30):
        goal = rules.goal()
        expected = outcome(plain, goal)
        found = expected and outcome(fast, goal)
        if found:
            assert found == expected, f"{text}\n?- {goal}"
            fired += len(found[1])
    return fired


@pytest.mark.parametrize(
    ("kind", "tables"), [(RandomRules, "on"), (PropagationRules, "on"), (LongerRules, "off")]
)
def test_random_grammars_fire_as_in_plain_chr(kind, tables):
    options = f":- chrg_option(tables, {tables})."
    assert sum(check_random_grammar(kind(seed), options) for seed in range(8)) > 1000


@pytest.mark.parametrize("boundaries", ["auto", "any"])
def test_a_firing_can_open_the_way_to_a_far_partner(boundaries):
    grammar = Grammar.from_source(
        f":- chrg_option(boundaries, {boundaries}). :- chrg_symbols a/0, b/0, c/0, x/0.\n"
        "a:(I,_), b#passive, c:(J,_) ::> x, b:(I,J)."
    )
    store = grammar.query("a(0,1), a(1,2), a(2,3), a(3,4), a(4,5), b(5,6), c(6,7)")
    assert [found.span for found in store.find("x")] == [(start, 7) for start in range(5)]


@pytest.mark.parametrize("tables", ["on", "off"])
@pytest.mark.parametrize("first", [-20, 200, 10**12])
def test_far_partners_are_found_at_any_position(tables, first):
    grammar = Grammar.from_source(
        f":- chrg_option(tables, {tables}). :- chrg_symbols x/0. [a], [b], 1...2, [c] ::> x."
    )
    tokens = enumerate("ab.c" * 10, first)
    store = grammar.query(", ".join(f"token({n},{n + 1},'{token}')" for n, token in tokens))
    assert [found.span[0] - first for found in store.find("x")] == list(range(0, 40, 4))


@pytest.mark.parametrize("arrow", ["::>", "<:>"])
def test_a_lexicon_in_any_order_gives_the_same_store(arrow):
    chooser = random.Random(arrow)
    words = ["".join(chooser.choices("中华人民", k=chooser.randint(1, 4))) for _ in range(25)]
    rules = "".join(f"[{','.join(word)}] {arrow} word({word}).\n" for word in words)
    text = f":- chrg_symbols word/1.\n{rules}!word(_) $$ word(_), ... <:> true."
    tabled = Grammar.from_source(text)
    plain = Grammar.from_source(f":- chrg_option(tables, off).\n{text}")
    for _ in range(50):
        tokens = chooser.choices("中华人民", k=12)
        assert tabled.parse(tokens) == plain.parse(tokens)


@pytest.mark.parametrize("tables", ["on", "off"])
@pytest.mark.parametrize("boundaries", ["auto", "any", "dense_int"])
def test_the_earlier_rule_wins_among_those_that_one_token_completes(tables, boundaries):
    options = f":- chrg_option(tables, {tables}). :- chrg_option(boundaries, {boundaries})."
    rules = "".join(f"[{','.join(word)}] <:> w({word}).\n" for word in ["abcd", "bcd", "cd"])
    grammar = Grammar.from_source(f"{options} :- chrg_symbols w/1.\n{rules}")
    words = grammar.parse("abcdbcdcd").find("w")
    assert [word.arguments[0] for word in words] == ["abcd", "bcd", "cd"]


def count_chr_rules(text):
    program = chr_text([Source("rules", text)])
    return program.count(" ==> ") + program.count(" <=> ")


def test_the_number_of_chr_rules_does_not_grow_with_a_run():
    def rules(count):
        shapes = ["[a{0}, b] ::> w({0}). seen({0}).", "[c] -\\ w({0}) /- [d{0}] <:> w(x)."]
        lines = [shapes[number % 2].format(number) for number in range(count)]
        return ":- chrg_symbols w/1.\n" + "\n".join(lines)

    assert count_chr_rules(rules(400)) == count_chr_rules(rules(12)) < 15


def test_tabled_constraints_look_and_are_posted_like_any_other():
    rules = "".join(f"word(w{n}) /- [x] <:> mark({n}).\n" for n in range(12))
    grammar = Grammar.from_source(f":- chrg_symbols word/1, mark/1.\n{rules}")
    posted = [Constraint("word", (0, 1), ("w3",)), Constraint("word", (1, 2), ("w4",))]
    store = grammar.parse("ax", constraints=posted, then="find_chr_constraint(word(I, _, W))")
    assert [str(c) for c in store if c.name in ("word", "mark")] == ["mark(0,1,3)", "word(1,2,w4)"]
    assert store.bindings == {"I": 1, "W": "w4"}


def test_a_removed_constraint_is_no_partner():
    grammar = Grammar.from_source(":- chrg_option(tables, on). :- chrg_symbols x/0. [a,b] ::> x.")
    assert grammar.query("token(0,1,a), token(1,2,b)").find("x")
    assert not grammar.query("token(0,1,a), remove_constraint(_), token(1,2,b)").find("x")


@pytest.mark.parametrize("middle", ["-4", "M", "here", "123456789012"])
def test_boundaries_need_not_be_small_integers(middle):
    grammar = Grammar.from_source(
        ":- chrg_option(tables, on). :- chrg_option(boundaries, any).\n"
        ":- chrg_symbols x/0. [a,b] ::> x."
    )
    store = grammar.query(f"token(0,{middle},a), token({middle},2,b)")
    assert store.find("x") == [Constraint("x", (0, 2))]


@pytest.mark.parametrize("boundaries", ["auto", "dense_int"])
def test_binding_a_variable_wakes_the_table(boundaries):
    grammar = Grammar.from_source(
        f":- chrg_option(tables, on). :- chrg_option(boundaries, {boundaries}).\n"
        ":- chrg_symbols x/0. [a, f(b)] ::> x."
    )
    assert not grammar.query("parse([a,V]), V = f(W)").find("x")
    assert len(grammar.query("parse([a,V]), V = f(W), W = b").find("x")) == 1

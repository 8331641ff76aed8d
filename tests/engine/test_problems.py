"""Each mistake in a grammar gets its line, its cause and a remedy."""

import pytest

from chrg_py.engine import Grammar, GrammarError, RunError

DECLARATIONS = ":- chrg_symbols noun/0, verb/0, word/1, n(+int). :- chr_constraint go/0, seen/1."
MISTAKES = [
    ("[dogs] ::> nuon.", "Did you mean `noun`?"),
    ("中国 ::> noun.", "write `[中,国]`"),
    ("word ::> noun.", "declared as `word/1`"),
    ("word(I,J,W) ::> noun.", "Leave out the boundaries"),
    ("go, noun ::> verb.", "needs braces: `{go}`"),
    ("noun ::> X is 1, word(X).", "needs braces: `{X is 1}`"),
    ("word(X), {X > 1} ::> verb.", "belongs in the guard"),
    ("noun, {sen(X)} ::> verb.", "`sen(X)` is not a declared constraint. Did you mean `seen`?"),
    ("noun ::> {seen(1,2)}.", "declared as `seen/1`"),
    ("noun ::> {verb}.", "without braces"),
    ("noun ::> {3}.", "not a Prolog goal"),
    ("late ::> noun.", "not declared until line"),
    ("X ::> noun.", "Write `[X]`"),
    ('"ab" ::> noun.', "double_quotes"),
    ("[a|T] ::> noun.", "no fixed length"),
    ("noun, ... ::> verb.", "gap is unbounded"),
    ("noun, ..., ..., verb ::> verb.", "gap is unbounded"),
    ("... -\\ noun ::> verb.", "gap is unbounded"),
    ("noun, ..., {go} ::> verb.", "gap is unbounded"),
    ("verb -\\ noun, ... ::> verb.", "gap is unbounded"),
    ("noun, 3...1, verb ::> verb.", "smaller limit first"),
    ("noun, 1...M, verb ::> verb.", "Nothing gives a value to the limits"),
    ("noun, ... $$..., verb ::> noun.", "Put spaces around"),
    ("!noun, ..., !verb <:> noun.", "nothing is removed"),
    ("!noun, verb ::> noun.", "no meaning in a `::>` rule"),
    ("{go} ::> noun.", "needs a grammar symbol"),
    ("optional(noun), optional(verb) ::> noun.", "not optional"),
    ("!optional(noun), verb <:> noun.", "cannot stand under"),
    ("verb, optional(noun, fail) ::> noun.", "goal in `optional` failed"),
    ("noun, (verb | noun) ::> verb.", "separated by `;`"),
    ("one_of([a, B]) ::> verb.", "not a list of spellings"),
    ("optional(noun, verb, noun), verb ::> verb.", "parentheses of its own"),
    ("one_of(a) ::> verb.", "not a list of spellings"),
    ("some(noun, 3, 2) ::> verb.", "Nothing repeats"),
    ("some(noun) <:> verb.", "cannot remove a repetition"),
    ("some([X]) ::> X == a | verb.", "`X` has another value in each repetition"),
    (":- chrg_longest(nuon).", "`nuon` is none"),
    ("noun:(0,1), verb:(2,3) ::> verb.", "contradict"),
    ("noun:(I,_) ::> verb:(I,I+1).", "arithmetic in the guard"),
    ("noun ::> verb:R.", "Nothing gives a value to the boundaries"),
    ("noun ::> [p,q].", "boundaries between its tokens"),
    ("noun ::> all.", "only stand in a head"),
    ("noun#Id ::> verb gpragma passive(Jd).", "No head has the label `Jd`"),
    ("noun ::> verb gpragma fast.", "not a pragma"),
    ("noun ::> verb where fail.", "after `where` failed"),
    ("noun ::> verb where unknown(_).", "`unknown/1` is not defined"),
    ("noun ::> verb where repeat, fail.", "stopped after 1,000,000 steps"),
    ("noun, verb -> noun.", "neither a rule nor a clause"),
    ("noun :> verb.", "The arrows are"),
    ("[中，国] ::> word（x）.", "write `,` for `，`, `(` for `（`"),
    ("[a] ::> noun。", "write `.` for `。`"),
    ("noun, …, verb ::> noun.", "write `...` for `…`"),
    ("[a ::> noun.", "Each `[` needs its `]`"),
    ("sean(X) <=> true.", "Did you mean `seen`?"),
    ("seen(1).", "cannot have Prolog clauses"),
    ("atom_length(a, b).", "be redefined"),
    ("[x] ::> n(x).", "declared type `int`"),
    (":- grammar_symbols a/0.", "spelt `chrg_symbols`"),
    (":- chrg_symbols 3/x.", "Name/Arity"),
    (":- chr_constraint length/2.", "another name"),
    (":- chrg_abducibles wet_/1.", "marks negation"),
    (":- chrg_option(verbose_ag, on).", "Did you mean `verbose_AG`?"),
    (":- chrg_option(lr_optimize, yes).", "Choose from off, on"),
    (":- use_module(nowhere).", "cannot be found"),
    (":- dynamc(a/1).", "`dynamc/1` is not defined"),
    ("+foo, noun ::> verb.", "Move it to the body"),
    (":- endif.", "has no `if`"),
    ("[a] ::> word('x).", "Close the quote"),
]


def problems_of(text):
    with pytest.raises(GrammarError) as raised:
        Grammar.from_source(text, name="my.chrg", budget=1_000_000)
    return raised.value.problems


@pytest.fixture(scope="module")
def all_problems():
    """The mistakes stand in one file, since all must be reported at once."""
    rules = "".join(f"% a comment\n{rule}\n" for rule, _ in MISTAKES)
    return problems_of(f"{DECLARATIONS}\n{rules}:- chrg_symbols late/0.\n")


@pytest.mark.parametrize("number", range(len(MISTAKES)), ids=[rule for rule, _ in MISTAKES])
def test_mistake(all_problems, number):
    rule, words = MISTAKES[number]
    (problem,) = [problem for problem in all_problems if problem.line == 3 + 2 * number]
    assert (problem.file, problem.written) == ("my.chrg", rule)
    assert words in problem.message


def test_nothing_else_is_reported(all_problems):
    assert len(all_problems) == len(MISTAKES)


def test_declarations_that_the_chr_compiler_rejects():
    problems = problems_of(":- chrg_symbols a(+colour).\n:- chr_option(speed, high).")
    assert [problem.line for problem in problems] == [1, 2]
    assert '"colour"' in problems[0].message


def test_a_missing_full_stop_shows_both_rules():
    (problem,) = problems_of("[a] <:> [b]\n[c] <:> [d].\n")
    assert "full stop" in problem.message
    assert str(problem).endswith("\n    [a] <:> [b]\n    [c] <:> [d].")


@pytest.mark.parametrize("comment", ["# 注释，很长", "// a note", "[c] <:> [d]. # note"])
def test_other_languages_comments(comment):
    (problem,) = problems_of(f"{comment}\n[a] <:> [b].\n")
    assert "A comment starts with `%`" in problem.message


def test_a_flood_of_problems_is_cut_short():
    problems = problems_of("[a] ::> b.\n" * 250)
    assert len(problems) == 101
    assert problems[-1].message.startswith("150 more")


def test_problems_in_other_files_name_them(tmp_path):
    (tmp_path / "part.pl").write_text("\n[a] ::> b.\n:- include(part).\n")
    (tmp_path / "broken.pl").write_text(":- module(broken, []).\n\nfoo(.\n")
    (tmp_path / "main.chrg").write_text(":- include(part).\n:- use_module(broken).\n")
    for _ in range(2):
        with pytest.raises(GrammarError) as raised:
            Grammar.from_file(tmp_path / "main.chrg")
        for words in ("part.pl:2: `b/0`", "would include itself", "broken.pl:3"):
            assert words in str(raised.value)


def test_an_error_at_initialization_is_raised_every_time():
    for _ in range(2):
        with pytest.raises(RunError, match="while it loaded: `nothing/0` is not defined"):
            Grammar.from_source(":- initialization(nothing).")

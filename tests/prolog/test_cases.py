"""Grammars with known final stores, in plain SWI-Prolog and through Python.

test_parse_command.py runs the conformance cases through Python.
"""

import json
from pathlib import Path

import pytest

from chrg_py.engine import BudgetError, Grammar

HERE = Path(__file__).parent
CASES = sorted((HERE / "cases").glob("*.json"))
CONFORMANCE = sorted((HERE.parent / "engine" / "conformance").glob("*.json"))
ENDLESS = HERE / "cases" / "catch-all-defeats-budget.chrg"


def read(case):
    expected = json.loads(case.read_text(encoding="utf-8"))
    return expected["query"], expected.get("store", ["fails"])


def quoted_atom(value):
    """Write `value` as a Prolog atom in ASCII, which the C locale passes on unchanged."""
    escaped = (c if c.isalnum() and c.isascii() else f"\\x{ord(c):x}\\" for c in str(value))
    return f"'{''.join(escaped)}'"


def answers(swipl, cases_by_module):
    """Run each case in its module of one swipl process, and return their final stores."""
    goals = []
    for module, case in cases_by_module.items():
        query, _ = read(case)
        arguments = map(quoted_atom, (module, case.with_suffix(".chrg"), query))
        goals.append(f"answer({', '.join(arguments)})")
    printed = swipl("-g", f"use_module({quoted_atom(HERE / 'answer.pl')})", "-g", ", ".join(goals))
    lines = iter(printed.splitlines())
    return [sorted(iter(lines.__next__, "")) for _ in goals]


def test_no_case_is_missing():
    assert (len(CASES), len(CONFORMANCE)) == (7, 56)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_in_plain_prolog(swipl, case):
    assert answers(swipl, {"user": case}) == [read(case)[1]]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_through_python(case):
    query, store = read(case)
    assert sorted(map(str, Grammar.from_file(case.with_suffix(".chrg")).query(query))) == store


def test_conformance_in_plain_prolog(swipl):
    found = answers(swipl, {case.stem: case for case in CONFORMANCE})
    assert dict(zip(CONFORMANCE, found, strict=True)) == {
        case: read(case)[1] for case in CONFORMANCE
    }


def test_a_catch_all_is_stopped_by_the_budget():
    with pytest.raises(BudgetError):
        Grammar.from_file(ENDLESS, budget=1_000_000).parse("a")


def test_the_catch_all_loads_in_plain_prolog_which_has_no_budget(swipl):
    goal = f"use_module(library(chrg)), consult({quoted_atom(ENDLESS)}), parse([b])"
    assert swipl("-g", goal) == " <0> b <1> \n"

"""library(chrg) in plain SWI-Prolog: its plunit tests, and files as users load them."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from chrg_py.engine import Source, bridge, chr_text
from chrg_py.support.resources import PROLOG

WORDS = ["中", "中央", "央行", *(f"词{letter}" for letter in "甲乙丙丁戊己庚辛")]
RULES = "".join(f"[{','.join(word)}] ::> word({word}).\n" for word in WORDS)
GRAMMAR = f":- chr_constraint unused/0.\n:- chrg_symbols word/1.\n{RULES}"
SHOW = r"parse(['\u4e2d','\u592e']), forall(find_constraint(word(I,J,_)), print(I-J))"


def swipl(*arguments):
    """Run the SWI-Prolog that janus uses, in the C locale, and return all that it prints."""
    wrapper = Path(bridge.call("version")[1]).parents[2] / "bin" / "swipl"
    executable = wrapper if wrapper.is_file() else shutil.which("swipl")
    options = ["-q", "-f", "none", "--on-warning=status", "-p", f"library={PROLOG}", "-t", "halt"]
    finished = subprocess.run(
        [executable, *options, *arguments],
        env={**os.environ, "LC_ALL": "C"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=120,
    )
    assert finished.returncode == 0, finished.stdout
    return finished.stdout


@pytest.mark.parametrize("name", ["translator", "library"])
def test_plunit(name):
    file = Path(__file__).with_name(f"{name}.plt")
    assert "passed" in swipl("-g", "set_prolog_flag(verbose, normal), run_tests", "-l", file)


def test_a_module_that_imports_the_library_loads_and_reloads(tmp_path):
    file = tmp_path / "words.chrg"
    header = ":- module(words, [parse/1, find_constraint/1]).\n:- use_module(library(chrg)).\n"
    file.write_text(header + GRAMMAR, encoding="utf-8")
    assert swipl("-g", f"consult('{file}'), consult('{file}'), {SHOW}").endswith("0-20-1")


def test_a_grammar_for_the_original_loads_after_the_library(tmp_path):
    file = tmp_path / "words.chrg"
    file.write_text(f":- compile(chrg).\n{GRAMMAR}end_of_CHRG_source.\n", encoding="utf-8")
    assert swipl("-g", f"use_module(library(chrg)), consult('{file}'), {SHOW}").endswith("0-20-1")


def test_a_plain_chr_program_is_left_to_chr(tmp_path):
    file = tmp_path / "plain.pl"
    file.write_text(":- use_module(library(chr)).\n:- chr_constraint a/0.\na <=> write(fired).\n")
    goal = f"use_module(library(chrg)), consult('{file}'), a, \\+ current_predicate(parse/1)"
    assert swipl("-g", goal) == "fired"


def test_the_chr_text_runs(tmp_path):
    file = tmp_path / "words.pl"
    file.write_text(chr_text([Source("words", GRAMMAR)]), encoding="utf-8")
    assert swipl("-g", f"consult('{file}'), {SHOW}").endswith("0-20-1")

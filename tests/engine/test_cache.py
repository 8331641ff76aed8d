"""Compiled grammars in the user's cache."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import chrg_py
from chrg_py.engine import Grammar
from chrg_py.resources import PROLOG

PARSE = """
    from chrg_py.engine import Grammar
    rules = "".join(f"[中,{n}] <:> w({n}).\\n" for n in range(12))
    grammar = Grammar.from_source(f":- chrg_symbols w/1.\\n{rules}")
    modules = "findall(M, (member(M, [chr_translate, chrg_compiler]), current_module(M)), Loaded)"
    store = grammar.parse(["中", 7], then=modules)
    print(*store.find("w"), "compiled" if store.bindings["Loaded"] else "cached")
"""


def test_a_cache_hit_loads_no_compiler_and_damage_costs_only_time(python, tmp_path):
    with ThreadPoolExecutor() as together:
        assert all(out.startswith("w(0,2,7)") for out in together.map(python, [PARSE] * 2))
    assert python(PARSE) == "w(0,2,7) cached"
    assert python(f"\n    import os; os.chdir('/'){PARSE}") == "w(0,2,7) cached"

    (entry,) = (tmp_path / "cache").glob("grammar-*")
    whole = entry.read_bytes()
    entry.write_bytes(whole[:-900] + bytes(100) + whole[-800:])
    assert python(PARSE) == "w(0,2,7) compiled"


def test_a_grammar_loads_with_nowhere_to_write(python, tmp_path):
    (tmp_path / "file").touch()
    script = f"\n    import tempfile; tempfile.tempdir = 'file/temporary'{PARSE}"
    assert python(script, CHRG_CACHE_DIR=str(tmp_path / "file" / "cache")) == "w(0,2,7) compiled"


@pytest.mark.parametrize(
    ("loading", "template"),
    [
        (":- include(part).", "value({})."),
        (":- ensure_loaded('part.pl').", "value({})."),
        (":- use_module(part).", ":- module(cached_part, [value/1]). value({})."),
        ("value(V) :- read_file_to_terms('part.pl', [V], []).", "{}."),
    ],
)
def test_a_change_in_another_file_is_seen(tmp_path, monkeypatch, loading, template):
    monkeypatch.chdir(tmp_path)
    text = f":- chrg_symbols w/1.\n{loading}\n[x] <:> w(V) where value(V)."
    (tmp_path / "main.chrg").write_text(text)
    for value in ("one", "other", "one"):
        (tmp_path / "part.pl").write_text(template.format(value))
        assert Grammar.from_file("main.chrg").parse("x").find("w")[0].arguments == (value,)


def test_the_same_text_includes_from_the_current_folder(tmp_path, monkeypatch):
    for name in ("one", "other"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "here.pl").write_text(f"[x] <:> w({name}).")
        monkeypatch.chdir(tmp_path / name)
        grammar = Grammar.from_source(":- chrg_symbols w/1. :- include(here).")
        assert grammar.parse("x").find("w")[0].arguments == (name,)


def test_a_warm_start_imports_and_compiles_nothing_that_it_does_not_need(python):
    script = """
        import sys
        from chrg_py.engine import Program, Source, precompiled
        from chrg_py.files import cache
        cache.SHIPPED /= "absent"  # what a build has compiled would make the first start warm too
        answers, find = [], precompiled.find
        precompiled.find = lambda *question: answers.append(find(*question)) or answers[-1]
        text = "[a] <:> [b]. go(X) :- parse([a]), reverse([1], X)."
        Program.load([Source("mine", text)]).call("go")
        print({answer[0] for answer in answers if answer})
        print(*{"chrg_py.engine.terms", "dataclasses", "numpy", "tempfile"} & sys.modules.keys())
    """
    assert python(script).startswith("{'compile'}")
    assert python(script) == "{'load'}"


def test_the_cache_serves_a_copy_of_the_package_in_another_folder(python, tmp_path):
    shutil.copytree(Path(chrg_py.__file__).parent, tmp_path / "moved" / "chrg_py")
    if not (tmp_path / "moved" / "chrg_py" / "prolog").exists():
        shutil.copytree(PROLOG, tmp_path / "moved" / "prolog")
    python(PARSE)
    entries = set((tmp_path / "cache").iterdir())
    moved = f"""
    import sys; sys.path.insert(0, "moved"){PARSE}
    print(grammar.query("module_property(chrg_runtime, file(File))").bindings["File"])
    """
    outcome, file = python(moved).splitlines()
    assert outcome == "w(0,2,7) cached"
    assert Path(file).is_relative_to(tmp_path / "moved")
    assert set((tmp_path / "cache").iterdir()) == entries


def test_a_library_that_was_loaded_earlier_does_not_change_what_compiles(python):
    script = """
        from chrg_py.engine import Grammar, RunError
        Grammar.from_source(":- use_module(library(arithmetic)).")
        grammar = Grammar.from_source("[b] ::> {{_ is b}}.")
        try:
            grammar.parse("b")
        except RunError as error:
            print(error)
    """
    assert python(script).startswith("<source>:1: ")

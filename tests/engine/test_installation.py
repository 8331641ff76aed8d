"""Finding SWI-Prolog, and saying what to do when there is none."""

import shutil
import sys
from pathlib import Path

import pytest

from chrg_py.engine import bridge, installation, startup

START = """
    from chrg_py.engine import SetupError, bridge
    try:
        bridge.call("version")
        import janus_swi
        print("version", janus_swi.query_once("current_prolog_flag(version, V)")["V"])
    except SetupError as error:
        print(error)
"""


def flag(name):
    bridge.call("version")
    return sys.modules["janus_swi"].query_once(f"current_prolog_flag({name}, V)")["V"]


@pytest.fixture
def started():
    return f"version {flag('version')}"


@pytest.fixture
def janus_folder(started):
    return Path(sys.modules["janus_swi"].__file__).parent


def bundled_in(folder):
    return f"""
    import pathlib, chrg_py.resources as resources
    resources.BUNDLED = pathlib.Path({str(folder)!r})"""


def test_a_wrong_home_variable_is_ignored(python, started, tmp_path):
    (tmp_path / "boot.prc").write_bytes(b"not a boot file")
    assert python(START, SWI_HOME_DIR=str(tmp_path)) == started


def test_neither_path_nor_data_folder_is_needed(python, started, tmp_path):
    assert python(START, PATH=str(tmp_path), XDG_DATA_HOME=str(tmp_path)) == started


def test_a_janus_that_was_installed_separately_finds_its_prolog(
    python, started, janus_folder, tmp_path
):
    script = bundled_in(tmp_path / "nothing") + START
    assert python(f"\n    import sys; sys.path.append('{janus_folder.parent}'){script}") == started


def test_a_missing_library_gets_an_error_with_a_remedy(python, janus_folder, tmp_path):
    extension = next(shutil.copytree(janus_folder, tmp_path / "janus_swi").glob("_swipl*.so"))
    extension.write_bytes(extension.read_bytes().replace(b"libswipl.", b"libswipX."))
    message = python(bundled_in(tmp_path) + START)
    assert "libswipX" in message and "--force-reinstall" in message and "9.1.19" in message


def test_a_damaged_home_is_an_error_and_no_crash(python, janus_folder, tmp_path):
    home = tmp_path / "swipl"
    (home / "library").mkdir(parents=True)
    shutil.copy(Path(flag("home"), "library", "lists.pl"), home / "library")
    (home / "boot.prc").write_bytes(Path(flag("home"), "boot.prc").read_bytes()[:5000])
    (tmp_path / "janus_swi").symlink_to(janus_folder)
    assert "missing or damaged" in python(bundled_in(tmp_path) + START)


@pytest.mark.parametrize(("difference", "is_offered"), [(0, True), (1, False)])
def test_a_home_must_be_of_the_librarys_version(tmp_path, monkeypatch, difference, is_offered):
    (tmp_path / "include").mkdir()
    header = f"#define PLVERSION {flag('version') + difference}\n"
    (tmp_path / "include" / "SWI-Prolog.h").write_text(header)
    monkeypatch.setenv("SWI_HOME_DIR", str(tmp_path))
    homes = installation.homes(sys.modules[startup.EXTENSION].__file__)
    assert (str(tmp_path) in homes) == is_offered


def test_the_users_init_file_is_not_loaded(python, started, tmp_path):
    (tmp_path / "swi-prolog").mkdir()
    (tmp_path / "swi-prolog" / "init.pl").write_text(":- writeln(init), flush_output.\n")
    assert python(START, XDG_CONFIG_HOME=str(tmp_path)) == started


@pytest.mark.parametrize("name", ["语法".encode(), "语法".encode("gbk")])
def test_prolog_starts_in_any_folder_in_the_c_locale(python, started, name):
    script = f"\n    import os; os.mkdir({name!r}); os.chdir({name!r}){START}"
    check = f"    assert os.getcwdb().endswith({name!r}) and os.environ['LC_ALL'] == 'C'"
    assert python(script + check, LC_ALL="C") == started


def test_a_program_that_has_started_its_own_janus_keeps_it(python, janus_folder):
    script = f"""
        import sys
        sys.path.append({str(janus_folder.parent)!r})
        import janus_swi
        janus_swi.query_once("assertz(mine(b))")
        from chrg_py.engine import Grammar
        source = ":- chrg_symbols a/1. [x] <:> user:mine(X) | a(X)."
        print(Grammar.from_source(source).parse("x")[0], sys.modules["janus_swi"] is janus_swi)
    """
    assert python(script, SWI_HOME_DIR=flag("home")) == "a(0,1,b) True"


def test_a_grammar_can_use_a_library_that_is_written_in_c(python):
    script = """
        from chrg_py.engine import Grammar
        source = ":- chrg_symbols a/1. [X] <:> md5_hash(X, Hash, []) | a(Hash)."
        print(Grammar.from_source(":- use_module(library(md5)). " + source).parse("x")[0])
    """
    assert "9dd4e461268c8034f5c8564e155c67a6" in python(script)

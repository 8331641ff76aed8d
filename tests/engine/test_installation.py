"""Finding SWI-Prolog, and saying what to do when there is none."""

import re
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest

from chrg_py.engine import bridge, installation

START = """
    from chrg_py.engine import SetupError, bridge
    try:
        print("version", bridge.call("version")[0])
    except SetupError as error:
        print(error)
"""


@pytest.fixture
def started():
    return f"version {bridge.call('version')[0]}"


def janus_copy(folder, change):
    """Copy janus-swi into `folder`, with `change` applied to the bytes of its extension."""
    package = shutil.copytree(Path(find_spec("janus_swi").origin).parent, folder / "janus_swi")
    extension = next(package.glob("_swipl*.so"))
    extension.write_bytes(change(extension.read_bytes()))
    return str(folder)


def test_a_wrong_home_variable_is_passed_over(python, started, tmp_path):
    (tmp_path / "boot.prc").write_bytes(b"not a boot file")
    assert python(START, SWI_HOME_DIR=str(tmp_path)) == started


def test_neither_path_nor_data_folder_is_needed(python, started, tmp_path):
    assert python(START, PATH=str(tmp_path), XDG_DATA_HOME=str(tmp_path)) == started


def test_a_stale_run_path_is_mended(python, started, tmp_path):
    folder = janus_copy(tmp_path, lambda code: re.sub(rb"/lib/(?=\w+-\w+)", b"/old/", code))
    assert python(START, PYTHONPATH=folder) == started


def test_a_missing_library_gets_the_mend(python, tmp_path):
    folder = janus_copy(tmp_path, lambda code: code.replace(b"libswipl.", b"libswipX."))
    message = python(START, PYTHONPATH=folder)
    assert "No usable SWI-Prolog" in message
    assert "install-swipl" in message


def test_the_users_init_file_is_not_loaded(python, started, tmp_path):
    (tmp_path / "swi-prolog").mkdir()
    (tmp_path / "swi-prolog" / "init.pl").write_text(":- writeln(init), flush_output.\n")
    assert python(START, XDG_CONFIG_HOME=str(tmp_path)) == started


@pytest.mark.parametrize("name", ["语法".encode(), "语法".encode("gbk")])
def test_prolog_starts_in_any_folder_in_the_c_locale(python, started, name):
    script = f"\n    import os; os.mkdir({name!r}); os.chdir({name!r}){START}"
    check = f"    assert os.getcwdb().endswith({name!r}) and os.environ['LC_ALL'] == 'C'"
    assert python(script + check, LC_ALL="C") == started


def test_a_program_may_have_started_janus_itself(python):
    script = """
        import janus_swi
        from chrg_py.engine import Grammar
        print(Grammar.from_source(":- chrg_symbols a/0. [x] <:> a.").parse("x")[0])
    """
    assert python(script, SWI_HOME_DIR=bridge.call("version")[1]) == "a(0,1)"


def test_a_home_must_be_whole_and_of_the_librarys_version(tmp_path):
    version, home = bridge.call("version")
    for name in ("boot.prc", "library/lists.pl"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(Path(home, name), tmp_path / name)
    (tmp_path / "include").mkdir()
    (tmp_path / "include" / "SWI-Prolog.h").write_text(f"#define PLVERSION {version}\n")
    assert installation._is_home(tmp_path, version, False)
    assert not installation._is_home(tmp_path, version + 1, True)
    (tmp_path / "boot.prc").write_bytes(Path(home, "boot.prc").read_bytes()[:5000])
    assert not installation._is_home(tmp_path, version, True)

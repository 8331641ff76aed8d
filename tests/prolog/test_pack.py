"""The SWI-Prolog pack, used with no Python and no network."""

import subprocess
from pathlib import Path

import pytest

SUM = (
    "consult('{}/examples/arithmetic.chrg'), chrg_option(show_text, off), "
    "parse([2,+,3,x,4,=]), accept(S), print(S)"
)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    script = Path(__file__).parents[2] / "bin" / "build-pack"
    return subprocess.check_output([script, tmp_path_factory.mktemp("dist")], text=True).strip()


def test_pack_install_gives_the_library(swipl, archive, tmp_path):
    if swipl("-g", "exists_source(library(archive)) -> true ; write(missing)"):
        pytest.skip("This SWI-Prolog has no library(archive), which pack_install needs.")
    offline = "use_module(library(prolog_pack)), set_setting(prolog_pack:server, '')"
    options = f"pack_directory('{tmp_path}'), interactive(false), register(false), silent(true)"
    swipl("-g", offline, "-g", f"pack_install('{archive}', [{options}])", library=None)
    goals = ["-g", f"attach_packs('{tmp_path}')", "-g", SUM.format(tmp_path / "chrg")]
    assert swipl(*goals, library=None) == "result(14)"


def test_the_unpacked_archive_is_whole(swipl, archive, tmp_path):
    pack = tmp_path / "chrg"
    subprocess.run(["tar", "-xf", archive, f"--one-top-level={pack}"], check=True)
    assert sorted(path.name for path in (pack / "prolog").iterdir()) == ["chrg", "chrg.pl"]
    attach = f"pack_attach('{pack}', [])"
    assert swipl("-g", attach, "-g", SUM.format(pack), library=None) == "result(14)"
    (tmp_path / "wrong.chrg").write_text(":- use_module(library(chrg)).\n[a] ::> b.\n")
    printed = swipl("-g", attach, "-g", f"consult('{tmp_path}/wrong.chrg')", library=None)
    assert "`b/0` is not a declared symbol" in printed

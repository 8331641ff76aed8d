"""The files that a grammar includes or loads: how they are found, and embedded in pickles."""

import pickle
import shutil
from pathlib import Path

import pytest

from chrg_py import Segmenter
from chrg_py.engine import Grammar, GrammarError, Program, RunError, Source

HERE = Path(__file__).parent
FILES = {
    "rules/main.chrg": ":- chrg_symbols w/1.\n:- include(parts/first).\n:- use_module(helper).\n"
    ":- include('{root}/absolute.pl').\n[x] ::> help(H) | w(H).\n",
    "rules/parts/first.pl": "[x] ::> w({value}_first).\n:- ensure_loaded('../../second').\n",
    "second.chrg": "[x] ::> w({value}_second).\n",
    "absolute.pl": "[x] ::> w({value}_absolute).\n",
    "rules/helper.pl": ":- module(embedded, [help/1]).\n:- use_module(deep/inner).\n"
    "help(H) :- inner(H).\n",
    "rules/deep/inner.pl": ":- module(embedded_inner, [inner/1]).\ninner({value}_inner).\n",
}
UNPICKLE = """
    import pickle
    grammar = pickle.load(open("saved", "rb"))
    for copy in (grammar, pickle.loads(pickle.dumps(grammar))):
        print(*(symbol.arguments[0] for symbol in copy.parse("x").find("w")))
    print("compiled" if grammar.query("current_module(chrg_compiler)") else "cached")
"""


def write(root, files, **values):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text.format(root=root, **values), encoding="utf-8")


@pytest.mark.parametrize("afterwards", ["deleted", "changed"])
def test_a_pickle_needs_none_of_its_files(python, tmp_path, afterwards):
    project = tmp_path / "project"
    write(project, FILES, value="own")
    python("""
        import pickle, chrg_py
        pickle.dump(chrg_py.Grammar.from_file("project/rules/main.chrg"), open("saved", "wb"))
    """)
    shutil.rmtree(project)
    if afterwards == "changed":
        write(project, FILES, value="other")
    values = ["own_absolute own_first own_inner own_second"] * 2
    assert python(UNPICKLE).splitlines() == [*values, "cached"]
    for entry in (tmp_path / "cache").glob("grammar-*"):
        entry.unlink()
    assert python(UNPICKLE).splitlines() == [*values, "compiled"]


def test_a_pickle_does_not_depend_on_the_current_folder(tmp_path, monkeypatch):
    for name in ("own", "other"):
        write(tmp_path / name, {"part.pl": "[x] <:> w({value})."}, value=name)
    monkeypatch.chdir(tmp_path / "own")
    saved = pickle.dumps(Grammar.from_source(":- chrg_symbols w/1. :- include(part)."))
    monkeypatch.chdir(tmp_path / "other")
    assert pickle.loads(saved).parse("x").find("w")[0].arguments == ("own",)
    with pytest.raises(GrammarError, match="part was not saved with this grammar"):
        Program.load([Source("bare", ":- include(part).", files={})])


def test_the_same_files_in_another_folder_share_their_code_but_not_their_names(tmp_path):
    files = {
        "main.chrg": ":- include(part).\n[b] ::> {{_ is b}}.",
        "part.pl": "[a] ::> {{_ is a}}.",
    }
    programs = {}
    for name in ("one", "other"):
        write(tmp_path / name, files)
        programs[name] = Program.load([Source.from_file(tmp_path / name / "main.chrg")])
    assert programs["one"].module == programs["other"].module
    for name, program in programs.items():
        for token, line in (("a", "part.pl:1"), ("b", "main.chrg:2")):
            with pytest.raises(RunError, match=f"^{tmp_path / name / line}: "):
                Grammar(program).parse(token)


def test_files_of_one_name_are_kept_apart(tmp_path):
    files = {
        "main.chrg": ":- chrg_symbols w/1. :- ensure_loaded(part).",
        "part.pl": "[x] ::> w({n}).",
    }
    for name in ("one", "other"):
        write(tmp_path / name, files, n=name)
    sources = [Source.from_file(tmp_path / name / "main.chrg") for name in ("one", "other", "one")]
    found = Grammar(Program.load(sources)).parse("x").find("w")
    assert [symbol.arguments[0] for symbol in found] == ["one", "other"]


def test_a_new_file_that_hides_the_included_one_is_seen(tmp_path):
    write(tmp_path, {"main.chrg": ":- chrg_symbols w/1. :- include(part)."})
    for name in ("part.chrg", "part.pl"):
        write(tmp_path, {name: f"[x] <:> w('{name}')."})
        assert Grammar.from_file(tmp_path / "main.chrg").parse("x")[-1].arguments == (name,)


def test_a_module_may_be_loaded_again_from_a_copy(tmp_path):
    for name in ("one", "other"):
        files = {
            "main.chrg": f":- use_module(twin). % {name}",
            "twin.pl": ":- module(twin, [t/0]). t.",
        }
        write(tmp_path / name, files)
        assert Grammar.from_file(tmp_path / name / "main.chrg").query("t") is not None


def test_a_pickled_segmenter_embeds_what_its_rules_include(tmp_path, monkeypatch):
    write(tmp_path, {"rules.chrg": ":- include(part).", "part.pl": "[甲,乙] ::> join."})
    saved = pickle.dumps(Segmenter(lexicon=["丙"], rules=tmp_path / "rules.chrg"))
    write(tmp_path, {"part.pl": "[乙,丙] ::> join."})
    monkeypatch.chdir(tmp_path)
    assert pickle.loads(saved).cut("甲乙丙") == ["甲乙", "丙"]


def test_a_segmenter_of_version_2_opens():
    segmenter = pickle.loads((HERE / "version-2.pickle").read_bytes())
    assert segmenter.cut("甲乙丙丁戊") == ["甲乙", "丙", "丁戊"]


@pytest.mark.parametrize("version", [1, 2])
def test_a_grammar_of_each_version_opens(version):
    grammar = pickle.loads((HERE / f"version-{version}.grammar").read_bytes())
    assert (str(grammar.trees("中")[0].symbol), grammar.budget) == ("w(0,1,中)", 12345678)

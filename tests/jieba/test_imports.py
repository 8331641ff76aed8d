"""What importing `chrg_py.jieba`, and calling `install`, do to the imports of other modules."""

import json
import pickle

import pytest

HIDE_REAL = "sys.modules['jieba'] = None"


@pytest.mark.parametrize("call", ["", "jieba.install()"])
def test_a_deprecated_module_warns_its_importer(run, write, call):
    write("import warnings; warnings.warn('old', DeprecationWarning, stacklevel=2)", name="old.py")
    printed = run(f"""
        import sys
        sys.stderr = sys.stdout
        from chrg_py import jieba
        {call}
        import jieba.posseg
        import old
    """)
    assert printed[0].endswith("program.py:7:") and printed[1] == "DeprecationWarning:"


@pytest.mark.parametrize("call", ["", "jieba.install()", "importlib.reload(jieba)"])
@pytest.mark.parametrize(
    "statement", ["import broken", "from broken import x", "__import__('broken')"]
)
def test_an_unrelated_traceback_has_no_frame_of_ours(run, write, call, statement):
    write("import no_such_module", name="broken.py")
    printed = run(f"""
        import importlib, os, traceback
        from chrg_py import jieba
        {call}
        import jieba.posseg
        try:
            {statement}
        except ImportError as error:
            for frame in traceback.extract_tb(error.__traceback__):
                print(os.path.basename(frame.filename))
    """)
    assert printed == ["program.py", "broken.py"]


def test_imports_are_redirected_in_a_module_with_many_names(run):
    names = "; ".join(f"name{number} = 0" for number in range(300))
    program = f"{names}\nfrom chrg_py import jieba\nimport jieba.posseg as p\nprint(p.__name__)"
    assert run(program) == ["chrg_py.jieba.posseg"]


def test_imports_are_redirected_through_another_tools_hook(run):
    printed = run("""
        import builtins
        from chrg_py import jieba
        before = builtins.__import__
        builtins.__import__ = lambda *arguments: before(*arguments)
        import colorsys, jieba.posseg
        print(jieba.posseg.__name__, colorsys.__name__)
    """)
    assert printed == ["chrg_py.jieba.posseg", "colorsys"]


@pytest.mark.parametrize("before", ["", HIDE_REAL])
@pytest.mark.parametrize("alias", ["jieba", "jieba_fast"])
def test_install_gives_each_module_once(run, before, alias):
    printed = run(f"""
        import importlib.util, sys
        {before}
        from chrg_py import jieba as ours
        ours.install()
        finders = list(sys.meta_path)
        ours.install()
        assert sys.meta_path == finders

        modules = "analyse.tfidf analyse.textrank analyse.analyzer posseg finalseg _compat"
        for below in modules.split():
            origin = importlib.util.find_spec("{alias}." + below).origin
            module = importlib.import_module("{alias}." + below)
            assert module is sys.modules["chrg_py.jieba." + below]
            assert (module.__spec__.name, module.__file__) == (module.__name__, origin)
        assert importlib.util.find_spec("{alias}").origin == ours.__file__
        assert importlib.util.find_spec("{alias}.lac_small") is None

        import {alias}.analyse as analyse
        from {alias} import add_word, posseg
        from {alias}._compat import strdecode, text_type
        assert callable(analyse.textrank) and callable(analyse.tfidf)
        add_word("岭下雪", tag="nz")
        print(ours.lcut("岭下雪了")[0], posseg.lcut("岭下雪了")[0])

        del sys.modules["{alias}"]
        import {alias} as again
        assert again is ours
    """)
    assert printed == ["岭下雪", "岭下雪/nz"]


def test_install_warns_if_the_real_one_is_in_use_and_leaves_that_working(run, tmp_path):
    printed = run(f"""
        import logging, warnings
        warnings.simplefilter("ignore")
        import jieba as real, jieba.posseg as real_posseg
        from chrg_py import jieba as ours
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            ours.install()
            ours.install()
        [warning] = caught
        assert "before install()" in str(warning.message) and warning.filename == __file__

        import jieba, jieba.posseg as posseg
        assert (jieba, posseg) == (ours, ours.posseg)
        real.setLogLevel(logging.ERROR)
        real.dt.tmp_dir = {str(tmp_path)!r}
        print(*real_posseg.lcut("我爱北京"))
    """)
    assert printed == ["我/r", "爱/v", "北京/ns"]


def test_threads_that_import_at_once_get_the_same_modules(run):
    printed = run("""
        import importlib, sys
        from concurrent.futures import ThreadPoolExecutor
        from chrg_py import jieba
        jieba.install()
        sys.setswitchinterval(1e-6)
        below = ["analyse", "analyse.textrank", "posseg", "finalseg"]
        names = [f"{alias}.{name}" for name in below for alias in ("jieba", "jieba_fast")] * 2
        with ThreadPoolExecutor(len(names)) as pool:
            modules = set(pool.map(importlib.import_module, names))
        assert callable(jieba.analyse.textrank)
        print(*sorted(module.__spec__.name.removeprefix("chrg_py.jieba.") for module in modules))
    """)
    assert printed == ["analyse", "analyse.textrank", "finalseg", "posseg"]


def test_after_install_the_real_ones_pickles_open_as_ours(run, real):
    printed = run(f"""
        import pickle
        from chrg_py import jieba
        jieba.install()
        opened = pickle.loads({pickle.dumps(real.posseg.pair("北京", "ns"))!r})
        print(opened, opened == jieba.posseg.pair("北京", "ns"))
    """)
    assert printed == ["北京/ns", "True"]


def test_sphinx_indexes_our_words(run, write, tmp_path):
    configuration = """
import sys
sys.modules["jieba"] = None
from chrg_py import jieba
jieba.install()
jieba.add_word("岭下雪")
language = "zh_CN"
"""
    write(configuration, name="conf.py")
    write("指南\n====\n\n岭下雪了，圖書館里的电视台很安静。\n", name="index.rst")
    printed = run(f"""
        from sphinx.cmd.build import main
        assert main(["-q", {str(tmp_path)!r}, {str(tmp_path / "html")!r}]) == 0
        import jieba
        print(*jieba.dt.FREQ.changes)
    """)
    assert printed == ["岭下雪"]  # Sphinx loads the default dictionary as a user dictionary
    script = (tmp_path / "html" / "searchindex.js").read_text("utf-8")
    terms = json.loads(script.removeprefix("Search.setIndex(").removesuffix(")"))["terms"]
    assert {"岭下雪", "圖書館", "电视台", "电视", "安静"} <= set(terms)

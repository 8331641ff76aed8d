"""What public calls return opens from the pickles of every release, and names only what stays.

tests/pickles/ has a file for each release, written by that release: release-1.xz by commit 6a46018,
release-2.xz by commit 2ab0db6, and release-3.xz by the commit that added it, which has version 3 of
pickled grammars and version 2 of pickled chunkers. Never write one of them again.
"""

import io
import lzma
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from pickle_samples import SAMPLES, TEXT

import chrg_py
from chrg_py import chunks

RELEASED = {
    f"{path.stem}: {name}": (name, data)
    for path in sorted(Path(__file__).with_name("pickles").glob("release-*.xz"))
    for name, data in pickle.loads(lzma.decompress(path.read_bytes())).items()
}
# The modules of chrg_py.jieba mirror jieba's own, and are public too.
PUBLIC_MODULES = {
    "chrg_py",
    "chrg_py.chunks",
    "chrg_py.jieba",
    "chrg_py.jieba.posseg",
    "chrg_py.jieba.analyse.tfidf",
}
# What to compare of the values that are not equal to their copies
OBSERVE = {
    "explanation": lambda explanation: (explanation, repr(explanation), explanation.html()),
    "alternatives": lambda found: [(one, one.score) for one in found],
    "cut": lambda cut: cut(TEXT),
    "grammar": lambda grammar: (grammar.budget, list(grammar.parse("aa"))),
    "store": lambda store: (list(store), store.bindings, str(store)),
    "trees": lambda trees: (str(trees), trees.svg()),
    "evaluation": lambda scores: (scores["f1"], scores.errors, scores.mended),
    "counts": lambda counts: (len(counts), counts.characters, counts.frequency("医生。")),
    "chunker": lambda chunker: chunker.tree("老师的医生需要澜芯电池").to_dict(),
    "chunk tree": lambda tree: tree.to_dict(),
    "tfidf": lambda tfidf: tfidf.extract_tags("我们喜欢音乐", withWeight=True),
    "grammar error": lambda error: [(one.line, one.written) for one in error.problems],
}


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_alike(name, opened, fresh):
    if name in OBSERVE:
        assert OBSERVE[name](opened) == OBSERVE[name](fresh)
    elif name.endswith("error"):
        assert isinstance(fresh, type(opened)) and type(opened) is not chrg_py.ChrgError
        assert str(opened)
    elif name.endswith("names"):
        assert opened.items() <= fresh.items()
    else:
        assert opened == fresh and opened


@pytest.mark.parametrize(("name", "data"), RELEASED.values(), ids=RELEASED)
def test_a_released_pickle_opens_and_can_be_pickled_again(name, data):
    opened, fresh = pickle.loads(data), SAMPLES[name]()
    assert_alike(name, opened, fresh)
    assert_alike(name, pickle.loads(pickle.dumps(opened)), fresh)


@pytest.mark.parametrize(
    "key",
    [
        "release-1: explanation",
        "release-1: names",
        "release-2: explanation",
        "release-2: binary file error",
    ],
)
def test_a_former_module_is_found_before_anything_is_imported(key):
    script = "import pickle, sys; print(type(pickle.load(sys.stdin.buffer)).__name__)"
    printed = subprocess.check_output([sys.executable, "-c", script], input=RELEASED[key][1])
    assert printed.decode().strip() == type(pickle.loads(RELEASED[key][1])).__name__


@pytest.mark.parametrize("name", SAMPLES)
def test_a_new_pickle_names_only_public_modules(name):
    modules = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            modules.add(module)
            return super().find_class(module, name)

    fresh = SAMPLES[name]()
    assert_alike(name, Recorder(io.BytesIO(pickle.dumps(fresh))).load(), fresh)
    assert {module for module in modules if module.startswith("chrg_py")} <= PUBLIC_MODULES


@pytest.mark.parametrize("kind", [chrg_py.Grammar, chunks.Chunker])
def test_a_pickle_from_a_newer_release_is_refused(kind):
    with pytest.raises(chrg_py.ChrgError, match="pickled by a newer chrg-py"):
        kind._unpickle(99, [])

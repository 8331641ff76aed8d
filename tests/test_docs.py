"""Runs the examples of each page, top to bottom, in a scratch folder.

A fenced block with `title="name"` is written to that file. A `pycon` block is a doctest. In a
`console` block each `$ command` must print the lines after it, where `...` stands for anything.
"""

import doctest
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
RUNNABLE = [page for page in PAGES if re.search("```(pycon|console)", page.read_text("utf-8"))]


def run_console(block):
    for command, expected in COMMAND.findall(block):
        done = subprocess.run(
            ["bash", "-c", command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        printed, expected = (
            "".join(f"{line.rstrip()}\n" for line in text.rstrip().splitlines())
            for text in (done.stdout, expected)
        )
        if not doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS):
            assert printed == expected, command


def run_python(block, names, page):
    test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
    names.update(test.globs)


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))  # where a Prolog pack is installed
    for folder in ("bin", "grammars", "examples", "prolog"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    names = {}
    for language, title, block in BLOCK.findall(page.read_text("utf-8")):
        if title:
            Path(title).write_text(block, "utf-8")
        elif language == "pycon":
            run_python(block, names, page)
        elif language == "console":
            # The launcher would install into the checkout; the tests' own `chrg` is the same.
            run_console(block.replace("$ bin/chrg ", "$ chrg "))


def anchors_of(page):
    headings = re.findall("^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text("utf-8"))
    links = re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)", re.sub("`[^`]*`", "", prose))
    for file, anchor in links:
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors_of(target)


def test_the_rules_shown_for_maximum_matching_are_the_shipped_ones():
    page = (ROOT / "docs" / "lexicon-to-grammar.md").read_text("utf-8")
    [shown] = [block for language, _, block in BLOCK.findall(page) if language == "prolog"]
    assert (ROOT / "grammars" / "forward.chrg").read_text("utf-8").endswith(shown)


def test_the_api_reference_is_up_to_date():
    written = subprocess.check_output([sys.executable, ROOT / "docs" / "write_api.py"])
    assert written == (ROOT / "docs" / "api.md").read_bytes(), "See docs/write_api.py."


@pytest.mark.parametrize("module", ["jieba", "jieba.posseg", "jieba.analyse"])
def test_every_public_name_of_the_jieba_layer_is_in_its_page(module):
    page = (ROOT / "docs" / "from-jieba.md").read_text("utf-8")
    [row] = [line for line in page.splitlines() if line.startswith(f"| `{module}` |")]
    names = set(import_module(f"chrg_py.{module}").__all__) - {"analyse", "posseg"}
    assert names <= set(re.findall(r"`(\w+)`", row))

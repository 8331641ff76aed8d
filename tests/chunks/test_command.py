import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from chrg_py import chunks
from chrg_py.cli import main
from chrg_py.formats.wordlists.readers import read_entries


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, lines, counts):
    monkeypatch.chdir(tmp_path)
    Path("raw.txt").write_text("\n".join(lines), "utf-8")
    counts.save("raw.counts")


def run(command, stdin=None, status=0):
    result = CliRunner().invoke(main, command.split(), input=stdin, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stderr if status else result.stdout


def test_parts_counted_apart_merge_into_the_whole(lines):
    Path("first.txt").write_text("\n".join(lines[:9]), "gbk")
    run("chunks count first.txt --encoding gbk -o first")
    run("chunks count -o rest", stdin="\n".join(lines[9:]))
    run("chunks merge first rest -o whole")
    assert Path("whole").read_bytes() == Path("raw.counts").read_bytes()


def test_cut_gives_a_line_for_each_line():
    output = run("chunks cut --counts raw.counts", stdin="学生研究电池\r\n\r\n a  b")
    assert output == "学生 研究 电池\n\na b\n"


def test_cut_takes_its_settings(counts, lines):
    run("chunks cut raw.txt --counts raw.counts --strength 2 --granularity 0.7 -o cut.txt")
    expected = chunks.Chunker(counts, strength=2, granularity=0.7).cut_many(lines)
    assert Path("cut.txt").read_text("utf-8").splitlines() == list(map(" ".join, expected))


def test_tree_in_each_format(counts):
    tree = chunks.Chunker(counts).tree("学生研究电池")
    command = "chunks tree --counts raw.counts --text 学生研究电池"
    assert run(command) == f"{tree}\n"
    assert json.loads(run(f"{command} --format json")) == tree.to_dict()
    assert run(f"{command} --format svg") == tree.to_svg() + "\n"
    run(f"{command} -o tree.html")
    page = Path("tree.html").read_text("utf-8")
    assert page.startswith("<!doctype html>") and tree.to_svg() in page


def test_discovered_words_serve_as_a_user_dictionary(invented):
    run("chunks discover raw.txt --limit 3 -o new.txt")
    command = f"segment --method forward --text {'的'.join(invented)}"
    assert not set(invented) & set(run(command).split())
    assert run(f"{command} --user-dict new.txt").split()[::2] == invented
    again = run("chunks discover raw.txt --counts raw.counts --lexicon default --lexicon new.txt")
    assert not set(invented) & {line.split()[0] for line in again.splitlines()}


@pytest.mark.parametrize("name", ["new.csv", "new.tsv"])
def test_discovered_words_as_a_table_are_the_same_dictionary(lines, name):
    text = "\n".join("=" + line.replace("，", ',"') for line in lines)
    run(f"chunks discover -o {name}", stdin=text)
    expected = [(new.word, new.count, None) for new in chunks.discover(text)]
    assert [entry[:3] for entry in read_entries(name)] == expected != []
    assert "=" not in Path(name).read_text("utf-8")


@pytest.mark.parametrize("name", ["carriers.txt", "carriers.csv"])
def test_mined_carriers_can_be_counted_with(lines, name):
    run(f"chunks mine -o {name}", stdin="\n".join(lines))
    run(f"chunks count raw.txt --carriers {name} -o marked")
    mined = [carrier.text for carrier in chunks.mine_carriers(lines)]
    chunks.count(lines, carriers=mined).save("expected")
    assert Path("marked").read_bytes() == Path("expected").read_bytes()
    assert Path("marked").read_bytes() != Path("raw.counts").read_bytes()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("count raw.txt -o raw.txt", "would destroy"),
        ("cut raw.txt --counts raw.counts -o raw.counts", "would destroy"),
        ("discover raw.txt -o raw.txt", "would destroy"),
        ("count raw.txt absent.txt -o new", "absent.txt"),
        ("count raw.txt --carriers bad.txt -o new", "bad.txt:2: An implicit carrier"),
        ("merge raw.counts raw.txt -o new", "raw.txt: This is not a count file"),
        ("cut raw.txt --counts raw.counts --granularity big -o new", "from 0 to 1"),
        ("tree bad.txt long.txt --counts raw.counts -o new", "long.txt:2: A tree can hold"),
    ],
)
def test_a_mistake_gets_a_message_and_changes_no_file(command, message):
    Path("bad.txt").write_text("的\nthe\n", "utf-8")
    Path("long.txt").write_text("a\n" + "a" * 100_001, "utf-8")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in run(f"chunks {command}", status=1)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before

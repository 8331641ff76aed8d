import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest

from chrg_py import ChrgError
from chrg_py.files import files_under, read_text, write_output
from chrg_py.files.signatures import BLOCK_SIZE, decompressed, format_suffix

TEXT = "今天下午，我们去图书馆借了3本书。\n"
MODULES = {"gz": gzip, "bz2": bz2, "xz": lzma}


def zipped(*names):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, TEXT)
    return data.getvalue()


def tarred():
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.txt"))
    return data.getvalue()


@pytest.mark.parametrize("module", MODULES.values())
def test_a_compressed_file_is_read_whatever_its_name(tmp_path, module):
    for data, text in [
        (module.compress(TEXT.encode("gbk")), TEXT),
        (module.compress(TEXT.encode()) * 2, TEXT * 2),
        (module.compress(b""), ""),
    ]:
        (tmp_path / "in.txt").write_bytes(data)
        assert read_text(tmp_path / "in.txt") == text


@pytest.mark.parametrize("module", MODULES.values())
def test_decompressed_blocks_are_bounded_however_the_bytes_arrive(module):
    data = module.compress(b"a" * 1_000_000)
    sizes = [len(block) for block in decompressed((bytes([byte]) for byte in data), "in")]
    assert (sum(sizes), max(sizes)) == (1_000_000, BLOCK_SIZE)


@pytest.mark.parametrize("suffix", MODULES)
def test_damage_is_reported(tmp_path, suffix):
    data = MODULES[suffix].compress(TEXT.encode())
    for damaged in (data[:-9], data[:20] + bytes(9) + data[29:]):
        (tmp_path / "in").write_bytes(damaged)
        with pytest.raises(ChrgError, match=rf"in: This \.{suffix} file is damaged"):
            read_text(tmp_path / "in")


@pytest.mark.parametrize("suffix", MODULES)
def test_an_output_is_compressed_if_its_name_says_so(tmp_path, suffix):
    write_output(tmp_path / f"out.{suffix}", [TEXT, TEXT])
    assert (
        MODULES[suffix].decompress((tmp_path / f"out.{suffix}").read_bytes()).decode() == TEXT * 2
    )


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped("a.txt"), "zip archive"),
        (zipped("[Content_Types].xml", "word/document.xml"), "Word"),
        (zipped("[Content_Types].xml", "xl/workbook.xml"), "--column"),
        (tarred(), "tar archive"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"\.xls"),
        (b"%PDF-1.7\n", "PDF"),
        (b"{\\rtf1\\ansi", "RTF"),
        (b"\x89PNG\r\n", "picture"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("encoding", [None, "latin1"])
def test_other_kinds_of_file_are_named(tmp_path, data, cause, encoding):
    (tmp_path / "in").write_bytes(data)
    with pytest.raises(ChrgError, match=cause):
        read_text(tmp_path / "in", encoding)


@pytest.mark.parametrize("text", ["BZh9", "PK", "GIF89a是一种格式\n", "PAR1\n"])
def test_text_that_begins_like_a_signature(tmp_path, text):
    (tmp_path / "in").write_text(text, "utf-8")
    assert read_text(tmp_path / "in") == text


def test_a_folder_is_listed_in_order_without_hidden_files_or_link_cycles(tmp_path):
    for name in ["b.txt", "a/z.txt", "a.txt", ".git/x", "a/.DS_Store", "~$b.xlsx", "Thumbs.db"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "a" / "up").symlink_to(tmp_path)
    assert files_under(str(tmp_path)) == [f"{tmp_path}/{n}" for n in ["a/z.txt", "a.txt", "b.txt"]]


def test_format_suffix():
    assert list(map(format_suffix, ["a.CSV", "a.b.tsv.gz", "a.d/b", "a.gz"])) == [
        ".csv",
        ".tsv",
        "",
        "",
    ]

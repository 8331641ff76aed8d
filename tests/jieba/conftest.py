import logging

import pytest

import chrg_py.jieba


@pytest.fixture(autouse=True)
def forget_added_words():
    yield
    chrg_py.jieba.dt.__init__()


@pytest.fixture(scope="session")
def real():
    """The real jieba, with `posseg` and `analyse`. Tests leave its shared dictionary alone."""
    import jieba.analyse

    jieba.setLogLevel(logging.ERROR)
    jieba.initialize()
    return jieba


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8", name="words.txt"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write

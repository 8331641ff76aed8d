"""Fixtures for the tests that need a small corpus, or a model that was trained on it."""

from random import Random

import pytest

from chrg_py.training.model import Example, train

# A toy standard that no dictionary shares: 电视台 is cut, and 很好 is one word.
SUBJECTS = ["我们/r", "他们/r", "学生/n", "老师/n", "记者/n", "工人/n"]
PHRASES = [
    "参观/v 了/u 电视/n 台/k",
    "觉得/v 很好/a",
    "计划/v 参观/v 工厂/n",
    "讨论/v 这个/r 计划/n",
    "买/v 了/u 12/m 本/q 书/n",
    "喜欢/v 音乐/n",
]


@pytest.fixture(scope="session")
def lines():
    random = Random(0)
    return [f"{random.choice(SUBJECTS)} {random.choice(PHRASES)} 。/w" for _ in range(60)]


@pytest.fixture(scope="session")
def examples(lines):
    return [
        Example(*zip(*(token.split("/") for token in line.split()), strict=True)) for line in lines
    ]


@pytest.fixture(scope="session")
def closed_model(examples, tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "closed.model"
    path.write_bytes(train([examples], closed=True))
    return path

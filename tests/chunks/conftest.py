import random
from itertools import accumulate

import pytest

from chrg_py import chunks

NOUNS, VERBS, ADVERBS, INVENTED = map(
    str.split,
    [
        "学生 老师 医生 城市 技术 问题 方法 材料 机器 数据 电池 系统 图书馆 实验室 环境 质量",
        "研究 检查 讨论 需要 喜欢 改进 发现 使用 介绍 设计 观察 支持",
        "已经 正在 可能 仍然 常常",
        "钠硫堆 澜芯 珀尔塔姆",
    ],
)


def sentences(seed, number):
    """Return made-up lines, each as its words. Three of the words are in no dictionary."""
    choice = random.Random(seed)

    def noun_phrase():
        nouns = choice.choices(NOUNS + INVENTED, k=2)
        return choice.choice([nouns[:1], nouns[:1], [nouns[0], "的", nouns[1]]])

    def clause():
        adverb = choice.choices(ADVERBS, k=choice.randrange(2))
        subject = noun_phrase() if choice.random() < 0.8 else []
        return [*subject, *adverb, choice.choice(VERBS), *noun_phrase()]

    def line():
        opening = [choice.choice(NOUNS[:8]), "："] if choice.random() < 0.2 else []
        return [*opening, *clause(), "，", *clause(), "。"]

    return [line() for _ in range(number)]


@pytest.fixture(scope="session")
def invented():
    return INVENTED


@pytest.fixture(scope="session")
def lines():
    return ["".join(words) for words in sentences(seed=1, number=1500)]


@pytest.fixture(scope="session")
def counts(lines):
    return chunks.count(lines)


@pytest.fixture(scope="session")
def unseen():
    return sentences(seed=2, number=150)


@pytest.fixture(scope="session")
def score(unseen):
    """Return a function that gives a chunker's F0.5 on the gaps between Han characters."""

    def boundaries(words):
        text = "".join(words)
        ends = list(accumulate(map(len, words)))[:-1]
        return {end for end in ends if text[end - 1 : end + 1].isalpha()}

    def f_half(chunker):
        found = map(boundaries, chunker.cut_many(map("".join, unseen)))
        pairs = list(zip(found, map(boundaries, unseen), strict=True))
        right = sum(len(cuts & gold) for cuts, gold in pairs)
        return 1.25 * right / sum(len(cuts) + 0.25 * len(gold) for cuts, gold in pairs)

    return f_half

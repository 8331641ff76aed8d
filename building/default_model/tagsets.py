"""Converts between the tags of Peking University (PKU) and of Universal Dependencies (UD).

The written sentences have PKU's tags, from which UPOS follows by UD's guidelines for Chinese. The
treebank's tags say less than PKU's, so each of its words gets a choice of PKU tags, such as `n|vn`,
with the likeliest first.
"""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from chrg_py.text import fold
from chrg_py.training.model.training_set import Example

# Separates the tags of a choice.
OR = "|"


def _table(**rows: str) -> dict[str, str]:
    """Turn `NOUN="n t"` into {"n": "NOUN", "t": "NOUN"}."""
    return {item: name for name, items in rows.items() for item in items.split()}


# The usual UPOS tag for each PKU tag.
_UPOS = _table(
    NOUN="n vn an t s q f j",
    PROPN="nr ns nt nz",
    VERB="v i l",
    AUX="vu",
    ADJ="a b z",
    ADV="d ad o",
    NUM="m",
    PRON="r",
    ADP="p",
    SCONJ="c",
    PART="u y h k",
    INTJ="e",
    X="nx",
)
# For some PKU tags, the words that have another UPOS tag.
_UPOS_OF_WORDS = {
    "v": _table(AUX="是"),
    "u": _table(AUX="了 着 过", ADP="来说 而言 来讲"),
    "c": _table(
        CCONJ="和 与 及 以及 及其 跟 同 或 或者 或是 还是 并 并且 而 而且 而是 且 但 但是 "
        "可 可是 不过 然而 既 又 还有 以至 乃至 甚至 况且 何况 暨 兼 至 到 只是",
        ADV="所以 因此 因而 于是 然后 接着 那 那么 则 否则 不然 要不 结果 此外 另外 同时 "
        "从而 可见 总之",
    ),
    "r": _table(
        DET="每 各 该 本 某 任何 整个 其他 其它 其余 别的 各种 各项 各个 各级 各类 每个 "
        "另 另一 此次 本次",
        ADV="怎么 这么 那么 为什么 为何 如何 咋 多么 何以 为啥",
        NOUN="每天 每年 每月 每日 每周 那天 这时 那时 那会儿 这会儿",
    ),
    "m": _table(DET="一些 很多 许多 不少 所有 全部 大量 众多 多数 大多数 少数 少量 若干"),
    "b": _table(DET="所有 整个 全 全体 同"),
    "l": _table(INTJ="对不起 不好意思 没关系 你好 您好 再见"),
    "j": _table(PROPN="欧盟 东盟 北约 中共 央视 央行 北大 清华 两岸三地"),
}
_DEMONSTRATIVE = ("这", "那", "哪", "此", "什么", "啥", "多少", "有些", "有的", "一切")
_NOMINAL = ("n", "vn", "an", "nr", "ns", "nt", "nz", "nx", "j", "q", "m", "b")
_PREDICATE = ("v", "vu", "a", "d", "ad")

# For each XPOS tag or type of named entity in the treebank: the PKU tags that a word gets if
# nothing else is known of it, and the other tags that it can have.
_PKU_TAGS = {
    "NN": ("n vn t s f", "an j nz b r i l"),
    "NNB": ("q n", ""),
    "NNP": ("nz ns nr n", "nt j t"),
    "PER": ("nr", ""),
    "LOC": ("ns", "j n nz"),
    "ORG": ("nz nt ns nr", "j n"),
    "VV": ("v i l", "vu p vn a"),
    "VC": ("v", "d c p"),
    "MD": ("vu", "v"),
    "JJ": ("a b z i l", "ad m vn"),
    "RB": ("d ad l i", "c r u t"),
    "IN": ("p f c", "v n"),
    "BB": ("p", ""),
    "CC": ("c", "p v d"),
    "CD": ("m", ""),
    "DT": ("r b", "m f a"),
    "PRP": ("r", ""),
    "PRD": ("r", ""),
    "WP": ("r", ""),
    "AS": ("u", ""),
    "DEC": ("u", ""),
    "DEV": ("u", ""),
    "UH": ("y u", ""),
    "PFA": ("a b h f", "d j n"),
    "SFN": ("n k", ""),
    "SFV": ("k v", ""),
    "SFA": ("k", ""),
    "DATE": ("t", ""),
}
# Seen this often in the written sentences, a word has shown all its usual tags.
_WELL_KNOWN_COUNT = 4


def upos_tags(
    words: Sequence[str], choices: Sequence[Sequence[str]]
) -> Iterator[list[tuple[str, str]]]:
    """Yield for each word each of its PKU tags with the UPOS tag that follows from it."""
    likeliest = (
        (fold(word), tags[0] if tags else "n") for word, tags in zip(words, choices, strict=True)
    )
    around = [("", "w"), *likeliest, ("", "w")]
    for before, (word, _), after, tags in zip(
        around, around[1:], around[2:], choices, strict=False
    ):
        yield [(tag, _upos(before, word, tag, after)) for tag in tags]


def _upos(before: tuple[str, str], word: str, tag: str, after: tuple[str, str]) -> str:
    """Return the UPOS tag of a word, given its PKU tag, and each neighbour as (word, PKU tag)."""
    if listed := _UPOS_OF_WORDS.get(tag, {}).get(word):
        return listed
    match tag:
        case "w":
            return punctuation_upos(word)
        case "f" if before[1] not in ("w", "u", "p", "c", "d") and len(word) <= 2:
            return (
                "NOUN"
                if word[-1] in "部方侧段期头边" or (before[1] == "v" and word in "东南西北左右")
                else "ADP"
            )
        case "m" if word.startswith("第"):
            return "ADJ"
        case "r" if word in ("这样", "那样", "怎样") and after[1] in _PREDICATE:
            return "ADV"
        case "r" if word.startswith(_DEMONSTRATIVE) and after[1] in _NOMINAL:
            return "PRON" if word[-1] in "里儿边" else "DET"
        case "p" if word == "被" and after[1] == "v":
            return "AUX"
        case "j" if len(word) == 1:
            return "PROPN"
        case "i" | "l" | "z" if after == ("地", "u"):
            return "ADV"
        case "i" | "l" if after == ("的", "u"):
            return "ADJ"
        case "o" if before[1] == after[1] == "w":
            return "INTJ"
    return _UPOS[tag]


def is_punctuation(word: str) -> bool:
    """Say whether a word is all punctuation and symbols."""
    return all(unicodedata.category(character)[0] in "PS" for character in word)


def punctuation_upos(word: str) -> str:
    """Return PUNCT or SYM, for a word that is all punctuation and symbols."""
    is_symbol = unicodedata.category(word[0]).startswith("S") or fold(word) in "%#&@"
    return "SYM" if is_symbol and fold(word[0]) not in "~`─" else "PUNCT"


class PkuTagGuesser:
    """Finds the PKU tags that a word of the treebank can have.

    Args:
        written: Sentences with PKU's tags.
        listed: The PKU tag of each word of the dictionary.
    """

    def __init__(self, written: Iterable[Example], listed: Mapping[str, str]) -> None:
        self._listed = listed
        self._seen: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for words, tags in written:
            for word, tag in zip(words, tags or (), strict=True):
                self._seen[fold(word)][tag or ""] += 1

    def guess(self, word: str, xpos: str) -> str | None:
        """Return a choice of tags such as `n|vn`, or None if nothing can be said."""
        word = fold(word)
        if is_punctuation(word):
            return "w"
        if word.isascii():
            return "m" if word[0].isdigit() else "nx"
        if xpos not in _PKU_TAGS:
            return None
        usual, others = (tags.split() for tags in _PKU_TAGS[xpos])
        seen = [tag for tag, _ in self._seen[word].most_common()]
        listed = self._listed.get(word, "")
        if xpos == "NN" and listed in ("v", "a"):
            listed += "n"  # a verb or an adjective that is used as a noun
        fitting = [tag for tag in dict.fromkeys([*seen, listed]) if tag in usual + others]
        if not fitting and self._seen[word].total() >= _WELL_KNOWN_COUNT and xpos != "PER":
            fitting = seen
        if xpos == "LOC" and len(word) > 1 and fitting != seen:
            fitting = ["n", "nz"] if word[-1] in "人语军文族队" else ["ns"]
        if len(word) < 3:
            usual = [tag for tag in usual if tag not in ("i", "l")]
        return OR.join(fitting or usual)

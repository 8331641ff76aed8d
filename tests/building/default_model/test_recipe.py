"""The parts of the default model's recipe, on a few made-up word lists."""

import json
from pathlib import Path

import numpy as np
import pytest

from building.default_model import pseudo_labels
from building.default_model.common_standard import CommonStandard, TreebankWord
from building.default_model.inputs import is_held_out, read_raw, read_written, without_held_out
from building.default_model.language_model import LanguageModel
from building.default_model.tagsets import PkuTagGuesser, is_punctuation, upos_tags
from building.default_model.variations import Variations
from building.default_model.word_lists import DISTRICT, MODERN, USUAL, WordLists
from chrg_py.segmenter.lexicon.main import default_lexicon
from chrg_py.text import Batch
from chrg_py.training.model import Example
from chrg_py.training.model.ngrams import choose_alphabet
from chrg_py.training.model.training_set import TrainingSet

CASES = Path(__file__).parents[2] / "segmenter" / "text-cases.jsonl"
PLACES = {
    "provinces": "甲山省",
    "cities": "乙水市",
    "areas": "丙河区 丁林县",
    "streets": "戊田镇 己石乡 庚桥街道",
}
FILES = {
    "words/surnames.tsv": "王\t9\n李\t8\n",
    "words/places_prc.tsv": "".join(
        f"{p}\t{level}\n" for level in PLACES for p in PLACES[level].split()
    ),
    "words/cedict.tsv": "朋友\t朋友\tx\t\n著名\t著名\tx\t\n巴黎\t巴黎\tx\tproper\n"
    "马克·吐温\t馬克·吐溫\tx\tproper\n",
    "dictionaries/HanLP_CustomDictionary.txt": "卡特琳 nrf 3\n山田一郎 nrj 3\n",
    "dictionaries/pinyin_simp.dict.yaml": "---\n朋友\tpeng you\t9\n",
    "raw/talk.txt": "我今晚會回家的。今天的雨真大。今天的雨真大。only English here\n",
}


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    for name, text in FILES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    return folder


@pytest.fixture(scope="module")
def lists(data):
    return WordLists(data, default_lexicon().as_folded())


@pytest.fixture(scope="module")
def written():
    return [example for part in read_written() for example in part]


@pytest.fixture(scope="module")
def variations(lists, written):
    return Variations(lists, written)


def example(line):
    return Example(*zip(*(pair.split("/") for pair in line.split()), strict=True))


@pytest.mark.parametrize(
    ("ud", "common"),
    [
        ("天文/NOUN/NN 学/PART/SFN 家/PART/SFN", "天文学家/NN"),
        ("孩子/NOUN/NN 们/PART/SFN", "孩子/NN 们/SFN"),
        ("青岚/PROPN/NNP/B-LOC 县/PART/SFN/I-LOC", "青岚县/LOC"),
        ("赵/PROPN/NNP/B-PER 小满/PROPN/NNP/I-PER", "赵小满/PER"),
        ("马克/PROPN/NNP/B-PER ·/PUNCT/./I-PER 吐温/PROPN/NNP/I-PER", "马克·吐温/PER"),
        ("副/PART/PFA 总/PART/PFA 经理/NOUN/NN", "副总经理/NN"),
        ("2019/NUM/CD 年/NOUN/NNB 7/NUM/CD 月/NOUN/NNB", "2019年/DATE 7月/DATE"),
        ("30多/NUM/CD 年/NOUN/NNB", "30/CD 多/CD 年/NNB"),
        ("这/DET/DT 个/NOUN/NNB", "这个/DT"),
        ("三/NUM/CD 个/NOUN/NNB 人/NOUN/NN", "三/CD 个/NNB 人/NN"),
        ("都是/AUX/VC", "都/RB 是/VC"),
        ("明天/NOUN/NN 上午/NOUN/NN", "明天/NN 上午/NN"),
    ],
)
def test_conversion_to_the_common_standard(lists, ud, common):
    words = [TreebankWord(*f"{word}/O".split("/")[:4]) for word in ud.split()]
    converted = CommonStandard(lists.dictionary).convert(words)
    assert " ".join(f"{word.text}/{word.category}" for word in converted) == common


def test_only_clauses_that_both_standards_cut_alike_are_shared(lists):
    sentence = Example(["他", "走", "了", "，", "这个", "好", "，", "电视台", "到", "了", "。"])
    clauses = CommonStandard(lists.dictionary).shared_clauses(sentence)
    assert [clause.words for clause in clauses] == [["他", "走", "了", "，"]]


@pytest.mark.parametrize(
    ("pku", "upos"),
    [
        ("他/r 也/d 会/vu 是/v 第三/m 个/q", "PRON ADV AUX AUX ADJ NOUN"),
        (
            "这/r 本/q 书/n 上/f 写/v 了/u 这/r 吗/y ？/w",
            "DET NOUN NOUN ADP VERB AUX PRON PART PUNCT",
        ),
        ("如果/c 前面/f 和/c 北京/ns 被/p 淹/v ★/w", "SCONJ NOUN CCONJ PROPN AUX VERB SYM"),
    ],
)
def test_upos_follows_from_pku_s_tags_and_the_neighbours(pku, upos):
    words, tags = example(pku)
    found = upos_tags(words, [[tag] for tag in tags])
    assert [pairs[0][1] for pairs in found] == upos.split()


def test_a_word_of_the_treebank_gets_the_tags_that_fit_all_that_is_known():
    guesser = PkuTagGuesser([example("今年/t 发展/v 发展/vn")], {"研究": "v"})
    asked = [("今年", "NN"), ("发展", "NN"), ("研究", "NN"), ("青岚", "LOC"), ("青岚", "JJ")]
    assert [guesser.guess(*pair) for pair in asked] == ["t", "vn", "vn", "ns", "a|b|z"]


def test_every_written_word_has_a_known_tag_and_only_punctuation_has_w(written):
    assert len(written) > 8000
    for words, tags in written:
        assert all(upos_tags(words, [[tag] for tag in tags]))
        assert [tag == "w" for tag in tags] == list(map(is_punctuation, words)), words


def test_no_sentence_that_measures_the_model_is_learnt_from(data):
    cases = map(json.loads, CASES.read_text("utf-8").splitlines())
    texts = [case["text"] for case in cases if case.get("measures_model")]
    assert len(texts) > 20 and all(map(is_held_out, texts))
    assert without_held_out([Example(["请", text]) for text in texts]) == []
    assert read_raw(data) == {"talk": ["今天的雨真大。"]}


def test_a_word_belongs_to_the_first_list_that_has_it(lists):
    found = [lists.list_numbers.get(word) for word in ("热搜", "朋友", "丙河区", "着名")]
    assert found == [MODERN, USUAL, DISTRICT, None]


def test_variations_keep_the_structure_of_a_sentence(variations):
    varied = [variations.vary(example("他/r 的/u 朋友/n 。/w")) for _ in range(50)]
    assert {tuple(words[1::2]) for words, _ in varied} == {("的", "。")}
    assert {tags[0] for words, tags in varied if words[0] != "他"} == {"nr"}
    assert len({words[2] for words, _ in varied}) > 5


def test_an_address_goes_from_large_places_to_small_ones(variations):
    order = " ".join(PLACES.values()).split()
    for words, _ in (variations.names.address() for _ in range(200)):
        places = [order.index(word) for word in words if word in order]
        assert places == sorted(places)


def test_rescoring_corrects_a_cut_by_what_the_rest_of_the_text_says(lists, variations, written):
    data = TrainingSet([written[::4], [Example(["山里", "有", "岚雀", "。"])] * 30])
    alphabet = choose_alphabet(data, None)
    language_model = LanguageModel(data.batch, data.cuts, alphabet, lists, variations.names)
    batch, odds = Batch(["有岚雀。", "好"]), np.array([0, -1, 1, 12, 0, 0, 0], np.float32)
    assert pseudo_labels.examples_of(batch, odds) == [
        Example(["有岚", "雀", "。"]),
        Example(["好"]),
    ]
    better = pseudo_labels.rescored(batch, odds, language_model, is_counted=False)
    assert pseudo_labels.examples_of(batch, better)[0].words == ["有", "岚雀", "。"]

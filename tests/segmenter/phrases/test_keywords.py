"""`Segmenter.keywords`, and the rarities of words."""

import json

import pytest

from chrg_py import ChrgError, Segmenter
from chrg_py.segmenter.phrases.rarities import corpus_rarities, dictionary_rarity

NEWS = (
    "本市的地铁网络明年将继续扩大。交通部门表示，新的地铁网络会连接机场和大学城，"
    "公交线路也会随之调整。记者了解到，有了地铁网络，去机场的时间可以缩短一半。"
)
TRADITIONAL = "本市的地鐵網絡明年將繼續擴大。有了地铁网络，去機場很方便。"


@pytest.fixture(scope="module")
def segmenter():
    return Segmenter()


def phrases(segmenter, text, n=10, **options):
    return [phrase for phrase, _ in segmenter.keywords(text, n, **options)]


@pytest.mark.parametrize("options", [{}, {"pos": True}, {"tagset": "pku"}, {"standard": "ud"}])
def test_phrases_come_best_first(options):
    found = Segmenter(**options).keywords(NEWS, 5)
    weights = [weight for _, weight in found]
    assert found[0] == ("地铁网络", 1.0) and "机场" in dict(found) and "记者" not in dict(found)
    assert len(found) == 5 and weights == sorted(weights, reverse=True) and weights[-1] > 0


def test_more_keywords_only_add_to_the_list(segmenter):
    assert segmenter.keywords(NEWS, 5000)[:4] == segmenter.keywords(NEWS, 4)


def test_scripts_and_cases_count_together_and_come_as_first_written(segmenter):
    found = phrases(segmenter, TRADITIONAL)
    assert found[0] == "地鐵網絡" and "地铁网络" not in found
    assert phrases(segmenter, "我用Python，你也用python。") == ["Python"]


def test_a_headline_counts(segmenter):
    assert "公交线路" not in phrases(segmenter, NEWS, 1)
    assert phrases(segmenter, f"公交线路要变\n{NEWS}", 1) == ["公交线路"]
    assert phrases(segmenter, f"{NEWS}下次还坐公交线路", 1) == ["地铁网络"]


def test_a_piece_of_a_repeated_phrase_stays_behind_it(segmenter):
    text = "量子通信卫星升空了。我们为量子通信卫星骄傲，也期待量子通信卫星的成果。"
    assert phrases(segmenter, text, 1) == ["量子通信卫星"]


def test_dictionaries_rules_and_stop_words_apply():
    text = "他最爱喝不想上班，每天都买不想上班。"
    assert phrases(Segmenter(user_dict={"不想上班": "drink"}), text, 1) == ["不想上班"]
    assert phrases(Segmenter(user_dict=["不想上班"]), text, 1) == ["不想上班"]
    assert phrases(Segmenter(rules="[不想上班] ::> join(drink)."), text, 1) == ["不想上班"]
    assert not any("网络" in one for one in phrases(Segmenter(stop_words=["網絡"]), NEWS))
    assert "地铁网络" not in phrases(Segmenter(stop_words=["地铁网络"]), NEWS)


def test_the_grammar_decides_the_candidates_and_their_weights(segmenter):
    verbs = ":- chrg_symbols action/0.\nword(W, _) ::> memberchk(W, [扩大, 缩短]) | action."
    assert sorted(phrases(segmenter, NEWS, grammar=verbs)) == ["扩大", "缩短"]
    weighed = ":- chrg_symbols keyword/1.\n[机场] ::> keyword(1).\n[大学] ::> keyword({}).\n"
    assert phrases(segmenter, NEWS, grammar=weighed.format(100)) == ["大学", "机场"]
    assert phrases(segmenter, NEWS, grammar=weighed.format(0)) == ["机场"]


def test_a_corpus_lowers_the_words_that_all_its_texts_have(segmenter):
    corpus = [f"地鐵網絡通到了{place}。" for place in ("医院", "公园", "车站", "商场", "学校")]
    rarities = json.loads(json.dumps(segmenter.rarities(corpus)))
    assert rarities["地铁"] < 2 and "医院" not in rarities
    assert "地铁网络" not in phrases(segmenter, NEWS, 2, rarities=rarities)
    assert phrases(segmenter, NEWS, 1, rarities={"机场": 1000}) == ["机场"]
    assert phrases(segmenter, TRADITIONAL, 1, rarities={"机场": 1000}) == ["機場"]


def test_rarities():
    assert dictionary_rarity("了") < dictionary_rarity("电话") < dictionary_rarity("雾凇")
    assert dictionary_rarity("電話") == dictionary_rarity("电话")
    rarities = corpus_rarities([["电话", "电话", "雾凇"], ["電話"], ["电话", "雾凇"], ["水"]])
    assert 0 < rarities["电话"] < rarities["雾凇"] < dictionary_rarity("雾凇")


@pytest.mark.parametrize("text", ["", " \n", "。。。", "的了吗", "12345", "\ud800"])
def test_a_text_without_keywords(segmenter, text):
    assert segmenter.keywords(text) == []


def test_errors_say_what_is_wrong(segmenter):
    with pytest.raises(ChrgError, match="n must be"):
        segmenter.keywords(NEWS, 0)
    with pytest.raises(ChrgError, match="must be a str"):
        segmenter.keywords(None)
    with pytest.raises(ChrgError, match=r"segmenter.rarities"):
        segmenter.keywords(NEWS, rarities=[NEWS])
    with pytest.raises(ChrgError, match="rarity of '机场'"):
        segmenter.keywords(NEWS, rarities={"机场": "high"})
    with pytest.raises(ChrgError, match="iterable of texts"):
        segmenter.rarities(NEWS)
    with pytest.raises(ChrgError, match="two texts"):
        segmenter.rarities([NEWS])

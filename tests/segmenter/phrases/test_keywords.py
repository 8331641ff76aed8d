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


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("&nbsp;房间&hellip;<br/>早餐", "房间 早餐"),
        ("&lt;br&gt;房间&amp;nbsp;早餐&nbsp&#37202;&#x5E97;", "房间 早餐 酒店"),
        ("AT&amp;T的caf&eacute;", "AT&T café"),
        ("<DIV class=\"intro\" hidden>酒店<a href=/menu title='菜单'>早餐</a></DIV>", "酒店 早餐"),
        ("<!DOCTYPE html><style>b {color: red}</style><!-- 注释 -->房间", "房间"),
        ("<script>\nvar total = '总数';\n</script>房间", "房间"),
        ("<script>是标签，房间不是", "标签 房间"),
        ("Vec<String>是泛型", "Vec String 泛型"),
        ("《<b>围城</b>》", "围城"),
        ("## **房间**和_emphasis_和`cargo` {#room}", "房间 emphasis cargo"),
        ('[文档](docs/a.md "title")和![地图](map_(old).png)[^note]', "文档 地图"),
        ("[所有权][ch4-owner]\n\n[ch4-owner]: owner.html", "所有权"),
        ("---\nlayout: post\n---\n房间\n```rust\nlet total = 1;\n```\n早餐", "房间 早餐"),
        ("```python", ""),
        ("房间[捂脸][doge][笑cry]［微笑］:smile:[color=red]早餐[/color]", "房间 早餐"),
        ("【酒店】[捂脸](真的)", "酒店"),
    ],
)
def test_markup_is_no_keyword(segmenter, text, expected):
    assert set(phrases(segmenter, text)) == set(expected.split())


@pytest.mark.parametrize(
    "other",
    [
        *("a@example.com", "mailto:a@b.example", "https://example.org/a?b=c", "www.example.museum"),
        *("example.com", "example.cn/menu", "《见example.com》", "192.168.1.1", "13800138000"),
        *("12345@qq.com", "example.com:8080/menu", "git@example.com:team/tool.git", "a.dev/b/cd"),
        *("3.5万", "一百二十", "50%", "１２３", "100W", "3 cm"),
    ],
)
def test_addresses_and_numbers_are_no_keywords(segmenter, other):
    assert phrases(segmenter, f"邮箱{other}") == ["邮箱"]


def test_titles(segmenter):
    assert set(phrases(segmenter, "《家》和《春》和《1984》")) == {"家", "春", "《1984》"}
    assert phrases(segmenter, "小说和《历史研究》", 1) == ["历史研究"]


@pytest.mark.parametrize("tagset", ["upos", "pku"])
@pytest.mark.parametrize(
    "english",
    [
        *("how to win friends and influence people", "The Lord of the Rings", "I Have a Dream"),
        *("Massachusetts Institute of Technology", "iPhone 15 Pro Max", "Tom & Jerry", "Dr. Who"),
        *("U.S. Army", "Assassin’s Creed", "Node.js", "ASP.NET", "迈克尔·Jordan"),
        *("eng", "vn", "DET", "NOUN"),  # These are spelt like tags.
    ],
)
def test_an_english_phrase_is_taken_whole(english, tagset):
    assert phrases(Segmenter(tagset=tagset), f"这是{english}吗") == [english]


def test_marks_hold_a_phrase_together_even_if_they_are_dropped():
    found = phrases(Segmenter(punctuation=False), "Tom & Jerry见example.com:8080/menu")
    assert found == ["Tom & Jerry"]


@pytest.mark.parametrize(
    "english", ["the", "and you", "king of", "we went to the shop and then we all went home"]
)
def test_an_english_fragment_or_sentence_is_no_keyword(segmenter, english):
    assert phrases(segmenter, f"这是{english}吗") == []


@pytest.mark.parametrize("tagset", ["upos", "pku"])
@pytest.mark.parametrize(
    ("review", "expected"),
    [
        ("又贵又难吃", "难吃"),
        ("又脏又吵", "脏 吵"),
        ("太貴了", "貴"),
        ("太少了", "少"),
        ("很不错，喜欢", "不错 喜欢"),
        ("还行", "还行"),
        ("房间很大，很干净", "房间 干净"),
        ("不新鲜，也不干净", "不新鲜 不干净"),
        ("不是很好吃", "不是很好吃"),
        ("不推荐", "不推荐"),
        ("不太喜欢", "不太喜欢"),
        ("再也不来了", "不来"),
    ],
)
def test_a_short_review_gets_its_opinion(review, expected, tagset):
    assert set(phrases(Segmenter(tagset=tagset), review)) == set(expected.split())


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

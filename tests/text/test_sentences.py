import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import chrg_py
from chrg_py.text.sentences import sentence_spans

# A bar stands at each break.
CASES = """
雨停了。|我们出发吧！|你带伞了吗？|带了
真的吗？！|太好了！！！|走。。。|快走。
雨停了。| 我们出发。|　明天见。
下雨了；我们没去：路太滑。
太好了！😀👍🏽|明天见。
好吃！~~|下次再来。
此桥建于明代。[1][2]|清代重修。
……我不知道。|你呢？
好。 ！！|走吧。
条件是 a != b。|他来了.| See you.
他说：“雨停了。”|我们就出发了。
他說：「她問：『走嗎？』」|沒有人回答。
他说：“雨停了。|我们走吧。”|大家站了起来。
他问：“你去吗？”|我说：“去。”
“你去吗？”|“去。”
“你去吗？”|我不知道。
“快走！”他大声喊道。|大家跑了起来。
“不行。”妈妈说，“先写作业。”|他只好坐下。
他说："雨停了。"|我们就出发了。
他走了。|"等等我！"她喊道。
他喊了一声“加油！”就跑了。
只听“轰！”的一声，墙倒了。
大家齐声要求“再来一个！”|于是他又唱了一首。
他说：“我会回来。”，然后走了。
墙上写着“安静”。|没有人说话。
他说：“雨停了。|我们走吧
我读过《谁动了我的伞？》这本书。|很好看。
《你好！明天》今晚上映。
他买了三斤（也许是四斤？）苹果。
他买了苹果（很甜。也很贵）和梨。|我没买。
雨停了。|（其实没停。）|我们出发了。
他没有来（原因见下文。）|会议照常进行。
他笑了:(真的。|我们走吧。
他慢慢地走远了……|第二天又回来了。
我……我不知道。
有苹果、香蕉、橘子……等水果。
这个……不太好吧。
他说：“我只是……”|她打断了他。
算了吧...|我们回家。
价格涨了3.5%，达到1,200.50元。|大家都嫌贵。
增长了３．５倍。|很快。
版本是v2.0.1。|请升级。
请看https://example.com/a.html?q=1&r=Yes!No。|然后回复。
网址是www.example.com/find?Name=1，邮箱是li.ming@example.com。|谢谢！
我用Node.js和.NET写了a!=b。|能跑。
Dr. Wang和Mr.李在U.S.工作。|J. K. 罗琳不在。
青禾Co., Ltd.是一家公司。|它很小。
约翰.史密斯和瑪麗．瓊斯来了。
步骤：1. 洗米。|2.加水。|三．开火。
今天很好.|明天也好.
你去吗?|我去!|好.
设甲为正数．|求乙的值．
我喜欢Python!|你呢？
Yahoo!奇摩是一个网站。
It rained.| We stayed in!| Did you?| No.
He left in 2020.| She came at 5 p.m. on Jan. 3, e.g. by bus.
See Fig. 2 and No. 5, etc.| Then stop.
"Go!" he said.| She said, "No."| They stayed.
I like it.|我也喜欢。
I like it.| 我也喜欢。
Wait... what?|No way.
"""


def split(text):
    return [text[start:end] for start, end in sentence_spans(text)]


@pytest.mark.parametrize("case", CASES.strip().splitlines())
def test_breaks(case):
    assert split(case.replace("|", "")) == [part.strip() for part in case.split("|")]


def test_a_line_break_ends_a_sentence():
    assert split(" 标题 \r\n\n正文（一\u2028二）。\n") == ["标题", "正文（一", "二）。"]
    assert split("") == split(" \n\u3000") == []


def test_invisible_characters_count_as_whitespace():
    assert split("\ufeff好。\u200b走\u200b吧。\u200b") == ["好。", "走\u200b吧。"]


@given(st.text(st.sampled_from("我说的了aB1 \n。！?.…“”\"'（）《》，😀\ud800"), max_size=30))
@settings(derandomize=True, max_examples=1500, deadline=None)
def test_only_whitespace_is_left_out(text):
    done = 0
    for start, end in sentence_spans(text):
        assert done <= start < end
        assert not text[done:start].strip()
        assert text[start:end] == text[start:end].strip()
        done = end
    assert not text[done:].strip()


def test_the_public_function_gives_tokens():
    assert chrg_py.sentences(" 雨停了。 走吧！") == [
        ("雨停了。", 1, 5, None),
        ("走吧！", 6, 9, None),
    ]
    with pytest.raises(chrg_py.ChrgError, match="bytes"):
        chrg_py.sentences(b"")

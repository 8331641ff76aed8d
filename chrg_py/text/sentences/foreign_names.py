"""Tells the dot inside a foreign name, as in 约翰.史密斯, from one between two sentences.

Foreign names are spelt by sound with a small set of characters, which are rare in other words.
"""

import re

_SPELLING_CHARACTERS = (
    "阿埃艾奥澳巴芭拜班邦鲍贝彼宾波玻伯勃博柏布查茨茜崔达戴黛丹德邓迪狄蒂丁杜顿敦厄恩尔凡范菲费斐"
    "芬冯佛夫弗芙福伏傅盖甘冈戈哥格葛根古圭哈海罕汉翰豪赫亨胡华霍姬基吉迦贾嘉杰捷金喀卡凯坎康柯科"
    "克肯库夸奎昆拉莱赖兰朗劳勒雷蕾莉黎里利丽列林琳隆卢鲁露伦罗洛玛马迈麦曼芒梅蒙孟米密敏摩莫默墨"
    "姆穆纳娜奈内妮尼涅纽努诺欧帕潘庞培佩彭皮珀朴普齐奇琪恰乔切钦琴琼丘邱冉荣茹瑞撒萨塞赛桑瑟森沙"
    "莎珊圣施史士丝斯松苏索塔泰坦汤唐陶特滕廷汀图托陀妥瓦旺威韦维魏温文雯翁沃乌伍西希锡夏肖歇辛欣"
    "休修逊雅亚娅扬耶伊依英尤雨约扎詹珍芝治朱兹卓佐安保比莲廉蔓梵甫宁丰登逖茅岑蓬仑契舍雪薛侬李卫"
    "吕茉腾昂汗薇裘堤汶颂堪芳缪浦川盛琦碧裴惠腓芮瑙蜜甸"
)
# These spell names too, but are just as common in ordinary words.
_COMMON_CHARACTERS = (
    "谢若本曾舒叶因黑山司爱道大得多法高加理路明南什提万易泽当可思门美生儿怀派考烈居简白龙纪通尚青"
    "木钟毕卜富占历灵立让荷田津连席赞翠"
)
_EVIDENCE = dict.fromkeys(_SPELLING_CHARACTERS, 2) | dict.fromkeys(_COMMON_CHARACTERS, 1)
# The weights of the three characters on each side of the dot, nearest first, and the least sums for
# a name. They were chosen on dialogue, reviews and Wikipedia, with a dot put for each · and 。
_WEIGHTS = (3, 2, 1)
_LEAST_ON_A_SIDE, _LEAST_TOTAL = 3, 13

_LETTERS = re.compile(r"[^\W\d]*")
# Ordinary words that are written with those characters, and often begin or end a sentence
_FIRST_WORD = re.compile(
    "特[别色价意点地]|里[面边头]|马上|安[全静装排]|因[为此]|本[来人次店]|比[较如]|可[以是能惜]|大[家概厅堂]"
    "|希望|谢谢|司机|曾经|毕竟|当[时然天]|尤其|依[然旧]|根[本据]|保[安证持]|卫生|维修|金[额黄]|丰富"
    "|基本|简[单直]|西[餐瓜]|莫名|温[度馨]|达到|修[改好]|列[表车]|海[鲜边]|汤[底汁很也]|米饭|图[片中]"
    "|哈哈|[我你他她它这那]"
)
_LAST_WORD = re.compile(
    r"(?:东西|[这那哪公家店]里|顺利|便利|[很不太较]多|[很不太较]大|[优实]惠|丰富|哈哈|披萨|沙拉)\Z"
)


def is_inside_name(before: str, after: str) -> bool:
    """Say whether a dot between these two folded texts lies inside a foreign name."""
    if _FIRST_WORD.match(after) or _LAST_WORD.search(before):
        return False
    sides = _evidence(before[::-1]), _evidence(after)
    return min(sides) >= _LEAST_ON_A_SIDE and sum(sides) >= _LEAST_TOTAL


def _evidence(side: str) -> int:
    """Weigh how much one side looks like part of a name. It is read from the dot outwards."""
    found = _LETTERS.match(side)
    assert found
    letters = found[0]
    if len(letters) == 1:
        letters *= 2  # a part of one character, such as the 达 of 莱昂纳多.达.芬奇, counts twice
    weighted = zip(_WEIGHTS, letters, strict=False)
    return sum(weight * _EVIDENCE.get(letter, 0) for weight, letter in weighted)

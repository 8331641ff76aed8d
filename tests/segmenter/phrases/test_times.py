"""The grammar `times`, with the values that docs/times.md promises."""

import random
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import cn2an
import pytest
from dateutil.rrule import rrulestr
from lunar_python import Lunar, Solar

from chrg_py import ChrgError, Segmenter

NOW = datetime(2026, 3, 11, 10, 20, 30)  # a Wednesday

# Each row has a phrase, its start and its end. A date without a year is in 2026, and _ is open.
INTERVALS = """
    今天                      03-11              03-12
    现在                      03-11T10:20:30     03-11T10:20:31
    下下周三                  03-25              03-26
    这周末                    03-14              03-16
    下周末                    03-21              03-23
    下禮拜初                  03-16              03-18
    去年的三月                2025-03-01         2025-04-01
    十月第一个星期一          10-05              10-06
    上世纪八十年代            1980-01-01         1990-01-01
    民國108年3月              2019-03-01         2019-04-01
    乾隆十四年                1749-01-01         1750-01-01
    一九九０年                1990-01-01         1991-01-01
    3/15                      03-15              03-16
    20240501                  2024-05-01         2024-05-02
    2024.5.1                  2024-05-01         2024-05-02
    12/31/2024                2024-12-31         2025-01-01
    03-15　10:30              03-15T10:30        03-15T10:31
    三点                      03-11T03:00        03-11T04:00
    明天下午三点半            03-12T15:30        03-12T15:31
    今晚一点                  03-12T01:00        03-12T02:00
    差五分三点                03-11T02:55        03-11T02:56
    明天3:30pm                03-12T15:30        03-12T15:31
    下午3.30                  03-11T15:30        03-11T15:31
    周五晚上凌晨1点           03-14T01:00        03-14T02:00
    昨天半夜两点              03-11T02:00        03-11T03:00
    7:30-9:00pm               03-11T19:30        03-11T21:00
    12月以来                  2025-12-01         _
    11月至今                  2025-11-01         03-11T10:20:30
    3月20日(含)前             _                  03-21
    下周六日                  03-21              03-23
    今年最后一天              12-31              2027-01-01
    圣诞夜                    12-24              12-25
    明天上午                  03-12T08:00        03-12T12:00
    当晚                      03-11T18:00        03-12
    聽日晏晝三點踏三          03-12T15:15        03-12T15:16
    半小时后                  03-11T10:50        03-11T10:51
    1小时20分钟后             03-11T11:40        03-11T11:41
    三天前                    03-08              03-09
    两三天后                  03-13              03-15
    3日至5日                  03-03              03-06
    4月3日至5日               04-03              04-06
    3至5月                    03-01              06-01
    11月至2月                 11-01              2027-03-01
    周一至五                  03-09              03-14
    下午3点到5点              03-11T15:00        03-11T17:00
    22点到6点                 03-11T22:00        03-12T06:00
    周一至周五9:00-17:00      03-09T09:00        03-13T17:00
    19世纪40年代至90年代      1840-01-01         1900-01-01
    今明两天                  03-11              03-13
    周五之前                  _                  03-13
    月底前                    _                  04-01
    截至去年底                _                  01-01
    到5月1日为止              _                  05-02
    5月1日起                  05-01              _
    5月1日之后                05-02              _
    下午三点以后              03-11T15:00        _
    过去三天                  03-08              03-11
    未来48小时                03-11T10:20:30     03-13T10:20:30
    上两个月                  01-01              03-01
    三天内                    03-11T10:20:30     03-14T10:20:30
    月底                      03-25              04-01
    1994年底                  1994-11-01         1995-01-01
    去年上半年                2025-01-01         2025-07-01
    第三季度                  07-01              10-01
    七月中下旬                07-11              08-01
    今年前十个月              01-01              11-01
    明年夏天                  2027-06-01         2027-09-01
    农历七月十五              08-27              08-28
    2023年闰二月初一          2023-03-22         2023-03-23
    2025年除夕                2025-01-28         2025-01-29
    今年中秋节                09-25              09-26
    今年冬至                  12-22              12-23
    雙十節                    10-10              10-11
    佛誕                      05-24              05-25
    母亲节                    05-10              05-11
    复活节                    04-05              04-06
    国庆节前一天              09-30              10-01
    元旦前后                  01-01              01-02
"""
DURATIONS = {
    "两年零三个月": "P2Y3M",
    "1小时20分钟": "PT1H20M",
    "一个半小时": "PT1H30M",
    "半個鐘": "PT30M",
    "3分39秒": "PT3M39S",
    "两周又三天": "P17D",
    "一年零三天": "P1Y3D",
    "十多天": "P10D",
    "三至五天": ["P3D", "P5D"],
    "12小时至3天": ["PT12H", "P3D"],
}
# The first two occurrences from NOW on
RECURRENCES = {
    "每天早上八点": "03-12T08:00 03-13T08:00",
    "每周三晚上7点半": "03-11T19:30 03-18T19:30",
    "每周一、五9点": "03-13T09:00 03-16T09:00",
    "每个工作日下午6点": "03-11T18:00 03-12T18:00",
    "每月5号10点": "04-05T10:00 05-05T10:00",
    "每月最后一天8点": "03-31T08:00 04-30T08:00",
    "每年母亲节中午12点": "05-10T12:00 2027-05-09T12:00",
    "工作日9点到18点": "03-12T09:00 03-13T09:00",
    "每周六日8点": "03-14T08:00 03-15T08:00",
    "每隔两小时": "03-11T10:20:30 03-11T12:20:30",
    "每半年": "03-11T10:20:30 09-11T10:20:30",
    "每年9月到11月": "09-11T10:20:30 2027-09-11T10:20:30",
}


@pytest.fixture(scope="module")
def segmenter():
    return Segmenter()


def moment(text):
    if text == "_":
        return None
    return datetime.fromisoformat(f"2026-{text}" if text[2] == "-" else text)


def found(segmenter, text, now=NOW):
    return [(match.text, *match.arguments) for match in segmenter.find(text, "times", now=now)]


def starts(segmenter, text, now=NOW):
    return [start for _, start, _ in found(segmenter, text, now)]


def test_intervals(any_segmenter):
    for row in INTERVALS.strip().splitlines():
        text, start, end = row.strip().rsplit(maxsplit=2)
        text = text.replace("　", " ")
        assert found(any_segmenter, f"时间：{text}，不变。") == [(text, moment(start), moment(end))]


def test_durations(any_segmenter):
    for text, length in DURATIONS.items():
        assert found(any_segmenter, f"共计{text}，不变。") == [(text, length)]


@pytest.mark.parametrize("text", RECURRENCES)
def test_dateutil_reads_a_recurrence(segmenter, text):
    [(whole, rule)] = found(segmenter, text)
    assert whole == text
    assert rrulestr(rule, dtstart=NOW)[:2] == [moment(one) for one in RECURRENCES[text].split()]


@pytest.mark.parametrize(
    "text",
    [
        # These only look like times.
        "他住在五一路",
        "产量增长了百分之十三点六",
        "圆周率约为三点一四",
        "我想强调三点",
        "他住3号楼",
        "比分是3:10",
        "版本号是3.10.12",
        "订单号20240315",
        "黎明主演了这部电影",
        "日本周边海域",
        "3/4杯",
        "1/3~1/2",
        "我们晚一点再聊",
        "成绩2:03:59",
        "中山路5号见",
        "年终奖金",
        "18年毕业",
        # These do not exist, or could be two things.
        "2月30日",
        "2023年2月29日",
        "2024年13月5日",
        "2024年闰三月",
        "3/4/2024",
        "2000年前",
        "一月以前",
        "三至五日",
        # Only a piece of these could be read.
        "那天晚上",
        "某年三月",
        "去年同期",
        "春节期间",
        "2021年暑假",
        "3个工作日后",
        "40多年前",
        "4pm CET",
        "2026-03-20T14:00:00+09:00",
        "春节前一周",
        "下个月第一个工作日",
        "周一三五",
        "隔周三",
        "十天半个月",
        "元和九年（814年）九月",
        "每年春节",
        "1799年春节",
        "公元前221年",
    ],
)
def test_no_value_is_better_than_a_wrong_one(segmenter, text):
    assert found(segmenter, text) == []


@pytest.mark.parametrize("text", ["煮十分钟后捞出", "自收到之日起十分钟内", "中场前十分钟"])
def test_a_length_that_counts_from_an_event_is_only_a_duration(segmenter, text):
    assert found(segmenter, text) == [("十分钟", "PT10M")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("去年三月和五月", "2025-03-01 2025-05-01"),
        ("去年三月。五月呢", "2025-03-01 05-01"),
        ("明天下午3点和5点", "03-12T15:00 03-12T17:00"),
        ("下午3点的飞机，10点出门", "03-11T15:00 03-11T10:00"),
        ("今晚吃饭，7点见", "03-11T18:00 03-11T19:00"),
        ("3月30日入住，2号退房", "03-30 04-02"),
        ("上周五提交，周一答复", "03-06 03-09"),
        ("下周二、四", "03-17 03-19"),
        ("3月20日出发，三天后返回", "03-20 03-23"),
        ("2020年5月结婚。三年后离婚。", "2020-05-01 2023-01-01"),
        ("明天开会。半小时后提醒我。", "03-12 03-11T10:50"),
        ("2020年1月5日到达。次日出发，当晚返回。", "2020-01-05 2020-01-06 2020-01-06T18:00"),
    ],
)
def test_a_time_may_depend_on_the_one_before(segmenter, text, expected):
    assert starts(segmenter, text) == [moment(one) for one in expected.split()]


@pytest.mark.parametrize(
    ("today", "text", "expected"),
    [
        ("2026-12-20", "元旦", "2027-01-01"),
        ("2026-12-20", "春节", "2027-02-06"),
        ("2026-12-20", "6月1日", "2026-06-01"),
        ("2026-01-03", "12月31日", "2025-12-31"),
        ("2026-01-03", "10月1日", "2026-10-01"),
        ("2026-02-10", "30日", "2026-03-30"),
        ("2026-06-01", "2月29日", "2028-02-29"),
        ("2026-01-31", "下个月", "2026-02-01"),
    ],
)
def test_what_a_phrase_leaves_open(segmenter, today, text, expected):
    assert starts(segmenter, text, moment(today)) == [moment(expected)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("一天24小时", ["P1D", "PT24H"]),
        ("期限为30日", ["P30D"]),
        ("经过近三天的讨论", ["P3D"]),
        ("每月1号和15号", ["FREQ=MONTHLY;BYMONTHDAY=1", "FREQ=MONTHLY;BYMONTHDAY=15"]),
        ("每周五之前交", ["FREQ=WEEKLY;BYDAY=FR"]),
    ],
)
def test_neighbours_decide_the_kind_of_a_time(segmenter, text, expected):
    assert [value for _, value in found(segmenter, text)] == expected


def test_results_have_the_time_zone_of_now(segmenter):
    # In New York, 8 March 2026 has 23 hours.
    now = datetime(2026, 3, 7, 23, 30, tzinfo=ZoneInfo("America/New_York"))
    assert [start.isoformat() for start in starts(segmenter, "五小时后。明天9点。后天", now)] == [
        "2026-03-08T05:30:00-04:00",
        "2026-03-08T09:00:00-04:00",
        "2026-03-09T00:00:00-04:00",
    ]


def test_now_is_the_present_by_default(segmenter):
    before = datetime.now().replace(microsecond=0)
    assert before <= starts(segmenter, "现在", None)[0] <= datetime.now()


@pytest.mark.parametrize("now", ["2026-03-11", date(2026, 3, 11), 0])
def test_now_must_be_a_datetime(segmenter, now):
    with pytest.raises(ChrgError, match="now takes a datetime"):
        segmenter.find("明天", "times", now=now)


def test_a_users_own_symbol_gets_real_dates(segmenter):
    grammar = """
        :- ensure_loaded(phrases(times)).
        :- chrg_symbols deadline/1.
        interval(_, Until), [截止] ::> deadline(Until).
    """
    [match] = segmenter.find("报名明天截止", grammar, symbols="deadline", now=NOW)
    assert match.arguments == (moment("03-13"),)


def random_moments(count):
    chance = random.Random(0)
    minutes = (chance.randrange(130 * 365 * 24 * 60) for _ in range(count))
    return [datetime(1950, 1, 1) + timedelta(minutes=number) for number in minutes]


def test_a_written_moment_is_read_back(segmenter):
    for one in random_moments(100):
        year = cn2an.an2cn(one.year, "direct")
        month, day, hour, minute = map(cn2an.an2cn, (one.month, one.day, one.hour, one.minute))
        half = f"{one.hour % 12 or 12}:{one:%M}{'ap'[one.hour // 12]}m"
        for text in (
            f"{one:%Y-%m-%d %H:%M}",
            f"{one.year}/{one.month}/{one.day} {half}",
            f"{one.year}年{one.month}月{one.day}号{one.hour}点{one.minute}分",
            f"{year}年{month}月{day}日{hour}时{minute}分",
        ):
            assert found(segmenter, text) == [(text, one, one + timedelta(minutes=1))]


def test_weekdays_and_offsets_from_any_day(segmenter):
    for number, now in enumerate(random_moments(100), 1):
        today, weekday = datetime(now.year, now.month, now.day), number % 7
        [start] = starts(segmenter, f"下周{'一二三四五六日'[weekday]}", now)
        assert start.weekday() == weekday
        assert (start - timedelta(weeks=1)).isocalendar()[:2] == now.isocalendar()[:2]
        assert starts(segmenter, f"{cn2an.an2cn(number)}天前", now) == [today - timedelta(number)]


def test_lunar_dates_agree_with_another_calendar(segmenter):
    for one in random_moments(200):
        lunar = Solar.fromYmd(one.year, one.month, one.day).getLunar()
        text = f"{lunar.getYear()}年农历{lunar.getMonthInChinese()}月{lunar.getDayInChinese()}"
        assert starts(segmenter, text) == [datetime(one.year, one.month, one.day)], text


@pytest.mark.parametrize("year", range(1990, 2050, 7))
def test_solar_terms_agree_with_another_calendar(segmenter, year):
    terms = Lunar.fromYmd(year, 6, 1).getJieQiTable()
    days = {name: day for name, day in terms.items() if not name.isascii()}
    assert len(days) == 24
    for name, day in days.items():
        assert starts(segmenter, f"{day.getYear()}年{name}") == [moment(day.toYmd())]

"""Finds the interval that a list of fields names, counted from a moment.

The fields are applied in order, from the largest unit to the smallest. One that counts from the
moment, such as `days=1`, moves it. Any other narrows the interval so far, and if it is the first,
the unit around the moment: `month=3` narrows this year, and `hour=15` today.
"""

from datetime import datetime, timedelta
from typing import Any

from dateutil.easter import easter

from chrg_py.segmenter.phrases.times.intervals import (
    CLOCK_UNITS,
    UNITS,
    Interval,
    NoSuchTime,
    containing,
    moved,
    nth,
    nth_weekday,
    portion,
    starting_at,
)
from chrg_py.segmenter.phrases.times.lunar import lunar_month, lunar_month_containing, solar_term

Fields = dict[str, Any]

# The hours at which each part of the day starts and ends
PERIODS = {
    "凌晨": (0, 6),
    "清晨": (5, 8),
    "早晨": (6, 9),
    "早上": (6, 10),
    "上午": (8, 12),
    "中午": (11, 13),
    "下午": (12, 18),
    "白天": (6, 18),
    "傍晚": (17, 19),
    "晚上": (18, 24),
    "晚间": (18, 24),
    "夜里": (20, 29),
    "深夜": (22, 26),
    "半夜": (23, 26),
    "午夜": (23, 25),
}
_FIRST_MONTH_OF = {"spring": 3, "summer": 6, "autumn": 9, "winter": 12}
_THURSDAY = 4  # as in ISO 8601, a week belongs to the month or the year that has its Thursday
# A year or a decade without its century is at most this many years ahead.
_YEARS_AHEAD = 20

_KEYS_INSIDE = {
    "years": "quarter season month week lunar_years lunar_month solar_term easter of_year first",
    "months": "day nth_day nth_weekday of_month lunar_day",
    "weeks": "weekday of_week",
    "days": "period hour",
}
ENCLOSING_UNIT = {key: unit for unit, keys in _KEYS_INSIDE.items() for key in keys.split()}
"""For each key that needs a larger unit, the unit that is assumed if the phrase gives none."""


def interval_of(fields: Fields, moment: datetime) -> Interval:
    """Return the interval that the fields name.

    Raises:
        ValueError, OverflowError: There is no such time, or Python's datetimes cannot hold it.
    """
    first = next(iter(fields))
    if first == "lunar_day":
        found = lunar_month_containing(moment)
    else:
        found = containing(moment, ENCLOSING_UNIT.get(first, "seconds"))
    for key, value in fields.items():
        if key in UNITS:
            moment = moved(moment, key, value)
            found = containing(moment, key)
        elif key == "offset":
            moment, found = _after_offset(moment, value, "weekday" in fields)
        elif key in ("century", "decade", "year", "short_year", "reign_year"):
            found = _year_or_more(key, value, found, moment)
            moment = moved(moment, "years", found.start.year - moment.year)
        elif not (key == "period" and "hour" in fields):  # the hour already includes its period
            found = _narrowed(found, key, value)
    return found


def _after_offset(moment: datetime, offset: Fields, has_weekday: bool) -> tuple[datetime, Interval]:
    """Move by an offset such as 三天后. Return the new moment, and the interval that is meant."""
    if "more" in offset:
        raise NoSuchTime
    (_, sign), *lengths = offset.items()
    ends = [moment, moment]  # for the two ends of a range, such as 两三天后
    for unit, count in lengths:
        counts = count if isinstance(count, list) else [count, count]
        ends = [moved(end, unit, sign * one) for end, one in zip(ends, counts, strict=True)]
    if unit in ("hours", "minutes"):
        unit = "seconds" if unit == "minutes" and counts[0] % 1 else "minutes"
    elif unit == "weeks" and not has_weekday:
        unit = "days"
    elif unit in ("years", "months") and counts[0] % 1:
        unit = "months" if unit == "years" else "days"
    first, last = (containing(end, unit) for end in sorted(ends))
    return ends[0], Interval(first.start, last.end, unit)


def _year_or_more(key: str, number: int, found: Interval, moment: datetime) -> Interval:
    unit = {"century": "centuries", "decade": "decades"}.get(key, "years")
    if key == "century":
        number = 100 * (number - 1)
    elif key == "decade" and found.unit == "centuries":
        number = found.start.year + number % 100
    elif key in ("decade", "short_year") and number < 100:
        latest = moment.year + (_YEARS_AHEAD if key == "short_year" else 0)
        number = latest - (latest - number) % 100
    return starting_at(datetime(number, 1, 1, tzinfo=moment.tzinfo), unit)


def _narrowed(whole: Interval, key: str, value: Any) -> Interval:
    """Apply a field that picks something inside an interval."""
    start = whole.start
    match key:
        case "quarter" | "month":
            return nth(whole, f"{key}s", value)
        case "season":
            return starting_at(start.replace(month=_FIRST_MONTH_OF[value]), "quarters")
        case "week":
            return containing(nth_weekday(whole, value, _THURSDAY).start, "weeks")
        case "day" | "nth_day" | "lunar_day":
            return nth(whole, "days", value)
        case "nth_weekday":
            return nth_weekday(whole, *value)
        case "weekday":
            return _weekday(whole, value)
        case "period" | "hour":
            return _part_of_day(whole, key, value)
        case "minute" | "second":
            return starting_at(start + timedelta(**{f"{key}s": value}), f"{key}s")
        case "lunar_years":
            return containing(moved(start, "years", value), "years")
        case "lunar_month":
            return lunar_month(start, value)
        case "solar_term":
            return solar_term(start, value)
        case "easter":
            sunday = easter(start.year)
            day = start.replace(month=sunday.month, day=sunday.day) + timedelta(days=value)
            return starting_at(day, "days")
        case "plus_days":
            return starting_at(moved(start, "days", value), "days")
        case "stage" | "of_year" | "of_month" | "of_week":
            return portion(whole, value)
        case "first" | "last":
            [(unit, count)] = value.items()
            if unit in CLOCK_UNITS:
                raise NoSuchTime
            other_end = nth(whole, unit, count if key == "first" else -count)
            if key == "first":
                return Interval(start, other_end.end, unit)
            return Interval(other_end.start, whole.end, unit)
    raise NoSuchTime


def _weekday(whole: Interval, days: int | list[int]) -> Interval:
    """Return a day of a week, or its weekend. After a date, a weekday adds nothing."""
    if whole.unit == "days":
        return whole
    first, last = (days[0], days[-1]) if isinstance(days, list) else (days, days)
    return Interval(nth(whole, "days", first).start, nth(whole, "days", last).end, "days")


def _part_of_day(day: Interval, key: str, value: Any) -> Interval:
    if day.end - day.start != timedelta(days=1):  # 周末上午 is two mornings
        raise NoSuchTime
    if key == "hour":
        return starting_at(day.start + timedelta(hours=value), "hours")
    start, end = (day.start + timedelta(hours=hour) for hour in PERIODS[value])
    return Interval(start, end, "hours")

"""Decides what a single time leaves open, from the last time in the text or else from now.

docs/times.md lists these assumptions for users.
"""

from contextlib import suppress
from datetime import datetime, timedelta
from typing import NamedTuple

from chrg_py.segmenter.phrases.times.fields import ENCLOSING_UNIT, Fields, interval_of
from chrg_py.segmenter.phrases.times.intervals import UNITS, Interval, NoSuchTime, moved

# A day with no year is in this year, unless that of the year before or after is this near.
_RECENT, _SOON = timedelta(days=31), timedelta(days=92)
# How many later units are tried for a date that this one lacks. Leap years are up to 8 apart.
_MOST_TRIES = 8
# A day of the month that is this much lower than the last one named is in the next month.
_TURN_OF_MONTH = 20


class Mention(NamedTuple):
    """A time that the text has named, and the offset of its sentence."""

    fields: Fields
    interval: Interval
    sentence: int


def in_context(fields: Fields, now: datetime, last: Mention | None, sentence: int) -> Interval:
    """Resolve a single time in the sentence at offset `sentence`, after the mention `last`."""
    first = next(iter(fields))
    if first == "mention":  # 当晚, 次日
        rest = {key: value for key, value in fields.items() if key != "mention"}
        if last and _is_as_fine(last, next(iter(rest))):
            return interval_of(rest, last.interval.start)
        if last or fields["mention"] == "needed":
            raise NoSuchTime
        return interval_of(rest, now)
    if last is None or "offset" in last.fields or "seconds" in last.fields:
        return _nearest(fields, now)
    if first == "offset" and fields["offset"]["sign"] > 0:  # 5月1日入院，3天后出院
        is_history = "year" in last.fields and last.interval.end <= now
        if is_history or last.sentence == sentence:
            if _is_as_fine(last, list(fields["offset"])[-1]):
                return interval_of(fields, last.interval.start)
            if is_history:
                raise NoSuchTime
    elif last.sentence == sentence and _continues(last, first, fields[first]):
        moment = last.interval.start
        if first == "day" and fields["day"] + _TURN_OF_MONTH <= last.fields["day"]:
            moment = moved(moment, "months", 1)
        return interval_of(_in_nearer_half_of_day(fields, last), moment)
    return _nearest(fields, now)


def latest_before(now: datetime, fields: Fields, found: Interval) -> Interval:
    """Move a time that must have begun, as in 12月以来, back by the unit that it leaves open."""
    unit = ENCLOSING_UNIT.get(next(iter(fields)))
    if unit is None or found.start <= now:
        return found
    return interval_of(fields, moved(found.start, unit, -1))


def _is_as_fine(last: Mention, unit: str) -> bool:
    """Say whether a mention is exact enough to count in `unit` from."""
    return UNITS.index(last.interval.unit) >= UNITS.index(unit)


def _continues(last: Mention, key: str, value: object) -> bool:
    """Say whether a phrase that starts with this field lies in the larger unit of the last one.

    It does if that one named as small a unit: 去年三月和五月, but not 比去年多，三月.
    """
    if key == "weekday":  # the 周一 of 上周五提交，周一答复 is not in that week
        is_earlier = isinstance(value, int) and value < last.interval.start.isoweekday()
        return "weekday" in last.fields and not is_earlier
    if key in ("period", "hour"):
        return last.interval.end - last.interval.start <= timedelta(days=1)
    return key in ("quarter", "month", "day") and key in last.fields


def _in_nearer_half_of_day(fields: Fields, last: Mention) -> Fields:
    """Put a bare hour near the part of the day just named: the 7点 of 今晚吃饭，7点见 is 19:00."""
    if next(iter(fields)) != "hour" or "period" not in last.fields or not 0 < fields["hour"] < 12:
        return fields
    start, end, _ = last.interval
    middle = start.hour + (end - start) / timedelta(hours=2)
    return {**fields, "hour": fields["hour"] + 12} if middle > fields["hour"] + 6.5 else fields


def _nearest(fields: Fields, now: datetime) -> Interval:
    """Resolve a single time from now. A larger unit that it lacks is mostly the present one."""
    first = next(iter(fields))
    unit = ENCLOSING_UNIT.get(first)
    if unit is None:
        return interval_of(fields, now)
    candidates = []
    for years in (1, -1) if unit == "years" else ():
        with suppress(ValueError):
            candidates.append(interval_of(fields, moved(now, "years", years)))
    for found in candidates:
        wraps = found.unit in UNITS[-4:] or first in ("season", "lunar_month")
        if wraps and first != "first" and now - _RECENT < found.end and found.start < now + _SOON:
            with suppress(ValueError):
                own = interval_of(fields, now)
                if own.start <= now < own.end + _RECENT:
                    return own
            return found
    for count in range(_MOST_TRIES):
        with suppress(NoSuchTime):
            return interval_of(fields, moved(now, unit, count))
    raise NoSuchTime

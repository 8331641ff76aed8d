"""Intervals on the Gregorian calendar and the clock: the unit around a moment, and its portions.

Days and larger units are counted on the wall clock, and hours and smaller ones in elapsed time. So
with daylight saving time 明天 may have 23 hours, while 一小时后 is always an hour away.
"""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

# The units, largest first. They are named as the grammar's plural keys are.
UNITS = (
    "centuries",
    "decades",
    "years",
    "quarters",
    "months",
    "weeks",
    "days",
    "hours",
    "minutes",
    "seconds",
)
CLOCK_UNITS = UNITS[-3:]
_MONTHS_IN = {"centuries": 1200, "decades": 120, "years": 12, "quarters": 3, "months": 1}
_DAYS_IN_HALF_MONTH = 15

# Where each portion of a unit starts and ends, counted in smaller units. None is the unit's end.
_PORTIONS: dict[str, tuple[str, dict[str, tuple[int, int | None]]]] = {
    "centuries": ("years", {"start": (0, 20), "middle": (40, 60), "end": (80, None)}),
    "decades": ("years", {"start": (0, 3), "middle": (3, 7), "end": (7, None)}),
    "years": (
        "months",
        {"start": (0, 2), "middle": (5, 7), "end": (10, None)}
        | {"first_half": (0, 6), "second_half": (6, None)},
    ),
    "quarters": ("months", {"start": (0, 1), "middle": (1, 2), "end": (2, None)}),
    "months": (
        "days",
        {"start": (0, 5), "middle": (10, 20), "end": (24, None)}
        | {"first_half": (0, 15), "second_half": (15, None)}
        | {"first_third": (0, 10), "second_third": (10, 20), "last_third": (20, None)}
        | {"first_two_thirds": (0, 20), "last_two_thirds": (10, None)},
    ),
    "weeks": (
        "days",
        {"start": (0, 2), "middle": (1, 4)} | {"first_half": (0, 3), "second_half": (3, None)},
    ),
}


class NoSuchTime(ValueError):
    """The phrase has no value: 2月30日, or 那天 with no day before it."""


class Interval(NamedTuple):
    """The time from `start` up to `end`, which is not included.

    Attributes:
        unit: The smallest unit that was named. A season counts as a quarter.
    """

    start: datetime
    end: datetime
    unit: str


def moved(moment: datetime, unit: str, count: float) -> datetime:
    """Return the moment `count` units later. Half a month is 15 days."""
    if unit in _MONTHS_IN:
        months, fraction = divmod(abs(count) * _MONTHS_IN[unit], 1)
        step = relativedelta(months=int(months), days=round(2 * _DAYS_IN_HALF_MONTH * fraction))
        return moment + step if count > 0 else moment - step
    length = timedelta(**{unit: count})
    if unit in CLOCK_UNITS and moment.tzinfo:
        return (moment.astimezone(UTC) + length).astimezone(moment.tzinfo)
    return moment + length


def starting_at(start: datetime, unit: str) -> Interval:
    """Return the interval of one unit from `start`."""
    return Interval(start, moved(start, unit, 1), unit)


def containing(moment: datetime, unit: str) -> Interval:
    """Return the unit in which a moment lies. A week starts on Monday, and a century in 00."""
    if unit in CLOCK_UNITS:
        start = moment.replace(microsecond=0)
        start = start if unit == "seconds" else start.replace(second=0)
        return starting_at(start.replace(minute=0) if unit == "hours" else start, unit)
    start = moment.replace(hour=0, minute=0, second=0, microsecond=0, fold=0)
    if unit == "weeks":
        start -= timedelta(days=start.weekday())
    elif unit != "days":
        months = 12 * start.year + start.month - 1
        year, month = divmod(months - months % _MONTHS_IN[unit], 12)
        start = start.replace(year=year, month=month + 1, day=1)
    return starting_at(start, unit)


def nth(whole: Interval, unit: str, number: int) -> Interval:
    """Return a unit inside an interval, counting from 1, or from -1 at its end."""
    start = moved(whole.start, unit, number - 1) if number > 0 else moved(whole.end, unit, number)
    if not whole.start <= start < whole.end:
        raise NoSuchTime
    return starting_at(start, unit)


def nth_weekday(whole: Interval, number: int, weekday: int) -> Interval:
    """Return the `number`th Monday (1) to Sunday (7) in an interval. The last has the number -1."""
    if number < 0:
        return nth(whole, "days", -1 - (whole.end.isoweekday() - 1 - weekday) % 7)
    return nth(whole, "days", 7 * (number - 1) + (weekday - whole.start.isoweekday()) % 7 + 1)


def portion(whole: Interval, name: str) -> Interval:
    """Return a portion of an interval, such as its "start" or its "first_half"."""
    unit, portions = _PORTIONS[whole.unit]
    first, last = portions[name]
    end = whole.end if last is None else moved(whole.start, unit, last)
    return Interval(moved(whole.start, unit, first), end, whole.unit)

"""The Chinese calendar, from the library Borax, whose tables cover the years 1900 to 2100.

Each function raises `ValueError` for a date that does not exist or lies outside those years.
"""

from datetime import date, datetime, timedelta

from borax.calendars.lunardate import LunarDate, TermUtils

from chrg_py.segmenter.phrases.times.intervals import Interval, starting_at


def lunar_month(year: datetime, month: int) -> Interval:
    """Return a month of the lunar year that begins in `year`. A leap month is negative."""
    return _month_from(year, LunarDate(year.year, abs(month), 1, int(month < 0)))


def lunar_month_containing(moment: datetime) -> Interval:
    """Return the lunar month in which a moment lies."""
    return _month_from(moment, LunarDate.from_solar(moment.date()).replace(day=1))


def solar_term(year: datetime, name: str) -> Interval:
    """Return the day on which a solar term, such as 冬至, begins in `year`."""
    return starting_at(_midnight(year, TermUtils.nth_term_day(year.year, term_name=name)), "days")


def _month_from(like: datetime, first: LunarDate) -> Interval:
    start = _midnight(like, first.to_solar_date())
    length = LunarDate.last_day(first.year, first.month, first.leap).day
    return Interval(start, start + timedelta(days=length), "months")


def _midnight(like: datetime, day: date) -> datetime:
    """Return the start of a day, in the time zone of `like`."""
    return datetime(day.year, day.month, day.day, tzinfo=like.tzinfo)

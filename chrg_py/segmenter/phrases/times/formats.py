"""Writes a length of time as ISO 8601 does, and a recurrence as an RRULE of RFC 5545."""

from decimal import Decimal
from typing import Any

from chrg_py.segmenter.phrases.times.fields import ENCLOSING_UNIT, PERIODS, Fields
from chrg_py.segmenter.phrases.times.intervals import NoSuchTime

_DATE_LETTERS = {"years": "Y", "months": "M", "weeks": "W", "days": "D"}
_CLOCK_LETTERS = {"hours": "H", "minutes": "M", "seconds": "S"}
# A fraction of these units is a whole number of a smaller one.
_SMALLER = {"hours": ("minutes", 60), "minutes": ("seconds", 60)}
_SMALLER_STEPS = _SMALLER | {"years": ("months", 12), "days": ("hours", 24)}

_FREQUENCIES = {
    "years": "YEARLY",
    "months": "MONTHLY",
    "weeks": "WEEKLY",
    "days": "DAILY",
    "hours": "HOURLY",
    "minutes": "MINUTELY",
    "seconds": "SECONDLY",
}
_WEEKDAYS = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")
_LONGEST_MONTHS = (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def iso_duration(units: Fields) -> str | list[str]:
    """Return a text such as "P2Y3M" or "PT1H30M", or for a range a list of two."""
    counts = {unit: count for unit, count in units.items() if unit != "more"}
    for unit, count in counts.items():
        if isinstance(count, list):
            return [_iso_text({**counts, unit: end}) for end in count]
    return _iso_text(counts)


def _iso_text(counts: dict[str, Any]) -> str:
    exact = {unit: Decimal(str(count)) for unit, count in counts.items()}
    if "weeks" in exact and len(exact) > 1:  # the standard lets weeks stand only alone
        exact["days"] = 7 * exact.pop("weeks") + exact.get("days", 0)
    for unit, (smaller, ratio) in _SMALLER.items():
        if exact.get(unit, 0) % 1:
            exact[unit], fraction = divmod(exact[unit], 1)
            exact[smaller] = ratio * fraction
    date, clock = (
        "".join(
            f"{exact[unit].normalize():f}{letter}"
            for unit, letter in letters.items()
            if exact.get(unit)
        )
        for letters in (_DATE_LETTERS, _CLOCK_LETTERS)
    )
    return f"P{date}T{clock}" if clock else f"P{date or '0D'}"


def rrule(step: Fields, fields: Fields) -> str:
    """Return the rule for something that happens at `fields`, once in each `step`."""
    [(unit, count)] = step.items()
    if count % 1 and unit in _SMALLER_STEPS:
        unit, ratio = _SMALLER_STEPS[unit]
        count *= ratio
    if count % 1 or count < 1 or (fields and not _recurs_in(unit, fields)):
        raise NoSuchTime
    parts: dict[str, object] = {"FREQ": _FREQUENCIES[unit]}
    if count > 1:
        parts["INTERVAL"] = int(count)
    for key, value in fields.items():
        parts |= _rule_parts(key, value)
    if "BYHOUR" in parts:  # or the rule would take these from its DTSTART
        parts |= {"BYMINUTE": parts.get("BYMINUTE", 0), "BYSECOND": parts.get("BYSECOND", 0)}
    return ";".join(f"{name}={value}" for name, value in parts.items())


def _recurs_in(unit: str, fields: Fields) -> bool:
    """Say whether the fields name something that comes once in each unit, and that exists."""
    if "month" in fields and fields.get("day", 1) > _LONGEST_MONTHS[fields["month"] - 1]:
        return False
    # After midnight it is another weekday, or another day of the month.
    if fields.get("hour", 0) >= 24 and unit != "days":
        return False
    return ENCLOSING_UNIT.get(next(iter(fields))) == unit


def _rule_parts(key: str, value: Any) -> dict[str, object]:
    match key:
        case "month":
            return {"BYMONTH": value}
        case "day" | "nth_day":
            return {"BYMONTHDAY": value}
        case "weekday":
            days = value if isinstance(value, list) else [value]
            return {"BYDAY": ",".join(_WEEKDAYS[day - 1] for day in days)}
        case "nth_weekday":
            return {"BYDAY": f"{value[0]}{_WEEKDAYS[value[1] - 1]}"}
        case "of_month" if value in ("start", "end"):
            return {"BYMONTHDAY": 1 if value == "start" else -1}
        case "of_year" if value in ("start", "end"):
            return {"BYYEARDAY": 1 if value == "start" else -1}
        case "period":
            return {"BYHOUR": PERIODS[value][0]}
        case "hour":
            return {"BYHOUR": value % 24}
        case "minute" | "second":
            return {f"BY{key.upper()}": value}
    raise NoSuchTime  # an RRULE has no lunar months, for one

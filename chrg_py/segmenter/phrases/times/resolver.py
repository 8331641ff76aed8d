"""`Resolver`: gives real values to the readings of the grammar `times`, in the order of one text.

grammars/phrases/times.chrg lists the readings. This module gives ranges, open ends and windows
their ends, as docs/times.md describes.
"""

from contextlib import suppress
from datetime import datetime
from typing import Any

from chrg_py.engine import Term
from chrg_py.segmenter.phrases.times.assumptions import Mention, in_context, latest_before
from chrg_py.segmenter.phrases.times.fields import ENCLOSING_UNIT, Fields, interval_of
from chrg_py.segmenter.phrases.times.formats import iso_duration, rrule
from chrg_py.segmenter.phrases.times.intervals import (
    CLOCK_UNITS,
    Interval,
    NoSuchTime,
    containing,
    moved,
)

_Ends = tuple[datetime | None, datetime | None]


class Resolver:
    """Resolves the times of one text. A phrase such as 当晚 depends on those before it."""

    def __init__(self, now: datetime) -> None:
        self._now = now.replace(microsecond=0)
        self._last: Mention | None = None
        self._sentence = 0
        # Both ends of an interval refer to one reading, and so may a user's own symbol.
        self._resolved: dict[tuple[int, int], _Ends] = {}

    def values(self, attributes: list[Any], sentence: int) -> list[Any] | None:
        """Return a symbol's attributes with each time resolved, or None if one has no value.

        Args:
            sentence: The offset in the text of the symbol's sentence.
        """
        self._sentence = sentence
        try:
            return list(map(self._value, attributes))
        except (ValueError, OverflowError):  # these also come from datetime and the calendar
            return None

    def _value(self, term: Any) -> Any:
        match term:
            case Term("time_start" | "time_end" as name, (position, reading)):
                key = self._sentence, position
                if key not in self._resolved:
                    self._resolved[key] = self._ends(reading)
                return self._resolved[key][name == "time_end"]
            case Term("time_length", (units,)):
                return iso_duration(_fields(units))
            case Term("time_rule", (step, fields)):
                return rrule(_fields(step), _fields(fields))
            case Term(name, arguments):
                return Term(name, tuple(map(self._value, arguments)))
            case list():
                return list(map(self._value, term))
        return term

    def _ends(self, reading: Term) -> _Ends:
        if reading.name == "window":
            kind, units = reading.arguments
            return _window(kind, _fields(units), self._now)
        kind, times = reading.name, reading.arguments
        if kind == "open":
            kind, times = times[0], times[1:]
        fields = _fields(times[0])
        found = in_context(fields, self._now, self._last, self._sentence)
        if kind == "ever_since" or (kind == "between" and _fields(times[1]) == {"seconds": 0}):
            found = latest_before(self._now, fields, found)
        self._last = Mention(fields, found, self._sentence)
        # As an end, a time of day is a point, but a longer unit is included or left out whole.
        is_point = _is_point(fields)
        match kind:
            case "between":
                return found.start, _end_of_range(fields, found, _fields(times[1]), self._now)
            case "since" | "ever_since":
                return found.start, None
            case "after":
                return found.start if is_point else found.end, None
            case "through":
                return None, found.start if is_point else found.end
            case "before":  # 月底前 allows all of 月底
                return None, found.end if "end" in fields.values() else found.start
        return found.start, found.end


def _fields(pairs: list[Term]) -> Fields:
    """Convert a Prolog list of `Key=Value`. A value may be such a list too."""
    fields = {}
    for key, value in (pair.arguments for pair in pairs):
        is_nested = isinstance(value, list) and isinstance(value[0], Term)
        fields[key] = _fields(value) if is_nested else value
    return fields


def _is_point(fields: Fields) -> bool:
    return "hour" in fields or "seconds" in fields


def _end_of_range(first: Fields, start: Interval, last: Fields, now: datetime) -> datetime:
    """Return the end of a range, which is the first time after `start` that fits `last`."""
    if "lunar_day" in first and next(iter(last)) == "day":
        last = {"lunar_day" if key == "day" else key: value for key, value in last.items()}
    key = next(iter(last))
    if key == "mention":
        tries = [({name: value for name, value in last.items() if name != key}, start.start)]
    elif key in ("decade", "short_year") and last[key] < 100:  # 19世纪40年代至90年代
        year = start.start.year + (last[key] - start.start.year) % 100
        tries = [({**last, key: year}, now)]
    elif key not in ENCLOSING_UNIT:
        tries = [(last, now)]
    else:
        tries = [(last, start.start), (last, moved(start.start, ENCLOSING_UNIT[key], 1))]
        # In 10点到2点 and 下午3点到5点, the clock has 12 hours. In 22点到6点 it has 24.
        if (
            key == "hour"
            and last["hour"] <= 12
            and ("period" in first or first.get("hour", 0) <= 12)
        ):
            tries.insert(1, ({**last, "hour": last["hour"] + 12}, start.start))
    for fields, moment in tries:
        with suppress(NoSuchTime):
            found = interval_of(fields, moment)
            end = found.start if _is_point(fields) else found.end
            if end > start.start:
                return end
    raise NoSuchTime


def _window(kind: str, units: Fields, now: datetime) -> _Ends:
    """Return a length of time beside now. Of a range such as 两三天, the longer counts.

    Args:
        kind: "past" and "future" are whole days without today, or run from now if the length is in
            hours or less. "previous" and "next" are whole units. "within" runs from now.
    """
    smallest = list(units)[-1]
    is_past = kind in ("past", "previous")
    edge = now
    if kind != "within" and (smallest not in CLOCK_UNITS):
        present = containing(now, smallest if kind in ("previous", "next") else "days")
        edge = present.start if is_past else present.end
    other_edge = edge
    for unit, count in units.items():
        longest = max(count) if isinstance(count, list) else count
        other_edge = moved(other_edge, unit, -longest if is_past else longest)
    return (other_edge, edge) if is_past else (edge, other_edge)

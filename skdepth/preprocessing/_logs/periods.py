"""Durations and the periods of the calendar, spelled as in pandas. Times are in nanoseconds."""

import re
from contextlib import suppress
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from ..._core.typing import Array

HOUR = 3600 * 10**9
DAY = 24 * HOUR
WEEK = 7 * DAY
_MONTHS_IN = {"M": 1, "Q": 3, "Y": 12}


class Periods:
    """Consecutive periods, each a whole number of months or else of one fixed length.

    ``longest`` is the length of the longest. ``months`` is 0 unless they are made of months.
    """

    def __init__(self, period: Any) -> None:
        self.months, self._first_month = months_in(period)
        self._origin: int | None = None
        if self.months:
            firsts = self._first_month + self.months * np.arange(49)  # enough to meet a leap day
            days = np.diff(firsts.astype("M8[M]").astype("M8[D]")).astype(int)
            self.longest = int(days.max()) * DAY
        elif (week := _calendar_offset(period)) is not None:
            self.longest = week.n * WEEK
            self._origin = (week.weekday - 2) * DAY  # time counts from a Thursday
        elif (length := _nanoseconds(period) or 0) > 0:
            self.longest, self._origin = length, None if DAY % length else 0
        else:
            raise ValueError(
                "The 'period' parameter of curves_from_series must be a positive duration such as "
                "'15min', '8h' or 'D', or a period of the calendar such as 'W', 'M', 'Q', 'Y' or "
                f"'Y-SEP'. Got {_briefly(period)} instead. To cut a log at given moments, or "
                "wherever a state holds, use curves_from_events(series, starts)."
            )

    def starts(self, times: Array) -> Array:
        """The first moment of the period that each time lies in."""
        if self.months:
            return self.later(times, 0)
        # Periods that fit into no day or week begin on the log's first day.
        origin = times.min() // DAY * DAY if self._origin is None else self._origin
        return (times - origin) // self.longest * self.longest + origin

    def numbers(self, starts: Array) -> Array:
        """Numbers that count the periods which begin at these moments."""
        if self.months:
            return (month_numbers(starts) - self._first_month) // self.months
        return starts // self.longest

    def later(self, starts: Array, count: Array | int) -> Array:
        """The first moments of the periods that come ``count`` after these."""
        if not self.months:
            return starts + count * self.longest
        months = (self.numbers(starts) + count) * self.months + self._first_month
        return months.astype("M8[M]").astype("M8[ns]").view(np.int64)


def month_numbers(times: Array) -> Array:
    return times.view("M8[ns]").astype("M8[M]").view(np.int64)


def without_leap_days(times: Array) -> Array:
    """The times on a calendar whose years all have 365 days, where 29 February repeats the 28th."""
    ends = pd.date_range(pd.Timestamp.min.ceil("D"), times.max(), freq="YE-FEB", unit="ns")
    return times - DAY * ends[ends.is_leap_year].asi8.searchsorted(times, "right")


def months_in(period: Any) -> tuple[int, int]:
    """The number of months in a period such as "Q-NOV", or 0, and the month that one starts in.

    January is month 0.
    """
    offset = _calendar_offset(period)
    if offset is None or offset.rule_code[0] not in _MONTHS_IN:
        return 0, 0
    # The offset names the first month if it marks starts, as "YS-OCT" does, and else the last.
    named = getattr(offset, "month", None) or getattr(offset, "startingMonth", None)
    first = (named - (offset.rule_code[1] == "S")) % 12 if named else 0
    return offset.n * _MONTHS_IN[offset.rule_code[0]], first


def nanoseconds_in(duration: Any, name: str, owner: str, *, least: float = 1) -> int:
    """The length of a parameter that is given as "15min", a timedelta or a pandas offset."""
    length = _nanoseconds(duration)
    if length is None or length < least:
        months = " It cannot be months, which differ in length; 'ms' is a millisecond."
        raise ValueError(
            f"The {name!r} parameter of {owner} must be a {'positive ' if least >= 0 else ''}"
            f"duration such as '15min', '8h' or 'D'. Got {_briefly(duration)} instead."
            f"{months if months_in(duration)[0] else ''}"
        )
    return length


def _nanoseconds(duration: Any) -> int | None:
    text = _spelled(duration)
    # Timedelta would take "MS", the start of a month, for a millisecond.
    if isinstance(text, str | timedelta | np.timedelta64) and not months_in(text)[0]:
        with suppress(ValueError, OverflowError):
            length = pd.Timedelta(f"1{text}" if str(text)[:1].isalpha() else text)
            return None if length is pd.NaT else int(length.value)
    return None


def _calendar_offset(period: Any) -> Any:
    """pandas' offset for weeks, months, quarters or years, or None for anything else."""
    text = _spelled(period)
    found = isinstance(text, str) and re.fullmatch(r"([1-9]\d* ?)?([wWMQYA])([SE]?)(-\w+)?", text)
    if not found:
        return None
    # pandas spells a period "Y" or once "A", and the offset to its end "YE".
    count, letter, side, anchor = found.groups("")
    name = letter.upper().replace("A", "Y") + (side or ("" if letter in "wW" else "E"))
    with suppress(ValueError):
        return pd.tseries.frequencies.to_offset(count + name + anchor)
    return None


def _spelled(value: Any) -> Any:
    return value.freqstr if isinstance(value, pd.offsets.BaseOffset) else value


def _briefly(value: Any) -> str:
    return f"a {type(value).__name__}" if np.ndim(value) else repr(value)

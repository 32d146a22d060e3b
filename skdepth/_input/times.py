"""Dates, times of day and durations as the time stamps of readings."""

from datetime import date, time, timedelta
from typing import Any

import numpy as np

from .._core.typing import Array
from .labels import as_number

# The cycles, in seconds, that records are commonly cut at: a minute, an hour, a day and a week.
_CYCLES = (60, 3600, 86_400, 604_800)


def as_stamps(times: Any) -> Any:
    """A pandas index of dates or of durations, or None if the times are plain numbers.

    A time of day becomes the duration since midnight.
    """
    kind = getattr(getattr(times, "dtype", None), "kind", "O")
    if kind in "biuf":
        return None
    import pandas as pd

    index = pd.Index(times)
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if index.dtype.kind in "mM":
        return index
    first = index[0]
    if isinstance(first, time):
        return pd.to_timedelta([as_number(stamp) for stamp in index], unit="s")
    if isinstance(first, date):  # offsets that differ, as around a change of clocks, need UTC
        return pd.to_datetime(index, utc=getattr(first, "tzinfo", None) is not None)
    return pd.to_timedelta(index) if isinstance(first, timedelta) else None


def on_their_clock(times: Any) -> Any:
    """Dates as a pandas index without a time zone, which shows what their own clock showed."""
    import pandas as pd

    index = pd.Index(times)
    if index.dtype == object and getattr(index[0], "tzinfo", None) is not None:
        return pd.DatetimeIndex([stamp.replace(tzinfo=None) for stamp in index], name=index.name)
    return as_stamps(index).tz_localize(None)


def seconds_of(stamps: Any) -> Array:
    """Durations in seconds, and dates in seconds since the earliest."""
    return (
        (stamps - stamps.min() if stamps.dtype.kind == "M" else stamps).total_seconds().to_numpy()
    )


def wall_seconds(stamp: Any) -> float:
    """What the local clock shows at this moment, in seconds since 1970."""
    return float(stamp.tz_localize(None).timestamp())


def common_start(starts: Array, duration: float, step: float) -> tuple[float, float] | None:
    """The cycle and the moment in it at which most records start, such as daily at midnight.

    All numbers are seconds. It is None if the records start at no particular moment.
    """
    cycle = next((cycle for cycle in _CYCLES if cycle >= duration), None)
    if cycle is None or not duration:
        return None
    phases = np.sort(starts % cycle)
    for phase in (phases[(len(phases) - 1) // 2], phases[0]):
        agree = np.abs(lateness(starts, (cycle, phase), step)) <= step / 2
        # Of just two records, one may be the late one only if it starts on the cycle itself.
        if agree.mean() > 0.5 or (agree.mean() == 0.5 and phase % min(cycle, 86_400) == 0):
            return cycle, float(phase)
    return None


def lateness(starts: Array, clock: tuple[float, float], step: float) -> Array:
    """How long after the common moment each record starts, allowing half a step of jitter."""
    cycle, phase = clock
    return (starts - phase + step / 2) % cycle - step / 2

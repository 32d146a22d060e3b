"""Notice logs that can be cut into curves, but not into the curves that were meant."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ..._core.typing import Array
from ..._input.warning import warn
from .fields import all_fields
from .periods import DAY, WEEK, Periods
from .slots import MOMENT

# The hour that clocks repeat is an eighth of a night shift, and no mistake.
_REPEATED = 1 / 8
# More empty periods than this are not searched for a weekly pattern, which bounds the memory.
_MOST_EMPTY = 10**6


def repeated_stamps(
    steps: Array, step: float, together: Array, values: Array
) -> tuple[str, Array] | None:
    """If many stamps repeat with different readings, a sentence that says so, and where they do.

    ``steps`` are the intervals between sorted readings, and ``together`` says which of those lie
    within one curve.
    """
    repeats = together & (steps <= MOMENT * step)
    n_stamps = len(steps) + 1 - np.count_nonzero(repeats)
    if np.count_nonzero(repeats) <= _REPEATED * n_stamps:
        return None
    clashes = repeats & (np.abs(np.diff(values)) > 0).any(axis=0)
    share = np.count_nonzero(np.bincount(np.cumsum(~repeats)[clashes])) / n_stamps
    if share <= _REPEATED:
        return None
    many = "Most" if share > 0.5 else "Many"
    return f"{many} time stamps repeat with different readings, which were averaged.", clashes


def what_tells_apart(clashes: Array, frame: Any, order: Array | slice, but: list[Any]) -> Any:
    """The name of a column or level with few values that differs at each clash, or None.

    ``order`` sorts the rows of ``frame`` as those of ``repeated_stamps`` were sorted.
    """
    most_at_once, found = np.bincount(np.cumsum(~clashes)).max(), []
    for position, field in enumerate(all_fields(frame)):
        if field.name not in [None, *but]:
            with suppress(TypeError):  # cells such as lists name nothing
                codes, distinct = field.factorize()
                if len(distinct) <= 2 * most_at_once and np.diff(codes[order])[clashes].all():
                    found.append((len(distinct), field.dtype.kind == "f", position, field.name))
    return min(found)[-1] if found else None


def check_day_and_month(times: Array) -> bool:
    """Warn, and return True, if the dates follow each other only with day and month swapped."""
    days = times // DAY
    days = pd.unique(days[np.r_[True, days[1:] != days[:-1]]])
    dates = pd.DatetimeIndex(days.astype("M8[D]"))
    if len(dates) < 2 or (dates.day.nunique() == 1 and not np.ptp(times % DAY)):
        return False  # monthly readings would be the first days of January if swapped
    parts = pd.DataFrame({"year": dates.year, "month": dates.day, "day": dates.month})
    swapped = pd.to_datetime(parts, errors="coerce").fillna(dates.to_series(parts.index))
    # A swap makes a month of a day, so the way from date to date gets up to thirty times as long.
    if np.abs(np.diff(days)).sum() <= 10 * swapped.diff().abs().dt.days.sum():
        return False
    first = np.abs(np.diff(days)).argmax()
    warn(
        f"The dates jump, as from {dates[first]:%d %B %Y} to {dates[first + 1]:%d %B %Y}, so day "
        "and month seem swapped. Read the file with dayfirst=True, or without it if you gave it."
    )
    return True


def empty_periods(
    meters: Array, starts: Array, seen: Array, periods: Periods
) -> tuple[int, int, int] | None:
    """The number of periods without a reading, and the first one's meter and start.

    Those are the given periods that are not ``seen``, and the ones missing between them. Periods
    that a meter always skips, such as nights or weekends, do not count.
    """
    gaps = np.r_[np.where(meters[1:] == meters[:-1], np.diff(periods.numbers(starts)) - 1, 0), 0]
    listed = (gaps if gaps.sum() <= _MOST_EMPTY else gaps.clip(max=1)) + ~seen
    rows, count = np.repeat(np.arange(len(gaps)), listed), gaps.sum() + np.count_nonzero(~seen)
    if not count:
        return None
    after = np.arange(len(rows)) - (listed.cumsum() - listed - seen)[rows]
    owners, empty = meters[rows], periods.later(starts[rows], after)
    skipped = np.zeros(len(rows), bool)
    if periods.longest <= DAY and len(rows) == count:
        meters, starts = meters[seen], starts[seen]
        skipped = _on_a_weekend(empty) & ~np.isin(owners, meters[_on_a_weekend(starts)])
        for cycle in (DAY, WEEK):
            filled, wanted = (
                np.int64(cycle // periods.longest + 1) * who + when % cycle // periods.longest
                for who, when in [(meters, starts), (owners, empty)]
            )
            distinct, counts = np.unique(wanted, return_counts=True)
            skipped |= np.isin(wanted, np.setdiff1d(distinct[counts > 1], filled))
        skipped &= np.isin(owners, meters)  # a meter that never reads keeps no timetable
    if skipped.all():
        return None
    return count - np.count_nonzero(skipped), owners[skipped.argmin()], empty[skipped.argmin()]


def _on_a_weekend(times: Array) -> Array:
    return ~np.is_busday(times.view("M8[ns]").astype("M8[D]"))

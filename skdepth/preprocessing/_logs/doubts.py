"""Notice logs that can be cut into curves, but not into the curves that were meant."""

from typing import Any

import numpy as np

from ..._core.typing import Array
from ..._input.warning import warn
from .periods import DAY, WEEK, Periods
from .slots import MOMENT

# The hour that clocks repeat is an eighth of a night shift, and no mistake.
_REPEATED = 1 / 8
# More empty periods than this are not searched for a weekly pattern, which bounds the memory.
_MOST_EMPTY = 10**6


def find_repeats(
    steps: Array, step: float, together: Array, values: Array, others: Any, order: Array | slice
) -> tuple[str, Any] | None:
    """If many stamps repeat with different readings, a sentence that says so, and a column's name.

    ``steps`` are the intervals between sorted readings, and ``together`` says which of those lie
    within one curve. The column is the one of ``others`` that tells the readings apart, or None.
    ``order`` sorts its rows.
    """
    repeats = together & (steps <= MOMENT * step)
    n_stamps = len(steps) + 1 - np.count_nonzero(repeats)
    if np.count_nonzero(repeats) <= _REPEATED * n_stamps:
        return None
    clashes = repeats & (np.abs(np.diff(values)) > 0).any(axis=0)
    stamps = np.cumsum(~repeats)
    share = np.count_nonzero(np.bincount(stamps[clashes])) / n_stamps
    if share <= _REPEATED:
        return None
    most_at_once, found = np.bincount(stamps[repeats]).max() + 1, []
    for position, (name, column) in enumerate(others.items()):
        try:
            codes, distinct = column.factorize()
        except TypeError:  # cells such as lists name nothing
            continue
        if len(distinct) <= 2 * most_at_once and np.diff(codes[order])[clashes].all():
            found.append((len(distinct), column.dtype.kind == "f", position, name))
    what = (
        f"{'Most' if share > 0.5 else 'Many'} time stamps ({share:.0%}) repeat with different "
        "readings, which were averaged."
    )
    return what, min(found)[-1] if found else None


def check_day_and_month(times: Array) -> bool:
    """Warn, and return True, if the dates follow each other only with day and month swapped."""
    import pandas as pd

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


def empty_periods(meters: Array, starts: Array, periods: Periods) -> tuple[int, int, int] | None:
    """The number of periods that are missing between these, and the first one's meter and start.

    Periods that a meter always skips, such as nights or weekends, do not count.
    """
    gaps = np.where(meters[1:] == meters[:-1], np.diff(periods.numbers(starts)) - 1, 0)
    if not gaps.any():
        return None
    if periods.longest > DAY or gaps.sum() > _MOST_EMPTY:
        row = np.flatnonzero(gaps)[:1]
        return gaps.sum(), meters[row][0], periods.later(starts[row], 1)[0]
    rows = np.repeat(np.arange(len(gaps)), gaps)
    owners = meters[rows]
    empty = periods.later(starts[rows], np.arange(len(rows)) - (gaps.cumsum() - gaps)[rows] + 1)
    skipped = _on_a_weekend(empty) & ~np.isin(owners, meters[_on_a_weekend(starts)])
    for cycle in (DAY, WEEK):
        seen, wanted = (
            who.astype(np.int64) * (cycle // periods.longest + 1) + when % cycle // periods.longest
            for who, when in [(meters, starts), (owners, empty)]
        )
        distinct, counts = np.unique(wanted, return_counts=True)
        skipped |= np.isin(wanted, np.setdiff1d(distinct[counts > 1], seen))
    if skipped.all():
        return None
    return np.count_nonzero(~skipped), owners[skipped.argmin()], empty[skipped.argmin()]


def _on_a_weekend(times: Array) -> Array:
    return ~np.is_busday(times.view("M8[ns]").astype("M8[D]"))

"""Dates, times of day and durations as the time stamps of readings."""

from datetime import date, time, timedelta
from typing import Any

from .._core.typing import Array
from .labels import as_number


def as_stamps(times: Any) -> Any:
    """A pandas index of dates or of durations, or None if the times are plain numbers.

    A time of day becomes the duration since midnight.
    """
    kind = getattr(getattr(times, "dtype", None), "kind", "O")
    if kind in "biuf":
        return None
    import pandas as pd

    index = pd.Index(times)
    if isinstance(index, pd.CategoricalIndex):
        index = index.astype(index.categories.dtype)
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index.dtype, pd.ArrowDtype) and index.dtype.kind in "mM":
        column = index.array.__arrow_array__().to_pandas(date_as_object=False)
        return pd.Index(column, name=index.name)
    if index.dtype.kind in "mM":
        return index
    first = index[index.notna().argmax()]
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

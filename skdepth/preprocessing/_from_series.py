"""Cut a time-stamped log into a curve for each period."""

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.params import check_params
from .._core.typing import Array
from .._input.containers import to_pandas
from .._input.tables import is_frame
from .._input.times import as_stamps, on_their_clock
from ._slots import check_size, fill_slots, nanoseconds_in, usual_phase, usual_step

if TYPE_CHECKING:
    import pandas as pd

_DAY = 86_400 * 10**9  # all times in this module are in nanoseconds
_HOUR = _DAY // 24
_WEEKDAYS = ["MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN"]
_MONTHS_IN = {"M": 1, "Q": 3, "Y": 12, "A": 12}


def curves_from_series(
    series: Any, period: Any = "D", *, step: Any = None, min_coverage: float = 0.0
) -> "pd.DataFrame":
    """Cut a time-stamped log into one curve for each day, week or other period.

    Each reading goes to the nearest point of an even grid within its period, so stamps may be
    unsorted or jittered. Readings that share a point are averaged. A point without a reading is
    NaN, which :class:`GridInterpolator` can fill.

    Periods longer than an hour follow the local clock of the stamps' time zone, so noon is always
    at twelve hours. The hour that clocks skip is a gap, and the hour that they repeat is averaged.

    Parameters
    ----------
    series : Series or DataFrame
        A pandas Series indexed by time, or a pandas or polars DataFrame with a column for each
        channel. A DataFrame has its stamps in the index or in its one column of dates.
    period : str or timedelta, default="D"
        A duration such as "h", "8h" or "D", or a period of the calendar: "W" (from Monday), "M",
        "Q" or "Y". As in pandas, "W-SAT" is a week that ends on Saturday.
    step : str or timedelta, default=None
        The distance between points. None takes the log's usual sampling step. A longer step
        averages the readings from each point up to the next.
    min_coverage : float in [0, 1], default=0
        Leave out periods with readings at less than this share of their points; 1 keeps only whole
        periods. A short month or year still ends in NaN. A period in which a channel has no
        reading at all is always left out.

    Returns
    -------
    DataFrame of shape (n_periods, n_channels * n_points)
        Rows are labelled by the period's first moment, and columns by the time since then (for
        monthly readings, by the number of months). Several channels give two levels of
        columns, (channel, point).

    See Also
    --------
    curves_from_table : The same for a long table whose rows name their curve.

    Examples
    --------
    >>> import pandas as pd
    >>> from skdepth import curves_from_series
    >>> log = pd.Series(range(5), pd.date_range("2024-05-01", periods=5, freq="8h"))
    >>> curves_from_series(log).to_numpy()
    array([[ 0.,  1.,  2.],
           [ 3.,  4., nan]])
    """
    import pandas as pd

    check_params("curves_from_series", {}, min_coverage=min_coverage)
    periods = _Periods(period)
    by_the_wall = periods.longest > _HOUR
    stamps, readings = _read_log(series, by_the_wall=by_the_wall)
    clock = _clock_times(stamps, by_the_wall=by_the_wall)
    sampling = usual_step(np.diff(np.sort(clock)), nanoseconds=True)
    if periods.months > 1 and step is None and 28 * _DAY <= sampling <= 92 * _DAY:
        starts, points, columns = _slots_by_month(clock, periods, round(sampling / 30.4 / _DAY))
    else:
        width = (
            round(sampling) if step is None else nanoseconds_in(step, "step", "curves_from_series")
        )
        starts, points, columns = _slots(clock, periods, width, round(sampling))
    rows, firsts = pd.factorize(starts, sort=True)
    check_size(len(firsts), len(columns), len(clock), _TOO_MANY_POINTS)
    index = _first_moments(firsts, stamps, by_the_wall=by_the_wall)
    sizes = np.full(len(firsts), len(columns))
    if isinstance(columns, pd.TimedeltaIndex):  # a short month lacks the last points
        sizes = columns.as_unit("ns").asi8.searchsorted(periods.lengths(firsts))
    return fill_slots(rows, points, readings, index, columns, min_coverage * sizes)


_TOO_MANY_POINTS = "Choose a shorter period or a longer step."


def _read_log(series: Any, *, by_the_wall: bool) -> tuple[Any, Any]:
    """The stamps as a pandas index, and the readings as a DataFrame."""
    frame = to_pandas(series)
    if not hasattr(frame, "iloc"):
        raise TypeError(f"series must be a Series or a DataFrame, not {type(series).__name__}.")
    frame = frame if is_frame(frame) else frame.to_frame()
    if not frame.size:
        raise ValueError("series is empty. Pass a log with at least two readings.")
    given, stamps = frame.index, as_stamps(frame.index)
    dated = [name for name, dtype in frame.dtypes.items() if dtype.kind == "M"]
    if stamps is None and len(dated) == 1 and frame.shape[1] > 1:
        given, frame = frame[dated[0]], frame.drop(columns=dated)
        stamps = as_stamps(given)
    if stamps is None or stamps.dtype.kind != "M":
        raise ValueError(
            "series needs dates in its index or in exactly one column. Convert text with "
            "pd.to_datetime, or read the file with parse_dates= (polars: try_parse_dates=True). "
            "Text with several UTC offsets needs pd.to_datetime(text, utc=True).tz_convert(zone)."
        )
    if stamps.hasnans:
        raise ValueError(f"Row {stamps.isna().argmax()} has no time stamp. Drop such rows.")
    if by_the_wall and given.dtype == object:
        stamps = on_their_clock(given)  # offsets from UTC that belong to no one time zone
    return stamps, frame


def _clock_times(stamps: Any, *, by_the_wall: bool) -> Array:
    """The times on the local clock, or on a clock that keeps the first stamp's offset from UTC."""
    if stamps.tz is not None and not by_the_wall:
        stamps = stamps.tz_convert(None) + stamps[0].utcoffset()
    return stamps.tz_localize(None).as_unit("ns").asi8


def _first_moments(firsts: Array, stamps: Any, *, by_the_wall: bool) -> Any:
    import pandas as pd

    index = pd.DatetimeIndex(firsts.astype("M8[ns]"), name=stamps.name)
    if stamps.tz is not None and by_the_wall:
        earlier = np.ones(len(index), bool)
        index = index.tz_localize(stamps.tz, ambiguous=earlier, nonexistent="shift_forward")
    elif stamps.tz is not None:
        index = (index - stamps[0].utcoffset()).tz_localize("UTC").tz_convert(stamps.tz)
    in_their_unit = index.as_unit(stamps.unit)
    return in_their_unit if (in_their_unit == index).all() else index


class _Periods:
    """Consecutive periods, each a whole number of months or else of one fixed length."""

    def __init__(self, period: Any) -> None:
        calendar = re.fullmatch(r"(\d*)(?:([MQYA])[SE]?|W(?:-(\w{3}))?)", str(period))
        self.months = self.origin = 0
        if calendar is None or calendar[3] not in (None, *_WEEKDAYS) or calendar[1] == "0":
            self.longest = nanoseconds_in(period, "period", "curves_from_series")
        elif calendar[2]:
            self.months = int(calendar[1] or 1) * _MONTHS_IN[calendar[2]]
            self.longest = _most_days(self.months) * _DAY
        else:
            self.longest = int(calendar[1] or 1) * 7 * _DAY
            # Time is counted from Thursday 1 January 1970.
            self.origin = (_WEEKDAYS.index(calendar[3] or "SUN") - 2) * _DAY

    def lengths(self, starts: Array) -> Array:
        """The lengths of the periods that begin at these moments."""
        if not self.months:
            return np.full(len(starts), self.longest)
        ends = (_month_numbers(starts) + self.months).astype("M8[M]").astype("M8[ns]")
        return ends.astype(np.int64) - starts

    def starts(self, times: Array) -> Array:
        """The first moment of the period that each time lies in."""
        if self.months:
            months = _month_numbers(times) // self.months * self.months
            return months.astype("M8[M]").astype("M8[ns]").astype(np.int64)
        origin = self.origin
        # Periods that fit into no day or week begin on the log's first day.
        if _DAY % self.longest and not origin:
            origin = times.min() // _DAY * _DAY
        return (times - origin) // self.longest * self.longest + origin


def _most_days(n_months: int) -> int:
    """The length of the longest period of ``n_months`` months, leap years included."""
    firsts = (n_months * np.arange(49)).astype("M8[M]").astype("M8[D]")
    return int(np.diff(firsts).astype(int).max())


def _month_numbers(times: Array) -> Array:
    return times.astype("M8[ns]").astype("M8[M]").astype(np.int64)


def _slots(clock: Array, periods: _Periods, step: int, sampling: int) -> tuple[Array, Array, Any]:
    """Each reading's period and point, and the points' labels."""
    import pandas as pd

    n_points = -(-periods.longest // step)
    if n_points < 2:
        raise ValueError(
            f"Readings are {pd.Timedelta(step)} apart, so a period of "
            f"{pd.Timedelta(periods.longest)} holds only one point. Choose a longer period."
        )
    check_size(1, n_points, len(clock), _TOO_MANY_POINTS)
    near, sample = min(step, sampling), clock[: 10**5]
    phase = round(usual_phase(sample - periods.starts(sample), near))
    # Half a step is added first, so that a reading just before midnight joins the next day.
    times = clock - phase + near // 2
    starts = periods.starts(times)
    offsets = (phase if step == near else 0) + step * np.arange(n_points)
    return (
        starts,
        (times - starts) // step,
        pd.TimedeltaIndex(offsets.astype("m8[ns]"), name="time"),
    )


def _slots_by_month(clock: Array, periods: _Periods, step: int) -> tuple[Array, Array, Any]:
    """The same for monthly or quarterly readings, whose steps differ in length."""
    import pandas as pd

    columns = pd.RangeIndex(0, periods.months, step, name="month")
    if len(columns) < 2:
        raise ValueError("A period holds only one of these readings. Choose a longer period.")
    return periods.starts(clock), _month_numbers(clock) % periods.months // step, columns

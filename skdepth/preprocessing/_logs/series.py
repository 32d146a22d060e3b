"""Cut a time-stamped log into a curve for each period."""

from typing import Any

import numpy as np
import pandas as pd

from ..._core.params import check_params
from ..._core.typing import Array
from ..._input.warning import warn
from .doubts import empty_periods
from .log import Log, as_frame, read_log
from .periods import DAY, HOUR, Periods, month_numbers, months_in, nanoseconds_in, without_leap_days
from .slots import check_size, fill_slots, name_of_row, usual_phase

_OWNER = "curves_from_series"
_TOO_MANY_POINTS = "Choose a shorter period or a longer step."


def curves_from_series(
    series: Any,
    period: Any = "D",
    *,
    offset: Any = None,
    by: Any = None,
    step: Any = None,
    min_coverage: float = 0.0,
) -> pd.DataFrame:
    """Cut a time-stamped log into one curve for each day, week or other period.

    Each reading goes to the nearest point of an even grid within its period, so stamps may be
    unsorted or jittered. Readings that share a point are averaged. A point without a reading is
    NaN, which :class:`GridInterpolator` can fill.

    Periods longer than an hour follow the local clock of the stamps' time zone, so noon is always
    at twelve hours. The hour that clocks skip is a gap, and the hour that they repeat is averaged.
    Likewise, a year has 365 days, so that one date is one column: 29 February is averaged with the
    28th.

    Parameters
    ----------
    series : Series or DataFrame
        A pandas Series indexed by time, or a pandas or polars DataFrame with a column for each
        channel. A DataFrame has its stamps in the index or in its one column of dates.
    period : str or timedelta, default="D"
        A duration such as "h", "8h" or "D", or a period of the calendar: "W" (from Monday), "M",
        "Q" or "Y". As in pandas, "W-SAT" is a week that ends on Saturday, and both "Y-SEP" and
        "YS-OCT" are a year from October to September.
    offset : str or timedelta, default=None
        Start each period this much later on the local clock: with "6h", a day runs from 06:00 to
        06:00. It may be negative.
    by : label or list of labels, default=None
        The columns that name the meters or sites, if the log holds several. Each gets its own
        curves. Any levels of the index beside the stamps do the same.
    step : str or timedelta, default=None
        The distance between points. None takes the log's usual sampling step. A longer step
        averages the readings from each point up to the next, and "M" gives monthly means.
    min_coverage : float in [0, 1], default=0
        Leave out periods with readings at less than this share of their points; 1 keeps only whole
        periods. A short month or quarter still ends in NaN. A period in which a channel has no
        reading at all is always left out, with a warning if ``min_coverage`` is 0.

    Returns
    -------
    DataFrame of shape (n_periods, n_channels * n_points)
        Rows are labelled by the period's first moment, after any levels of ``by``. Columns are
        labelled by the time since then, or for monthly points by the number of months. Several
        channels give two levels of columns, (channel, point).

    See Also
    --------
    curves_from_events : Cuts a log into cycles, which need not keep to the clock.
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
    check_params(_OWNER, {}, min_coverage=min_coverage)
    periods = Periods(period)
    shift = 0 if offset is None else nanoseconds_in(offset, "offset", _OWNER, least=-np.inf)
    log = read_log(as_frame(series), by, local=periods.longest > HOUR)
    times, sampling = log.times - shift if shift else log.times, round(log.step)
    months = months_in(step)[0] if periods.months else 0
    if step is None and periods.months > 1 and 28 * DAY <= sampling <= 92 * DAY:
        months = round(sampling / 30.4 / DAY)
    if months:
        starts, points, columns = _slots_by_month(times, periods, months)
    else:
        width = sampling if step is None else nanoseconds_in(step, "step", _OWNER)
        starts, points, columns = _slots(times, periods, width, sampling)
    is_first = np.r_[True, (starts[1:] != starts[:-1]) | (log.meters[1:] != log.meters[:-1])]
    meters, firsts, rows = log.meters[is_first], starts[is_first], is_first.cumsum() - 1
    check_size(len(firsts), len(columns), len(times), _TOO_MANY_POINTS)
    if not (min_coverage or log.misdated):
        _check_outages(log, np.flatnonzero(is_first), firsts, periods, shift)
    sizes = len(columns)
    if not months:  # a short month lacks the last points
        sizes = columns.asi8.searchsorted(periods.later(firsts, 1) - firsts)
    index = log.labels(meters, firsts + shift)
    return fill_slots(rows, points, log.values, log.channels, index, columns, min_coverage * sizes)


def _slots(times: Array, periods: Periods, step: int, sampling: int) -> tuple[Array, Array, Any]:
    """The start of each reading's period, its point, and the points' labels."""
    # Readings that are days apart fall on other dates each year, with or without a leap day.
    by_date = periods.months and not periods.months % 12 and sampling <= DAY
    length = periods.months // 12 * 365 * DAY if by_date else periods.longest
    n_points = -(-length // step)
    if n_points < 2:
        raise ValueError(
            f"Readings are {pd.Timedelta(step)} apart, so a period of {pd.Timedelta(length)} "
            "holds only one point. Choose a longer period."
        )
    check_size(1, n_points, len(times), _TOO_MANY_POINTS)
    near, sample = min(step, sampling), times[:: 1 + len(times) // 10**5]
    phase = round(usual_phase(sample - periods.starts(sample), near))
    # Half a step is added first, so that a reading just before midnight joins the next day.
    times = times + (near // 2 - phase)
    starts = periods.starts(times)
    since = without_leap_days(times) - without_leap_days(starts) if by_date else times - starts
    labels = (phase if step == near else 0) + step * np.arange(n_points)
    return starts, since // step, pd.TimedeltaIndex(labels.astype("m8[ns]"), name="time")


def _slots_by_month(times: Array, periods: Periods, step: int) -> tuple[Array, Array, Any]:
    """The same for points that are months or quarters, which differ in length."""
    columns = pd.RangeIndex(0, periods.months, step, name="month")
    if len(columns) < 2:
        raise ValueError(
            f"Points are {step} month(s) apart, so a period holds only one. Choose a longer period."
        )
    starts = periods.starts(times)
    return starts, (month_numbers(times) - month_numbers(starts)) // step, columns


def _check_outages(log: Log, places: Array, firsts: Array, periods: Periods, shift: int) -> None:
    """Warn of periods inside the log that have no reading, and so no row."""
    seen = log.any_reading(places, np.r_[places[1:], len(log.times)])
    if empty := empty_periods(log.meters[places], firsts, seen, periods):
        count, meter, start = empty
        first = name_of_row(log.labels(np.array([meter]), np.array([start + shift])), 0)
        warn(
            f"{count:,} period(s) inside the log, first {first}, have no reading and so no row. If "
            "that is no outage to look into, set min_coverage to leave them out without a warning."
        )

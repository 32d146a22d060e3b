"""Turn a long table, with a row for each reading, into one with a row for each curve."""

from typing import Any

import numpy as np
import pandas as pd

from ..._core.params import FLAG, check_params, one_of
from ..._core.typing import Array
from ..._input.containers import to_pandas
from ..._input.tables import is_frame
from ..._input.times import as_stamps, on_their_clock
from ..._input.warning import warn
from .._schedule import Schedule, hardly_overlap
from .doubts import repeated_stamps, what_tells_apart
from .fields import as_list, field, in_order, numbered, readings_in
from .slots import check_size, fill_slots, length_of, usual_phase, usual_step

_CONSTRAINTS = {"from_start": FLAG | one_of("auto")}
_TOO_MANY_POINTS = "Set from_start=True if each curve has its own period, or set a longer step."


def curves_from_table(
    frame: Any,
    *,
    id: Any,
    time: Any,
    values: Any,
    step: Any = None,
    from_start: bool | str = "auto",
    min_coverage: float = 0.0,
) -> pd.DataFrame:
    """Turn a long table, with a row for each reading, into a table with a row for each curve.

    Rows may come in any order. Readings that share a point are averaged, with a warning if many
    times repeat with different readings. A point without a reading is NaN, which
    :class:`GridInterpolator` can fill.

    Parameters
    ----------
    frame : DataFrame
        A pandas or polars table. The next three name its columns, or levels of its index.
    id : label or list of labels
        Says which curve a reading belongs to.
    time : label
        Says where on the curve it lies: numbers, dates, times of day or durations.
    values : label or list of labels
        The readings. Several are channels.
    step : float, str or timedelta, default=None
        Move each reading to the nearest point of an even grid with this step. None keeps the
        times if the curves share them, exactly or nearly. Otherwise, if there are over twice as
        many distinct times as the longest curve has readings, it takes the usual sampling step.
    from_start : bool or "auto", default="auto"
        Count time from each curve's first reading. "auto" does so if the curves hardly overlap
        in time. Then, if most curves start at one time on the clock, as days start at midnight,
        all count from that time on the local clock, so that a late start is a gap.
    min_coverage : float in [0, 1], default=0
        Leave out curves with readings at less than this share of the points; 1 keeps only whole
        curves. A curve in which a channel has no reading at all is always left out.

    Returns
    -------
    DataFrame of shape (n_curves, n_channels * n_points)
        Rows are labelled by id and columns by time, both in ascending order. Several channels
        give two levels of columns, (channel, point).

    See Also
    --------
    curves_from_series : The same for one long log, cut into periods.
    curves_from_events : The same for one long log, cut into cycles.

    Examples
    --------
    >>> import pandas as pd
    >>> from skdepth import curves_from_table
    >>> long = pd.DataFrame({"run": list("aabb"), "t": [0, 1, 0, 1], "volts": [5, 6, 7, 9]})
    >>> curves_from_table(long, id="run", time="t", values="volts")
    t      0    1
    run...
    a    5.0  6.0
    b    7.0  9.0
    """
    check_params(
        "curves_from_table", _CONSTRAINTS, from_start=from_start, min_coverage=min_coverage
    )
    frame = to_pandas(frame)
    if not hasattr(frame, "iloc") or not len(frame):
        raise ValueError("frame must be a pandas or polars DataFrame with at least one row.")
    frame = frame if is_frame(frame) else frame.to_frame()
    ids, channels = as_list(id), as_list(values)
    if any(field(frame, name).hasnans for name in [*ids, time]):
        filled = [field(frame, name).notna() for name in [*ids, time, *channels]]
        frame = frame[np.any(filled, axis=0)]  # a row that holds nothing is no mistake
    rows, index = numbered([field(frame, name, complete=True) for name in ids])
    readings, names = readings_in(pd.DataFrame({name: field(frame, name) for name in channels}))
    times, points, columns = _points(field(frame, time, complete=True), rows, step, from_start)
    slots = rows * len(columns) + points
    if np.bincount(slots).max() > 1 and len(columns) > 1:
        order, usual = in_order(rows, times), _step_within_curves(times, rows, timed=False)
        steps, together = np.diff(times[order]), np.diff(slots[order]) == 0
        if repeats := repeated_stamps(steps, usual, together, readings[:, order]):
            column = what_tells_apart(repeats[1], frame, order, [time, *channels])
            _warn_of_kinds(repeats[0], column, ids, time, channels)
    least_points = min_coverage * len(columns)
    return fill_slots(rows, points, readings, names, index, columns.rename(time), least_points)


def _warn_of_kinds(what: str, column: Any, ids: list[Any], time: Any, channels: list[Any]) -> None:
    if column is None:
        warn(f"{what} If they belong to different curves, add the column that says so to id.")
        return
    cure = f"For a curve of each, pass id={[*ids, column]}."
    if len(channels) == 1:
        cure += (
            f" To make channels of them, pass wide = frame.pivot_table({channels[0]!r}, "
            f"{[*ids, time]}, {column!r}) with values=wide.columns."
        )
    warn(f"{what} Column {column!r} tells them apart. {cure}")


def _points(given: Any, rows: Array, step: Any, from_start: bool | str) -> tuple[Array, Array, Any]:
    """Each reading's time as a number, its point, and the points' labels."""
    stamps, n_curves = as_stamps(given), rows.max() + 1
    if stamps is None and (given.dtype.kind not in "iuf" or np.isinf(given).any()):
        raise ValueError(
            f"Column {given.name!r} holds values such as {given[0]!r}, but times must be finite "
            "numbers, dates or durations. Convert it with pd.to_numeric or pd.to_datetime."
        )
    times = np.asarray(given) if stamps is None else stamps.as_unit("ns").asi8
    times = times.astype(float if times.dtype.kind == "f" else np.int64)
    ends = pd.Series(times).groupby(rows).agg(["min", "max"]).to_numpy().T
    relative = hardly_overlap(*ends) if isinstance(from_start, str) else from_start
    if relative:
        dated = stamps is not None and stamps.dtype.kind == "M" and isinstance(from_start, str)
        on_the_clock = _since_common_start(on_their_clock(given), rows) if dated else None
        times = times - ends[0][rows] if on_the_clock is None else on_the_clock
    points, places = pd.factorize(times, sort=True)
    longest = np.bincount(rows).max()
    usual = _usual_times(times, rows, places) if step is None and len(places) > longest else None
    jittered = len(places) > 2 * longest
    if usual is not None and not (jittered and _are_even(usual)):
        points, places = _nearest(usual, places)[points], usual
    elif step is not None or jittered:
        points, places = _on_an_even_grid(times, rows, step, timed=stamps is not None)
    check_size(n_curves, len(places), len(times), _TOO_MANY_POINTS)
    if stamps is None:
        return times, points, pd.Index(places)
    if relative or stamps.dtype.kind == "m":
        return times, points, pd.TimedeltaIndex(places.astype("m8[ns]"))
    return times, points, pd.DatetimeIndex(places.astype("M8[ns]"), tz="UTC").tz_convert(stamps.tz)


def _first_curves(times: Array, rows: Array) -> tuple[Array, Array]:
    """The first curves in order. They show the sampling as well as all, and are quicker to sort."""
    first = rows <= np.bincount(rows).cumsum().searchsorted(10**5)
    order = np.lexsort((times[first], rows[first]))
    return times[first][order], rows[first][order]


def _step_within_curves(times: Array, rows: Array, *, timed: bool) -> float:
    times, rows = _first_curves(times, rows)
    return usual_step(np.diff(times)[np.diff(rows) == 0], nanoseconds=timed)


def _usual_times(times: Array, rows: Array, places: Array) -> Array | None:
    """The median first time, second time and so on, if each of the ``places`` is near one."""
    times, rows = _first_curves(times, rows)
    sizes = np.bincount(rows)
    whole = np.sort(times[sizes[rows] == sizes.max()].reshape(-1, sizes.max()), axis=0)
    usual = whole[(len(whole) - 1) // 2]
    gaps = np.diff(usual)
    if not len(gaps):
        return None
    # A time is near if it is off by under a third of the gap on either side, and of the usual gap.
    reach = np.minimum(np.r_[gaps[0], gaps], np.r_[gaps, gaps[-1]]).clip(max=np.median(gaps)) / 3
    nearest = _nearest(usual, places)
    return usual if (np.abs(places - usual[nearest]) < reach[nearest]).all() else None


def _nearest(ascending: Array, times: Array) -> Array:
    borders = ascending[1:] - ascending[0] - np.diff(ascending) / 2
    return borders.searchsorted(times - ascending[0])


def _are_even(ascending: Array) -> bool:
    """Whether no gap is nearly twice another, as it would be on an uneven schedule."""
    return bool(np.diff(ascending).max() < 1.9 * np.diff(ascending).min())


def _since_common_start(stamps: Any, rows: Array) -> Array | None:
    """Nanoseconds on the local clock since the moment at which most curves start, if any.

    A curve that would then share no time with the others counts from its own start.
    """
    wall = stamps.as_unit("ns").asi8
    starts, ends = pd.Series(wall).groupby(rows).agg(["min", "max"]).to_numpy().T
    spans = starts / 1e9, ends / 1e9, _step_within_curves(wall, rows, timed=True) / 1e9
    schedule = Schedule.learn(*spans)
    if schedule is None:
        return None
    return wall - (starts - np.rint(schedule.lateness(*spans) * 1e9).astype(np.int64))[rows]


def _on_an_even_grid(times: Array, rows: Array, step: Any, *, timed: bool) -> tuple[Array, Array]:
    if step is None:
        step = _step_within_curves(times, rows, timed=timed)
    else:
        step = length_of(step, "step", "curves_from_table", timed=timed)
    step = round(step) if timed else step
    phase = usual_phase(times, step)
    phase = round(phase) if timed else phase
    points = ((times - phase + (step // 2 if timed else step / 2)) // step).astype(np.int64)
    first, size = points.min(), np.ptp(points) + 1
    check_size(rows.max() + 1, float(size), len(times), _TOO_MANY_POINTS)
    return points - first, phase + step * (first + np.arange(size))

"""Cut a log into a curve for each cycle, batch or other event."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ..._core.params import check_params
from ..._core.typing import Array
from ..._input.warning import warn
from .cycles import Cycles, find_cycles, take_starts
from .log import Log, as_frame, read_log
from .slots import check_size, fill_slots, length_of, name_of_row

_OWNER = "curves_from_events"
_TOO_MANY_POINTS = "Set after= to the length of a cycle, or choose a longer step."
# A cycle at an end of the log seems cut short if it is under this share of every other one.
_WHOLE = 0.75
# With fewer other cycles than this, the shortest of them says little.
_FEWEST = 5


def curves_from_events(
    series: Any,
    starts: Any,
    *,
    before: Any = None,
    after: Any = None,
    by: Any = None,
    step: Any = None,
    min_coverage: float = 0.0,
) -> pd.DataFrame:
    """Cut a log into one curve for each cycle, batch or other event.

    Each curve counts the time that has passed since its own start, and each reading goes to the
    nearest point of an even grid. Shorter cycles end in NaN. :class:`GridInterpolator` can stretch
    them to one length, and keep each one's duration as a further channel. A cycle ends where
    the log falls silent for longer than a usual cycle lasts.

    Parameters
    ----------
    series : Series, DataFrame or array
        A log, as for :func:`curves_from_series`. Its index may also hold durations or numbers, such
        as seconds or the numbers of the readings.
    starts : array-like of shape (n_cycles,) or (n_readings,), or label
        Either the moments at which the cycles begin, and then each lasts until the next and the
        last until the log ends. Or a state that holds during each cycle: True or 1 for each such
        reading, or the name of such a column. A state that never holds for two readings in a row
        is a trigger, which marks moments.
    before : str, timedelta or float, default=None
        Also take this much from before each start, at negative times. It is a number if the log is
        indexed by numbers, and so are ``after`` and ``step``.
    after : str, timedelta or float, default=None
        End each curve just before this much has passed since its start, however long the cycle is.
        Curves may then overlap.
    by : label or list of labels, default=None
        The columns that name the machines, if the log holds several. Each is cut on its own.
    step : str, timedelta or float, default=None
        The distance between points. None takes the log's usual sampling step. A longer step
        averages the readings from each point up to the next.
    min_coverage : float in [0, 1], default=0
        Leave out cycles with readings at less than this share of their own points.

    Returns
    -------
    DataFrame of shape (n_cycles, n_channels * n_points)
        Rows are in time order and labelled by their start, after any levels of ``by``. Columns
        are labelled by the time since then. Several channels give two levels of columns,
        (channel, point).

    See Also
    --------
    curves_from_series : Cuts a log by the clock or the calendar.
    curves_from_table : The same for a long table whose rows name their cycle.

    Examples
    --------
    >>> import pandas as pd
    >>> from skdepth import curves_from_events
    >>> press = pd.DataFrame({"force": [0, 5, 9, 4, 0, 6, 8, 0], "on": [0, 1, 1, 1, 0, 1, 1, 0]})
    >>> curves_from_events(press, "on")
    time    0    1    2
    1     5.0  9.0  4.0
    5     6.0  8.0  NaN
    >>> curves_from_events(press["force"], [2, 6], before=1, after=2)
    time   -1    0    1
    2     5.0  9.0  4.0
    6     6.0  8.0  0.0
    """
    check_params(_OWNER, {}, min_coverage=min_coverage)
    frame = pd.DataFrame(series) if isinstance(series, np.ndarray) else as_frame(series)
    starts, frame = take_starts(starts, frame)
    log = read_log(frame, by, needs_dates=False)
    timed = log.clock.timed
    # Six digits drop the error that subtracting stamps such as 1000.1 and 1000.2 leaves.
    sampling = round(log.step) if timed or log.step % 1 == 0 else float(f"{log.step:.6g}")
    step = sampling if step is None else length_of(step, "step", _OWNER, timed=timed)
    slack = min(step, sampling) // 2 if timed else min(step, sampling) / 2
    cycles = find_cycles(starts, frame.index, log, slack)
    meters, zeros, firsts, stops = cycles.meters, cycles.starts - slack, cycles.firsts, cycles.stops
    index, n_before = log.labels(meters, cycles.starts), 0
    if before is not None:
        n_before = math.floor(_in_steps(before, "before", step, timed) + 1e-3)
        firsts = log.search(meters, zeros - n_before * step) if n_before else firsts
    if after is None:
        _check_ends(cycles, index)
    else:
        n_after = math.ceil(_in_steps(after, "after", step, timed) - 1e-3)
        stops = log.search(meters, zeros + n_after * step)
    _check_empty(~log.any_reading(firsts, stops), log, index, min_coverage)

    sizes = stops - firsts
    rows, ends = np.repeat(np.arange(len(sizes)), sizes), sizes.cumsum()
    taken = np.arange(len(rows)) + np.repeat(stops - ends, sizes)
    points = ((log.times[taken] - np.repeat(zeros, sizes)) // step).astype(int, copy=False)
    points += n_before
    lengths = np.where(sizes, points[ends - 1] + 1 if after is None else n_before + n_after, 0)
    n_points = lengths.max()
    if n_points < 2:
        raise ValueError("Each cycle holds only one point. Set a longer after=, or a shorter step.")
    check_size(len(sizes), n_points, len(rows), _TOO_MANY_POINTS)
    points.clip(0, n_points - 1, out=points)  # a float that lies on an edge may round across it
    times = step * np.arange(-n_before, n_points - n_before)
    columns = pd.Index(times.astype("m8[ns]") if timed else times.round(12), name="time")
    values = log.values[:, taken]
    return fill_slots(rows, points, values, log.channels, index, columns, min_coverage * lengths)


def _in_steps(length: Any, name: str, step: float, timed: bool) -> float:
    return float(length_of(length, name, _OWNER, timed=timed, zero=True) / step)


def _check_ends(cycles: Cycles, index: Any) -> None:
    """Warn if the log begins or ends well inside a cycle, which would pass for a quick one."""
    sizes = cycles.stops - cycles.firsts
    others = sizes[~cycles.at_an_end & (sizes > 0)]
    if len(others) < _FEWEST:
        return
    if (short := cycles.at_an_end & (sizes > 0) & (sizes < _WHOLE * others.min())).any():
        warn(
            f"The cycle at {name_of_row(index, short.argmax())} is much shorter than the others "
            "and touches an end of the log or a pause in it, so part of it seems to be missing. "
            "Drop its row, unless it is to be judged as still running."
        )


def _check_empty(empty: Array, log: Log, index: Any, min_coverage: float) -> None:
    if empty.all():
        span = log.clock.labels(np.array([log.times.min(), log.times.max()]))
        raise ValueError(
            f"No cycle holds a reading. The first starts at {name_of_row(index, 0)}, and the log "
            f"runs from {span[0]} to {span[1]}. Give starts on the log's own clock."
        )
    if empty.any() and not min_coverage:
        warn(
            f"{empty.sum()} cycle(s), first {name_of_row(index, empty.argmax())}, have no reading "
            "and so no row. Set min_coverage to leave them out without a warning."
        )

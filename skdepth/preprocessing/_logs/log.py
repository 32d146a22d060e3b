"""Read a log: readings in time, from one meter or from several."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._core.typing import Array
from ..._input.containers import to_pandas
from ..._input.tables import is_frame
from ..._input.times import as_stamps, on_their_clock
from ..._input.warning import warn
from .clock import Clock
from .doubts import check_day_and_month, repeated_stamps, what_tells_apart
from .fields import all_fields, as_list, check_complete, field, in_order, numbered, readings_in
from .files import check_clock_column, check_header, check_text_columns, why_undated
from .slots import usual_step


@dataclass(frozen=True)
class Log:
    """A log's readings, sorted by meter and then by time.

    Attributes
    ----------
    times, clock, step
        When each reading was taken, the clock that says so, and the usual sampling step.
    values, channels
        The readings, of shape (channels, readings), and the channels' names.
    meters, names
        Each reading's meter, as a place in ``names``. That is None if there is just one log.
    places
        What selects these readings from the caller's rows.
    misdated
        Whether the caller has been told that the dates seem wrong.
    """

    times: Array
    clock: Clock
    step: float
    values: Array
    channels: Any
    meters: Array
    names: Any
    places: Array | slice
    misdated: bool

    def search(self, meters: Array, times: Array) -> Array:
        """The place of each meter's first reading from that time on. ``meters`` must ascend."""
        edges = np.arange(self.meters[-1] + 2, dtype=self.meters.dtype)
        own, asked = self.meters.searchsorted(edges), meters.searchsorted(edges)
        places = (
            first + self.times[first:stop].searchsorted(wanted)
            for first, stop, wanted in zip(own, own[1:], np.split(times, asked[1:-1]), strict=False)
        )
        return np.concatenate(list(places))

    def any_reading(self, firsts: Array, stops: Array) -> Array:
        """Whether each stretch of places holds a reading that is not NaN."""
        blanks = np.flatnonzero(np.isnan(self.values).all(axis=0))
        return stops - firsts > blanks.searchsorted(stops) - blanks.searchsorted(firsts)

    def labels(self, meters: Array, starts: Array) -> Any:
        """The index of a table whose curves come from these meters and start at these times."""
        moments = self.clock.labels(starts)
        if self.names is None:
            return moments
        levels = [self.names.get_level_values(k)[meters] for k in range(self.names.nlevels)]
        return pd.MultiIndex.from_arrays([*levels, moments])


def as_frame(series: Any) -> Any:
    frame = to_pandas(series)
    if not hasattr(frame, "iloc"):
        raise TypeError(f"series must be a Series or a DataFrame, not {type(series).__name__}.")
    return frame if is_frame(frame) else frame.to_frame()


def read_log(frame: Any, by: Any, *, local: bool = False, needs_dates: bool = True) -> Log:
    """Validate a log, and warn of what looks like a mistake. ``local`` is as for ``Clock``."""
    if not len(frame):
        raise ValueError("series is empty. Pass a log with at least two readings.")
    given, keys, frame = _split(frame, [] if by is None else as_list(by), needs_dates)
    kept = _rows_with_stamps(given, frame)
    if kept is not None:
        given, keys, frame = given[kept], [key[kept] for key in keys], frame.iloc[kept]
    stamps = as_stamps(given)
    if stamps is None:
        stamps = given
    elif local and given.dtype == object:
        stamps = on_their_clock(given)  # offsets from UTC that belong to no one time zone
    for key in keys:
        check_complete(key)
    check_header(given.name)
    check_text_columns(frame)
    values, channels = readings_in(frame)
    clock = Clock(stamps, local=local)
    times = clock.times(stamps)
    misdated = clock.dated and check_day_and_month(times)
    meters, names = numbered(keys) if keys else (np.zeros(len(times), np.int8), None)
    order = in_order(meters, times)
    times, meters, values = times[order], meters[order], values[:, order]
    steps, same_meter = np.diff(times), meters[1:] == meters[:-1]
    step = usual_step(steps[same_meter] if keys else steps, nanoseconds=clock.timed)
    if repeats := repeated_stamps(steps, step, same_meter, values):
        only_channel = list(channels) if len(channels) == 1 else []
        _warn_of_meters(repeats[0], what_tells_apart(repeats[1], frame, order, only_channel), by)
    places = order if kept is None else kept[order]
    return Log(times, clock, step, values, channels, meters, names, places, misdated)


def _split(frame: Any, by: list[Any], needs_dates: bool) -> tuple[Any, list[Any], Any]:
    """The stamps as they were given, the keys that name the meters, and the other columns."""
    keys = [field(frame, name) for name in by]
    frame = frame.drop(columns=[name for name in by if name in frame.columns])
    levels = all_fields(frame.iloc[:, :0])
    levels = [level for level in levels if level.name is None or level.name not in by]
    kinds = [_kind_of(level) for level in levels]
    for kind in "M" if needs_dates else "Mm":
        columns = [name for name, dtype in frame.dtypes.items() if dtype.kind == kind]
        if kinds.count(kind) == 1 and frame.shape[1]:
            return levels.pop(kinds.index(kind)), keys + levels, frame
        if len(columns) == 1 and frame.shape[1] > 1:
            return field(frame, columns[0]), keys, frame.drop(columns=columns)
    if not needs_dates and levels and levels[-1].dtype.kind in "iuf" and frame.shape[1]:
        check_clock_column(frame)
        return levels.pop(), keys + levels, frame
    raise ValueError(why_undated(frame))


def _kind_of(level: Any) -> str | None:
    try:
        stamps = as_stamps(level)
    except ValueError:  # a spreadsheet may hold text among its dates
        return None
    return None if stamps is None else stamps.dtype.kind


def _rows_with_stamps(given: Any, frame: Any) -> Array | None:
    """The numbers of the rows that have a stamp, or None if all do. The others must be empty."""
    if not given.hasnans:
        return None
    for row in np.flatnonzero(given.isna() & frame.notna().any(axis=1).to_numpy())[:1]:
        raise ValueError(
            f"Row {row} has no time stamp, but holds {frame.iloc[row].tolist()!s:.80}. Drop such "
            "rows. A row of units or of totals can be left out with skiprows= or skipfooter=."
        )
    return np.flatnonzero(given.notna())


def _warn_of_meters(what: str, column: Any, by: Any) -> None:
    if column is None:
        cure = (
            "If they come from several meters, name the column of meters in by=, or join the logs "
            "with pd.concat({'a': first, 'b': second})."
        )
    else:
        keys = column if by is None else [*as_list(by), column]
        cure = f"Column {column!r} tells them apart: pass by={keys!r} to give each its own curves."
    warn(f"{what} {cure}")

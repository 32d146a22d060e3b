"""Find where the cycles of a log begin and end, from their moments or from a state."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._core.typing import Array
from ..._input.containers import to_pandas
from ..._input.times import as_stamps
from .fields import field
from .log import Log

# A silence of up to this many steps is a few lost readings, however short the cycles are.
_SHORTEST_PAUSE = 10


class Cycles(NamedTuple):
    """Each cycle's meter and start, and the places in the log from and until which it runs.

    ``at_an_end`` says whether it may have run on where the log ends or pauses.
    """

    meters: Array
    starts: Array
    firsts: Array
    stops: Array
    at_an_end: Array


def take_starts(starts: Any, frame: Any) -> tuple[Any, Any]:
    """``starts`` as a pandas Series, and the log without the column that it may name."""
    if isinstance(starts, pd.Series):
        return starts, frame
    starts = to_pandas(starts)
    if not pd.api.types.is_list_like(starts):
        starts, frame = field(frame, starts), frame.drop(columns=[starts], errors="ignore")
    if getattr(starts, "ndim", 1) > 1:
        raise ValueError("starts must be one column of moments or of states, not a table.")
    starts = pd.Series(starts if hasattr(starts, "dtype") else list(starts))
    return starts.set_axis(frame.index) if len(starts) == len(frame) else starts, frame


def find_cycles(starts: Any, index: Any, log: Log, slack: float) -> Cycles:
    """The cycles, by meter and then by time. A reading up to ``slack`` before a moment is at it.

    ``index`` labels the caller's rows.
    """
    if _is_state(starts, len(index)):
        holds, joined = _state_of_readings(starts, index, log), log.meters[1:] == log.meters[:-1]
        if not holds.any():
            raise ValueError("The state never holds, so there is no cycle.")
        cycles = _stretches(holds, joined, log)
        if (log.times[cycles.stops - 1] > cycles.starts).any():  # otherwise it is a trigger
            joined[(pauses := _pauses(cycles.firsts, cycles.stops, log)) - 1] = False
            return _stretches(holds, joined, log) if len(pauses) else cycles
        meters, times = cycles.meters, cycles.starts
    else:
        moments, n_meters = np.unique(_times_of(starts, log)), log.meters[-1] + 1
        meters, times = np.repeat(np.arange(n_meters), len(moments)), np.tile(moments, n_meters)
    firsts, ends = log.search(meters, times - slack), log.meters.searchsorted(meters, "right")
    stops = np.where(np.r_[meters[1:] == meters[:-1], False], np.roll(firsts, -1), ends)
    pauses = _pauses(firsts, stops, log)
    ends = np.minimum(ends, np.r_[pauses, len(log.times)][pauses.searchsorted(firsts, "right")])
    return Cycles(meters, times, firsts, np.minimum(stops, ends), stops >= ends)


def _stretches(holds: Array, joined: Array, log: Log) -> Cycles:
    """The stretches in which a state holds. ``joined`` says which neighbours may share one."""
    goes_on, inside = holds[1:] & holds[:-1] & joined, np.r_[False, joined, False]
    firsts = np.flatnonzero(holds & ~np.r_[False, goes_on])
    stops = np.flatnonzero(holds & ~np.r_[goes_on, False]) + 1
    at_an_end = ~(inside[firsts] & inside[stops])
    return Cycles(log.meters[firsts], log.times[firsts], firsts, stops, at_an_end)


def _pauses(firsts: Array, stops: Array, log: Log) -> Array:
    """The places at which the log resumes after a silence that would hold a usual cycle."""
    filled = stops > firsts
    lengths = log.times[stops[filled] - 1] - log.times[firsts[filled]]
    usual = np.median(lengths) if len(lengths) else 0
    return np.flatnonzero(np.diff(log.times) > max(usual, _SHORTEST_PAUSE * log.step)) + 1


def _is_state(starts: Any, n_readings: int) -> bool:
    kind = pd.api.types.infer_dtype(starts)
    if kind not in ("integer", "floating", "mixed-integer-float", "string", "categorical"):
        return kind == "boolean"
    # The moments 0 and 1 look like a state, but no three different moments do.
    return len(starts) == n_readings or (len(starts) > 2 and set(starts.dropna()) <= {0, 1})


def _state_of_readings(state: Any, index: Any, log: Log) -> Array:
    """Whether the state holds at each reading. Where it is unknown, it stays as it was."""
    if odd := [value for value in state.dropna().unique().tolist() if value not in (0, 1)]:
        raise ValueError(
            f"A state must be True or False, or 1 or 0, but it holds {odd[0]!r:.40}. Pass a "
            "comparison such as state > 0 or state == 'run'. If the column numbers the cycles, "
            "pass it to curves_from_table as the id."
        )
    values = state.to_numpy(float, na_value=np.nan) if state.hasnans else state.to_numpy(bool)
    if state.index.equals(index):
        values = values[log.places]
    elif state.index.dtype.kind == log.clock.kind and not isinstance(state.index, pd.RangeIndex):
        times = _times_of(state.index, log)  # the state was logged at times of its own
        order = times.argsort(kind="stable")
        values = np.r_[False, values[order]][times[order].searchsorted(log.times, "right")]
    else:
        raise ValueError(
            f"The state's {len(state)} values do not match the log's {len(index)} rows. Pass an "
            "array with a value for each row, or a Series that is indexed as the log is or by time."
        )
    if state.hasnans:
        values = pd.Series(values).groupby(log.meters).ffill().to_numpy()
    return values == 1


def _times_of(moments: Any, log: Log) -> Array:
    """Moments on the log's clock."""
    given, clock = pd.Index(moments), log.clock
    if not len(given) or given.hasnans:
        raise ValueError("starts must hold at least one moment, and no missing ones.")
    if clock.timed and isinstance(given[0], str):
        given = pd.to_datetime(given, format="ISO8601") if clock.dated else pd.to_timedelta(given)
    stamps = as_stamps(given)
    stamps = given if stamps is None else stamps
    if stamps.dtype.kind not in (clock.kind if clock.timed else "iuf"):
        raise ValueError(
            f"starts holds values such as {given[:1].tolist()[0]!r}, but the log is stamped like "
            f"{clock.labels(log.times[:1])[0]}. Give moments of that kind. For the numbers of "
            "rows, pass series.index[starts]."
        )
    if clock.dated and stamps.tz is None:
        stamps = stamps.tz_localize(clock.zone)
    elif clock.dated and clock.zone is None:
        raise ValueError(
            "starts has a time zone, but the log has none. Give the log its zone with "
            "series.tz_localize(zone)."
        )
    return clock.times(stamps)

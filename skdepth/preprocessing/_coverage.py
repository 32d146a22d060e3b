"""Warn when interpolating records onto one grid would distort them."""

import math
from datetime import timedelta
from typing import Any

import numpy as np

from .._core.typing import Array
from .._input.missing import curve_name
from .._input.records import Records
from .._input.times import common_start, lateness, wall_seconds
from .._input.warning import warn

# A grid is too coarse if one of its cells holds this many times its share of the readings.
_CROWDED = 3.5


def check_overlap(records: Records) -> None:
    """Warn if the records cover different stretches of time."""
    if hardly_overlap(records.times[records.starts], records.times[records.ends - 1]):
        warn(
            "The curves hardly overlap in time, so most values will be extrapolated. Count each "
            "curve's time from its own start (a pandas index is taken as time), or use "
            "rescale=True."
        )


def hardly_overlap(starts: Array, ends: Array) -> bool:
    """Whether a quarter of the records begin only after a quarter have ended."""
    return bool(np.quantile(starts, 0.75) > np.quantile(ends, 0.25))


def check_resolution(records: Records, grid: Array) -> None:
    """Warn if readings crowd where the grid has too few points to follow them."""
    if len(grid) < 3:
        return
    fullest = np.histogram(records.times, grid)[0].max() / len(records.ends)
    if fullest > max(_CROWDED * records.sizes.mean() / (len(grid) - 1), 3):
        close = np.quantile(_steps(records), 0.1, method="lower")
        warn(
            f"The grid of {len(grid)} evenly spaced points is too coarse: about {fullest:.0f} "
            "readings of a curve fall between two of its points, so a peak there is lost. Set "
            f"n_points={math.ceil(np.ptp(grid) / close - 1e-9) + 1} to follow the closest readings."
        )


def learn_clock(records: Records) -> tuple[float, float] | None:
    """The moment of the day, or of another cycle, at which dated records usually start."""
    if records.stamps is None or records.stamps[0].dtype.kind != "M" or len(records.ends) < 2:
        return None
    duration = float(np.median(records.times[records.ends - 1]))
    return common_start(_wall_starts(records.stamps), duration, _usual_step(records))


def check_clock(records: Records, clock: tuple[float, float] | None) -> None:
    """Warn if counting from its first stamp moves a record against the clock."""
    if clock is None or records.stamps is None or records.stamps[0].dtype.kind != "M":
        return
    step = _usual_step(records)
    late = lateness(_wall_starts(records.stamps), clock, step)
    cure = "Cut the log with curves_from_series, which keeps each reading at its time on the clock."
    for row, stamps in enumerate(records.stamps):
        if late[row] > step / 2:
            # A record that runs mostly after the next usual start is early for that one.
            early = clock[0] - late[row] < records.times[records.ends[row] - 1] / 2
            shift = timedelta(seconds=clock[0] - late[row] if early else late[row])
            warn(
                f"{curve_name(row, records.names)} starts at {stamps[0]}, {shift} "
                f"{'earlier' if early else 'later'} on the clock than most curves. Time counts "
                f"from each curve's first stamp, so its readings move by that much. {cure}"
            )
            return
        if clock[0] >= 86_400 and stamps[0].utcoffset() != stamps[-1].utcoffset():
            warn(
                f"The clocks change during {curve_name(row, records.names).lower()}, so its later "
                f"readings move against those of the other curves. {cure}"
            )
            return


def _wall_starts(stamps: list[Any]) -> Array:
    return np.array([wall_seconds(own[0]) for own in stamps])


def _steps(records: Records) -> Array:
    return np.delete(np.diff(records.times), records.ends[:-1] - 1)


def _usual_step(records: Records) -> float:
    steps = _steps(records)
    return float(np.median(steps)) if len(steps) else 0.0

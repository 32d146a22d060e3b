"""Warn when interpolating records onto one grid would distort them."""

import math
from dataclasses import replace
from datetime import timedelta

import numpy as np

from .._core.typing import Array
from .._input.doubts import AXIS_NAME
from .._input.missing import curve_name
from .._input.records import Records
from .._input.warning import warn
from ._schedule import Schedule, hardly_overlap

# A grid is too coarse if one of its cells holds this many times its share of the readings.
_CROWDED = 3.5
# A gap of up to this many readings is filled without a word, however short the curve is.
_SHORT_GAP = 3
_QUICKER = "If a shorter curve is a quicker cycle, use rescale=True."


def check_overlap(records: Records) -> None:
    """Warn if the records cover different stretches of time."""
    if hardly_overlap(records.times[records.starts], records.times[records.ends - 1]):
        warn(
            "The curves hardly overlap in time, so most values will be extrapolated. Count each "
            "curve's time from its own start (a pandas index is taken as time), or use "
            "rescale=True."
        )


def check_time_channel(records: Records) -> None:
    """Warn if the readings of separate tables are only numbered, while a column holds the time."""
    if records.grid is not None or records.labels.channels is None or (_steps(records) != 1).any():
        return
    for name, column in zip(records.labels.channels, records.values.T, strict=True):
        if AXIS_NAME.fullmatch(str(name)) and (_steps(replace(records, times=column)) > 0).all():
            warn(
                f"Column {name!r} seems to hold the time, but was read as a channel, and time "
                f"counts the rows. Pass pandas tables, each after set_index({name!r})."
            )


def check_gaps(records: Records, grid: Array, *, rescale: bool) -> None:
    """Warn if a curve of a table lacks over a quarter of its points in one stretch."""
    if records.grid is None:
        return
    own = records.times[: records.ends[0]]
    missing = np.isnan(records.values).reshape(len(records.ends), len(own), -1)
    if not rescale:  # what lies beyond the grid is not filled
        missing = missing[:, own.searchsorted(grid[0]) : own.searchsorted(grid[-1], "right")]
    if not missing.size:
        return
    n_points = missing.shape[1]
    allowed = max(n_points / 4, _SHORT_GAP)
    rows = np.flatnonzero(np.count_nonzero(missing, axis=(1, 2)) > allowed)
    n_rare = np.count_nonzero(missing.mean(axis=(0, 2)) > 0.5) if len(rows) > 2 else 0
    if n_rare > allowed and not rescale:
        warn(
            f"Most curves lack {n_rare} of the {n_points} points, so much of them is invented. "
            f"Keep the other points with X.dropna(axis=1, thresh=len(X) // 2). {_QUICKER}"
        )
        return
    missing, points = missing[rows], np.arange(n_points)[:, None]
    if rescale:  # what lies beyond a curve's first and last readings is then not filled
        seen: Array = np.count_nonzero(~missing, axis=2, keepdims=True) > 0
        missing &= np.logical_or.accumulate(seen, axis=1)
        missing &= np.logical_or.accumulate(seen[:, ::-1], axis=1)[:, ::-1]
    last_seen = np.maximum.accumulate(np.where(missing, -1, points), axis=1)
    gaps = (points - last_seen).max(axis=(1, 2))
    if (gaps > allowed).any():
        others = (gaps > allowed).sum() - 1
        warn(
            f"{curve_name(rows[gaps.argmax()], records.names)} lacks {gaps.max()} of its "
            f"{n_points} readings in one stretch, so much of it is invented"
            f"{f', as in {others} other curve(s)' if others else ''}. Leave such curves out, as "
            "min_coverage=0.75 does when a log or a long table is cut into curves."
            f"{'' if rescale else ' ' + _QUICKER}"
        )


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


def learn_clock(records: Records) -> Schedule | None:
    """The moment of the day, or of another cycle, at which dated records usually start."""
    spans = _spans_on_the_clock(records)
    return None if spans is None else Schedule.learn(*spans, _usual_step(records))


def check_clock(records: Records, clock: Schedule | None) -> None:
    """Warn if counting from its first stamp moves a record against the clock."""
    if clock is None or (spans := _spans_on_the_clock(records)) is None:
        return
    step = _usual_step(records)
    cure = "Cut the log with curves_from_series, which keeps each reading at its time on the clock."
    for row, late in enumerate(clock.lateness(*spans, step)):
        stamps = (records.stamps or [])[row]
        if abs(late) > step / 2:
            warn(
                f"{curve_name(row, records.names)} starts at {stamps[0]}, "
                f"{timedelta(seconds=abs(late))} {'earlier' if late < 0 else 'later'} on the clock "
                "than most curves. Time counts from each curve's first stamp, so its readings "
                f"move by that much. {cure}"
            )
            return
        if clock.cycle >= 86_400 and stamps[0].utcoffset() != stamps[-1].utcoffset():
            warn(
                f"The clocks change during {curve_name(row, records.names).lower()}, so its later "
                f"readings move against those of the other curves. {cure}"
            )
            return


def _spans_on_the_clock(records: Records) -> tuple[Array, Array] | None:
    """The first and last moments of dated records, in seconds on the local clock."""
    if records.stamps is None or records.stamps[0].dtype.kind != "M":
        return None
    starts = np.array([own[0].tz_localize(None).timestamp() for own in records.stamps])
    return starts, starts + records.times[records.ends - 1]


def _steps(records: Records) -> Array:
    return np.delete(np.diff(records.times), records.ends[:-1] - 1)


def _usual_step(records: Records) -> float:
    steps = _steps(records)
    return float(np.median(steps)) if len(steps) else 0.0

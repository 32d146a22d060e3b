"""Tell when curves and the grid that they are brought to cover different stretches."""

from datetime import timedelta

import numpy as np

from .._core.typing import Array
from .._input.axis import are_durations, gaps_in
from .._input.curves import Curves
from .._input.labels import Labels, shown, span
from .._input.missing import curve_name
from .._input.records import Records
from .._input.warning import warn

BY_POSITION = (
    "The curves of X have no axis, and not the length of those given to fit, so their readings "
    "were matched to the fitted headers by position. If they lie elsewhere, pass a DataFrame whose "
    "headers are their places, or a (places, readings) tuple for each curve."
)


def cure_for_width(curves: Curves, fitted: Labels, *, placed: bool) -> str:
    """What to do with a table of another width. ``placed`` says if the fit had an axis."""
    tables = (curves.labels, fitted)
    are_counted = any(labels.points_only_count and labels.axis is None for labels in tables)
    if are_counted and all(labels.points is not None for labels in tables):
        return (
            "Headers 0, 1, 2 and so on are an axis only if they have a name. If they are the "
            "places of the points, name them with X.rename_axis(columns='time') at fit and "
            "afterwards. Otherwise give both tables the true places as headers."
        )
    if placed:
        known = "" if fitted.points is None else f", which run from {span(fitted.points)}"
        return (
            "To interpolate them, pass a DataFrame whose headers are the places of the points, "
            f"in the unit of the fitted ones{known}."
        )
    rows = "list(np.asarray(X))" if curves.flat else "a list with an array for each curve"
    return (
        "If these points lie elsewhere on an axis, fit and transform DataFrames that have its "
        f"numbers as headers. If the curves are only longer or shorter, pass {rows}."
    )


def check_reach(records: Records, spans: Array, grid: Array, *, strict: bool, timed: bool) -> None:
    """Raise for a curve that lies outside the grid, or if ``strict`` for one that ends inside it.

    ``spans`` holds the first and the last time of each curve in each channel.
    """
    first, last = spans[:, :, 0].max(axis=1), spans[:, :, 1].min(axis=1)
    short = np.maximum(first - grid[0], grid[-1] - last) > 1e-9 * np.ptp(grid)
    outside = (spans[:, :, 1].max(axis=1) < grid[0]) | (spans[:, :, 0].min(axis=1) > grid[-1])
    if (refused := outside | (short & strict)).any():
        row = refused.argmax()
        cure = "Use extrapolate='hold' or 'linear'"
        if outside[row]:
            cure = "Bring them to one axis and one unit"
        raise ValueError(
            f"{curve_name(row, records.names)} covers {_stretch(first[row], last[row], timed)}, "
            f"but the grid {_stretch(grid[0], grid[-1], timed)}. {cure}. If each curve is one "
            "event at its own pace, use rescale=True."
        )


def check_ends(records: Records, spans: Array, grid: Array, *, strict: bool, timed: bool) -> None:
    """Warn if readings are cut off, or if the axis of new curves misses part of the grid."""
    warn(_missed(records, grid, timed) or _cut_off(records, spans, grid, strict, timed))


def is_timed(records: Records) -> bool:
    """Whether the records' times are durations in seconds."""
    by_headers = records.stamped and are_durations(records.labels.points)
    return by_headers or records.stamps is not None


def _cut_off(records: Records, spans: Array, grid: Array, strict: bool, timed: bool) -> str | None:
    first, last = spans[:, :, 0].min(axis=1), spans[:, :, 1].max(axis=1)
    low, high = grid[0] - 1e-9 * np.ptp(grid), grid[-1] + 1e-9 * np.ptp(grid)
    # Curves that cover one stretch, which begins before the grid, come from a wider instrument.
    wider = (records.grid is not None or not (np.ptp(first) or np.ptp(last))) and (
        first < low
    ).all()
    if wider or (first.min() >= low and last.max() <= high):
        return None
    seen = ~np.isnan(records.values).all(axis=1)
    beyond = seen & ((records.times < low) | (records.times > high))
    lost, sizes = (np.add.reduceat(mask, records.starts, dtype=int) for mask in (beyond, seen))
    rows = np.flatnonzero(lost > (0 if strict else _few(sizes)))
    if not len(rows):
        return None
    row = rows[lost[rows].argmax()]
    others = f", as in {len(rows) - 1} other curve(s)" if len(rows) > 1 else ""
    return (
        f"{curve_name(row, records.names)} covers {_stretch(first[row], last[row], timed)}, but "
        f"the grid only {_stretch(grid[0], grid[-1], timed)}, so {lost[row]} of its {sizes[row]} "
        f"readings were cut off{others}. If they do not matter, drop them first. To judge the "
        "whole of a batch and its duration, fit GridInterpolator(rescale=True, keep_duration=True)."
    )


def _missed(records: Records, grid: Array, timed: bool) -> str | None:
    if records.grid is None or not records.stamped or records.ends[0] < 2:
        return None
    own = records.times[: records.ends[0]]
    if np.array_equal(own, grid):
        return None
    # A point of the grid is near enough if it is within one of the curves' steps of a reading.
    step, after = np.median(np.diff(own)), own.searchsorted(grid)
    edges = np.r_[-np.inf, own, np.inf]
    far = np.minimum(grid - edges[after], edges[after + 1] - grid) > step
    missed = far & np.r_[True, gaps_in(own), True][after]
    # Batches end at different times, so an axis that only ends early may lack a quarter.
    ends_early = not (missed & (after < len(own))).any()
    if missed.sum() <= max(_few(len(grid)), ends_early * len(grid) / 4):
        return None
    lacking = grid[missed]
    return (
        f"The axis of X has no reading near {len(lacking)} of the grid's {len(grid)} points, from "
        f"{_stretch(lacking[0], lacking[-1], timed)}, so the values there are invented. Fit on the "
        "stretch that both cover, or use rescale=True if a shorter curve is a quicker cycle."
    )


def _few(n_readings: Array | int) -> Array:
    """The number of readings that may be lost without a word: two, or one in a hundred."""
    return np.maximum(2, n_readings / 100)


def _stretch(first: float, last: float, timed: bool) -> str:
    return " to ".join(shown(timedelta(seconds=t)) if timed else f"{t:.10g}" for t in (first, last))

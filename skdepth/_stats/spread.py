"""Pointwise spreads that are safe to divide by."""

import numpy as np

from .._core.parallel import Workers
from .._core.typing import Array
from .._input.curves import Curves
from .._kernels.pointwise import medians_and_mads
from .._kernels.sorting import copy_columns
from .moments import Moments

# The MAD of a normal sample, times this, is its standard deviation.
MAD_TO_SD = 1.4826
# Where all curves agree, this share of the usual spread stands in for the missing one. A curve
# that departs there then gets a very large score, but a finite one.
FLOOR = 1e-4
# Readings near 0 keep the rounding errors of the larger numbers that they came from.
NEGLIGIBLE = 1e-13
# If more than this share of the curves leave a point without spread, leaving it is ordinary.
_MOST_OUTLIERS = 0.25


def median_and_mad(curves: Curves, workers: Workers) -> tuple[Array, Array]:
    """The pointwise median and unscaled MAD, each (channels, points)."""
    table = curves.table

    def measure(columns: slice) -> Array:
        rows = np.empty((columns.stop - columns.start, len(table)))
        copy_columns(table, columns.start, rows, 0)
        return medians_and_mads(rows)

    both = workers.rows(measure, table.shape[1], cost=20 * len(table), size=len(table))
    median, mad = np.ascontiguousarray(both.reshape(curves.n_points, -1, 2).T)
    return median, mad


def mean_and_sd(curves: Curves) -> tuple[Array, Array]:
    """The pointwise mean and standard deviation, each (channels, points)."""
    moments = Moments.of(curves, Workers())
    return moments.mean, moments.sd


def channel_spreads(curves: Curves) -> Array:
    """Each channel's mean pointwise standard deviation."""
    return mean_and_sd(curves)[1] @ curves.weights


def rounding_error(values: Array) -> Array:
    """A difference that rounding alone can make between numbers of this size."""
    return 16 * np.spacing(np.abs(values))


def settle(
    spread: Array, centre: Array, curves: Curves, size: Array | None = None
) -> tuple[Array, Array]:
    """Make every spread positive, without changing those that already are.

    A point is *pinned* if its spread is 0, or only rounding error. The spread that it gets
    instead depends on how many of the curves depart from the common value:

    - many, as with counts that are mostly 0: the usual size of such a departure;
    - a few: a tenth of the channel's usual spread;
    - none: ``FLOOR`` times that spread.

    ``size`` is that of the numbers which the curves were computed from, if they are larger.
    Returns the spreads, and which were pinned. All arrays are (channels, points).
    """
    size = np.abs(centre) if size is None else np.maximum(np.abs(centre), size)
    noise = rounding_error(size)
    usual = np.array([_upper_decile(s[s > r]) for s, r in zip(spread, noise, strict=True)])
    tolerance = noise + NEGLIGIBLE * usual[:, None]
    pinned = spread <= tolerance
    spread = spread.copy()
    for channel in np.flatnonzero(pinned.any(axis=1)):
        points = pinned[channel]
        steps = curves.values[:, points, channel] - centre[channel, points]
        moved = np.abs(steps, out=steps) > tolerance[channel, points]
        step = np.quantile(steps[moved], 0.75, method="lower") if moved.any() else 0
        movers = moved.any(axis=1)
        if step and movers.mean() <= _MOST_OUTLIERS:  # counts take the very same step elsewhere
            elsewhere = np.abs(curves.values[:, :, channel] - centre[channel])
            movers |= (np.abs(elsewhere - step) <= tolerance[channel]).any(axis=1)
        if movers.mean() > _MOST_OUTLIERS:
            spread[channel, points] = step
        else:
            sizes = [usual.max(), size[channel].max()]
            scale = usual[channel] or step or min((s for s in sizes if s), default=1)
            spread[channel, points] = scale * np.where(moved.any(axis=0), 0.1, FLOOR)
    return spread, pinned


def _upper_decile(values: Array) -> float:
    return float(np.sort(values)[int(0.9 * (len(values) - 1))]) if len(values) else 0.0

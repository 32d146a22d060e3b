"""The result of a global envelope test, and the steps that both such tests share."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._core.docstrings import documented
from .._core.params import count_of, number, one_of
from .._core.typing import Array
from .._input.curves import Curves
from .._input.warning import warn
from .._stats.trimming import envelope
from ._measures import MEASURES

# Of fewer curves than this, one often passes the range of the others by chance.
_ENOUGH_FOR_A_RANGE = 200

RULES = {"alpha": number(0, 1), "measure": one_of(*MEASURES)}


@documented
@dataclass(frozen=True, eq=False)
class EnvelopeTestResult:
    """The outcome of :func:`~skdepth.envelope_test` or :func:`~skdepth.group_test`.

    Like SciPy's results, it unpacks as ``statistic, pvalue``. The five arrays have one shape:
    that of a single curve, with a leading axis of groups for ``group_test``.

    Attributes
    ----------
    statistic : float
        The observed curve's measure, from 0 to 1. The smaller, the more extreme.
    pvalue : float
        The share of all curves, the observed one included, that are at least as extreme.
    alpha : float
        The level of the band.
    observed : ndarray of shape ([n_groups,] n_points[, n_channels])
        The observed curve, or the mean of each group.
    expected : ndarray of shape ([n_groups,] n_points[, n_channels])
        What the null hypothesis expects: the mean of the simulated curves, or of all groups.
    lower, upper : ndarray of shape ([n_groups,] n_points[, n_channels])
        The band, which is the range of all curves that the test would not reject.
    outside : ndarray of bool, of shape ([n_groups,] n_points[, n_channels])
        Where ``observed`` leaves the band. It is all False if ``pvalue > alpha``. Otherwise it
        is True somewhere, unless ties let the curve merely touch the edge.
    groups : ndarray of shape (n_groups,) or None
        The labels of the groups, in ascending order.
    curves : Curves
        ``observed``, together with its grid and the labels of its points.

    See Also
    --------
    skdepth.plotting.BandDisplay : Draws the result.

    References
    ----------
    {myllymaki_2017}

    Examples
    --------
    >>> import numpy as np
    >>> from skdepth import envelope_test
    >>> simulated = np.random.default_rng(0).normal(size=(999, 5))
    >>> envelope_test([0, 9, 9, 0, -9], simulated).departures()
       channel   side  start  end
    0        0  above      1    2
    1        0  below      4    4
    """

    statistic: float
    pvalue: float
    alpha: float
    observed: Array = field(repr=False)
    expected: Array = field(repr=False)
    lower: Array = field(repr=False)
    upper: Array = field(repr=False)
    outside: Array = field(repr=False)
    groups: Array | None = field(repr=False)
    curves: Curves = field(repr=False)

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def departures(self) -> Any:
        """The stretches over which the band is left.

        Returns
        -------
        DataFrame of shape (n_stretches, 4) or (n_stretches, 5)
            The ``group`` if there are groups, the ``channel``, the ``side`` ("above" or "below"),
            and the labels of the first and the last point, ``start`` and ``end``.
        """
        import pandas as pd

        curves = self.curves
        signs = np.where(self.observed > self.upper, 1, -1) * self.outside
        signs = np.pad(signs.reshape(curves.values.shape).swapaxes(1, 2), [(0, 0), (0, 0), (1, 1)])
        inner = signs[:, :, 1:-1]
        rows, channels, starts = np.nonzero((inner != 0) & (inner != signs[:, :, :-2]))
        ends = np.nonzero((inner != 0) & (inner != signs[:, :, 2:]))[2]
        names = curves.labels.channels
        return pd.DataFrame(
            ({} if self.groups is None else {"group": self.groups[rows]})
            | {
                "channel": channels if names is None else names[channels],
                "side": np.where(inner[rows, channels, starts] > 0, "above", "below"),
                "start": curves.locations[starts],
                "end": curves.locations[ends],
            }
        )


def compare(
    pooled: Array, weights: Array, alpha: float, measure: str
) -> tuple[float, float, Array]:
    """The measure and the p-value of the first curve of ``pooled``, and the band.

    A curve in ``pooled`` is (groups, points, channels), and is ranked as one long curve.
    """
    n = len(pooled)
    weights = np.broadcast_to(weights[:, None], pooled.shape[1:]).ravel()
    measures = MEASURES[measure](pooled.reshape(n, -1), weights / weights.sum())
    n_as_extreme = np.sort(measures).searchsorted(measures, "right")
    kept = n_as_extreme > min(count_of(alpha, n), n - 1)
    if measure == "erl" and kept[0] and n >= _ENOUGH_FOR_A_RANGE and _far_outside(pooled):
        warn(
            "At some point the observed curve lies far outside all the others, but measure='erl' "
            "sees only ranks, and too many curves are the most extreme somewhere. If narrow peaks "
            "matter, use measure='area'."
        )
    return float(measures[0]), float(n_as_extreme[0] / n), envelope(pooled[kept])


def _far_outside(pooled: Array) -> bool:
    """Whether the first curve passes the range of the others by a quarter of that range."""
    low, high = pooled[1:].min(axis=0), pooled[1:].max(axis=0)
    excess = np.maximum(pooled[0] - high, low - pooled[0])
    return bool((excess > (high - low) / 4)[high > low].any())


def warn_if_too_few(n_simulated: int, alpha: float, what: str) -> None:
    """Warn if not even the most extreme curve could be rejected."""
    if not count_of(alpha, n_simulated + 1):
        least = math.ceil(1 / alpha - 1 - 1e-9)
        warn(
            f"With {n_simulated} {what} the p-value cannot fall to alpha={alpha:g}, so the band "
            f"is never left. Use at least {least}, and 999 if you can."
        )


def report(
    outcome: tuple[float, float, float],
    sample: Curves,
    names: Any,
    groups: Array | None,
    **arrays: Array,
) -> EnvelopeTestResult:
    """Gather a result. The arrays are (rows, points, channels), and get the shape of the input.

    ``outcome`` is the statistic, the p-value and alpha. ``names`` has a label for each row.
    """
    one_channel = sample.flat or (sample.fdata is not None and sample.n_channels == 1)
    shape = sample.grid.shape + (() if one_channel else (sample.n_channels,))
    shape = shape if groups is None else (len(groups), *shape)
    shaped = {name: np.array(array).reshape(shape) for name, array in arrays.items()}
    curves = Curves(arrays["observed"].copy(), sample.grid, names, labels=sample.labels)
    statistic, pvalue, alpha = outcome
    return EnvelopeTestResult(statistic, pvalue, alpha, groups=groups, curves=curves, **shaped)

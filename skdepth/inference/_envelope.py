"""The result of a global envelope test."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._core.docstrings import documented
from .._core.typing import Array
from .._input.curves import Curves
from .._input.labels import shown
from ._measures import Verdict

_MOST_STRETCHES_PRINTED = 10


@documented
@dataclass(frozen=True, eq=False)
class EnvelopeTestResult:
    """The outcome of ``envelope_test``, ``group_test`` or ``regression_test``.

    It prints as a summary and, like SciPy's results, unpacks as ``statistic, pvalue``. The arrays
    are in the data's units and have the shape of a single curve. For ``group_test`` they have a
    leading axis of groups, or of contrasts.

    Attributes
    ----------
    statistic : float
        The observed curve's measure, from 0 to 1. The smaller, the more extreme.
    pvalue : float
        The share of all curves, the observed one included, that are at least as extreme.
    alpha : float
        The level of the band.
    observed : ndarray of shape ([n_groups,] n_points[, n_channels])
        The observed curve, the mean of each group, the difference of each pair, or the slope.
    expected : ndarray of shape ([n_groups,] n_points[, n_channels])
        What the null hypothesis expects: the mean of the simulated curves or of all groups, or 0.
    effect : ndarray of shape ([n_groups,] n_points[, n_channels])
        How far the observed curve lies from the expected one: ``observed - expected``.
    lower, upper : ndarray of shape ([n_groups,] n_points[, n_channels])
        The band in which chance keeps ``observed``, with probability ``1 - alpha``.
    outside : ndarray of bool, of shape ([n_groups,] n_points[, n_channels])
        Where ``observed`` leaves the band. It is all False if ``pvalue > alpha``. Otherwise it
        is True somewhere, unless ties let the curve merely touch the edge.
    groups : ndarray of shape (n_groups,) or None
        The labels of the groups, in ascending order, or of the contrasts, such as "a - b".
    curves : Curves
        ``observed``, together with its grid and the labels of its points.
    quantity : {"curve", "group mean", "difference of means", "slope"}
        What ``observed`` is.
    design : {"independent", "paired", "nested"} or None
        How the curves were taken to be related. It is None for ``envelope_test``.
    exact : bool
        Whether every distinct shuffle was taken once, so that the seed had no effect.
    method : str
        What the p-value rests on, in words.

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
    quantity: str = field(default="curve", repr=False)
    design: str | None = None
    exact: bool = field(default=False, repr=False)
    method: str = field(default="simulated curves", repr=False)

    @property
    def effect(self) -> Array:
        return self.observed - self.expected

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def __str__(self) -> str:
        stretches = self._stretches()
        design = "" if self.design is None else f", {self.design} design"
        lines = [
            f"Envelope test of the {self.quantity}{design}: p = {self.pvalue:.3g}",
            f"From {self.method}",
            f"Outside the {100 * (1 - self.alpha):g}% band:{'' if len(stretches) else ' nowhere'}",
            *(f"  {self._in_words(*stretch)}" for stretch in stretches[:_MOST_STRETCHES_PRINTED]),
        ]
        if len(stretches) > _MOST_STRETCHES_PRINTED:
            lines.append(f"  and {len(stretches) - _MOST_STRETCHES_PRINTED} more; see departures()")
        return "\n".join(lines)

    def departures(self) -> Any:
        """The stretches over which the band is left.

        Returns
        -------
        DataFrame of shape (n_stretches, 4) or (n_stretches, 5)
            The ``group`` if there are groups, the ``channel``, the ``side`` ("above" or "below"),
            and the labels of the first and the last point, ``start`` and ``end``.
        """
        import pandas as pd

        rows, channels, starts, ends, signs = self._stretches().T
        names = self.curves.labels.channels
        return pd.DataFrame(
            ({} if self.groups is None else {"group": self.groups[rows]})
            | {
                "channel": channels if names is None else names[channels],
                "side": np.where(signs > 0, "above", "below"),
                "start": self.curves.locations[starts],
                "end": self.curves.locations[ends],
            }
        )

    def _stretches(self) -> Array:
        """The row, the channel, the first and the last point, and the sign of each stretch."""
        signs = np.where(self.observed > self.upper, 1, -1) * self.outside
        signs = signs.reshape(self.curves.values.shape).swapaxes(1, 2)
        starts = np.nonzero(signs * np.diff(signs, prepend=0))
        ends = np.nonzero(signs * np.diff(signs, append=0))[2]
        return np.column_stack([*starts, ends, signs[starts]])

    def _in_words(self, row: int, channel: int, start: int, end: int, sign: int) -> str:
        curves, names = self.curves, self.curves.labels.channels
        who = [] if self.groups is None else [shown(self.groups[row])]
        if curves.n_channels > 1:
            who.append(f"channel {channel}" if names is None else shown(names[channel]))
        effects = self.effect.reshape(curves.values.shape)[row, start : end + 1, channel]
        first, last = (_briefly(curves.locations[k]) for k in (start, end))
        where = f"at {first}" if start == end else f"from {first} to {last}"
        side, largest = "above" if sign > 0 else "below", effects[np.abs(effects).argmax()]
        return f"{', '.join(who)}{': ' * bool(who)}{side} {where}, largest effect {largest:+.3g}"


def _briefly(label: Any) -> str:
    return f"{label:.6g}" if isinstance(label, float) and abs(label) < 1e5 else shown(label)


def report(
    sample: Curves,
    observed: Array,
    expected: Array,
    verdict: Verdict,
    *,
    alpha: float,
    groups: Array | None = None,
    names: Any = None,
    **description: Any,
) -> EnvelopeTestResult:
    """Gather a result. The arrays are (rows, points * channels), and get the shape of the input."""
    one_channel = sample.flat or (sample.fdata is not None and sample.n_channels == 1)
    shape = sample.grid.shape + (() if one_channel else (sample.n_channels,))
    shape = shape if groups is None else (len(groups), *shape)
    (lower, upper), outside = verdict.band, verdict.outside
    arrays = {
        "observed": observed,
        "expected": expected + np.zeros(observed.shape),
        # A value that lies on the edge of the band must not be rounded out of it.
        "lower": np.where(outside, lower, np.minimum(lower, observed)),
        "upper": np.where(outside, upper, np.maximum(upper, observed)),
        "outside": outside,
    }
    description |= {name: np.array(array).reshape(shape) for name, array in arrays.items()}
    values = observed.reshape(len(observed), *sample.values.shape[1:]).copy()
    return EnvelopeTestResult(
        float(verdict.statistic),
        float(verdict.pvalues[0]),
        alpha,
        groups=groups,
        curves=Curves(
            values, sample.grid, names if groups is None else groups, labels=sample.labels
        ),
        **description,
    )

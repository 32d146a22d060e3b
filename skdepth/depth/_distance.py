"""Depths built on the distances, or the directions, from a curve to each reference curve."""

from collections.abc import Callable

import numpy as np

from .._curves import Curves
from .._kernels.distances import largest_gaps, squared_distances, to_tiles, unit_vector_sums
from .._parallel import Workers
from .._params import NONE, POSITIVE, number
from .._spread import median_and_mad
from .._typing import Array
from ._bandwidth import distance_quantile
from ._base import CostlyDepth, check_work

_LARGE = 1e100


class _DistanceDepth(CostlyDepth):
    """A function of the mean, over the reference, of something that a pair of curves gives."""

    _steps_per_value: float

    def _sums(self, values: Array) -> Array:
        """For a block of curves, the sums over the reference as (curves, channels)."""
        raise NotImplementedError

    def _depth(self, means: Array) -> Array:
        return means

    _own_term = 0.0

    def _transform(self, curves: Curves) -> Array:
        return self._over(curves, lambda sums: sums / self.n_samples_fit_)

    def _hold_out(self, curves: Curves) -> Array:
        self._fit(curves)
        return self._over(curves, lambda sums: (sums - self._own_term) / (len(curves) - 1))

    def _over(self, curves: Curves, mean: Callable[[Array], Array]) -> Array:
        sums = self._workers.rows(
            lambda rows: self._sums(curves.values[rows]),
            len(curves),
            cost=self._checked_cost(curves),
            size=min(self.n_samples_fit_, 2**13),
        )
        return self._depth(mean(sums)).mean(axis=1, keepdims=True)

    def _checked_cost(self, curves: Curves) -> float:
        cost = self.n_samples_fit_ * (curves.n_points + 30) * curves.n_channels
        check_work(self, cost * self._steps_per_value * len(curves))
        return cost * self._steps_per_value


class _L2Coordinates:
    """Coordinates in which Euclidean distance is the weighted L2 distance over ``unit``.

    Centring and scaling first keep every square clear of overflow and underflow.
    """

    def __init__(self, curves: Curves, workers: Workers, *, pool_channels: bool) -> None:
        self.centre, mad = median_and_mad(curves, workers)
        unit = mad.max(axis=1)
        for c in np.flatnonzero(unit == 0):
            unit[c] = np.abs(curves.values[:, :, c] - self.centre[c]).max()
        self.unit = np.full_like(unit, unit.max()) if pool_channels else unit
        self.unit[self.unit == 0] = 1
        self.roots = np.sqrt(curves.weights)

    def __call__(self, values: Array) -> Array:
        """(channels, curves, points)."""
        with np.errstate(over="ignore"):
            z = np.subtract(values.transpose(2, 0, 1), self.centre[:, None], order="C")
            z /= self.unit[:, None, None]
        z *= self.roots
        return z.clip(-_LARGE, _LARGE, out=z)


class LInfinityDepth(_DistanceDepth):
    r"""Falls with the mean largest gap between a curve and the reference curves.

    .. math:: D(x) = 1 \Big/ \Big(1 + \frac1n \sum_j \max_t |x(t) - R_j(t)|\Big)

    The values depend on the units; with one channel their order does not.

    Parameters
    ----------
    max_work : float, default=1e12
        Refuse a call of more steps than this; a core takes roughly 1e9 a second.
    n_jobs : int, default=None
        Threads to use; -1 is all cores.
    verbose : bool, default=False
        Show a progress bar.

    References
    ----------
    Long and Huang (2015), A study of functional depths.

    Examples
    --------
    >>> from skdepth import LInfinityDepth
    >>> LInfinityDepth().fit([[0, 0], [2, 2]]).score_samples([[1, 1], [1, 5]])
    array([0.5, 0.2])
    """

    _steps_per_value = 0.1

    def _fit(self, curves: Curves) -> None:
        self._tiles = [to_tiles(channel) for channel in curves.values.transpose(2, 0, 1)]

    def _sums(self, values: Array) -> Array:
        channels = zip(values.transpose(2, 0, 1).copy(), self._tiles, strict=True)
        gaps = (largest_gaps(*channel)[:, : self.n_samples_fit_] for channel in channels)
        return np.column_stack([gap.sum(axis=1) for gap in gaps])

    def _depth(self, means: Array) -> Array:
        return 1 / (1 + means)


class ModalDepth(_DistanceDepth):
    r"""How densely the reference curves surround a curve.

    .. math:: D(x) = \frac1n \sum_j \exp\left(-\frac{\|x - R_j\|^2}{2 h^2}\right),
              \qquad \|f\|^2 = \operatorname{avg}_t f(t)^2

    It is local, so it suits samples with several modes.

    Parameters
    ----------
    quantile : float, default=0.15
        The bandwidth h is this quantile of the distances between pairs of reference
        curves, or of the positive distances if that gives 0.
    bandwidth : float, default=None
        A bandwidth to use instead, in the data's units.
    max_work : float, default=1e12
        Refuse a call of more steps than this; a core takes roughly 1e9 a second.
    n_jobs : int, default=None
        Threads to use; -1 is all cores.
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    bandwidth_ : ndarray of shape (n_channels,)
        The bandwidths in use.

    References
    ----------
    Cuevas, Febrero and Fraiman (2006), On the use of the bootstrap for estimating
    functions with functional data.

    Examples
    --------
    >>> from skdepth import ModalDepth
    >>> depth = ModalDepth().fit([[0, 0], [1, 1], [10, 10], [11, 11]])
    >>> depth.score_samples([[0, 0], [5, 5]]).round(2)  # in a mode, and between the two
    array([0.4, 0. ])
    """

    _rules = {"quantile": number(0, 1), "bandwidth": POSITIVE | NONE}
    _steps_per_value = 0.1
    _own_term = 1.0

    def __init__(
        self,
        *,
        quantile: float = 0.15,
        bandwidth: float | None = None,
        max_work: float = 1e12,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(max_work=max_work, n_jobs=n_jobs, verbose=verbose)
        self.quantile = quantile
        self.bandwidth = bandwidth

    def _least_curves(self, curves: Curves) -> int:
        return 2

    def _fit(self, curves: Curves) -> None:
        self._coordinates = _L2Coordinates(curves, self._workers, pool_channels=False)
        channels = self._coordinates(curves.values)
        self._tiles = [to_tiles(rows) for rows in channels]
        if self.bandwidth is not None:
            self.bandwidth_ = np.full(curves.n_channels, float(self.bandwidth))
            return
        self._checked_cost(curves)
        self.bandwidth_ = self._coordinates.unit * [
            distance_quantile(rows, tiles, self.quantile, self._workers) or 1.0
            for rows, tiles in zip(channels, self._tiles, strict=True)
        ]

    def _sums(self, values: Array) -> Array:
        rates = -0.5 * (self._coordinates.unit / self.bandwidth_) ** 2
        sums = []
        for rows, tiles, rate in zip(self._coordinates(values), self._tiles, rates, strict=True):
            exponents = squared_distances(rows, tiles)
            exponents *= rate
            sums.append(np.exp(exponents, out=exponents)[:, : self.n_samples_fit_].sum(axis=1))
        return np.column_stack(sums)


class SpatialDepth(_DistanceDepth):
    r"""The L1 depth: 1 where the directions to the reference cancel, 0 far outside.

    .. math:: D(x) = 1 - \Big\| \frac1n \sum_j \frac{R_j - x}{\|R_j - x\|} \Big\|

    Each row, with all its channels, is one point, and the norm is weighted by the grid.
    A reference point equal to :math:`x` adds nothing to the sum.

    Parameters
    ----------
    max_work : float, default=1e12
        Refuse a call of more steps than this; a core takes roughly 1e9 a second.
    n_jobs : int, default=None
        Threads to use; -1 is all cores.
    verbose : bool, default=False
        Show a progress bar.

    References
    ----------
    Vardi and Zhang (2000), as given by López-Pintado and Jörnsten (2007).

    Examples
    --------
    >>> from skdepth import SpatialDepth
    >>> SpatialDepth().fit([[0, 0], [2, 0]]).score_samples([[1, 0], [5, 0]])
    array([1., 0.])
    """

    _steps_per_value = 0.2

    def _fit(self, curves: Curves) -> None:
        self._coordinates = _L2Coordinates(curves, self._workers, pool_channels=True)
        self._points = np.hstack(list(self._coordinates(curves.values)))

    def _sums(self, values: Array) -> Array:
        return unit_vector_sums(np.hstack(list(self._coordinates(values))), self._points)[:, None]

    def _depth(self, means: Array) -> Array:
        return (1 - means).clip(0)

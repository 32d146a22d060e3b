"""The band depth and the modified band depth (López-Pintado and Romo, 2006)."""

import math

from .._core.typing import Array
from .._core.work import check_work
from .._input.curves import Curves
from .._kernels.bands import count_bands
from ..base import BaseDepth
from ._shared.costly import CostlyDepth
from ._shared.masks import RankedReference
from ._shared.rank_average import RankAverage, Terms


class BandDepth(CostlyDepth):
    r"""The share of bands that hold a curve at every point.

    .. math:: BD_J(x) = \sum_{j=2}^J \binom{n}{j}^{-1} \sum_{i_1 < \dots < i_j}
              I\{\min_r R_{i_r} \le x \le \max_r R_{i_r} \text{ everywhere}\}

    A band is the region between the lowest and the highest of j reference curves. The depth is
    exact for curves that cross and tie. It sees shape, but gives many ties on rough curves.

    Parameters
    ----------
    order : int, default=2
        The most curves in a band, J. The papers recommend 3. The terms are summed, so
        above order 2 the depth can exceed 1.
    {max_work}
    {n_jobs}
    {verbose}

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    ModifiedBandDepth : Counts the share of time inside each band, so it is faster and rarely ties.
    CorrectedBandDepth : Also uses the bands of curves that cross.

    Notes
    -----
    {notation}
    {indicator}

    References
    ----------
    {lopez_pintado_2006}

    Examples
    --------
    >>> from skdepth import BandDepth
    >>> BandDepth().fit_transform([[0, 3], [1, 1], [2, 2], [3, 0]]).ravel().round(2)
    array([0.5 , 0.67, 0.67, 0.5 ])
    """

    def __init__(
        self,
        order: int = 2,
        *,
        max_work: float = 1e12,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(max_work=max_work, n_jobs=n_jobs, verbose=verbose)
        self.order = order

    def _least_curves(self, curves: Curves) -> int:
        return self.order

    def _fit(self, curves: Curves) -> None:
        self._reference = RankedReference(curves, self._workers)
        n = len(curves)
        # Pairs of untied curves are hashed; all other bands are tried 64 at a time.
        tried = n if self.order > 2 else min(n, self._reference.tied_readings())
        prefixes = min(math.comb(n, min(self.order - 1, n // 2)), 10**200)
        bands = prefixes * math.ceil(tried / 64 / self.order)
        self._cost = curves.n_channels * (n + 3 * bands) * (2 + curves.n_points / 20)
        self._check_work(1)

    def _transform(self, curves: Curves) -> Array:
        return self._shares(self._counts(curves), self.n_samples_fit_)

    def _hold_out(self, curves: Curves) -> Array:
        self._fit(curves)
        others = len(curves) - 1
        own = [float(math.comb(others, j - 1)) for j in range(2, self.order + 1)]
        return self._shares(self._counts(curves) - own, others)

    def _shares(self, counts: Array, n: int) -> Array:
        n_bands = [float(math.comb(n, j)) for j in range(2, self.order + 1)]
        return (counts / n_bands).sum(axis=1, keepdims=True)

    def _counts(self, curves: Curves) -> Array:
        def count(ranks: Array, low: Array, high: Array, part: int, n_parts: int) -> Array:
            return count_bands(ranks, low, high, int(self.order), part, n_parts)

        self._check_work(len(curves))
        return self._reference.totals(curves, count, self._cost, self._workers).mean(axis=1)

    def _check_work(self, n_curves: int) -> None:
        way_out = "ResampledDepth(depth, n_parts) with many parts, ModifiedBandDepth"
        check_work(self, n_curves * self._cost, way_out + " or a lower order" * (self.order > 2))


class ModifiedBandDepth(RankAverage, BaseDepth):
    r"""The mean share of time that a curve spends inside a band.

    A band is the region between two reference curves. A typical curve lies inside many bands
    for most of the time, and an unusual one does not.

    With :math:`a` of the :math:`n` reference curves strictly above :math:`x(t)` and
    :math:`b` strictly below,

    .. math:: MBD_J(x) = \sum_{j=2}^J \operatorname{avg}_t
              \left[1 - \frac{\binom{a}{j} + \binom{b}{j}}{\binom{n}{j}}\right].

    The papers call it the generalized band depth (GBD, GS). It is the depth to try first:
    it takes linear time and rarely ties.

    Parameters
    ----------
    order : int, default=2
        The most curves in a band, J. Above order 2 the depth can exceed 1.
    {max_reference}
        Otherwise the term for bands of j curves errs by less than j / ``max_reference``.
    {n_jobs}
    {verbose}

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    BandDepth : Counts only the bands that hold the whole curve, and so sees shape.
    ExtremalDepth : Ranks by the most extreme moments, and so sees a brief spike.
    skdepth.plotting.DepthDisplay : Draws curves coloured by depth.

    Notes
    -----
    {average}

    References
    ----------
    {lopez_pintado_2006}

    Examples
    --------
    >>> from skdepth import ModifiedBandDepth
    >>> depth = ModifiedBandDepth().fit([[0, 0], [0, 0], [1, 1], [2, 2]])
    >>> depth.score_samples([[0, 0], [2, 2], [5, 5]]).round(2)
    array([0.83, 0.5 , 0.  ])
    """

    def __init__(
        self,
        order: int = 2,
        *,
        max_reference: int | None = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(n_jobs=n_jobs, verbose=verbose)
        self.max_reference = max_reference
        self.order = order

    def _least_curves(self, curves: Curves) -> int:
        return self.order

    def _terms(self, count: Array, n: int) -> Terms:
        # Each C(count, j) / C(n, j) is kept times n (n - 1), so nothing can overflow.
        missed = one_sided = count * (count - 1)
        for j in range(2, self.order):
            one_sided = one_sided * (count - j) / (n - j)
            missed = missed + one_sided
        return [((self.order - 1) * self._denominator(n) - missed, -missed)]

    def _denominator(self, n: int) -> float:
        return n * (n - 1.0)

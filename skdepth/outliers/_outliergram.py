"""The outliergram (Arribas-Gil and Romo, 2014)."""

import numpy as np
from sklearn.utils import Bunch

from .._core.params import FLAG
from .._core.typing import Array, CurvesLike
from .._input.curves import Curves
from .._kernels.products import project
from .._stats.fences import Fences
from ..base import BaseDetector
from ..depth._shared.ranks import count_all, sort_columns

# A relative difference smaller than this is rounding error, and must not order curves.
_ROUNDING = 1e-9


class OutliergramOutlierDetector(BaseDetector):
    r"""Flags curves that cross the others unusually much, in any channel.

    In a sample where no curves cross, the modified band depth is a parabola in the
    modified epigraph index :math:`e`. A curve's distance below that parabola,

    .. math:: d = \frac{2n(n+1)e - 2n^2e^2 - 2}{n(n-1)} - MBD,

    measures how odd its shape is; it is blind to a pure shift. ``score_samples`` is minus
    the interquartile ranges by which :math:`d` exceeds its third quartile. A new curve is
    counted as one more member of the sample. Points where all training curves agree carry
    no order, and are left out.

    Parameters
    ----------
    contamination : float in (0, 0.5] or "auto", default="auto"
        The share of training curves to flag, or "auto", which flags
        ``d >= Q3 + factor * IQR``.
    factor : float, default=1.5
        How many interquartile ranges (IQR) above the third quartile (Q3) "auto" cuts.
    shift : bool, default=True
        Shift a curve that leaves the others' envelope back inside, and test it again:
        outside, its rank cannot change, whatever its shape.

    Attributes
    ----------
    limits_ : ndarray of shape (n_channels,)
        The distances at which a curve is flagged.
    {offset_}
    {depth_attributes}

    See Also
    --------
    skdepth.plotting.OutliergramDisplay : Draws the outliergram.
    BoxplotOutlierDetector : Finds the shifted curves that this detector cannot see.

    References
    ----------
    {arribas_gil_2014}

    Examples
    --------
    >>> from skdepth import OutliergramOutlierDetector
    >>> X = [[k, k, k, k] for k in range(20)] + [[0.5, 18.5, 0.5, 18.5]]
    >>> int(OutliergramOutlierDetector().fit(X).score_samples(X).argmin())
    20
    """

    _constraints = {"shift": FLAG}

    def __init__(
        self,
        contamination: float | str = "auto",
        *,
        factor: float = 1.5,
        shift: bool = True,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.contamination = contamination
        self.factor = factor
        self.shift = shift
        self.n_jobs = n_jobs
        self.verbose = verbose

    @property
    def limits_(self) -> Array:
        self._check_fitted()
        return self._fences.limits(self.offset_)

    def indices(self, X: CurvesLike) -> Bunch:
        """Compute the coordinates of each curve in the outliergram.

        Returns
        -------
        Bunch
            Arrays of shape (n_curves, n_channels): the modified epigraph index ``mei``, the
            modified band depth ``mbd``, and the ``distance`` below the parabola. The curve is
            judged by ``shifted_mei`` and ``shifted_distance``, which differ from those only if
            shifting the curve increased its distance.
        """
        curves = self.read_curves(X)
        mei, distance, shifted_mei, shifted = self._recall(curves).swapaxes(0, 1)
        mbd = parabola(mei, self._sample_sizes(curves)[:, None]) - distance
        return Bunch(
            mei=mei, mbd=mbd, distance=distance, shifted_mei=shifted_mei, shifted_distance=shifted
        )

    def _fit(self, curves: Curves) -> Array:
        self.n_samples_fit_ = len(curves)
        self._ordered = sort_columns(curves, self._workers)
        self._ends = self._ordered[:, [0, 1, -2, -1]].T.reshape(4, *curves.values.shape[1:])
        lowest, next_lowest, next_highest, highest = self._ends
        self._varied = highest - lowest > _ROUNDING * (next_highest - next_lowest).max(axis=0)
        # A value that most curves rest on, as counts do on 0, does not shift.
        median = self._ordered[:, len(curves) // 2].reshape(self._varied.shape)
        resting = (self._ordered == median.reshape(-1, 1)).mean(axis=1).reshape(median.shape) > 0.5
        self._resting = np.where(resting, median, np.nan)
        weights = curves.weights * self._varied.T
        self._weights = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
        singly = self._measure(curves, np.ones(len(curves), bool))
        indices = self._remember(curves, self._without_replicates(curves, singly))
        self._fences = Fences(indices[:, 1], _ROUNDING)
        return self._fences.scores(indices[:, 3])

    def _score(self, curves: Curves) -> Array:
        return self._fences.scores(self._recall(curves)[:, 3])

    def _own_offset(self, scores: Array) -> float:
        return np.nextafter(-self.factor, 0)  # a curve on the fence is flagged

    def _sample_sizes(self, curves: Curves) -> Array:
        assert self._left_out is not None
        return self.n_samples_fit_ + (self._left_out.members.find(curves) < 0)

    def _unseen(self, curves: Curves) -> Array:
        return self._measure(curves, np.zeros(len(curves), bool))

    def _measure(self, curves: Curves, is_member: Array) -> Array:
        """(curves, 4, channels): the index and distance, as they are and as judged."""

        def work(rows: slice) -> Array:
            values, sizes = curves.values[rows], self.n_samples_fit_ + ~is_member[rows]
            member = is_member[rows, None, None]
            judged = plain = self._place(values, values, member, sizes)
            for moved, outside in self._shifted(values, member) if self.shift else ():
                again = self._place(moved, values, member, sizes)
                judged = np.where((outside & (again[:, 1] > judged[:, 1]))[:, None], again, judged)
            return np.concatenate([plain, judged], axis=1)

        size = self._varied.size
        return self._workers.rows(work, len(curves), cost=150 * size, size=4 * size)

    def _shifted(self, values: Array, member: Array) -> list[tuple[Array, Array]]:
        """The curves moved to touch each edge of the others' envelope, and which had left it."""
        versions = []
        lowest, next_lowest, next_highest, highest = self._ends
        for sign, outer, inner in [(-1, lowest, next_lowest), (1, highest, next_highest)]:
            edge = np.where(member & (values == outer), inner, outer)
            excess = sign * (values - edge)
            most = np.where(self._varied, excess, -np.inf).max(axis=1, keepdims=True).clip(0)
            moved = np.where(values == self._resting, values, edge + sign * (excess - most))
            versions.append((moved, most[:, 0] > 0))
        return versions

    def _place(self, values: Array, originals: Array, member: Array, sizes: Array) -> Array:
        """(curves, 2, channels): index and distance when ``values`` stand for ``originals``."""
        below, above = (counts.T + 0.0 for counts in count_all(values, self._ordered))
        below -= (member & (originals < values)).swapaxes(1, 2)
        above -= (member & (originals > values)).swapaxes(1, 2)
        n = sizes[:, None]

        def average(terms: Array) -> Array:
            channels = zip(terms.swapaxes(0, 1), self._weights, strict=True)
            return np.hstack([project(rows.copy(), weights[None]) for rows, weights in channels])

        mei = 1 - average(below) / n
        mbd = 1 - average(below * (below - 1) + above * (above - 1)) / (n * (n - 1))
        return np.stack([mei, (parabola(mei, n) - mbd) * self._varied.any(axis=0)], axis=1)


def parabola(mei: Array, n: Array | int) -> Array:
    """The modified band depth that goes with an epigraph index when no curves cross."""
    return (2 * n * (n + 1) * mei - 2 * n**2 * mei**2 - 2) / (n * (n - 1))

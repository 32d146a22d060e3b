"""The functional boxplot (Sun and Genton, 2011)."""

import math
from typing import Any

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves
from .._kernels.excess import largest_excess
from .._kernels.pointwise import LARGE
from .._stats.folds import leave_out_together
from .._stats.members import Members
from .._stats.spread import rounding_error, settle
from .._stats.trimming import envelope, shares_kept
from ..base import BaseDetector
from ..depth._shared.trimming import check_cut
from ..depth._shared.wrapping import as_depth, fresh_depth, least_reference


class BoxplotOutlierDetector(BaseDetector):
    """Flags curves that pass the fences of the functional boxplot, in any channel.

    With L and U the envelope of the deepest half of the curves, the fences are
    ``L - factor * (U - L)`` and ``U + factor * (U - L)``. To touch one is not to pass it.
    ``score_samples`` is minus the factor that would just hold the curve.

    Parameters
    ----------
    depth : depth, default=None
        None is :class:`ModifiedBandDepth`.
    contamination : float in (0, 0.5] or "auto", default="auto"
        "auto" uses ``factor``. A share sets the factor that flags as many training curves;
        each of the deepest half is then measured against the envelope of the others, so
        that the share holds for new curves too.
    factor : float, default=1.5
        How far the fences stand off, in widths of the envelope.
    n_jobs : int, default=None
        Threads to use; -1 is all cores. None leaves the depth's own setting.
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    depth_ : depth
        The fitted depth.
    envelope_ : ndarray of shape (2, n_points, n_channels)
        L and U.
    fences_ : ndarray of shape (2, n_points, n_channels)
        The lower and upper fence.
    offset_ : float
        Minus the factor in use.

    References
    ----------
    Sun and Genton (2011), Functional boxplots.

    Examples
    --------
    >>> from skdepth import BoxplotOutlierDetector
    >>> X = [[0, 0], [1, 1], [2, 2], [3, 3], [4, 40]]
    >>> BoxplotOutlierDetector().fit_predict(X)
    array([ 1,  1,  1,  1, -1])
    """

    def __init__(
        self,
        depth: Any = None,
        contamination: float | str = "auto",
        *,
        factor: float = 1.5,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.depth = depth
        self.contamination = contamination
        self.factor = factor
        self.n_jobs = n_jobs
        self.verbose = verbose

    @property
    def fences_(self) -> Array:
        self._check_fitted()
        return self.envelope_ + self.offset_ * np.array([self._width, -self._width])

    def _least_curves(self, curves: Curves) -> int:
        return max(3, least_reference(self.depth, curves))

    def _fit(self, curves: Curves) -> Array:
        self.depth_ = fresh_depth(self.depth, self)
        model = as_depth(self.depth_)
        depths = model.to_depth(model.fit_columns(curves))
        kept = shares_kept(depths, math.ceil(len(curves) / 2))
        check_cut(self.depth_, curves, depths[None], [kept])
        central = curves.take(kept > 0)
        lower, upper = self.envelope_ = envelope(central.values)
        width, pinned = settle((upper - lower).T, lower.T, curves)
        self._width = np.where(pinned, 2 * width, width).T.copy()  # a step to either side
        self._central = None
        if not isinstance(self.contamination, str) and len(central) > 2:
            self._central = Members(central)
            units = self._central.units(central.groups)
            self._central_factors = leave_out_together(
                self._held_out(central), self._against, central, units, least=2
            )
        return self._score(curves)

    def _score(self, curves: Curves) -> Array:
        (lower, upper), size = self.envelope_, self._width.size
        factors = self._workers.rows(
            lambda rows: _factors(curves.values[rows], lower, upper, self._width),
            len(curves),
            cost=size,
        )
        if self._central is not None:
            rows = self._central.find(curves)
            factors = np.where(rows < 0, factors, self._central_factors[rows])
        return -factors

    def _held_out(self, central: Curves) -> Array:
        """The factor of each central curve, against the envelope of the others."""
        values = central.values
        ordered = np.partition(values, [1, len(values) - 2], axis=0)
        lower = np.where(values == self.envelope_[0], ordered[1], self.envelope_[0])
        upper = np.where(values == self.envelope_[1], ordered[-2], self.envelope_[1])
        return _factors(values, lower, upper, np.where(upper > lower, upper - lower, self._width))

    def _against(self, others: Curves, curves: Curves) -> Array:
        """The factors of some curves against the envelope of others."""
        lower, upper = envelope(others.values)
        width = np.where(upper > lower, upper - lower, self._width)
        return _factors(curves.values, lower, upper, width)

    def _own_offset(self, scores: Array) -> float:
        return -self.factor


def _factors(values: Array, lower: Array, upper: Array, width: Array) -> Array:
    # Rounding must not push a curve that touches a fence, such as 0.1 * 3, past it.
    slack = rounding_error(np.maximum(np.abs(lower), np.abs(upper)))
    size, inverse = values[0].size, 1 / np.maximum(width, 1e-300)
    tables = (part.reshape(-1, size) for part in (values, lower - slack, upper + slack, inverse))
    return largest_excess(*tables).clip(max=LARGE)

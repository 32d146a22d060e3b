"""The base of detectors that draw fences around a sample's central curves."""

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves
from .._kernels.excess import largest_excess
from .._kernels.pointwise import LARGE
from .._stats.folds import leave_out_together
from .._stats.left_out import LeftOut
from .._stats.members import members_of
from .._stats.replicates import names_replicates
from .._stats.spread import rounding_error, settle
from .._stats.trimming import envelope
from ..base import BaseDetector

# Where gaps leave fewer central curves than this, their envelope is too narrow to judge by.
_LEAST_SEEN = 5


class BoxDetector(BaseDetector):
    """Measures how far a curve passes the envelope of the central curves, in its widths.

    A subclass picks the central curves and hands them to ``_fit_box``.
    """

    contamination: float | str

    def _fit_box(self, central: Curves, curves: Curves) -> None:
        lower, upper = self.envelope_ = envelope(central.values)
        width, pinned = settle(np.nan_to_num(upper - lower).T, np.nan_to_num(lower).T, curves)
        self._width = np.where(pinned, 2 * width, width).T.copy()  # a step to either side
        if self._takes_gaps:
            n_seen = (~np.isnan(central.values)).sum(axis=0)
            self._width[n_seen < min(_LEAST_SEEN, n_seen.max())] = np.nan
        self._central = None
        # The method's own rule counts a curve in its envelope, but no rule knows of replicates.
        leaves_out = not isinstance(self.contamination, str) or names_replicates(curves)
        if leaves_out and len(central) > 2:
            factors = leave_out_together(self._held_out(central), self._against, central, least=2)
            self._central = LeftOut(members_of(central), factors)

    def _box_factors(self, curves: Curves) -> Array:
        """For each curve, the factor at which the fences would just hold it."""
        if self._central is None:
            return self._unseen_factors(curves)
        return self._central.recall(curves, self._unseen_factors)

    def _unseen_factors(self, curves: Curves) -> Array:
        lower, upper = self.envelope_
        return self._workers.rows(
            lambda rows: _factors(curves.values[rows], lower, upper, self._width),
            len(curves),
            cost=self._width.size,
        )

    def _held_out(self, central: Curves) -> Array:
        """The factor of each central curve, against the envelope of the others."""
        values, (least, greatest) = central.values, self.envelope_
        # NaN sorts last, so the second greatest value is found as the second least of the negated.
        lower = np.where(values == least, np.partition(values, 1, axis=0)[1], least)
        upper = np.where(values == greatest, -np.partition(-values, 1, axis=0)[1], greatest)
        return _factors(values, lower, upper, self._width_between(lower, upper))

    def _against(self, others: Curves, curves: Curves) -> Array:
        """The factors of some curves against the envelope of others."""
        lower, upper = envelope(others.values)
        return _factors(curves.values, lower, upper, self._width_between(lower, upper))

    def _width_between(self, lower: Array, upper: Array) -> Array:
        return np.where((upper > lower) & ~np.isnan(self._width), upper - lower, self._width)


def _factors(values: Array, lower: Array, upper: Array, width: Array) -> Array:
    # Rounding must not push a curve that touches a fence, such as 0.1 * 3, past it.
    slack = rounding_error(np.maximum(np.abs(lower), np.abs(upper)))
    size, inverse = values[0].size, 1 / np.maximum(width, 1e-300)
    tables = (part.reshape(-1, size) for part in (values, lower - slack, upper + slack, inverse))
    # The kernel passes over NaN. A curve with no point to judge it by counts as on the envelope.
    return np.nan_to_num(largest_excess(*tables).clip(max=LARGE), neginf=0)

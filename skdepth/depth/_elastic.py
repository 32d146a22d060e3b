"""Elastic depths (Harris, Tucker, Li and Shand, 2021)."""

import math

import numpy as np
from scipy.interpolate import CubicSpline

from .._core.params import count_of, number
from .._core.typing import Array
from .._core.work import check_work
from .._input.curves import Curves
from .._input.grid import Grid
from .._kernels.warping import elastic_distances, moves_and_overlaps
from .._stats.spread import rounding_error
from ._shared.costly import CostlyDepth

# An uneven grid is replaced by an even one that is as fine as its finest part, but has at most
# this many times the points, because the work grows with the square of their number.
_MOST_REFINEMENT = 2
# The table of moves takes four bytes for each pair of points, which is a gigabyte at this size.
_MOST_POINTS = 16_000
# The nanoseconds that aligning takes for one pair of points in one channel.
_STEPS_PER_PAIR_OF_POINTS = 30


class ElasticDepth(CostlyDepth):
    r"""Ranks curves by their shape and by their timing, as two separate depths.

    Use it when the same features come earlier in some curves and later in others. Each pair of
    curves is first aligned, by the increasing warp :math:`g` of time that brings them closest.
    The *amplitude* distance is the difference that remains, and the *phase* distance is how much
    warping it took. With :math:`q = x' / \sqrt{|x'|}` and time scaled to [0, 1],

    .. math:: d_a = \min_g \|q_1 - (q_2 \circ g) \sqrt{g'}\|, \qquad
              d_p = \arccos \int \sqrt{g'}

    Each depth is :math:`1 / (1 + d)`, where :math:`d` is the median distance to the reference.
    ``transform`` gives the amplitude and the phase depth, and ``score_samples`` the first.

    Only slopes count, so a curve that is shifted up or down keeps its depths. Smooth noisy curves
    first. All channels share one warp and are added as they are. The amplitude depth's values
    depend on the units, but their order does not.

    Parameters
    ----------
    max_shift : float in (0, 1], default=0.4
        The farthest that a warp may move a point, as a share of the curve's duration. A smaller
        value is faster.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    DirectionalOutlyingness : Splits magnitude from shape, for curves that are aligned.
    ResampledDepth : Makes a costly depth affordable on a large reference.

    References
    ----------
    {harris_2021}

    Examples
    --------
    >>> import numpy as np
    >>> from skdepth import ElasticDepth
    >>> t = np.linspace(0, 1, 60)
    >>> X = [np.sin(2 * np.pi * t**power) for power in (0.9, 1, 1.1)]
    >>> late, tall = np.sin(2 * np.pi * t**2), 3 * np.sin(2 * np.pi * t)
    >>> ElasticDepth().fit(X).transform([late, tall]).round(1)  # amplitude, phase
    array([[0.8, 0.8],
           [0.4, 0.9]])
    """

    _constraints = {"max_shift": number(0, 1, "(]")}
    _needs_ordered_points = True

    def __init__(
        self,
        *,
        max_shift: float = 0.4,
        max_work: float = 1e12,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(max_work=max_work, n_jobs=n_jobs, verbose=verbose)
        self.max_shift = max_shift

    def _fit(self, curves: Curves) -> None:
        self._size = _even_size(curves.grid)
        if self._size > _MOST_POINTS:
            raise ValueError(
                f"{self._name} would align these curves on {self._size:,} points, and takes at "
                f"most {_MOST_POINTS:,}. Bring them to a coarser grid with GridInterpolator."
            )
        self._band = count_of(self.max_shift, self._size - 1)
        self._shapes, self._sizes = self._root_slopes(curves.values)

    def _depths(self, curves: Curves, own: int) -> Array:
        pairs_of_points = self._size**2 - (self._size - self._band - 1) ** 2
        cost = _STEPS_PER_PAIR_OF_POINTS * pairs_of_points * curves.n_channels * self.n_samples_fit_
        way_out = "fewer points or reference curves, a smaller max_shift"
        check_work(self, cost * len(curves), way_out)
        reference = self._shapes, self._sizes, self._band, *moves_and_overlaps()

        def medians(rows: slice) -> Array:
            shapes, sizes = self._root_slopes(curves.values[rows])
            distances = elastic_distances(shapes, sizes, *reference)
            # A reference curve's smallest distance is the 0 to itself.
            return np.median(np.sort(distances)[:, :, own:], axis=2)

        size = self.n_samples_fit_ + self._shapes[0].size
        return 1 / (1 + self._workers.rows(medians, len(curves), cost=cost, size=size))

    def _root_slopes(self, values: Array) -> tuple[Array, Array]:
        """Each curve's q, as a shape (channels, points) and the size that multiplies it.

        The best warp does not depend on the sizes, and without them no square can overflow.
        """
        rises = values - values[:, :1]
        rises[np.abs(rises) <= rounding_error(values)] = 0
        units = np.abs(rises).max(axis=(1, 2), initial=1e-300)
        slopes = _slopes(rises / units[:, None, None], self._grid, self._size)
        roots = slopes / np.maximum((slopes**2).sum(axis=1, keepdims=True) ** 0.25, 1e-300)
        peaks = np.abs(roots).max(axis=(1, 2), initial=1e-300)
        return roots / peaks[:, None, None], peaks * np.sqrt(units)

    def _column_names(self) -> list[str]:
        return ["amplitude", "phase"]


def _even_size(grid: Grid) -> int:
    """The number of evenly spaced points on which curves of this grid are aligned."""
    (points,) = grid.axes
    if grid.even:
        return max(len(points), 2)
    finest = math.ceil(np.ptp(points) / np.diff(points).min() - 1e-6) + 1
    return min(finest, _MOST_REFINEMENT * len(points))


def _slopes(values: Array, grid: Grid, size: int) -> Array:
    """The slopes of each curve's cubic spline at ``size`` even points, (curves, channels, size)."""
    (points,) = grid.axes
    if len(points) == 1:
        return np.zeros((len(values), values.shape[2], size))
    even = np.linspace(0, 1, size)
    times = even if grid.even else (points - points[0]) / np.ptp(points)
    # Through three points SciPy solves with BLAS, whose last digits can depend on the batch.
    batches = values[:, None] if len(points) == 3 else [values]
    slopes = np.concatenate([CubicSpline(times, batch, axis=1)(even, 1) for batch in batches])
    return slopes.transpose(0, 2, 1).copy()

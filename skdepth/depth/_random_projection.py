"""Depth along random functions (Cuevas, Febrero and Fraiman, 2007)."""

import numpy as np
from sklearn.utils import check_random_state

from .._core.params import one_of
from .._core.typing import Array, Seed
from .._input.curves import Curves
from .._input.grid import Grid
from .._kernels.products import project_reproducibly
from ..base import BaseDepth
from ._integrated import IntegratedDepth


class RandomProjectionDepth(BaseDepth):
    r"""The mean depth of a curve's inner products with random functions.

    .. math:: D(x) = \frac1K \sum_{k=1}^K d(\langle a_k, x \rangle;\,
              \langle a_k, R_1 \rangle, \dots, \langle a_k, R_n \rangle)

    The :math:`a_k` are white noise, drawn at ``fit``. Each channel is projected, and
    :math:`d` is the depth of the resulting vector.

    Parameters
    ----------
    pointwise : {"halfspace", "mahalanobis", "projection"}, default="halfspace"
        The depth :math:`d`, as in :class:`IntegratedDepth`. The first two are RP1 and RP2
        in Dai and Genton.
    n_projections : int, default=50
        The number of random functions, K.
    random_state : int, RandomState or None, default=0
        Seeds the random functions.

    Attributes
    ----------
    components_ : ndarray of shape (n_projections, n_points)
        The random functions, times the grid's weights.
    {depth_attributes}

    See Also
    --------
    IntegratedDepth : Averages over grid points instead of random projections.

    Notes
    -----
    {notation}

    References
    ----------
    {cuevas_2007}

    Examples
    --------
    >>> from skdepth import RandomProjectionDepth
    >>> RandomProjectionDepth().fit_transform([[0, 0], [1, 1], [2, 2], [3, 3]]).ravel()
    array([0.25, 0.5 , 0.5 , 0.25])
    """

    _constraints = {"pointwise": one_of("halfspace", "mahalanobis", "projection")}

    def __init__(
        self,
        pointwise: str = "halfspace",
        n_projections: int = 50,
        *,
        random_state: Seed = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(n_jobs=n_jobs, verbose=verbose)
        self.pointwise = pointwise
        self.n_projections = n_projections
        self.random_state = random_state

    def _least_curves(self, curves: Curves) -> int:
        return 2

    def _fit(self, curves: Curves) -> None:
        self._draw(curves)
        self._inner.fit(self._project(curves))

    def _transform(self, curves: Curves) -> Array:
        return self._inner.columns(self._project(curves))

    def _hold_out(self, curves: Curves) -> Array:
        self._draw(curves)
        return self._inner.fit_columns(self._project(curves), leave_out=True)

    def _draw(self, curves: Curves) -> None:
        rng = check_random_state(self.random_state)
        # White noise on a cell of width w has variance 1 / w.
        noise = rng.standard_normal((self.n_projections, curves.n_points))
        self.components_ = noise * np.sqrt(curves.weights)
        self._inner = IntegratedDepth(
            self.pointwise,
            random_state=rng.randint(2**31 - 1),
            n_jobs=self.n_jobs,
            verbose=self.verbose,
        )

    def _project(self, curves: Curves) -> Curves:
        columns = self.components_.T.copy()

        def work(rows: slice) -> Array:
            channels = curves.values[rows].transpose(2, 0, 1).copy()
            return np.stack(
                [project_reproducibly(channel, columns) for channel in channels], axis=2
            )

        size = curves.table.shape[1]
        values = self._workers.rows(
            work, len(curves), cost=size * self.n_projections / 4, size=size
        )
        return Curves(self._finite(values), Grid.assumed([len(self.components_)]))

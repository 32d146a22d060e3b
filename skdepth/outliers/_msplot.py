"""The magnitude-shape plot (Dai and Genton, 2018)."""

from sklearn.utils import Bunch

from .._core.params import number
from .._core.typing import Array, CurvesLike, Seed
from .._input.curves import Curves
from .._stats.mcd import RobustDistance
from .._stats.mcd_cutoff import mcd_cutoff
from .._stats.replicates import names_replicates
from ..base import BaseDetector
from ..depth import DirectionalOutlyingness
from ..depth._shared.wrapping import fresh_depth


class MSPlotOutlierDetector(BaseDetector):
    """Flags curves whose magnitude and shape outlyingness, (MO, VO), are unusual together.

    ``score_samples`` is minus the squared distance of (MO, VO) from the reweighted minimum
    covariance determinant (MCD) estimate of the training curves.

    Parameters
    ----------
    contamination : float in (0, 0.5] or "auto", default="auto"
        The share of training curves to flag. "auto" uses Hardin and Rocke's cutoff instead, or
        a simulated one if there are fewer than 100 curves.
    quantile : float, default=0.993
        The quantile of that cutoff's F distribution.
    pointwise : {"projection", "mahalanobis"}, default="projection"
        The depth at a point; see :class:`DirectionalOutlyingness`.
    random_state : int, RandomState or None, default=0
        Seeds FastMCD, and the projections with several channels.

    Attributes
    ----------
    depth_ : DirectionalOutlyingness
        Its ``transform`` gives the plot's coordinates.
    location_ : ndarray of shape (n_channels + 1,)
        The robust centre of (MO, VO).
    covariance_ : ndarray of shape (n_channels + 1, n_channels + 1)
        Their robust covariance.
    offset_ : float
        Minus the largest squared distance that is not flagged.
    {input_attributes}

    See Also
    --------
    skdepth.plotting.MSPlotDisplay : Draws the plot.
    OutlierMapDetector : A similar method for skewed curves.
    OutlierScreen : The detector to pick when the kind of outlier is unknown.

    References
    ----------
    {dai_2018_msplot}
    {hardin_2005}

    Examples
    --------
    >>> from skdepth import MSPlotOutlierDetector
    >>> from skdepth.datasets import make_outlier_curves
    >>> X, y = make_outlier_curves(model=3, random_state=0)
    >>> MSPlotOutlierDetector().fit_predict(X)[y == 1]
    array([-1, -1, -1, -1, -1, -1, -1, -1, -1, -1])
    """

    _constraints = {"quantile": number(0, 1)}

    def __init__(
        self,
        contamination: float | str = "auto",
        *,
        quantile: float = 0.993,
        pointwise: str = "projection",
        random_state: Seed = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.contamination = contamination
        self.quantile = quantile
        self.pointwise = pointwise
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def indices(self, X: CurvesLike) -> Bunch:
        """Compute the coordinates of each curve in the plot.

        Returns
        -------
        Bunch
            ``mo`` has the shape (n_curves, n_channels), and ``vo`` the shape (n_curves,).
        """
        points = self._recall(self.read_curves(X))
        return Bunch(mo=points[:, :-1], vo=points[:, -1])

    def _fit(self, curves: Curves) -> Array:
        depth = DirectionalOutlyingness(self.pointwise, random_state=self.random_state)
        self.depth_ = fresh_depth(depth, self).fit(curves)
        points, self._left_out = self._unseen(curves), None
        if names_replicates(curves):
            points = self._remember(curves, self._without_replicates(curves, points))
        # With counts that are mostly 0, MO and VO move in steps of about one point's weight.
        resolution = 2 * self.depth_.pinned_.mean() / curves.n_points
        self._distance = RobustDistance(
            points, None, self.random_state, reweight=True, resolution=resolution
        )
        self.location_, self.covariance_ = self._distance.location, self._distance.covariance
        return -self._distance.squared(points)

    def _score(self, curves: Curves) -> Array:
        return -self._distance.squared(self._recall(curves))

    def _unseen(self, curves: Curves) -> Array:
        return self.depth_.columns(curves)

    def _own_offset(self, scores: Array) -> float:
        return -mcd_cutoff(len(scores), len(self.location_), self.quantile)

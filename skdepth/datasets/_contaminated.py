"""The contamination models of the two band-depth papers."""

import math

import numpy as np
from sklearn.utils import check_random_state

from .._core.docstrings import documented
from .._core.params import POSITIVE, Constraint, check_params, is_whole, one_of, whole
from .._core.typing import Array, Seed
from ._processes import COVARIANCE, SHARE, gaussian, right_ends

_CONSTRAINTS = COVARIANCE | {
    "model": one_of("none", "asymmetric", "symmetric", "partial", "peak", "spikes", "shape"),
    "paper": Constraint(lambda v: is_whole(v) and v in (2006, 2007), "2006 or 2007"),
    "contamination": SHARE,
    "magnitude": POSITIVE,
    "n_spikes": whole(1),
}
# The papers' length for a peak: two steps of their grid of 30 points.
_PEAK_LENGTH = 2 / 30


@documented
def make_contaminated_curves(
    n_samples: int = 150,
    n_points: int = 30,
    *,
    model: str = "symmetric",
    paper: int = 2007,
    contamination: float = 0.1,
    magnitude: float = 25.0,
    n_spikes: int = 4,
    variance: float = 1.0,
    rate: float = 1.0,
    exponent: float = 0.2,
    random_state: Seed = None,
) -> tuple[Array, Array]:
    """Curves ``4t + noise``, contaminated as in the band-depth papers.

    ============  ====  ====  =====================================================
    ``model``     2006  2007  An outlier has
    ============  ====  ====  =====================================================
    none          1     0     (there are none)
    asymmetric    2     1     ``magnitude`` added
    symmetric     3     2     ``magnitude`` added or taken off
    partial       4     3     the same, from a random point on
    peak          5     4     the same, on a random interval of length 2/30
    spikes              5     the same, at ``n_spikes`` random points
    shape         6     6     rough noise, where the other curves are smooth
    ============  ====  ====  =====================================================

    Parameters
    ----------
    n_samples : int, default=150
        The number of curves.
    n_points : int, default=30
        The grid is ``1 / n_points, 2 / n_points, ..., 1``.
    model : str, default="symmetric"
        One of the above.
    paper : {2006, 2007}, default=2007
        Whose noise to use: covariance ``0.5 ** (1 + 5 |s - t|)`` in López-Pintado and Romo
        (2006), ``exp(-|s - t| ** 1.5)`` in López-Pintado and Jörnsten (2007). For "shape"
        both use ``exp(-|s - t| ** 2)``.
    contamination : float, default=0.1
        The chance that each curve is an outlier.
    magnitude : float, default=25
        The papers' M.
    n_spikes : int, default=4
        The 2007 paper's k, for which it gives no value.
    variance, rate, exponent : float, default=1, 1, 0.2
        The rough noise of "shape", as in :func:`make_gaussian_curves`.
    random_state : int, RandomState or None, default=None
        Seeds the curves.

    Returns
    -------
    X : ndarray of shape (n_samples, n_points)
        The curves.
    y : ndarray of shape (n_samples,)
        1 for an outlier, and 0 for any other curve.

    See Also
    --------
    make_outlier_curves : Nine further kinds of outlier.

    References
    ----------
    {lopez_pintado_2006}
    {lopez_pintado_2007}

    Examples
    --------
    >>> from skdepth.datasets import make_contaminated_curves
    >>> X, y = make_contaminated_curves(model="peak", random_state=0)
    >>> bool(((abs(X).max(axis=1) > 15) == y).all())
    True
    """
    check_params("make_contaminated_curves", _CONSTRAINTS, **locals())
    rng, t = check_random_state(random_state), right_ends(n_points)
    y = (rng.random_sample(n_samples) < contamination) & (model != "none")
    n_outliers = int(y.sum())
    if model == "shape":
        noise = gaussian(rng, n_samples, t, 1, 1, 2)
        noise[y] = gaussian(rng, n_outliers, t, variance, rate, exponent)
    else:
        covariance = (0.5, 5 * math.log(2), 1) if paper == 2006 else (1, 1, 1.5)
        noise = gaussian(rng, n_samples, t, *covariance)
        signs = 1 if model == "asymmetric" else rng.choice([-1, 1], (n_outliers, 1))
        noise[y] += signs * magnitude * _where(rng, model, n_outliers, t, n_spikes)
    return 4 * t + noise, y.astype(int)


def _where(rng: np.random.RandomState, model: str, n: int, t: Array, n_spikes: int) -> Array:
    """The points at which each outlier is moved."""
    if model == "partial":
        return t >= rng.uniform(0, 1, (n, 1))
    if model == "peak":
        start = rng.uniform(0, 1 - _PEAK_LENGTH, (n, 1))
        return (start <= t) & (t <= start + _PEAK_LENGTH)
    if model == "spikes":
        return rng.random_sample((n, len(t))).argsort(axis=1) < n_spikes
    return np.ones((n, len(t)), bool)

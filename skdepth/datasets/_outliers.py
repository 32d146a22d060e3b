"""The nine usual benchmark models for outlier detection."""

import numpy as np
from sklearn.utils import check_random_state

from .._core.params import check_params, whole
from .._core.typing import Array, Seed
from ._processes import SHARE, gaussian

_CONSTRAINTS = {"model": whole(1, 9), "contamination": SHARE}


def make_outlier_curves(
    n_samples: int = 100,
    n_points: int = 50,
    *,
    model: int = 1,
    contamination: float = 0.1,
    random_state: Seed = None,
) -> tuple[Array, Array]:
    """Curves on [0, 1] with outliers of one of nine kinds, after Ojo, Lillo and Fernández Anta.

    Ordinary curves are ``4t`` plus noise of covariance ``exp(-|s - t|)``, except in
    models 4, 8 and 9.

    =========  ==============================================================
    ``model``  Outliers
    =========  ==============================================================
    1          are shifted by 8
    2          have a spike of height 8 and length 0.05
    3          are shifted by 6 from a random point on
    4          are a lopsided arch in mirror image
    5          have larger and rougher noise
    6          are shifted by 1.8, with a bump the other way
    7          have a sine wave added
    8          are a fast sine wave out of phase
    9          are a slow wave of too large or too small an amplitude
    =========  ==============================================================

    Parameters
    ----------
    n_samples, n_points : int, default=100, 50
        The shape of ``X``.
    model : int, default=1
        One of the above.
    contamination : float, default=0.1
        The share of outliers, rounded to a whole number of curves.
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
    make_contaminated_curves : The outliers of the band-depth papers.

    Examples
    --------
    >>> from skdepth.datasets import make_outlier_curves
    >>> X, y = make_outlier_curves(model=7, random_state=0)
    >>> X.shape, int(y.sum())
    ((100, 50), 10)
    """
    check_params("make_outlier_curves", _CONSTRAINTS, **locals())
    rng, t = check_random_state(random_state), np.linspace(0, 1, n_points)
    y = rng.permutation(n_samples) < round(contamination * n_samples)
    X = np.empty((n_samples, n_points))
    X[~y], X[y] = _inliers(rng, model, int((~y).sum()), t), _outliers(rng, model, int(y.sum()), t)
    return X, y.astype(int)


def _inliers(rng: np.random.RandomState, model: int, n: int, t: Array) -> Array:
    if model == 4:
        return 30 * t * (1 - t) ** 1.5 + gaussian(rng, n, t, 0.3, 1 / 0.3, 1)
    noise = gaussian(rng, n, t, 1, 1, 1)
    if model == 8:
        return 2 * np.sin(15 * np.pi * t) + noise
    if model == 9:
        return _wave(rng.uniform(3, 8, (n, 2)), t) + noise
    return 4 * t + noise


def _outliers(rng: np.random.RandomState, model: int, n: int, t: Array) -> Array:
    sign = rng.choice([-1, 1], (n, 1))
    place = rng.uniform(*((0.1, 0.9) if model <= 3 else (0.25, 0.75)), (n, 1))
    noise = gaussian(rng, n, t, 1, 1, 1)
    match model:
        case 1:
            return 4 * t + noise + 8 * sign
        case 2:
            return 4 * t + noise + 8 * sign * ((place <= t) & (t <= place + 0.05))
        case 3:
            return 4 * t + noise + 6 * sign * (t >= place)
        case 4:
            return _inliers(rng, model, n, t)[:, ::-1]
        case 5:
            return 4 * t + gaussian(rng, n, t, 5, 2, 0.5)
        case 6:
            bump = np.exp(-50 * (t - place) ** 2) / np.sqrt(0.02 * np.pi)
            return 4 * t + noise + sign * (1.8 - bump)
        case 7:
            return 4 * t + noise + 2 * np.sin(4 * np.pi * (t + place))
        case 8:
            return 2 * np.sin(15 * np.pi * t + 2) + noise
    large, small = rng.uniform(9, 10.5, (n, 2)), rng.uniform(1.5, 2.5, (n, 2))
    return _wave(np.where(sign > 0, large, small), t) + noise


def _wave(amplitudes: Array, t: Array) -> Array:
    return amplitudes @ np.array([np.sin(2 * np.pi * t), np.cos(2 * np.pi * t)])

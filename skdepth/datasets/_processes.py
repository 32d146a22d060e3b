"""Gaussian processes, and what the generators share."""

import numpy as np
from scipy.special import gamma, kv
from sklearn.utils import check_random_state

from .._core.docstrings import documented
from .._core.params import POSITIVE, check_params, number
from .._core.typing import Array, Seed

SHARE = number(0, 1, "[]")
COVARIANCE = {"variance": POSITIVE, "rate": POSITIVE, "exponent": number(0, 2, "(]")}


def make_gaussian_curves(
    n_samples: int = 100,
    n_points: int = 50,
    *,
    variance: float = 1.0,
    rate: float = 1.0,
    exponent: float = 1.0,
    random_state: Seed = None,
) -> Array:
    """Curves on [0, 1] from a centred Gaussian process.

    The covariance is ``variance * exp(-rate * |s - t| ** exponent)``.

    Parameters
    ----------
    n_samples, n_points : int, default=100, 50
        The shape of the result.
    variance, rate : float, default=1
        A higher rate makes the curves wander faster.
    exponent : float in (0, 2], default=1
        2 gives smooth curves, and values near 0 rough ones.
    random_state : int, RandomState or None, default=None
        Seeds the curves.

    Returns
    -------
    X : ndarray of shape (n_samples, n_points)
        The curves.

    See Also
    --------
    make_matern_curves : Smooth curves with two channels.

    Examples
    --------
    >>> from skdepth.datasets import make_gaussian_curves
    >>> make_gaussian_curves(5, 20, random_state=0).shape
    (5, 20)
    """
    check_params("make_gaussian_curves", COVARIANCE, **locals())
    t = np.linspace(0, 1, n_points)
    return gaussian(check_random_state(random_state), n_samples, t, variance, rate, exponent)


@documented
def make_matern_curves(
    n_samples: int = 100, n_points: int = 50, *, random_state: Seed = None
) -> Array:
    """Two-channel curves from the bivariate Matérn process of Dai and Genton (2018).

    Both channels have standard deviation 0.01 and smoothness 2, and their correlation is
    0.6. The range parameters are 0.2 and 0.1, and 0.16 between the channels.

    Parameters
    ----------
    n_samples : int, default=100
        The number of curves.
    n_points : int, default=50
        The grid is ``1 / n_points, 2 / n_points, ..., 1``.
    random_state : int, RandomState or None, default=None
        Seeds the curves.

    Returns
    -------
    X : ndarray of shape (n_samples, n_points, 2)
        The curves.

    See Also
    --------
    make_gaussian_curves : Curves with one channel.

    References
    ----------
    {dai_2018_matrix}

    Examples
    --------
    >>> from skdepth.datasets import make_matern_curves
    >>> make_matern_curves(5, 20, random_state=0).shape
    (5, 20, 2)
    """
    check_params("make_matern_curves", {}, **locals())
    t = right_ends(n_points)
    lags = np.abs(t[:, None] - t)
    cross = 0.6 * _matern(0.16 * lags)
    covariance = 0.01**2 * np.block([[_matern(0.2 * lags), cross], [cross, _matern(0.1 * lags)]])
    draws = _draw(check_random_state(random_state), n_samples, covariance)
    return np.stack(np.hsplit(draws, 2), axis=2)


def right_ends(n_points: int) -> Array:
    """The grid k / n_points for k = 1 to n_points, which three of the papers use."""
    return np.arange(1, n_points + 1) / n_points


def gaussian(
    rng: np.random.RandomState, n: int, t: Array, variance: float, rate: float, exponent: float
) -> Array:
    return _draw(rng, n, variance * np.exp(-rate * np.abs(t[:, None] - t) ** exponent))


def _draw(rng: np.random.RandomState, n: int, covariance: Array) -> Array:
    # Smooth processes are singular to rounding, so Cholesky fails. The symmetric root
    # does not, and is the same whichever signs LAPACK gives the eigenvectors.
    variances, axes = np.linalg.eigh(covariance)
    return rng.standard_normal((n, len(axes))) @ ((axes * np.sqrt(variances.clip(0))) @ axes.T)


def _matern(x: Array, smoothness: float = 2.0) -> Array:
    safe = np.where(x > 0, x, 1)
    value = 2 ** (1 - smoothness) / gamma(smoothness) * safe**smoothness * kv(smoothness, safe)
    return np.where(x > 0, value, 1)

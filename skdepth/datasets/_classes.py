"""The classification settings of Dai and Genton (2018, section 3)."""

import numpy as np
from sklearn.utils import check_random_state

from .._core.docstrings import documented
from .._core.params import check_params, one_of, whole
from .._core.typing import Array, Seed
from ._processes import gaussian, make_matern_curves, right_ends

_CONSTRAINTS = {"model": whole(1, 6) | one_of("1C"), "n_samples": whole(2)}


@documented
def make_curve_classes(
    n_samples: int = 400, n_points: int = 50, *, model: int | str = 1, random_state: Seed = None
) -> tuple[Array, Array]:
    """Two classes of curves that share a range and differ in shape (Dai and Genton, 2018).

    =========  ========  ==========================================================
    ``model``  Channels  Class 1, against class 0
    =========  ========  ==========================================================
    1          1         has a wave of slightly larger amplitude
    "1C"       1         the same; a tenth of class 0 has the sine of class 1
    2          1         has a fast ripple on the same wave
    3          1         is flat, where class 0 is a wave
    4          2         has a faint ripple on the same circle
    5          2         is a circle, where class 0 is flat with levels in (-2, 2)
    6          3         is models 1, 2 and 3 as channels
    =========  ========  ==========================================================

    Parameters
    ----------
    n_samples : int, default=400
        The number of curves, half in each class, in random order.
    n_points : int, default=50
        The grid is ``1 / n_points, 2 / n_points, ..., 1``.
    model : int or "1C", default=1
        The paper's Data 1 to 6, or 1C.
    random_state : int, RandomState or None, default=None
        Seeds the curves.

    Returns
    -------
    X : ndarray of shape (n_samples, n_points) or (n_samples, n_points, n_channels)
        The curves.
    y : ndarray of shape (n_samples,)
        The class, 0 or 1.

    See Also
    --------
    make_outlier_curves : One class, with outliers.

    References
    ----------
    {dai_2018_matrix}

    Examples
    --------
    >>> from skdepth.datasets import make_curve_classes
    >>> X, y = make_curve_classes(model=6, random_state=0)
    >>> X.shape, int(y.sum())
    ((400, 50, 3), 200)
    """
    check_params("make_curve_classes", _CONSTRAINTS, **locals())
    rng, t = check_random_state(random_state), right_ends(n_points)
    y = rng.permutation(n_samples) % 2
    if model == 6:
        return np.stack([_one_channel(rng, k, y == 1, t) for k in (1, 2, 3)], axis=2), y
    draw = _two_channels if model in (4, 5) else _one_channel
    return draw(rng, model, y == 1, t), y


def _one_channel(rng: np.random.RandomState, model: int | str, second: Array, t: Array) -> Array:
    second, shape = second[:, None], (len(second), 1)
    sine, noise = np.sin(2 * np.pi * t), gaussian(rng, len(second), t, 0.25, 1, 2)

    def amplitude(large: Array) -> Array:
        return np.where(large, rng.uniform(1, 1.2, shape), rng.uniform(0.5, 1, shape))

    if model == 2:
        return 10 * sine + second * np.sin(20 * np.pi * t) + noise
    if model == 3:
        return (
            np.where(second, rng.uniform(-1, 1, shape), rng.uniform(0.5, 1, shape) * sine) + noise
        )
    stray = (rng.random_sample(shape) < 0.1) & (model == "1C")
    return amplitude(second | stray) * sine + amplitude(second) * np.cos(2 * np.pi * t) + noise


def _two_channels(rng: np.random.RandomState, model: int | str, second: Array, t: Array) -> Array:
    def circle(turns: int) -> Array:
        return np.column_stack([np.sin(2 * np.pi * turns * t), np.cos(2 * np.pi * turns * t)])

    second = second[:, None, None]
    noise = make_matern_curves(len(second), len(t), random_state=rng)
    if model == 4:
        return circle(2) + second * circle(10) / 10 + noise
    levels = rng.uniform(-1, 1, (len(second), 1, 2)) * np.where(second, 0.5, 2)
    return levels + second * circle(2) + noise

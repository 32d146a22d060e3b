"""A band that holds a whole new curve, widened by how far each curve lies from the others."""

import math
from typing import Any

import numpy as np
from scipy.special import betainc

from .._core.docstrings import documented
from .._core.estimator import check_finite, require_curves
from .._core.params import FLAG, check_params, generator, number
from .._core.typing import Array, CurvesLike, Seed
from .._input.curves import Curves
from .._input.reading import read_curves
from .._input.tables import to_frame
from .._stats.spread import rounding_error, settle
from ._design import means_by
from ._samples import read_subjects

# With this many draws of one trial for each subject, the seed moves the coverage by about 0.2%.
_N_DRAWS = 1000


@documented
def prediction_band(
    X: CurvesLike,
    coverage: float = 0.9,
    *,
    subjects: Any = None,
    random_state: Seed = 0,
    as_frame: bool = False,
) -> Any:
    """A band in which a new curve will lie, at all points and in all channels at once.

    The band's shape is the median, and a spread below and above it, so that it follows skewed
    data. Each curve is measured against the shape that the others give, and the band is widened
    until it would have held the share ``coverage`` of them. A new curve from the same population
    lies wholly inside with about that probability. This is measured, not proven, and a small
    sample of two distinct clusters can fall a few points short. The probability is over both the
    new curve and the sample, so the band of one small sample may cover more or less.

    Parameters
    ----------
    X : curves of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
        It takes at least ``1 / (1 - coverage)`` independent curves, or as many subjects.
    coverage : float in (0, 1), default=0.9
        The probability that the band holds a new curve. To touch an edge is to be inside.
    subjects : array-like of shape (n_curves,), default=None
        Whose trial each curve is. Each subject then counts once and is left out whole, and the
        band is for one trial of a new subject.
    random_state : int, RandomState or None, default=0
        Seeds the draws among each subject's trials, and has no effect without them. The order of
        the rows never has one.
    as_frame : bool, default=False
        Return a DataFrame that carries the labels of the points and the channels.

    Returns
    -------
    ndarray, FDataGrid or DataFrame of shape (2, n_points) or (2, n_points, n_channels)
        Two curves that unpack as ``lower, upper``. They come in an ``FDataGrid`` for
        scikit-fda data. With ``as_frame`` they are the rows "lower" and "upper" of a
        DataFrame.

    See Also
    --------
    central_region : Describes the sample itself, and holds fewer new curves than it says.
    envelope_test : Tests one curve against many.
    skdepth.plotting.BandDisplay : Draws the band, and marks where curves leave it.

    References
    ----------
    {diquigiovanni_2022}

    Examples
    --------
    >>> from skdepth import prediction_band
    >>> from skdepth.datasets import make_gaussian_curves
    >>> lower, upper = prediction_band(make_gaussian_curves(1000, random_state=0))
    >>> new = make_gaussian_curves(1000, random_state=1)
    >>> print(((lower <= new) & (new <= upper)).all(axis=1).mean().round(1))
    0.9
    """
    rules = {"coverage": number(0, 1), "as_frame": FLAG}
    check_params(
        "prediction_band", rules, coverage=coverage, random_state=random_state, as_frame=as_frame
    )
    curves = read_curves(X)
    codes = read_subjects(subjects, curves)
    codes = np.arange(len(curves)) if codes is None else codes
    n, least = codes.max() + 1, max(2, math.ceil(1 / (1 - coverage) - 1e-9))
    require_curves(len(curves), least, f"prediction_band with coverage={coverage:g}")
    if n < least:
        raise ValueError(
            f"prediction_band with coverage={coverage:g} needs at least {least} subjects, but got "
            f"{n}. More trials do not help. Add subjects, or lower the coverage."
        )
    medians, spreads = _shapes(curves, codes)
    median = medians[-1]

    def distances(shapes: Array | int) -> Array:
        steps = curves.values - medians[shapes]
        return np.maximum(-steps / spreads[0, shapes], steps / spreads[1, shapes]).max(axis=(1, 2))

    with np.errstate(over="ignore", invalid="ignore"):
        # Between two clusters the median jumps when a curve is left out, and can bring it nearer.
        width = _width(np.maximum(distances(codes), distances(-1)), codes, coverage, random_state)
        band = np.stack([median - width * spreads[0, -1], median + width * spreads[1, -1]])
    # A reading that ties with the curve on the edge must not be rounded out of it.
    slack = rounding_error(np.maximum(np.abs(band), np.abs(median))) * (width > 0)
    band = check_finite(band + slack * np.array([-1, 1])[:, None, None], "prediction_band")
    names = ["lower", "upper"]
    return to_frame(band, curves.labels, names) if as_frame else curves.like_input(band, names)


def _shapes(curves: Curves, codes: Array) -> tuple[Array, Array]:
    """The median, and the mean deviation below it and above it, of all subjects but one.

    The median is (subjects + 1, points, channels), and the deviations are two such arrays. Each
    subject is left out in turn, and lastly none is.
    """
    means = means_by(codes, curves.values)
    n, ordered = len(means), np.sort(means, axis=0)
    median = (ordered[(n - 1) // 2] + ordered[n // 2]) / 2
    low, high = (
        np.where(means > ordered[k], *ordered[k : k + 2]) for k in (n // 2 - 1, (n - 1) // 2)
    )
    medians = np.concatenate([(low + high) / 2, [median]])

    def sums(rows: Array) -> Array:
        return rows.sum(axis=0) - np.concatenate([rows, 0 * rows[:1]])

    counts = np.r_[np.full(n, n - 1), n][:, None, None]
    total = sums(means_by(codes, np.abs(curves.values - median)))
    excess = sums(means - median) + counts * (median - medians)
    sides = np.stack([total - excess, total + excess]).clip(0) / 2
    both = total / counts
    # Where at most one subject moves, a new one may move too. All such points get one spread.
    settled, pinned = settle(both.min(axis=0).T, median.T, curves)
    both = np.maximum(both, pinned.T * (pinned * settled).max(axis=1))
    # Each side gets one more subject that lies at the usual distance, so that no spread is 0.
    sides = (sides + both) / (counts / 2 + 1)
    # A few curves have next to no spread where they cross, which would blow the whole band up.
    # Up to three get the mean spread at every point, and that fades out by ten.
    pooled = np.interp(n - 1, [3, 10], [1, 0])
    sides = (1 - pooled) * sides + pooled * both.mean(axis=1, keepdims=True)
    # Counts give many points the same spread. Curves would then tie for the edge, and the band
    # would cover too much. Making every spread a millionth different prevents that.
    return medians, sides * (
        1 + 1e-6 * np.linspace(0, 1, 2 * median.size).reshape(2, 1, *median.shape)
    )


def _width(distances: Array, codes: Array, coverage: float, random_state: Seed) -> float:
    """The distance that one trial of a new subject stays within, with probability ``coverage``.

    Of n independent distances, that is the one at the place ``coverage * (n + 1)``. So one trial
    of each subject is drawn, many times. The widths of the draws scatter, and the one is taken
    that is right if all trials are independent. The more alike they are, the less that matters.
    """
    sizes = np.bincount(codes)
    draws = generator(random_state).random((_N_DRAWS if sizes.max() > 1 else 1, len(sizes)))
    rows = sizes.cumsum() - sizes + (draws * sizes).astype(int)
    drawn = distances[np.lexsort([distances, codes])][rows]
    place = coverage * (len(sizes) + 1)
    widths = np.quantile(drawn, coverage, axis=1, method="weibull")
    return np.quantile(widths, betainc(place, len(sizes) + 1 - place, coverage))

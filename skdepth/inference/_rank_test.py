"""A rank test of whether two samples of curves come from one population."""

from typing import Any, NamedTuple

import numpy as np
from sklearn.utils import check_random_state

from .._core.docstrings import documented
from .._core.params import NONE, ORDERING, check_params, count_of, number, one_of
from .._core.typing import Array, CurvesLike, Seed
from .._input.curves import Curves
from .._input.reading import read_curves
from .._input.tables import check_same_columns
from .._stats.left_out import LeftOut
from .._stats.members import members_of
from .._stats.rank_sum import midranks, rank_sum_tails
from .._stats.ties import warn_cannot_rank
from ..depth._shared.wrapping import as_depth, fit_left_out, fresh_depth, is_depth, least_reference
from ._samples import read_alike

_CONSTRAINTS = {
    "ordering": ORDERING | NONE,
    "side": one_of("hyper", "hypo"),
    "alternative": one_of("less", "greater", "two-sided") | NONE,
    "ties": one_of("midrank", "position"),
    "reference_size": number(0, 1),
}


class RankTestResult(NamedTuple):
    """The outcome of :func:`~skdepth.rank_test`.

    Attributes
    ----------
    statistic : float
        W, the sum of the ranks of ``Y``.
    pvalue : float
        The chance of a W at least as extreme, if the samples come from one population.

    See Also
    --------
    EnvelopeTestResult : The outcome of the other tests.
    """

    statistic: float
    pvalue: float


@documented
def rank_test(
    X: CurvesLike,
    Y: CurvesLike,
    *,
    reference: CurvesLike = None,
    ordering: Any = None,
    alternative: str | None = None,
    side: str = "hyper",
    ties: str = "midrank",
    reference_size: float = 0.5,
    random_state: Seed = None,
) -> RankTestResult:
    """Test whether the curves of ``X`` and ``Y`` come from the same population.

    Each curve gets the share of reference curves that are no deeper (or no less extreme)
    than it, with every reference curve left out of its own score. W is the sum of the
    ranks of the shares of ``Y``, among those of both samples.

    Parameters
    ----------
    X, Y : curves of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
        The samples, on one grid. Their numbers of curves may differ.
    reference : curves of the same shape, default=None
        A third sample, from the population of ``X``. None splits one off ``X`` at random.
    ordering : depth or Extremality, default=None
        None is :class:`ModifiedBandDepth`.
    alternative : {"less", "greater", "two-sided"}, default=None
        Which values of W count as evidence. None is "less" for a depth (``Y`` is more
        outlying), and "two-sided" for an extremality, which a shift can move either way.
    side : {"hyper", "hypo"}, default="hyper"
        Which column of an :class:`Extremality` to order by.
    ties : {"midrank", "position"}, default="midrank"
        "midrank" gives tied curves their mean rank, and the p-value allows for the ties.
        "position" is the papers' rule, which ranks ``X`` first. When many shares tie,
        that alone decides the test.
    reference_size : float, default=0.5
        The share of ``X`` to split off when there is no ``reference``.
    random_state : int, RandomState or None, default=None
        Seeds the split, and the p-value in the rare case that it is simulated.

    Returns
    -------
    RankTestResult
        With ``statistic`` and ``pvalue``.

    See Also
    --------
    group_test : Compares the means of two or more groups, and shows where they differ.

    References
    ----------
    {lopez_pintado_2006}
    {franco_pereira}

    Examples
    --------
    >>> from skdepth import rank_test
    >>> from skdepth.datasets import make_gaussian_curves
    >>> X = make_gaussian_curves(60, random_state=0)
    >>> Y = 3 * make_gaussian_curves(30, random_state=1)
    >>> rank_test(X, Y, random_state=0).pvalue < 0.001
    True
    """
    check_params("rank_test", _CONSTRAINTS, **locals())
    rng, model = check_random_state(random_state), fresh_depth(ordering)
    first, second, third = _read_samples(X, Y, reference)
    if third is None:
        first, third = _split(first, reference_size, least_reference(ordering, first) + 1, rng)
    left_out = LeftOut(members_of(third), fit_left_out(model, third))

    def centrality(curves: Curves) -> Array:
        columns = left_out.recall(curves, as_depth(model).unseen_columns)
        if is_depth(model):
            return as_depth(model).to_depth(columns)
        return -columns[:, int(side == "hypo")]

    scores = np.concatenate([centrality(first), centrality(second)])
    shares = np.sort(centrality(third)).searchsorted(scores + 1e-12 * np.abs(scores), "right")
    if np.ptp(shares) == 0 and np.ptp(first.values, axis=0).any():
        warn_cannot_rank(model, "they all tie, so the test can find no difference")
    ranks = midranks(shares) if ties == "midrank" else shares.argsort(kind="stable").argsort() + 1
    statistic = float(ranks[len(first) :].sum())
    less, greater = rank_sum_tails(ranks, len(second), statistic, rng)
    pvalues = {"less": less, "greater": greater, "two-sided": 2 * min(less, greater)}
    pvalue = pvalues[alternative or ("less" if is_depth(model) else "two-sided")]
    return RankTestResult(statistic, min(1.0, float(pvalue)))


def _read_samples(
    X: CurvesLike, Y: CurvesLike, reference: CurvesLike
) -> tuple[Curves, Curves, Curves | None]:
    check_same_columns([X, Y, reference])
    first = read_curves(X)
    second = read_alike(Y, first, "those of X")
    return first, second, None if reference is None else read_alike(reference, first, "those of X")


def _split(
    curves: Curves, share: float, least: int, rng: np.random.RandomState
) -> tuple[Curves, Curves]:
    size = max(least, count_of(share, len(curves)))
    if size >= len(curves):
        raise ValueError(
            f"X has {len(curves)} curves, but rank_test needs at least {size + 1} to split a "
            "reference off it. Pass more curves, or a reference."
        )
    rows = rng.permutation(len(curves))
    return curves.take(np.sort(rows[size:])), curves.take(rows[:size])

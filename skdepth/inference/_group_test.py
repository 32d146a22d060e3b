"""Test whether groups of curves have the same mean (Mrkvička et al., 2020)."""

from typing import Any

import numpy as np
from sklearn.utils import check_random_state

from .._core.docstrings import documented
from .._core.parallel import Workers
from .._core.params import check_params, whole
from .._core.typing import Array, CurvesLike, Seed
from .._input.reading import read_curves
from .._kernels.shuffles import add_shuffled
from .._stats.ordering import sorted_places
from ._envelope import RULES, EnvelopeTestResult, compare, report, warn_if_too_few
from ._samples import read_groups

# Sums of readings from 0 to 1 are rounded to this step. Those that are equal in theory, as sums
# of counts often are, then tie whatever the order of addition.
_STEP = 2.0**-28


@documented
def group_test(
    X: CurvesLike,
    groups: Any,
    *,
    n_permutations: int = 999,
    random_state: Seed = None,
    alpha: float = 0.05,
    measure: str = "erl",
) -> EnvelopeTestResult:
    """Test whether groups of curves differ in their means, and show where.

    The groups' mean curves are laid end to end, and compared as in :func:`envelope_test` with
    those that shuffled labels give. The p-value holds for all groups, points and channels at
    once. It is exact if the curves are independent and all groups come from one population.
    Groups that differ only in spread can also be rejected, above all if their sizes differ.

    Parameters
    ----------
    X : curves of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
        The curves of all groups.
    groups : array-like of shape (n_curves,)
        A label for each curve. There must be two groups or more, each of at least two curves.
    n_permutations : int, default=999
        How often the labels are shuffled. No p-value is below ``1 / (n_permutations + 1)``.
    random_state : int, RandomState or None, default=None
        Seeds the shuffles. Given a seed, the order of the rows has no effect.
    alpha : float in (0, 1), default=0.05
        The level of the band. It has no effect on the p-value.
    measure : {"erl", "area"}, default="erl"
        How curves are ordered; see :func:`envelope_test`.

    Returns
    -------
    EnvelopeTestResult
        With ``statistic`` and ``pvalue``. ``observed``, ``lower``, ``upper`` and ``outside`` have
        a row for each of the ``groups``. Its ``departures()`` lists where a group stands out.

    See Also
    --------
    rank_test : Also sees a sample that is more spread out, but does not say where.
    skdepth.plotting.BandDisplay : Draws the result.

    References
    ----------
    {mrkvicka_2020}

    Examples
    --------
    >>> import numpy as np
    >>> from skdepth import group_test
    >>> X = np.random.default_rng(0).normal(size=(60, 10))
    >>> X[30:, 4:7] += 2
    >>> result = group_test(X, ["control"] * 30 + ["treated"] * 30, random_state=0)
    >>> result.pvalue
    0.001
    >>> result.departures()
         group  channel   side  start  end
    0  control        0  below      4    6
    1  treated        0  above      4    6
    """
    options = {"n_permutations": n_permutations, "random_state": random_state}
    rules = RULES | {"n_permutations": whole(1)}
    check_params("group_test", rules, alpha=alpha, measure=measure, **options)
    curves = read_curves(X)
    names, codes = read_groups(groups, len(curves))
    warn_if_too_few(n_permutations, alpha, "permutations")

    order = np.argsort(sorted_places(curves))
    values, codes = curves.values[order], codes[order]
    means = np.stack([values[codes == k].mean(axis=0) for k in range(len(names))])
    least = values.min(axis=0)
    values -= least
    unit = values.max(axis=0, initial=1e-300)
    values /= unit
    sums = _shuffled_sums(values, codes, n_permutations, random_state)
    statistic, pvalue, band = compare(sums, curves.weights, alpha, measure)

    outside = (sums[0] < band[0]) | (sums[0] > band[1])
    sizes = np.bincount(codes)
    lower, upper = least + unit * (band / sizes[:, None, None])
    return report(
        (statistic, pvalue, alpha),
        curves,
        names,
        names,
        observed=means,
        expected=np.broadcast_to(np.average(means, axis=0, weights=sizes), means.shape),
        # A mean that lies on the edge of the band must not be rounded out of it.
        lower=np.where(outside, lower, np.minimum(lower, means)),
        upper=np.where(outside, upper, np.maximum(upper, means)),
        outside=outside,
    )


def _shuffled_sums(values: Array, codes: Array, n_permutations: int, seed: Seed) -> Array:
    """Each group's sum under the true labels, and then under each shuffle of them."""
    rng = np.random.default_rng(check_random_state(seed).randint(2**31 - 1))
    table, sizes = values.reshape(len(codes), -1), np.bincount(codes)
    # To save time, the largest group's sum is found as the total minus those of the others.
    largest = sizes.argmax()
    dealt = np.sort(codes[codes != largest])
    sums = np.zeros((n_permutations + 1, len(sizes), table.shape[1]))
    for k in np.unique(dealt):
        sums[0, k] = table[codes == k].sum(axis=0)

    def shuffle(some: slice) -> None:
        draws = rng.random((some.stop - some.start, len(dealt)))
        add_shuffled(table, dealt, draws, sums[1:][some])

    list(Workers().map(shuffle, n_permutations, cost=table.size / 4, size=len(dealt)))
    sums[:, largest] = table.sum(axis=0) - sums.sum(axis=1)
    sums /= _STEP
    np.rint(sums, out=sums)
    sums *= _STEP
    return sums.reshape(len(sums), len(sizes), *values.shape[1:])

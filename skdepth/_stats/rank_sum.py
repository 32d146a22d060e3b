"""The null distribution of a rank sum, given the ties that occurred."""

import math

import numpy as np
from scipy.special import gammaln, ndtr

from .._core.typing import Array

# The exact distribution is used while it takes no more than a few hundredths of a second.
_MOST_EXACT_STEPS = 4e7
# A sum of this many untied ranks is close to normal.
_ENOUGH_FOR_NORMAL = 20
# With the observed sum this makes 10,000, so a simulated p-value can be as low as 0.0001.
_N_DRAWS = 9_999


def midranks(values: Array) -> Array:
    _, groups, sizes = np.unique(values, return_inverse=True, return_counts=True)
    return (sizes.cumsum() - (sizes - 1) / 2)[groups]


def rank_sum_tails(
    ranks: Array, m: int, statistic: float, rng: np.random.RandomState
) -> tuple[float, float]:
    """P(W <= statistic) and P(W >= statistic), for the sum W of m ranks drawn at random.

    Exact where that is quick. Otherwise normal, unless so few draws fall outside the
    largest tie that W is far from normal; then it is simulated.
    """
    n = len(ranks)
    if 2 * m > n:
        return rank_sum_tails(ranks, n - m, ranks.sum() - statistic, rng)[::-1]
    values, sizes = np.unique(ranks, return_counts=True)
    common = values[sizes.argmax()]
    steps = np.rint(2 * (ranks[ranks != common] - common)).astype(int)
    most_drawn, observed = min(m, len(steps)), round(2 * (statistic - m * common))
    if len(steps) * most_drawn**2 * 2.0 * n <= _MOST_EXACT_STEPS:
        sums, chances = _exact(steps, n, m)
        return chances[sums <= observed].sum(), chances[sums >= observed].sum()
    if len(steps) * m / n >= _ENOUGH_FOR_NORMAL:
        excess = statistic - m * ranks.mean()
        spread = math.sqrt(m * (n - m) / (n - 1) * ranks.var())
        return ndtr((excess + 0.5) / spread), ndtr((0.5 - excess) / spread)
    sums = _simulate(steps, n, m, np.random.default_rng(rng.randint(2**31 - 1)))
    tails = (sums <= observed).sum(), (sums >= observed).sum()
    return (1 + tails[0]) / (1 + _N_DRAWS), (1 + tails[1]) / (1 + _N_DRAWS)


def _exact(steps: Array, n: int, m: int) -> tuple[Array, Array]:
    """The distribution of the sum of m of n items, of which all but ``steps`` are 0."""
    most = min(m, len(steps))
    ordered = np.sort(steps)
    low, high = ordered[:most].clip(max=0).sum(), ordered[::-1][:most].clip(min=0).sum()
    width = high - low + 1
    ways = np.zeros((most + 1, width))  # [k, s]: the subsets of k steps that sum to low + s
    ways[0, -low] = 1
    for step in steps:
        up, down = max(step, 0), max(-step, 0)
        ways[1:, up : width - down] += ways[:-1, down : width - up].copy()
    n_zeros = n - len(steps)
    drawn = np.arange(max(0, m - n_zeros), most + 1)
    chances = np.exp(_log_choose(n_zeros, m - drawn) - _log_choose(n, m)) @ ways[drawn]
    return np.arange(low, high + 1), chances / chances.sum()


def _simulate(steps: Array, n: int, m: int, rng: np.random.Generator) -> Array:
    counts = rng.hypergeometric(len(steps), n - len(steps), m, _N_DRAWS)
    return np.array([rng.choice(steps, count, replace=False).sum() for count in counts])


def _log_choose(n: int, k: Array | int) -> Array:
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)

"""Judge shuffled effects by their largest t or F, with plain or moderated variances."""

import numpy as np

from .._core.typing import Array, Seed
from .._kernels.studentize import largest_shares, moderate
from ._design import ROUNDING, Design
from ._measures import Verdict, compare_deviations, rank_largest
from ._shuffles import shuffled_effects

# The least variance of a channel counts as this many more observations at each of its points. More
# would find more in small studies, but would hide more of an effect where curves vary least.
BORROWED = 4
# Ratios of units are clipped here, so that their squares stay finite.
_LEAST_RATIO = 1e-40

Moderation = tuple[Array, Array]


def moderation(residuals: Array, units: Array, borrowed: int) -> Moderation:
    """The scales and the shares of ``moderate``, for columns whose units are (points, channels).

    Of many variances that rest on few subjects, some are tiny by chance. Their t is then the
    largest of a shuffle, and raises the limit for all points. Points that never vary take no part.
    """
    scales = np.maximum(units / units.max(axis=0), _LEAST_RATIO) ** 2
    return scales, borrowed * residuals.any(axis=0).reshape(units.shape) / scales


def judge_effects(
    design: Design,
    effects: Array,
    weights: Array,
    residuals: Array,
    moderated: Moderation,
    alpha: float,
    *,
    jointly: bool,
) -> Verdict:
    """Judge the first of some shuffles' effects, (shuffles, effects, columns).

    An effect's size rises with its own t. ``jointly``, the largest size at a point rises with the
    F of them all, so that the band narrows where several stray at once. Unlike t and F, the sizes
    stay finite when the model fits exactly.
    """
    n = len(residuals)
    weights = weights - weights.sum(axis=1, keepdims=True) / n  # a common level is no effect
    errors = np.sqrt((weights**2).sum(axis=1, keepdims=True))
    to_independent = 1 / errors
    if len(weights) > 1:
        directions, lengths, _ = np.linalg.svd(weights / errors, full_matrices=False)
        spanned = lengths**2 > ROUNDING
        to_independent = (directions[:, spanned] / lengths[spanned] / errors).T.copy()
    freedom = np.array([design.freedom - len(to_independent)], float)
    model = errors[:, 0] ** -2, to_independent, (residuals**2).sum(axis=0), freedom
    jointly &= len(errors) > 1  # one effect's t and F have the same order, and t is quicker
    largest, sums = largest_shares(effects, model, moderated, jointly, ROUNDING)
    statistic, pvalues, limit = rank_largest(np.sqrt(n * largest), alpha)
    edge = limit * errors * np.sqrt(sums / n)
    outside = np.abs(effects[0]) > edge * (1 + ROUNDING)
    return Verdict(statistic, pvalues, np.array([-edge, edge]), outside)


def judge_pairs(
    design: Design, residuals: Array, moderated: Moderation, alpha: float, most: int, seed: Seed
) -> tuple[Verdict, bool]:
    """The verdict on the differences of all pairs of unpaired groups, and whether it is exact.

    Each pair is judged by its own variance, so an outlier in a third group cannot hide it. Its size
    is the root of the likelihood ratio with Bartlett's correction, which rises with its t but means
    the same for small groups and large ones.
    """
    members = np.eye(design.levels.max() + 1)[:, design.levels]
    moments, exact = shuffled_effects(design, members, np.c_[residuals, residuals**2], most, seed)
    (sums, squares), sizes = np.split(moments, 2, axis=2), members.sum(axis=1, keepdims=True)
    means, (a, b) = sums / sizes, np.triu_indices(len(members), 1)
    within, effects = squares - sums * means, means[:, a] - means[:, b]
    least = ROUNDING * (squares[0].sum(axis=0) + ROUNDING**4)
    misfits = within.take(a, axis=1) + within.take(b, axis=1)
    freedoms = np.tile((sizes[a] + sizes[b] - 2).ravel(), len(misfits))
    moderate(misfits.reshape(len(freedoms), -1), freedoms, *moderated)
    scales = np.maximum(misfits, least) * (1 / sizes[a] + 1 / sizes[b])
    shares = np.maximum(effects**2 / scales, ROUNDING)
    ratios = (sizes[a] + sizes[b] - 2.5) * np.log1p(shares)
    return compare_deviations(effects, np.sqrt(scales * shares / ratios), alpha), exact

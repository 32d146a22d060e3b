"""Scale shuffled effects so that their largest deviation has the order of t or of F."""

import numpy as np

from .._core.typing import Array, Seed
from ._design import ROUNDING, Design
from ._shuffles import shuffled_effects


def spreads(effects: Array, weights: Array, residuals: Array, jointly: bool) -> Array:
    """The unit of each effect of each shuffle, (shuffles or 1, effects, columns).

    In these units an effect rises with its own t. ``jointly``, the largest effect at a point rises
    with the F of them all, so that the band narrows where several stray at once. Unlike t and F,
    the sizes stay finite when the model fits exactly.
    """
    weights = weights - weights.mean(axis=1, keepdims=True)  # a common level is no effect
    variances = (weights**2).sum(axis=1, keepdims=True)
    total = (residuals**2).sum(axis=0)[None, None]
    if len(weights) == 1:  # whose t and F have the order of its share of the total
        return np.sqrt(variances / len(residuals) * total)
    # Each of these is a sum of squares: that which one effect explains, and that which all do.
    own = effects**2 / variances
    directions, lengths, _ = np.linalg.svd(weights / np.sqrt(variances), full_matrices=False)
    spanned = lengths**2 > ROUNDING
    to_independent = (directions[:, spanned] / lengths[spanned] / np.sqrt(variances)).T
    explained = ((to_independent @ effects) ** 2).sum(axis=1, keepdims=True)
    least = ROUNDING * (total + ROUNDING**4)
    if jointly:
        squares = total * (own.max(axis=1, keepdims=True) + least) / (explained + least)
    else:
        squares = own + np.maximum(total - explained, least)
    return np.sqrt(variances / len(residuals) * squares)


def shuffled_pairs(
    design: Design, residuals: Array, most: int, seed: Seed
) -> tuple[Array, Array, bool]:
    """The shuffled differences of all pairs of unpaired groups, their units, and if that is all.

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
    scales = np.maximum(within[:, a] + within[:, b], least) * (1 / sizes[a] + 1 / sizes[b])
    shares = np.maximum(effects**2 / scales, ROUNDING)
    ratios = (sizes[a] + sizes[b] - 2.5) * np.log1p(shares)
    return effects, np.sqrt(scales * shares / ratios), exact

"""Scale shuffled effects so that their largest deviation has the order of t or of F."""

from collections.abc import Callable

import numpy as np

from .._core.typing import Array, Seed
from ._design import ROUNDING, Design
from ._shuffles import shuffled_effects

# The least variance of a channel counts as this many more observations at each of its points. More
# would find more in small studies, but would hide more of an effect where curves vary least.
_BORROWED = 4
# Ratios of units are clipped here, so that their squares stay finite.
_FAR = 1e100

# Takes sums of squared misfits and their degrees of freedom, and gives what to add to them.
Moderation = Callable[[Array, Array | int], Array | float]


def no_moderation(misfits: Array, freedom: Array | int) -> float:
    return 0.0


def moderation(residuals: Array, units: Array) -> Moderation:
    """Lends each point some of the least variance of its channel. ``units`` is (points, channels).

    Of many variances that rest on few subjects, some are tiny by chance. Their t is then the
    largest of a shuffle, and raises the limit for all points. Points that never vary take no part.
    """
    still = ~residuals.any(axis=0)
    units = np.where(still.reshape(units.shape), units.max(axis=0), units)
    scales = (units / units.max(axis=0)).clip(1 / _FAR) ** 2
    shares = _BORROWED * ~still.reshape(units.shape) / scales

    def borrowed(misfits: Array, freedom: Array | int) -> Array:
        sizes = (misfits + _FAR * still).reshape(-1, *units.shape) * scales
        least = sizes.min(axis=1, keepdims=True).clip(0)
        return (least * shares).reshape(misfits.shape) / freedom

    return borrowed


def spreads(
    design: Design,
    effects: Array,
    weights: Array,
    residuals: Array,
    moderate: Moderation,
    jointly: bool,
) -> Array:
    """The unit of each effect of each shuffle, (shuffles or 1, effects, columns).

    In these units an effect rises with its own t. ``jointly``, the largest effect at a point rises
    with the F of them all, so that the band narrows where several stray at once. Unlike t and F,
    the sizes stay finite when the model fits exactly.
    """
    weights = weights - weights.mean(axis=1, keepdims=True)  # a common level is no effect
    variances = (weights**2).sum(axis=1, keepdims=True)
    total = (residuals**2).sum(axis=0)[None, None]
    # Each of these is a sum of squares: that which one effect explains, and that which all do.
    own = effects**2 / variances
    if len(weights) == 1:  # whose t and F have the order of its share of the total
        total = total + moderate(total - own, design.freedom - 1)
        return np.sqrt(variances / len(residuals) * total)
    directions, lengths, _ = np.linalg.svd(weights / np.sqrt(variances), full_matrices=False)
    spanned = lengths**2 > ROUNDING
    to_independent = (directions[:, spanned] / lengths[spanned] / np.sqrt(variances)).T
    explained = ((to_independent @ effects) ** 2).sum(axis=1, keepdims=True)
    total = total + moderate(total - explained, design.freedom - spanned.sum())
    least = ROUNDING * (total + ROUNDING**4)
    if jointly:
        squares = total * (own.max(axis=1, keepdims=True) + least) / (explained + least)
    else:
        squares = own + np.maximum(total - explained, least)
    return np.sqrt(variances / len(residuals) * squares)


def shuffled_pairs(
    design: Design, residuals: Array, moderate: Moderation, most: int, seed: Seed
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
    misfits = within[:, a] + within[:, b]
    misfits += moderate(misfits, sizes[a] + sizes[b] - 2)
    scales = np.maximum(misfits, least) * (1 / sizes[a] + 1 / sizes[b])
    shares = np.maximum(effects**2 / scales, ROUNDING)
    ratios = (sizes[a] + sizes[b] - 2.5) * np.log1p(shares)
    return effects, np.sqrt(scales * shares / ratios), exact

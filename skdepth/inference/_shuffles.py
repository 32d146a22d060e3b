"""Judge effects by shuffled labels, with the residuals of Freedman and Lane (1983)."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import gammaln

from .._core.parallel import Workers
from .._core.typing import Array
from .._kernels.shuffles import deal, other_orders
from ._design import ROUNDING, Design

# Effects are rounded to this share of the residuals' range. Those that are equal in theory, as
# sums of counts often are, then tie whatever the order of addition.
_STEP = 2.0**-28


def shuffled_effects(
    design: Design, weights: Array, residuals: Array, most: int, rng: np.random.Generator
) -> tuple[Array, bool]:
    """The effects under the true labels and then under each shuffle, and whether that is all.

    The effects are ``weights @ residuals``, and come as (1 + shuffles, effects, columns).
    """
    keys = np.column_stack([design.blocks, design.levels, design.covariates])
    # Rows of one kind have the same labels, so to swap them is no shuffle.
    order = np.lexsort(keys.T[::-1])
    is_first = np.r_[True, (keys[order[1:]] != keys[order[:-1]]).any(axis=1)]
    kinds = (is_first.cumsum() - 1)[np.argsort(order)]
    ways = gammaln(np.bincount(design.blocks) + 1).sum() - gammaln(np.bincount(kinds) + 1).sum()
    exact = ways < math.log(most + 0.5)
    shuffles: Callable[[slice], Array]
    ends = design.blocks.searchsorted(design.blocks, "right")
    if exact:
        others = other_orders(kinds, ends, round(math.exp(ways)) - 1)
        n_shuffles, shuffles = len(others), others.__getitem__
    else:
        n_shuffles, shuffles = most, _dealer(kinds, design.blocks, ends, rng)

    vectors = np.vstack([weights, design.nuisance.T])[:, order[is_first]]
    squares = (residuals**2).sum(axis=0) + ROUNDING**4
    step = _STEP * (np.ptp(residuals, axis=0) + ROUNDING**2)
    least = weights.sum(axis=1)[:, None, None] * residuals.min(axis=0)

    def effects(labels: Array) -> Array:
        sums = vectors.take(labels, axis=1) @ residuals
        found, explained = sums[: len(weights)], sums[len(weights) :]
        if len(explained):
            # The covariates explain a part of shuffled residuals by chance, but none of the true
            # ones. Without this scaling, a small study would reject too often.
            found /= np.sqrt((1 - (explained**2).sum(axis=0) / squares).clip(ROUNDING))
        return (np.rint((found - least) / step) * step + least).swapaxes(0, 1)

    size = len(vectors) * max(residuals.shape)
    cost = len(vectors) * residuals.size / 4
    parts = Workers(1).map(lambda some: effects(shuffles(some)), n_shuffles, cost=cost, size=size)
    return np.concatenate([effects(kinds[None]), *parts]), bool(exact)


def _dealer(
    kinds: Array, blocks: Array, ends: Array, rng: np.random.Generator
) -> Callable[[slice], Array]:
    """Draws the next random orders of ``kinds``. The commonest goes last, and takes no draws."""
    labels = kinds[np.lexsort([kinds, kinds == np.bincount(kinds).argmax(), blocks])]
    n_drawn = (labels != labels[-1]).sum()
    return lambda some: deal(labels, ends, rng.random((some.stop - some.start, n_drawn)))

"""Judge effects by shuffled labels, with the residuals of Freedman and Lane (1983)."""

import math
from collections.abc import Callable

import numpy as np
from sklearn.utils import check_random_state

from .._core.parallel import Workers
from .._core.typing import Array, Seed
from .._kernels.shuffles import deal, other_orders
from ._design import ROUNDING, Design, number_rows

# Effects are rounded to this share of the residuals' range. Those that are equal in theory, as
# sums of counts often are, then tie whatever the order of addition.
_STEP = 2.0**-28


def shuffled_effects(
    design: Design, weights: Array, residuals: Array, most: int, seed: Seed
) -> tuple[Array, bool]:
    """The effects under the true labels and then under each shuffle, and whether that is all.

    The effects are ``weights @ residuals``, and come as (1 + shuffles, effects, columns).
    """
    # Rows of one kind have the same labels, so to swap them is no shuffle.
    kinds, firsts = number_rows(design.blocks, design.levels, *design.covariates.T)
    ways = _log_orders(design.blocks) - _log_orders(kinds)
    exact = ways < math.log(most + 0.5)
    shuffles: Callable[[slice], Array]
    ends = design.blocks.searchsorted(design.blocks, "right")
    if exact:
        others = other_orders(kinds, ends, round(math.exp(ways)) - 1)
        n_shuffles, shuffles = len(others), others.__getitem__
    else:
        n_shuffles, shuffles = most, _dealer(kinds, design.blocks, ends, draws_of(seed))

    vectors = np.concatenate([weights, design.nuisance.T])[:, firsts]
    effects = np.empty((1 + n_shuffles, len(weights), residuals.shape[1]))
    effects[0] = weights @ residuals
    squares = (residuals**2).sum(axis=0) + ROUNDING**4

    def fill(some: slice) -> None:
        dealt, found = vectors.take(shuffles(some), axis=1), effects[1:][some].swapaxes(0, 1)
        np.matmul(dealt[: len(weights)], residuals, out=found)
        if design.nuisance.size:
            # The covariates explain a part of shuffled residuals by chance, but none of the true
            # ones. Without this scaling, a small study would reject too often.
            explained = ((dealt[len(weights) :] @ residuals) ** 2).sum(axis=0)
            found /= np.sqrt((1 - explained / squares).clip(ROUNDING))

    size = len(vectors) * max(residuals.shape)
    list(Workers(1).map(fill, n_shuffles, cost=len(vectors) * residuals.size / 4, size=size))
    return effects, exact


def _log_orders(codes: Array) -> float:
    """The logarithm of the number of orders that keep each code in its places."""
    return sum(math.lgamma(size + 1) for size in np.bincount(codes).tolist())


def round_for_ranks(effects: Array, weights: Array, residuals: Array) -> None:
    """Round the effects in place, so that those that are equal in theory get the same rank."""
    step = _STEP * (np.ptp(residuals, axis=0) + ROUNDING**2)
    least = weights.sum(axis=1)[:, None] * residuals.min(axis=0)
    effects -= least
    effects /= step
    np.rint(effects, out=effects)
    effects *= step
    effects += least


def draws_of(seed: Seed) -> np.random.Generator:
    """Unlike ``generator``, this gives a seed the shuffles that it had in release 1.1."""
    return np.random.default_rng(check_random_state(seed).randint(2**31 - 1))


def _dealer(
    kinds: Array, blocks: Array, ends: Array, rng: np.random.Generator
) -> Callable[[slice], Array]:
    """Draws the next random orders of ``kinds``. The commonest goes last, and takes no draws."""
    labels = kinds[np.lexsort([kinds, kinds == np.bincount(kinds).argmax(), blocks])]
    n_drawn = (labels != labels[-1]).sum()
    return lambda some: deal(labels, ends, rng.random((some.stop - some.start, n_drawn)))

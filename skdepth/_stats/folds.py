"""Score each curve of a sample by a model that has not seen it."""

from collections.abc import Callable

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves
from .members import members_of
from .ordering import sorted_places

# With ten folds a model sees nine tenths of the sample, which changes a depth little.
N_FOLDS = 10


def deal_folds(curves: Curves, least: int) -> Array:
    """A fold for each curve, such that any fold leaves at least ``least`` other curves.

    Folds are assigned in turn to the sorted curves, so the order of the rows changes nothing.
    """
    enough = len(curves) * (N_FOLDS - 1) // N_FOLDS >= least
    return sorted_places(curves) % (N_FOLDS if enough else len(curves))


def cross_fit(score: Callable[[Curves, Curves], Array], curves: Curves, folds: Array) -> Array:
    """Call ``score(the other curves, the fold's curves)`` for each fold, and join the results.

    Curves whose fold is negative are always among the others, and get no row in the result.
    """
    scored = folds[folds >= 0]
    parts = [score(curves.take(folds != k), curves.take(folds == k)) for k in np.unique(scored)]
    return np.concatenate(parts)[np.argsort(np.argsort(scored, kind="stable"))]


def bundle_folds(curves: Curves, n_folds: int = N_FOLDS, classes: Array | None = None) -> Array:
    """A fold for each curve, which spreads each class evenly and keeps bundles together."""
    return _deal_bundles(
        curves, members_of(curves).bundles(curves.groups, classes), n_folds, classes
    )


def leave_out_together(
    singly: Array, score: Callable[[Curves, Curves], Array], curves: Curves, least: int
) -> Array:
    """Correct leave-one-out scores for the curves that have copies or replicates.

    ``singly`` has each curve's score with only itself left out. The curves of larger bundles are
    scored again, as in ``cross_fit``, unless that would leave fewer than ``least`` others.
    """
    bundles = members_of(curves).bundles(curves.groups)
    rows = np.flatnonzero(np.bincount(bundles)[bundles] > 1)
    if not len(rows):
        return singly
    folds, own = np.full(len(curves), -1), _deal_bundles(curves.take(rows), bundles[rows], N_FOLDS)
    folds[rows] = np.where(len(curves) - np.bincount(own)[own] >= least, own, -1)
    scores = singly.copy()
    if (folds >= 0).any():
        scores[folds >= 0] = cross_fit(score, curves, folds)
    return scores


def _deal_bundles(
    curves: Curves, bundles: Array, n_folds: int, classes: Array | None = None
) -> Array:
    """Deal class after class, and within a class in the sorted order of the bundles' first curves.

    So each class is spread evenly, and the order of the rows changes nothing.
    """
    codes, places = np.unique(bundles, return_inverse=True)[1], sorted_places(curves)
    firsts = np.full(codes.max() + 1, np.iinfo(np.int64).max)
    np.minimum.at(firsts, codes, places if classes is None else places + len(curves) * classes)
    return (np.argsort(np.argsort(firsts)) % n_folds)[codes]

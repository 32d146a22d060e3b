"""Find the experts' coefficients: exactly for a small sample, and by landmarks for a large one."""

from collections.abc import Callable, Iterator

import numpy as np

from ..._core.parallel import Workers
from ..._core.typing import Array
from ..._stats.ridge import SEARCHED, LandmarkRidge, Targets, best_ridge, solve_exactly
from .experts import Expert
from .training import Training


def fit_exactly(
    experts: list[Expert], features: list[Array], targets: Targets, workers: Workers
) -> list[Array]:
    """Fit each expert to its features, and return its left-out scores."""
    left_out = []
    for expert, own in zip(experts, features, strict=True):
        solution = solve_exactly(expert.kernel(own, own, workers), targets)
        expert.keep(own, solution.coefficients, solution.intercept)
        left_out.append(solution.left_out)
    return left_out


def fit_by_landmarks(
    experts: list[Expert],
    features: list[Array],
    landmarks: Array,
    checked: Array,
    training: Training,
    measure: Callable[[Array], Iterator[list[Array]]],
    workers: Workers,
) -> list[Array]:
    """Fit each expert to all the curves, and return its left-out scores of the ``checked`` ones.

    Curves are named by their places in ``training``. ``features`` are those of the ``landmarks``,
    and are used up. ``measure`` gives those of any other curves, block by block.
    """
    targets, beyond = training.targets(landmarks), 1 - len(landmarks) / len(training.rows)
    fits = [_begin(*pair, targets, beyond, workers) for pair in zip(experts, features, strict=True)]
    features.clear()  # those that are no basis would only take up memory
    others = np.setdiff1d(np.arange(len(training.rows)), np.r_[landmarks, checked])
    for block in measure(others):
        places, others = np.split(others, [len(block[0])])
        for (expert, basis, ridge), own in zip(fits, block, strict=True):
            ridge.add(expert.kernel(own, basis, workers), training.targets(places))

    # The checked curves come last, so that their kernel serves twice and need not be kept.
    new, left_out = ~np.isin(checked, landmarks), []
    for blocks in zip(*measure(checked), strict=True):
        expert, basis, ridge = fits.pop(0)
        kernel = expert.kernel(np.concatenate(blocks), basis, workers)
        if new.any():
            ridge.add(kernel[new], training.targets(checked[new]))
        solution = ridge.solve(kernel, training.targets(checked))
        expert.keep(basis, solution.coefficients, solution.intercept)
        left_out.append(solution.left_out)
    return left_out


def _begin(
    expert: Expert, features: Array, targets: Targets, beyond: float, workers: Workers
) -> tuple[Expert, Array, LandmarkRidge]:
    """The expert, its basis, and a ridge regression that has taken in the landmarks."""
    basis, some = expert.basis(features), features[:SEARCHED]
    kernel = expert.kernel(features, basis, workers)
    if basis is features:
        own, part = kernel.copy(), kernel
    else:
        own, part = expert.kernel(basis, basis, workers), expert.kernel(some, some, workers)
    ridge = LandmarkRidge(own, best_ridge(part, targets, beyond), targets.one_hot.shape[1])
    ridge.add(kernel, targets)
    return expert, basis, ridge

"""Find the experts' coefficients: exactly for a small sample, and by landmarks for a large one."""

from collections.abc import Callable, Iterator

import numpy as np

from ..._core.typing import Array
from ..._stats.ridge import LandmarkRidge, Targets, best_ridge, n_searched, solve_exactly
from .experts import Expert
from .training import Training

# With landmarks, this many curves are left out in turn, which gives errors to a few per cent.
_CHECKED = 1000


def fit_exactly(experts: list[Expert], features: list[Array], targets: Targets) -> list[Array]:
    """Fit each expert to its features, and return its left-out scores."""
    left_out = []
    for expert, own in zip(experts, features, strict=True):
        solution = solve_exactly(expert.kernel(own, own), targets)
        expert.keep(own, solution.coefficients, solution.intercept)
        left_out.append(solution.left_out)
    return left_out


def fit_by_landmarks(
    experts: list[Expert],
    features: list[Array],
    landmarks: Array,
    training: Training,
    measure: Callable[[Array], Iterator[list[Array]]],
) -> tuple[Array, list[Array]]:
    """Fit each expert to all the curves, given its ``features`` of the ``landmarks``.

    Curves are named by their places in ``training``, and ``measure`` gives their features block by
    block. Returns the places of some curves, and each expert's left-out scores of them.
    """
    targets, beyond = training.targets(landmarks), 1 - len(landmarks) / len(training.rows)
    fits = [_begin(e, own, targets, beyond) for e, own in zip(experts, features, strict=True)]
    others = np.setdiff1d(np.arange(len(training.rows)), landmarks)
    for block in measure(others):
        places, others = np.split(others, [len(block[0])])
        for (expert, basis, ridge), own in zip(fits, block, strict=True):
            ridge.add(expert.kernel(own, basis), training.targets(places))

    checked, left_out = training.whole_groups(_CHECKED), []
    for blocks in zip(*measure(checked), strict=True):
        expert, basis, ridge = fits.pop(0)
        check = expert.kernel(np.concatenate(blocks), basis)
        solution = ridge.solve(check, training.targets(checked))
        expert.keep(basis, solution.coefficients, solution.intercept)
        left_out.append(solution.left_out)
    return checked, left_out


def _begin(
    expert: Expert, features: Array, targets: Targets, beyond: float
) -> tuple[Expert, Array, LandmarkRidge]:
    """The expert, its basis, and a ridge regression that has taken in the landmarks."""
    basis, some = expert.basis(features), features[: n_searched(len(features))]
    size = best_ridge(expert.kernel(some, some), targets.first(len(some)), beyond)
    kernel = expert.kernel(features, basis)
    own = kernel.copy() if basis is features else expert.kernel(basis, basis)
    ridge = LandmarkRidge(own, size, targets.one_hot.shape[1])
    ridge.add(kernel, targets)
    return expert, basis, ridge

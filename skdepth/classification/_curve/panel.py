"""The experts of ``CurveClassifier`` together: how they are fitted and their votes combined."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from typing import Any

import numpy as np
from scipy.special import softmax

from ..._core.blas import one_blas_thread
from ..._core.parallel import Workers
from ..._core.typing import Array
from ..._input.curves import Curves
from ..._saved import Saved
from ..._stats.ridge import LandmarkRidge, Solution, Targets, solve_exactly
from ..._stats.standard_form import EvenGrid, Units
from .experts import Batch, experts_for
from .training import Training

# Up to this many curves are fitted exactly. Beyond that, this many are landmarks, and a matrix
# of their pairs takes 32 MB.
_LANDMARKS = 2000

# With landmarks, this many curves are left out in turn, which gives errors to a few per cent.
_CHECKED = 2000

# Curves are measured this many at a time, which is enough for fast matrix products. The first
# block also sets the features' scales, which it knows to about 3%.
_BLOCK_CURVES = 500

# A block of long curves holds at most this many readings, 16 MB, or else the least number of
# curves that scales can be taken from.
_BLOCK_VALUES, _LEAST_BLOCK = 2**21, 32

# Experts that all do no better than guessing count as having this much skill, and vote equally.
_LEAST_SKILL = 0.01

# Scores are multiplied by 4 to 15 before the softmax on most real sets. A log-normal prior around
# 10 decides where the left-out scores cannot, as when none is wrong or all classes are of one.
_USUAL_SHARPNESS = 10.0


class Panel(Saved):
    """Fitted experts, with a weight for each.

    Attributes
    ----------
    errors
        Each expert's leave-one-out squared error.
    weights
        Each expert's share of the vote.
    sharpness
        The factor that turns the weighted scores into log odds.
    """

    def __init__(
        self, curves: Curves, training: Training, rng: np.random.Generator, workers: Workers
    ) -> None:
        self.grid = EvenGrid(curves.grid.axes[0])
        self.experts = experts_for(curves.n_points, has_pairs=training.counts.max() > 1)
        with one_blas_thread() if len(training.rows) <= _BLOCK_CURVES else nullcontext():
            solutions, checked = self._fit_experts(curves.values, training, rng, workers)
        self.errors = np.array([checked.error(solution.left_out) for solution in solutions])
        trust = _skills(self.errors, checked) ** 2
        self.weights = trust / trust.sum()
        left_out = np.tensordot(self.weights, [s.left_out for s in solutions], axes=1)
        self.sharpness = _sharpness(left_out, checked)

    def votes(self, values: Array, workers: Workers) -> Array:
        """Each expert's part of the log odds, as (curves, experts, classes)."""
        parts = self._features_in_blocks(values, np.arange(len(values)), workers, self._scores)
        return np.concatenate(list(parts)) * (self.sharpness * self.weights[:, None])

    def _scores(self, features: list[Array]) -> Array:
        return np.stack(
            [e.scores(own) for e, own in zip(self.experts, features, strict=True)], axis=1
        )

    def _features_in_blocks(
        self,
        values: Array,
        rows: Array,
        workers: Workers,
        then: Callable[[list[Array]], Any] = list,
    ) -> Iterator[Any]:
        """Every expert's features of these rows, block by block, each passed through ``then``."""

        def measure(block: Array) -> Any:
            batch = Batch(self.units(values[block]), self.grid)
            return then([expert.features(batch) for expert in self.experts])

        return workers.stream(measure, _blocks(rows, values[0].size))

    def _fit_experts(
        self, values: Array, training: Training, rng: np.random.Generator, workers: Workers
    ) -> tuple[list[Solution], Targets]:
        """Fit each expert, and return the solutions with the targets of their left-out curves."""
        landmarks = training.classes_in_turn()[:_LANDMARKS]
        features = self._learn_features(values, training.rows[landmarks], rng, workers)
        if len(training.rows) <= _LANDMARKS:
            checked = training.targets(landmarks)
            solutions = [
                solve_exactly(expert.kernel(own, own), checked)
                for expert, own in zip(self.experts, features, strict=True)
            ]
        else:
            solutions, checked = self._solve_in_blocks(values, training, features, workers)
        for expert, own, solution in zip(self.experts, features, solutions, strict=True):
            expert.keep(own, solution.coefficients, solution.intercept)
        return solutions, checked

    def _learn_features(
        self, values: Array, rows: Array, rng: np.random.Generator, workers: Workers
    ) -> list[Array]:
        """Fit the experts' features to the first block of ``rows``, and return those of all."""
        first = _blocks(rows, values[0].size)[0]
        self.units = Units(values[first])
        sample = Batch(self.units(values[first]), self.grid)
        parts = [[expert.learn_features(sample, rng) for expert in self.experts]]
        parts += self._features_in_blocks(values, rows[len(first) :], workers)
        return [np.concatenate(blocks) for blocks in zip(*parts, strict=True)]

    def _solve_in_blocks(
        self, values: Array, training: Training, landmarks: list[Array], workers: Workers
    ) -> tuple[list[Solution], Targets]:
        pairs = list(zip(self.experts, landmarks, strict=True))
        ridges = [LandmarkRidge(e.kernel(own, own), len(training.counts)) for e, own in pairs]
        start, checks, order = 0, [], training.groups_in_turn()
        for features in self._features_in_blocks(values, training.rows[order], workers):
            targets = training.targets(order[start : start + len(features[0])])
            for (expert, own), ridge, part in zip(pairs, ridges, features, strict=True):
                ridge.add(expert.kernel(part, own), targets)
            if start < _CHECKED:
                checks.append(features)
            start += len(features[0])
        checked = training.targets(order[: sum(len(features[0]) for features in checks)])
        solutions = []
        for (expert, own), parts in zip(pairs, zip(*checks, strict=True), strict=True):
            check = expert.kernel(np.concatenate(parts), own)
            solutions.append(ridges.pop(0).solve(expert.kernel(own, own), check, checked))
        return solutions, checked


def _blocks(rows: Array, size: int) -> list[Array]:
    step = min(_BLOCK_CURVES, max(_BLOCK_VALUES // size, _LEAST_BLOCK))
    return [rows[start : start + step] for start in range(0, len(rows), step)]


def _skills(errors: Array, checked: Targets) -> Array:
    """For each expert, the part of a guess's error that it removes, over the part that is left."""
    shares, n = np.average(checked.one_hot, axis=0, weights=checked.weights), len(checked.weights)
    guesses = (n * shares - checked.one_hot) / (n - 1)  # the classes' shares among the other curves
    return (checked.error(guesses) / errors - 1).clip(_LEAST_SKILL)


def _sharpness(scores: Array, labels: Targets) -> float:
    """The most probable factor on the left-out scores before the softmax.

    It is found by halving on the sign of the slope, which, unlike a search that compares values,
    is as precise as the scores are.
    """
    low, high = np.log(_USUAL_SHARPNESS) + np.array([-8.0, 8.0])
    # 45 halvings narrow this range of 16 to under 1e-12.
    for _ in range(45):
        middle = (low + high) / 2
        logits = np.exp(middle) * scores
        misses = softmax(logits, axis=1) - labels.one_hot
        slope = labels.votes @ (misses * logits).sum(axis=1) + middle - np.log(_USUAL_SHARPNESS)
        low, high = (low, middle) if slope > 0 else (middle, high)
    return float(np.exp(low))

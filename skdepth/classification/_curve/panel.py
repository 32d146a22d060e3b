"""The experts of ``CurveClassifier`` together: how they are fitted and their votes combined."""

import copy
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from typing import Any

import numpy as np
from scipy.special import softmax

from ..._core.blas import one_blas_thread
from ..._core.parallel import Workers
from ..._core.typing import Array
from ..._input.curves import Curves
from ..._saved import Saved
from ..._stats.ridge import Targets
from ..._stats.standard_form import EvenGrid, Units
from .channels import useful_channels
from .experts import Batch, experts_for
from .solving import fit_by_landmarks, fit_exactly
from .training import Training

# Up to this many curves are fitted exactly. Beyond that, this many are landmarks, and a matrix
# of their pairs takes 32 MB.
_LANDMARKS = 2000

# With landmarks, this many curves are left out in turn, which gives errors to a few per cent.
_CHECKED = 1000

# The features' scales are set by this many curves, which gives them to about 3%.
_SAMPLE_CURVES = 500

# Curves are measured this many at a time, which is enough for fast matrix products.
_BLOCK_CURVES = 256

# A block of long curves holds at most this many readings, 16 MB, or else the least number of
# curves that scales can be taken from.
_BLOCK_VALUES, _LEAST_BLOCK = 2**21, 32

# Experts that all do no better than guessing count as having this much skill, and vote equally.
_LEAST_SKILL = 0.01

# Scores are multiplied by a factor before the softmax. A log-normal prior around this usual one
# decides where the left-out scores cannot, as when none is wrong or all classes are of one.
_USUAL_SHARPNESS = 10.0


class Panel(Saved):
    """Fitted experts, with a weight for each.

    Attributes
    ----------
    channels
        The numbers of the channels that the experts read.
    errors
        Each expert's leave-one-out squared error.
    weights
        Each expert's share of the vote.
    sharpness
        The factor that turns the weighted scores into log odds.
    """

    def fit(
        self, curves: Curves, training: Training, rng: np.random.Generator, workers: Workers
    ) -> tuple[Array, Array]:
        """Fit, and return the places of the curves that were left out, with their ``misses``."""
        self.grid = EvenGrid(curves.grid.axes[0])
        # A copy of the generator gives the seed, so the filters do not depend on the search.
        seed = int(copy.deepcopy(rng).integers(2**32))
        with one_blas_thread():
            self.channels = useful_channels(curves, training, self.grid, seed, workers)
        self.experts = experts_for(curves.n_points, has_pairs=training.counts.max() > 1)
        with one_blas_thread() if len(training.rows) <= _SAMPLE_CURVES else nullcontext():
            places, left_out = self._fit_experts(curves.values, training, rng, workers)
        checked = training.targets(places)
        self.errors = np.array([checked.error(scores) for scores in left_out])
        trust = _skills(self.errors, checked) ** 2
        self.weights = trust / trust.sum()
        self.sharpness = _sharpness(np.tensordot(self.weights, left_out, axes=1), checked)
        return places, self.misses(np.stack(left_out, axis=1))

    def votes(self, values: Array, workers: Workers) -> Array:
        """Each expert's part of the log odds, as (curves, experts, classes)."""
        return self.weigh(np.concatenate(list(self.features(values, workers, self.scores))))

    def weigh(self, scores: Array) -> Array:
        """Turn ``scores`` into votes."""
        return scores * (self.sharpness * self.weights[:, None])

    def scores(self, features: list[Array]) -> Array:
        """What the experts make of their features, as (curves, experts, classes)."""
        return np.stack(
            [e.scores(own) for e, own in zip(self.experts, features, strict=True)], axis=1
        )

    def misses(self, scores: Array) -> Array:
        """How far the ``scores`` lie from a sure vote for each class, as (curves, classes)."""
        squares = (scores**2).sum(axis=2, keepdims=True) - 2 * scores + 1
        return np.sqrt((self.weights[:, None] * squares).sum(axis=1).clip(0))

    def standard(self, values: Array) -> Array:
        """The chosen channels without their units, as (curves, channels, points)."""
        return self.units(values[:, :, self.channels])

    def features(
        self,
        values: Array,
        workers: Workers,
        then: Callable[[list[Array]], Any] = list,
        rows: Array | None = None,
    ) -> Iterator[Any]:
        """Every expert's features of these rows, block by block, each passed through ``then``."""

        def measure(block: Array) -> Any:
            batch = Batch(self.standard(values[block]), self.grid)
            return then([expert.features(batch) for expert in self.experts])

        rows = np.arange(len(values)) if rows is None else rows
        return workers.stream(measure, self._blocks(values, rows, _BLOCK_CURVES))

    def _fit_experts(
        self, values: Array, training: Training, rng: np.random.Generator, workers: Workers
    ) -> tuple[Array, list[Array]]:
        def measure(places: Array) -> Iterator[list[Array]]:
            return self.features(values, workers, rows=training.rows[places])

        is_large = len(training.rows) > _LANDMARKS
        checked = training.whole_groups(_CHECKED) if is_large else np.arange(0)
        order = np.r_[np.setdiff1d(np.arange(len(training.rows)), checked), checked]
        landmarks = training.classes_in_turn(order)[:_LANDMARKS]
        first = self._blocks(values, landmarks, _SAMPLE_CURVES)[0]
        features = joined(
            [
                self._learn_features(values[training.rows[first]], rng),
                *measure(landmarks[len(first) :]),
            ]
        )
        quiet = Workers(workers.n_jobs)
        if is_large:
            return checked, fit_by_landmarks(
                self.experts, features, landmarks, checked, training, measure, quiet
            )
        return landmarks, fit_exactly(self.experts, features, training.targets(landmarks), quiet)

    def _learn_features(self, sample: Array, rng: np.random.Generator) -> list[Array]:
        self.units = Units(sample[:, :, self.channels])
        batch = Batch(self.standard(sample), self.grid)
        return [expert.learn_features(batch, rng) for expert in self.experts]

    def _blocks(self, values: Array, rows: Array, most: int) -> list[Array]:
        step = block_length(values.shape[1] * len(self.channels), most)
        return [rows[start : start + step] for start in range(0, len(rows), step)]


def block_length(n_readings: int, most: int = _BLOCK_CURVES) -> int:
    """How many curves with this many readings are measured at a time."""
    return min(most, max(_BLOCK_VALUES // n_readings, _LEAST_BLOCK))


def joined(blocks: Iterable[Sequence[Array]]) -> list[Array]:
    """Join blocks of curves that each have several arrays, such as every expert's features."""
    return [np.concatenate(parts) for parts in zip(*blocks, strict=True)]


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

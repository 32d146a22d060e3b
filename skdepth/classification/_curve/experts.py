"""The experts: what each measures of a curve, and how it compares two curves.

Where features are many they are rounded to bytes, which multiply exactly and several times as fast
as floats, and take an eighth of the memory.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..._core.parallel import Workers
from ..._core.typing import Array
from ..._kernels.distances import squared_distances, to_tiles
from ..._kernels.products import project
from ..._kernels.quantiles import count_cuts_below
from ..._kernels.small_integers import BYTES_A_STEP, byte_products, byte_squares, padded
from ..._saved import Saved
from ..._stats.patterns import LevelShares, WordShares
from ..._stats.ridge import product
from ..._stats.standard_form import ROUNDING, EvenGrid, average_down
from .._views import interval_quantiles, scale_views

# Standardised features are clipped here, so that no single one can decide a prediction.
_MOST_DEVIATIONS = 8

# The largest feature that a byte holds.
_BYTE = 127

# Bytes are turned into floats this many at a time, which take 8 MB.
_CONVERTED = 2**20

# Ranks are rounded to 16 steps, whose error is small beside the differences between curves.
_RANK_CUTS = 15

# Differences up to this lag are detail. They carry the narrow peaks of clean spectra and only
# noise in others, so they have an expert of their own, which is weighed down where it fails.
_DETAIL_LAG = 2

# Distances between curves are taken on at most this many points, as finer detail hardly moves them.
_DISTANCE_POINTS = 256

# The mean squared distance of two curves is about this many times the median one from the centre.
_SPREADS = 3


@dataclass
class Batch:
    """Some curves from ``Units``, with the forms of them that several experts share."""

    curves: Array
    grid: EvenGrid

    @cached_property
    def even(self) -> Array:
        return self.grid(self.curves)

    @cached_property
    def views(self) -> list[tuple[int, Array]]:
        return list(scale_views(self.curves))


class Expert(Saved):
    """A linear model of some features. ``_stats.ridge`` finds its coefficients."""

    name: str

    def learn_features(self, sample: Batch, rng: np.random.Generator) -> Array:
        """Fit levels and scales to a sample, without its labels, and return its features."""
        raise NotImplementedError

    def features(self, batch: Batch) -> Array:
        raise NotImplementedError

    def kernel(self, features: Array, landmarks: Array, workers: Workers) -> Array:
        if features.dtype == np.int8:
            return byte_products(features, landmarks, workers)
        return product(features, landmarks.T)

    def basis(self, landmarks: Array) -> Array:
        """The features that a large sample is compared with, given those of some of its curves."""
        return landmarks

    def keep(self, landmarks: Array, coefficients: Array, intercept: Array) -> None:
        """Store the model whose scores are ``kernel @ coefficients + intercept``."""
        parts = np.array_split(landmarks, landmarks.size // _CONVERTED + 1, axis=1)
        self.coefficients = np.hstack(
            [product(coefficients.T, part.astype(float)) for part in parts]
        )
        self.intercept = intercept

    def scores(self, features: Array) -> Array:
        return self.intercept + project(np.ascontiguousarray(features), self.coefficients)


class PatternExpert(Expert):
    """How often each pattern occurs, wherever it does."""

    name = "patterns"

    def learn_features(self, sample: Batch, rng: np.random.Generator) -> Array:
        self.shares = LevelShares(sample.even, rng)
        shares = self.shares(sample.even)
        self.mean = shares.mean(axis=0)
        spread = np.where(np.ptp(shares, axis=0) > 0, shares.std(axis=0), np.inf)
        self.gain = _BYTE / _MOST_DEVIATIONS / spread
        return self._bytes(shares)

    def features(self, batch: Batch) -> Array:
        return self._bytes(self.shares(batch.even))

    def _bytes(self, shares: Array) -> Array:
        shares -= self.mean
        shares *= self.gain
        return np.rint(shares.clip(-_BYTE, _BYTE, out=shares), out=shares).astype(np.int8)


class WordExpert(Expert):
    """Which patterns occur together. The root of a share evens out the noise of counts."""

    name = "words"

    def learn_features(self, sample: Batch, rng: np.random.Generator) -> Array:
        self.shares = WordShares(sample.even, rng)
        occurs = np.arange(sample.even.shape[2] + 1).clip(0, 1).astype(np.int8)
        found = self.shares(sample.even, np.arange(self.shares.size), occurs)
        self.seen = np.flatnonzero(found.any(axis=0))
        return self.features(sample)

    def features(self, batch: Batch) -> Array:
        n_points = batch.even.shape[2]
        shares = np.multiply(np.arange(n_points + 1), 1 / n_points, dtype=np.float32)
        roots = np.rint(_BYTE * np.sqrt(shares)).astype(np.int8)
        return self.shares(batch.even, self.seen, roots)


class KernelExpert(Expert):
    """An expert whose kernel is not linear, and which therefore keeps the training features."""

    def kernel(self, features: Array, landmarks: Array, workers: Workers) -> Array:
        arranged = self.arrange(landmarks)
        return workers.rows(
            lambda rows: self._kernel(features[rows], arranged),
            len(features),
            cost=landmarks.nbytes / BYTES_A_STEP,
            size=len(landmarks),
        )

    def keep(self, landmarks: Array, coefficients: Array, intercept: Array) -> None:
        self.landmarks = self.arrange(landmarks)
        self.coefficients, self.intercept = coefficients.T.copy(), intercept

    def scores(self, features: Array) -> Array:
        return super().scores(self._kernel(features, self.landmarks))

    @staticmethod
    def arrange(landmarks: Array) -> Any:
        """The landmarks in the form that ``_kernel`` reads fastest."""
        raise NotImplementedError

    def _kernel(self, features: Array, landmarks: Any) -> Array:
        raise NotImplementedError


class IntervalExpert(KernelExpert):
    """How a curve's quantiles in stretches of the grid rank among those of the training curves."""

    name = "intervals"

    def learn_features(self, sample: Batch, rng: np.random.Generator) -> Array:
        quantiles = self._quantiles(sample)
        ordered = np.sort(quantiles, axis=0)
        places = np.arange(1, _RANK_CUTS + 1) * (len(ordered) - 1) // (_RANK_CUTS + 1)
        middles = (ordered[places] + ordered[places + 1]) / 2
        # A cut is raised beyond the rounding of either precision, so that no tie sits on it.
        self.cuts = middles + (ROUNDING + 8 * np.spacing(np.abs(middles)))
        self.n_own = sum(part.shape[1] for part in interval_quantiles(sample.views[0][1]))
        ranks = self._ranks(quantiles)
        # The kernel falls to 1/e at the mean squared distance between two training curves.
        self.bandwidth = max(2 * float(ranks.var(axis=0).sum()), 1.0)
        return ranks

    def features(self, batch: Batch) -> Array:
        return self._ranks(self._quantiles(batch))

    @staticmethod
    def arrange(landmarks: Array) -> tuple[Array, Array]:
        return padded(landmarks), byte_squares(landmarks)

    def _kernel(self, features: Array, landmarks: tuple[Array, Array]) -> Array:
        exponent = _byte_distances(features, *landmarks)
        exponent /= -self.bandwidth
        return np.exp(exponent, out=exponent)

    def _quantiles(self, batch: Batch) -> Array:
        return np.hstack([part for _, view in batch.views for part in interval_quantiles(view)])

    def _ranks(self, quantiles: Array) -> Array:
        ranks = np.zeros(quantiles.shape, np.int8)
        count_cuts_below(quantiles, self.cuts, ranks)
        # The curve's own ranks count double, as all other views and the filters miss its level.
        ranks[:, : self.n_own] *= 2
        return padded(ranks)


class PointwiseExpert(Expert):
    """The readings and their broad slopes, point by point, as in a calibration of spectra."""

    name = "pointwise"

    def learn_features(self, sample: Batch, rng: np.random.Generator) -> Array:
        views = self._views(sample)
        values = np.hstack(views)
        self.mean, spread = values.mean(axis=0), values.std(axis=0)
        self.spread = np.where(spread > ROUNDING, spread, np.inf)
        # Each view counts the same, however many points it has.
        self.gain = np.concatenate([np.full(v.shape[1], v.shape[1] ** -0.5) for v in views])
        return self.features(sample)

    def features(self, batch: Batch) -> Array:
        values = np.hstack(self._views(batch))
        values -= self.mean
        values /= self.spread
        values.clip(-_MOST_DEVIATIONS, _MOST_DEVIATIONS, out=values)
        values *= self.gain
        return values

    def basis(self, landmarks: Array) -> Array:
        """Fewer features than landmarks are spanned by 0 and their axes, at the same spread."""
        n, width = landmarks.shape
        if width + 1 >= n:
            return landmarks
        return np.eye(width + 1, width) * np.sqrt(landmarks.var(axis=0).sum())

    def _views(self, batch: Batch) -> list[Array]:
        return [view.reshape(len(view), -1) for lag, view in batch.views if self._reads(lag)]

    def _reads(self, lag: int) -> bool:
        return lag == 0 or lag > _DETAIL_LAG


class DetailExpert(PointwiseExpert):
    """The slopes and bends between near points, point by point."""

    name = "detail"

    def _reads(self, lag: int) -> bool:
        return 0 < lag <= _DETAIL_LAG


class DistanceExpert(KernelExpert):
    """How near a curve lies to each training curve, in the curves' own proportions.

    The others standardise their features, so a plain difference in level is to them one of many.
    """

    name = "distance"

    def learn_features(self, sample: Batch, rng: np.random.Generator) -> Array:
        features = self.features(sample)
        # The median is taken so that one absurd curve does not make all the others look alike.
        squares = ((features - np.median(features, axis=0)) ** 2).sum(axis=1)
        usual = squares[squares > ROUNDING**2 * features.shape[1]]
        self.bandwidth = _SPREADS * float(np.median(usual)) if len(usual) else 1.0
        return features

    def features(self, batch: Batch) -> Array:
        return average_down(batch.even, _DISTANCE_POINTS).reshape(len(batch.curves), -1).copy()

    @staticmethod
    def arrange(landmarks: Array) -> tuple[Array, int]:
        return to_tiles(landmarks), len(landmarks)

    def _kernel(self, features: Array, landmarks: tuple[Array, int]) -> Array:
        tiles, n_landmarks = landmarks
        exponent = squared_distances(features, tiles)[:, :n_landmarks] / -self.bandwidth
        return np.exp(exponent, out=exponent)


def experts_for(n_points: int, has_pairs: bool) -> list[Expert]:
    """The experts that can work on a grid of this size.

    Unless some class ``has_pairs`` of curves, no expert can be checked. The two that divide by the
    spread at each point are then left out, as they take each curve's noise for its class.
    """
    filters = [PatternExpert(), WordExpert()] if n_points > 1 else []
    pointwise = [PointwiseExpert(), DetailExpert()][: min(n_points, 2)] if has_pairs else []
    return [*filters, IntervalExpert(), DistanceExpert(), *pointwise]


def distances_to(others: Array) -> Callable[[Array], Array]:
    """A function that gives the squared distances from one expert's features to these."""
    if others.dtype == np.int8:
        return partial(_byte_distances, others=padded(others), squares=byte_squares(others))
    tiles = to_tiles(others)
    return lambda features: squared_distances(features, tiles)[:, : len(others)]


def _byte_distances(features: Array, others: Array, squares: Array) -> Array:
    distances = byte_products(features, others, Workers())
    distances *= -2
    distances += byte_squares(features)[:, None]
    distances += squares
    return distances

"""The curve to expect next, as a weighted mean of the curves before it.

This is a Gaussian process over the stream, which all points of the grid share. Curves are alike if
they are near in time, of one kind, or taken at similar covariates. How much each of these counts
is learned from the stream by maximum likelihood, so a battery gets a short memory and a daily load
a long one. A curve far from what was expected gets little weight.
"""

import copy
from dataclasses import replace
from typing import Self

import numpy as np
from scipy.linalg import blas, cholesky, lapack, solve_triangular

from .._core.parallel import Workers
from .._core.typing import Array
from .._input.curves import Curves
from .._saved import Saved
from .._stats.spread import MAD_TO_SD, median_and_mad, settle
from .._stats.standard_form import average_down
from ..outliers._screen.core import ORDINARY
from ._rows import Conditions, Outcomes

# The normal may wander over a few curves, over a few dozen and over many hundreds.
_MEMORIES = np.array([2.0, 16.0, 512.0])
# The variance of each way of being alike stays within these multiples of a curve's own. The least
# lets the forecast follow a drift that the history did not show.
_LEAST_SHARE, _MOST_SHARE = 0.03, 1e8
# The shares change little after this many rounds, each of which inverts a matrix.
_ROUNDS = 8
# A residual of up to this many times the usual size counts in full.
_BELIEVED = 1.5
# Sizes are taken on an outline of about this many means, and whitened with this ridge.
_OUTLINE, _RIDGE = 48, 0.01
# A covariate counts for at most this many deviations, since a code such as -9999 is no reading.
_WILD = 10
# Deviations are clipped at this many spreads, so that their squares stay finite.
_FARTHEST = 1e9


class Forecast(Saved):
    """Fitted to curves without gaps, of which the share ``missing`` was filled in.

    Attributes
    ----------
    centre
        The pointwise median of those curves, as (points, channels).
    conditions
        Those of all the curves that it has learned from.
    trusted
        Which of the fitted curves count in full.
    """

    def __init__(
        self, curves: Curves, conditions: Conditions, missing: Array, tolerance: Array
    ) -> None:
        centre, mad = median_and_mad(curves, Workers())
        scale, pinned = settle(MAD_TO_SD * mad, centre, curves)
        self.centre, self.unit = centre.T.copy(), np.maximum(scale.mean(axis=1), tolerance)
        self.pinned, self.settings = pinned.T, curves.values[:, pinned.T]
        self.conditions, self.standard = conditions, _standard_of(conditions.numbers)
        deviations = self._in_units(curves.values - self.centre)
        covariance, doubts = self._weigh(self._outline(deviations), missing)
        factor = cholesky(covariance + np.diag(doubts), lower=True)
        # With the rows of the Cholesky factor end to end, one more curve only appends to it.
        self.factor = factor[np.tri(len(factor), dtype=bool)]
        self.surprises = solve_triangular(factor, deviations.reshape(len(curves), -1), lower=True)
        self.variances = (np.diag(covariance) - (np.tril(factor, -1) ** 2).sum(axis=1)).clip(1)
        self.usual_variance = np.median(self.variances)

    def hindsight(self, values: Array) -> Outcomes:
        """The fitted curves, each beside its forecast from those before it."""
        weights = np.zeros((len(values), len(values)))
        weights[np.tri(len(values), dtype=bool)] = self.factor
        expected = self._curves(np.tril(weights, -1))
        return Outcomes(values, expected, np.sqrt(self.variances / self.usual_variance))

    def expect(self, conditions: Conditions) -> tuple[Array, Array]:
        """The next curve under each of the conditions, and its error as in ``Outcomes``."""
        forecasts = [self._weights(conditions[k : k + 1]) for k in range(len(conditions))]
        expected = np.concatenate([self._curves(weights[None]) for weights, _ in forecasts])
        return expected, np.sqrt([variance / self.usual_variance for _, variance in forecasts])

    def learn(self, conditions: Conditions, outcome: Outcomes) -> Self:
        """The forecast after one more curve. This one stays as it is."""
        (weights, variance), residual = self._weights(conditions), outcome.residuals
        size = np.linalg.norm(self.whiten(residual), axis=1) / np.sqrt(variance)
        pivot = np.sqrt(variance * _distrust(size, outcome.missing))
        later = copy.copy(self)
        later.conditions = Conditions.join([self.conditions, conditions])
        later.factor = np.concatenate([self.factor, weights, pivot])
        surprise = self._in_units(residual).reshape(1, -1) / pivot
        later.surprises = np.concatenate([self.surprises, surprise])
        return later

    def as_of_its_end(self, conditions: Conditions) -> Conditions:
        """The same conditions, for the curve that follows the last one learned."""
        return replace(conditions, places=np.full(len(conditions), self.conditions.places[-1] + 1))

    def step_of(self, rows: Array) -> Array:
        """What these learned curves have in common that the others do not, by least squares."""
        marks = np.isin(np.arange(len(self.conditions)), rows).astype(float)
        weights = blas.dtpsv(len(marks), self.factor, marks, trans=1)
        return self.unit * (weights @ self.surprises / (weights @ weights)).reshape(
            self.centre.shape
        )

    @property
    def main_kinds(self) -> Array:
        """Each learned curve's code in the category that matters most, such as the weekend."""
        kinds, n_numbers = self.conditions.kinds, self.conditions.numbers.shape[1]
        if not kinds.size:
            return np.zeros(len(kinds), int)
        lasting = self.shares[len(_MEMORIES) :][: 2 * (1 + kinds.shape[1] + n_numbers)]
        return kinds[:, lasting.reshape(2, -1).sum(axis=0)[1 : 1 + kinds.shape[1]].argmax()]

    def is_odd(self, residual: Array) -> bool:
        return bool(np.linalg.norm(self.whiten(residual[None])) > _BELIEVED)

    def whiten(self, residuals: Array) -> Array:
        """The outline of each residual, on axes where a usual one has a length of about 1."""
        return self._outline(self._in_units(residuals)) @ self.whitener

    def _weights(self, conditions: Conditions) -> tuple[Array, float]:
        """For one curve, the weight of each earlier curve's surprise, and the variance left."""
        ways = self._likenesses(conditions, Conditions.join([self.conditions, conditions]))
        covariances = self.shares @ ways[:, 0]
        weights = blas.dtpsv(len(self.conditions), self.factor, covariances[:-1], trans=1)
        return weights, 1 + max(covariances[-1] - weights @ weights, 0)

    def _likenesses(self, these: Conditions, those: Conditions) -> Array:
        """Each way of being alike as a covariance, in an array of shape (ways, these, those).

        Each effect of a kind or a number comes twice: as a fixed one, and as one that wanders with
        the longest memory. The last ways let a number act differently on each kind.
        """
        ages = np.abs(these.places[:, None] - those.places) / _MEMORIES[:, None, None]
        near = np.exp(-ages)
        trend = (1 + ages[-1:]) * near[-1:]  # Matérn's smooth covariance, which carries a slope on
        same = these.kinds.T[:, :, None] == those.kinds.T[:, None]
        mean, spread = self.standard
        x, y = (((side.numbers - mean) / spread).clip(-_WILD, _WILD).T for side in (these, those))
        similar = np.exp(-0.5 * (x[:, :, None] - y[:, None]) ** 2)
        linear = x[:, :, None] * y[:, None]
        lasting = np.concatenate([np.ones_like(near[:1]), same, similar])
        by_kind = similar * same.all(axis=0)
        return np.concatenate([near[:-1], trend, lasting * near[-1], lasting, linear, by_kind])

    def _weigh(self, outlines: Array, missing: Array) -> tuple[Array, Array]:
        """Learn the shares. Returns the covariance of the curves, and the variance to add to each.

        Each round scales a share by the ratio of the two terms in the likelihood's slope, and
        doubts each curve anew by its distance from what all the other curves expect of it.
        """
        ways, own = self._likenesses(self.conditions, self.conditions), np.eye(len(outlines))
        self.shares, sizes = np.ones(len(ways)), np.linalg.norm(outlines, axis=1)
        doubts = (sizes / (10 * np.median(sizes) + 1e-3)) ** 2  # absurd curves never count
        for _ in range(_ROUNDS):
            factor = cholesky(np.tensordot(self.shares, ways, 1) + own * (1 + doubts), lower=True)
            self.whitener = _whitener(solve_triangular(factor, outlines, lower=True))
            inverse = _inverse(factor)
            pulls, precisions = inverse @ outlines, np.diag(inverse)
            variances = (1 / precisions - doubts).clip(1)
            residuals = pulls / (precisions * np.sqrt(variances))[:, None]
            white = pulls @ self.whitener
            if noise := (white**2).sum() / precisions.sum():
                gains = np.tensordot(ways, white @ white.T) / np.tensordot(ways, inverse).clip(1e-9)
                self.shares = (self.shares * gains / noise).clip(_LEAST_SHARE, _MOST_SHARE)
            sizes = np.linalg.norm(residuals @ self.whitener, axis=1)
            doubts = variances * (_distrust(sizes, missing) - 1)
        self.trusted = sizes <= _BELIEVED
        return np.tensordot(self.shares, ways, 1) + own, doubts

    def _in_units(self, deviations: Array) -> Array:
        with np.errstate(over="ignore"):
            return (deviations / self.unit).clip(-_FARTHEST, _FARTHEST)

    def _outline(self, deviations: Array) -> Array:
        most = max(_OUTLINE // len(self.unit), 4)
        return average_down(deviations.transpose(0, 2, 1), most).reshape(len(deviations), -1)

    def _curves(self, weights: Array) -> Array:
        """The expected curves. Where most readings agree, as at a set point, one of them is due."""
        deviations = (weights @ self.surprises).reshape(-1, *self.centre.shape)
        curves = self.centre + self.unit * deviations
        for curve in curves if self.settings.size else ():
            nearest = np.abs(self.settings - curve[self.pinned]).argmin(axis=0)
            curve[self.pinned] = self.settings[nearest, np.arange(len(nearest))]
        return curves


def _standard_of(numbers: Array) -> tuple[Array, Array]:
    """Each covariate's mean and deviation, without its wild values."""
    low, high = np.quantile(numbers, [0.1, 0.9], axis=0)
    tame = (np.abs(numbers - low) <= _WILD * (high - low)) | (low == high)
    spread = numbers.std(axis=0, where=tame)
    return numbers.mean(axis=0, where=tame), np.where(spread > 0, spread, np.inf)


def _distrust(sizes: Array, missing: Array) -> Array:
    """How many times its forecast's variance a curve is given, for its size and its gaps."""
    return (np.maximum(sizes / _BELIEVED, 1) / (1 - missing)) ** 2


def _whitener(residuals: Array) -> Array:
    """A matrix that whitens the ordinary residuals, and gives the median one a length of 1."""
    whitener = np.eye(residuals.shape[1])
    for _ in range(2):
        sizes = np.linalg.norm(residuals @ whitener, axis=1)
        core = residuals[sizes <= np.quantile(sizes, ORDINARY) * (1 + 1e-6)]
        covariance = core.T @ core / len(core)
        covariance += (_RIDGE * np.trace(covariance) + 1e-12) * np.eye(len(covariance))
        whitener = np.linalg.inv(np.linalg.cholesky(covariance)).T
    return whitener / max(np.median(np.linalg.norm(residuals @ whitener, axis=1)), 1e-3)


def _inverse(factor: Array) -> Array:
    """The inverse of the matrix that has this Cholesky factor."""
    half = lapack.dpotri(factor, lower=True)[0]
    return half + np.tril(half, -1).T

"""Judge effects by Welch's statistic and flipped signs, which allows for unequal spreads.

Flips only approximate the null distribution, and too roughly to rank each point on its own. So
a flip is as extreme as its largest t anywhere, and the band is a multiple of the standard error.
"""

import numpy as np

from .._core.parallel import Workers
from .._core.typing import Array, Seed
from ._design import ROUNDING, Design, basis_of
from ._measures import Verdict, rank_largest
from ._shuffles import draws_of

# A sample shows less skewness than its population has, and the least when it lacks the long tail,
# which is just when it misleads. That bias falls as 1 / n, so the skewness of n subjects is raised
# by the share _SUBJECTS_TO_SEE_HALF / n. With less, small lognormal studies reject too often.
_SUBJECTS_TO_SEE_HALF = 16


def flip_signs(
    design: Design,
    weights: Array,
    residuals: Array,
    point_weights: Array,
    alpha: float,
    most: int,
    seed: Seed,
) -> tuple[Verdict, bool]:
    """The verdict on the effects ``weights @ residuals``, and whether every flip was taken.

    All rows of a subject are flipped together. The first subject never is, since t is two-sided.
    """
    n = int(design.subjects[-1]) + 1
    exact = 2 ** (n - 1) <= most
    if exact:
        flips = 2 * np.arange(1, 2 ** (n - 1))[:, None] >> np.arange(n) & 1
    else:
        flips = draws_of(seed).integers(0, 2, (most, n), np.int8)
    welch = _Welch(design, weights, residuals)

    def largest(some: slice) -> Array:
        effects, errors = welch.effects_and_errors(1.0 - 2 * flips[some])
        return np.abs(effects / errors).max(axis=(1, 2))

    size = welch.products.size // n
    others = Workers().rows(largest, len(flips), cost=n * size / 4, size=max(n, size))
    (effects,), (errors,) = welch.effects_and_errors(np.ones((1, n)))
    t, lean = effects / errors, welch.skewness(point_weights)
    # A sample that lacks a skewed population's long tail has both its mean and its variance off.
    # On that side, t is therefore judged by the variance that it would have at the null mean.
    sizes = np.abs(t) / np.sqrt(1 + (-lean * t).clip(0))
    statistic, pvalues, limit = rank_largest(np.r_[sizes.max(), others], alpha)
    sides = np.array([-1, 1])[:, None, None]
    extra = (-lean * sides).clip(0) * limit**2 / 2
    band = sides * errors * (extra + np.hypot(extra, limit))
    return Verdict(statistic, pvalues, band, sizes > limit), exact


class _Welch:
    """Effects and their standard errors, which come from each subject's share of the misfit.

    For two groups of independent curves these are Welch's. A subject's share is ``own`` minus
    ``fitted`` times the model's coefficients, so its square expands into products of matrices.
    """

    def __init__(self, design: Design, weights: Array, residuals: Array) -> None:
        starts = np.flatnonzero(np.diff(design.subjects, prepend=-1))
        weights = weights - weights.mean(axis=1, keepdims=True)  # a common level is no effect
        lengths = np.linalg.norm(weights, axis=1, keepdims=True)
        basis = np.hstack([basis_of((weights / lengths).T), design.nuisance])
        if design.name != "paired":  # whose subjects have a mean of 0, flipped or not
            basis = np.column_stack([basis, np.full(len(basis), len(basis) ** -0.5)])
        # The fit is drawn towards each row, and so shrinks its misfit.
        shares = weights.T / np.sqrt((1 - (basis**2).sum(axis=1, keepdims=True)).clip(ROUNDING))

        def by_subject(left: Array, right: Array) -> Array:
            return np.add.reduceat(left[:, :, None] * right[:, None], starts)

        own, fitted = by_subject(shares, residuals), by_subject(shares, basis)
        self.loadings = by_subject(basis, residuals)
        self.to_effects = weights @ basis
        self.squares = (own**2).sum(axis=0)
        self.products = 2 * fitted[:, :, :, None] * own[:, :, None]
        self.gram = np.einsum("sea,seb->eab", fitted, fitted)
        self.misfits = own - fitted @ self.loadings.sum(axis=0)

    def effects_and_errors(self, signs: Array) -> tuple[Array, Array]:
        """Each is (flips, effects, columns)."""
        coefficients = np.tensordot(signs, self.loadings, 1)
        terms = self.gram @ coefficients[:, None] - np.tensordot(signs, self.products, 1)
        variances = self.squares + np.einsum("feac,fac->fec", terms, coefficients)
        least = ROUNDING * (self.squares + ROUNDING**4)
        return self.to_effects @ coefficients, np.sqrt(np.maximum(variances, least))

    def skewness(self, point_weights: Array) -> Array:
        """Of each effect, with what the sample does not show, (effects, columns).

        It is the mean over the points of each channel at which the effect has any variance.
        """
        variances = (self.misfits**2).sum(axis=0) + ROUNDING * (self.squares + ROUNDING**4)
        parts = self.misfits / np.sqrt(variances)
        parts = parts.reshape(*parts.shape[:2], len(point_weights), -1)
        shares, cubes = point_weights @ parts**2, point_weights @ (parts**3).sum(axis=0)
        whole = shares.sum(axis=0) + ROUNDING
        # This is 1 / n, where n counts the subjects that the variance really rests on.
        concentration = ((shares / whole) ** 2).sum(axis=0)
        skewness = cubes / whole * (1 + _SUBJECTS_TO_SEE_HALF * concentration)
        return np.tile(skewness, len(point_weights))

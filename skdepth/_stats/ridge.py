"""Weighted kernel ridge regression on one-hot labels, with leave-one-out scores in closed form.

The intercept is free. Kernels are centred and scaled to a mean diagonal of 1, so that a ridge
means the same to every expert.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, cho_solve, cholesky, lapack

from .._core.typing import Array
from .._input.classes import rows_by_class

# Ridges are powers of ten, as the error is flat near its minimum. The search starts at 0.1, and
# takes about four factorisations, which is faster than finding the eigenvectors.
_FIRST_POWER, _POWERS = -1, range(-5, 3)

# The search goes on only while the error falls by a thousandth, so rounding cannot steer it.
_GAIN = 0.999

# A ridge is a ratio of noise to signal, which more curves change little. It is therefore sought on
# at most this many, and the kernel of a larger sample is factorised once.
SEARCHED = 700

# The evidence for a kernel is averaged over these ridges, from clean data to a faint signal.
_LIKELY_RIDGES = (0.001, 0.01, 0.1, 1, 10)

# This share of the trace is added to the normal equations' diagonal to outweigh their rounding.
_JITTER = 1e-13


@dataclass
class Targets:
    """The ``one_hot`` classes and ``weights`` of some curves, and their ``votes``.

    A vote is a curve's weight in the leave-one-out error. The only curve of a class has none,
    because no model could predict it once it is left out. Curves that share a number in
    ``groups``, if there are any, are left out together.
    """

    one_hot: Array
    weights: Array
    votes: Array
    groups: Array | None = None

    def first(self, n: int) -> "Targets":
        groups = None if self.groups is None else self.groups[:n]
        return Targets(self.one_hot[:n], self.weights[:n], self.votes[:n], groups)

    def replicates(self) -> list[Array]:
        """The rows of each group that has several curves, but not all."""
        if self.groups is None:
            return []
        return [rows for rows in rows_by_class(self.groups) if 1 < len(rows) < len(self.groups)]

    def error(self, scores: Array) -> float:
        """The mean squared error. It is the same for all scores if no curve has a vote."""
        squares = self.votes @ ((scores - self.one_hot) ** 2).sum(axis=1)
        return float((squares + 1e-12) / (self.votes.sum() + 1e-12))


@dataclass
class Solution:
    """Scores are ``kernel @ coefficients + intercept``; ``left_out`` has the leave-one-out ones.

    ``unexplained`` is the share of a curve's kernel that the other curves do not account for.
    """

    ridge: float
    coefficients: Array
    intercept: Array
    left_out: Array
    unexplained: float = 0.0


def solve_exactly(kernel: Array, labels: Targets) -> Solution:
    """Fit the curves whose square ``kernel`` this is, and overwrite it."""
    if len(kernel) <= SEARCHED:
        return _search(_solver(kernel, labels), labels)[0]
    ridge = best_ridge(kernel, labels)
    return _solver(kernel, labels)(ridge)


def best_ridge(kernel: Array, labels: Targets, beyond: float = 0.0) -> float:
    """The ridge for a large sample, from the square kernel of its first curves.

    It lies between the powers of ten, since the whole sample may favour either neighbour. If a
    share of that sample lies ``beyond`` its landmarks, what they cannot explain counts as noise.
    """
    labels = labels.first(SEARCHED)
    best, errors = _search(_solver(kernel[:SEARCHED, :SEARCHED].copy(), labels), labels)
    power = round(np.log10(best.ridge))
    below, at, above = (errors.get(power + step, np.nan) for step in (-1, 0, 1))
    bend = below - 2 * at + above
    shift = np.clip((below - above) / (2 * bend), -0.5, 0.5) if bend > (1 - _GAIN) * at else 0
    return float(best.ridge * 10.0**shift + beyond * max(best.unexplained, 0))


def log_bayes_factor(kernel: Array, codes: Array) -> float:
    """The log likelihood of the classes by this kernel, less that by noise alone.

    Each contrast between the classes is taken for a Gaussian process of unknown size. If the kernel
    says nothing, the factor exceeds k about once in k times at most. The kernel is overwritten.
    """
    _standardise(kernel)
    one_hot, factors = codes[:, None] == np.unique(codes)[1:], []
    contrasts = np.linalg.qr(one_hot - one_hot.mean(axis=0))[0]
    for ridge in _LIKELY_RIDGES:
        factor = _factor(kernel / ridge, 1.0)
        whitened = blas.dtrsm(1.0, factor, contrasts, lower=True)
        fit = (len(codes) - 1) / 2 * np.log((whitened**2).sum() / contrasts.shape[1])
        factors.append(-contrasts.shape[1] * (fit + np.log(factor.diagonal()).sum()))
    return float(np.logaddexp.reduce(factors) - np.log(len(factors)))


class LandmarkRidge:
    """Fits any number of curves, block by block, with the kernels of some landmarks (Nyström).

    ``moments`` is the lower triangle of the normal equations' matrix, in LAPACK's packed form.
    """

    def __init__(self, kernel: Array, ridge: float, n_classes: int) -> None:
        """Begin with the landmarks' own square ``kernel``, and overwrite it."""
        self.means, self.scale = _standardise(kernel)
        self.ridge, self.moments = ridge, ridge * lapack.dtrttf(kernel.T, uplo="L")[0]
        self.cross, self.totals = np.zeros((len(kernel), n_classes)), np.zeros(n_classes)

    def add(self, kernel: Array, labels: Targets) -> None:
        """Take in a block of curves by their kernel with the landmarks, and overwrite it."""
        roots = np.sqrt(labels.weights)[:, None]
        rows = self._centre(kernel)
        rows *= roots
        lapack.dsfrk(*rows.T.shape, 1.0, rows.T, 1.0, self.moments, uplo="L", overwrite_c=True)
        self.cross += product(rows.T, roots * labels.one_hot)
        self.totals += labels.weights @ labels.one_hot

    def solve(self, check: Array, labels: Targets) -> Solution:
        """Solve, given the kernel of some added curves to leave out, and overwrite it."""
        total = self.totals.sum()
        mean, prior = self.cross.sum(axis=1) / total, self.totals / total
        matrix = lapack.dtfttr(len(mean), self.moments, uplo="L")[0]
        jitter = _JITTER * max(np.trace(matrix), 1.0)
        blas.dsyr(-total, mean, a=matrix, lower=True, overwrite_a=True)
        factor = _factor(matrix.T, jitter)
        cross = self.cross - np.outer(mean, self.totals)
        dual = cho_solve((factor, True), cross, check_finite=False)
        dual -= dual.mean(axis=0)

        rows = self._centre(check)
        rows -= mean
        misses = labels.one_hot - prior - product(rows, dual)
        whitened = blas.dtrsm(1.0, factor, rows.T, lower=True, overwrite_b=True)
        leverage = labels.weights * (np.einsum("ij,ij->j", whitened, whitened) + 1 / total)
        residuals = misses / (1 - leverage).clip(1e-9)[:, None]
        for group in labels.replicates():
            pull = whitened[:, group].T @ whitened[:, group] + 1 / total
            left = (1 + 1e-9) * np.eye(len(group)) - pull * labels.weights[group]
            residuals[group] = np.linalg.solve(left, misses[group])
        intercept = prior - (mean + self.means / self.scale) @ dual
        return Solution(self.ridge, dual / self.scale, intercept, labels.one_hot - residuals)

    def _centre(self, kernel: Array) -> Array:
        kernel -= self.means
        kernel -= kernel.mean(axis=1, keepdims=True)
        kernel /= self.scale
        return kernel


def product(left: Array, right: Array) -> Array:
    """``left @ right`` by SciPy's BLAS, which does the factorisations.

    NumPy's is often another copy. Its threads spin after a product, and hold up those of SciPy's.
    """
    a, b = (m.T if m.flags.c_contiguous else m for m in (right, left))
    return blas.dgemm(1.0, a, b, trans_a=a is right, trans_b=b is left).T


def _solver(kernel: Array, labels: Targets) -> Callable[[float], Solution]:
    """A function that fits these curves exactly, with any ridge. It takes over the kernel."""
    means, scale = _standardise(kernel)
    kernel += 1 / len(kernel)  # the intercept absorbs this, and it lifts the null eigenvalue

    def solve(ridge: float) -> Solution:
        factor = _factor(kernel.copy(), ridge / labels.weights)
        root = lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]
        solved = product(root.T, product(root, np.c_[labels.one_hot, np.ones(len(kernel))]))
        free, ones = solved[:, :-1], solved[:, -1]
        level = free.sum(axis=0) / ones.sum()
        dual = free - np.outer(ones, level)
        diagonal = np.einsum("ij,ij->j", root, root) - ones**2 / ones.sum()
        left_out = labels.one_hot - dual / diagonal[:, None]
        for rows in labels.replicates():  # a block of the inverse takes the place of its diagonal
            block = root[:, rows].T @ root[:, rows] - np.outer(ones[rows], ones[rows]) / ones.sum()
            left_out[rows] = labels.one_hot[rows] - np.linalg.solve(block, dual[rows])
        unexplained = float(np.median(1 / diagonal - ridge / labels.weights))
        return Solution(ridge, dual / scale, level - means @ dual / scale, left_out, unexplained)

    return solve


def _standardise(kernel: Array) -> tuple[Array, float]:
    """Centre and scale a square kernel in place, and return its former means and scale."""
    means = kernel.mean(axis=0)
    kernel -= means
    kernel -= kernel.mean(axis=1, keepdims=True)
    scale = float(np.trace(kernel)) / len(kernel)
    scale = scale if scale > 0 else np.inf
    kernel /= scale
    return means, scale


def _factor(matrix: Array, diagonal: Array | float) -> Array:
    """The lower Cholesky factor of the upper triangle with this added, in the matrix's memory."""
    matrix.flat[:: len(matrix) + 1] += diagonal
    return cholesky(matrix.T, lower=True, overwrite_a=True, check_finite=False)


def _search(
    solve: Callable[[float], Solution], labels: Targets
) -> tuple[Solution, dict[int, float]]:
    """Walk down the leave-one-out error, first towards larger ridges. Also give each power's."""
    power, best = _FIRST_POWER, solve(10.0**_FIRST_POWER)
    errors = {power: labels.error(best.left_out)}
    for step in (1, -1):
        while power + step in _POWERS:
            trial = solve(10.0 ** (power + step))
            errors[power + step] = labels.error(trial.left_out)
            if not errors[power + step] < _GAIN * errors[power]:
                break
            power, best = power + step, trial
        if power != _FIRST_POWER:
            break
    return best, errors

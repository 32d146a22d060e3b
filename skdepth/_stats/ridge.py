"""Weighted kernel ridge regression on one-hot labels, with leave-one-out scores in closed form.

The intercept is free. Kernels are centred and scaled to a mean diagonal of 1, so that a ridge
means the same to every expert.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, cho_solve, cholesky, lapack, solve_triangular

from .._core.typing import Array
from .._input.classes import rows_by_class

# Ridges are powers of ten, as the error is flat near its minimum. The search starts at 0.1, and
# takes about four factorisations, which is faster than finding the eigenvectors.
_FIRST_POWER, _POWERS = -1, range(-5, 3)

# The search goes on only while the error falls by a thousandth, so rounding cannot steer it.
_GAIN = 0.999

# A ridge is a ratio of noise to signal, which more curves hardly change. In a larger sample it is
# therefore sought on this many, and the whole kernel is factorised once.
_SEARCHED = 350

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
    """Scores are ``kernel @ coefficients + intercept``; ``left_out`` has the leave-one-out ones."""

    ridge: float
    coefficients: Array
    intercept: Array
    left_out: Array


def solve_exactly(kernel: Array, labels: Targets) -> Solution:
    """Fit the curves whose square ``kernel`` this is, and overwrite it."""
    means, scale = _standardise(kernel)
    kernel += 1 / len(kernel)  # the intercept absorbs this, and it lifts the null eigenvalue

    def solve(ridge: float, labels: Targets = labels) -> Solution:
        n = len(labels.weights)
        factor = _factor(kernel[:n, :n].copy(), ridge / labels.weights)
        root = lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]
        solved = root.T @ (root @ np.column_stack([labels.one_hot, np.ones(n)]))
        free, ones = solved[:, :-1], solved[:, -1]
        level = free.sum(axis=0) / ones.sum()
        dual = free - np.outer(ones, level)
        diagonal = np.einsum("ij,ij->j", root, root) - ones**2 / ones.sum()
        left_out = labels.one_hot - dual / diagonal[:, None]
        for rows in labels.replicates():  # a block of the inverse takes the place of its diagonal
            block = root[:, rows].T @ root[:, rows] - np.outer(ones[rows], ones[rows]) / ones.sum()
            left_out[rows] = labels.one_hot[rows] - np.linalg.solve(block, dual[rows])
        return Solution(ridge, dual / scale, level - means[:n] @ dual / scale, left_out)

    if len(kernel) <= 3 * _SEARCHED // 2:
        return _search(solve, labels)
    some = labels.first(_SEARCHED)
    return solve(_search(lambda ridge: solve(ridge, some), some).ridge)


class LandmarkRidge:
    """Fits any number of curves, block by block, with the kernels of some landmarks (Nyström)."""

    def __init__(self, kernel: Array, n_classes: int) -> None:
        self.means, self.scale = _standardise(kernel)
        self.moments = np.zeros(kernel.shape, order="F")
        self.cross, self.totals = np.zeros((len(kernel), n_classes)), np.zeros(n_classes)

    def add(self, kernel: Array, labels: Targets) -> None:
        """Take in a block of curves by their kernel with the landmarks, and overwrite it."""
        roots = np.sqrt(labels.weights)[:, None]
        rows = self._centre(kernel)
        rows *= roots
        blas.dsyrk(1.0, rows.T, 1.0, self.moments, lower=True, overwrite_c=True)
        self.cross += rows.T @ (roots * labels.one_hot)
        self.totals += labels.weights @ labels.one_hot

    def solve(self, own: Array, check: Array, labels: Targets) -> Solution:
        """Solve, given the kernels of the landmarks and of some added curves to leave out."""
        _standardise(own)
        total = self.totals.sum()
        mean, prior = self.cross.sum(axis=1) / total, self.totals / total
        jitter = _JITTER * max(np.trace(self.moments), 1.0)
        blas.dsyr(-total, mean, a=self.moments, lower=True, overwrite_a=True)
        cross, rows = self.cross - np.outer(mean, self.totals), self._centre(check) - mean

        def solve(ridge: float) -> Solution:
            matrix = ridge * own
            matrix += self.moments.T
            factor = _factor(matrix, jitter)
            dual = cho_solve((factor, True), cross, check_finite=False)
            dual -= dual.mean(axis=0)
            whitened = solve_triangular(factor, rows.T, lower=True, check_finite=False)
            leverage = labels.weights * (np.einsum("ij,ij->j", whitened, whitened) + 1 / total)
            misses = labels.one_hot - prior - rows @ dual
            residuals = misses / (1 - leverage).clip(1e-9)[:, None]
            for group in labels.replicates():
                pull = whitened[:, group].T @ whitened[:, group] + 1 / total
                left = (1 + 1e-9) * np.eye(len(group)) - pull * labels.weights[group]
                residuals[group] = np.linalg.solve(left, misses[group])
            intercept = prior - (mean + self.means / self.scale) @ dual
            return Solution(ridge, dual / self.scale, intercept, labels.one_hot - residuals)

        return _search(solve, labels)

    def _centre(self, kernel: Array) -> Array:
        kernel -= self.means
        kernel -= kernel.mean(axis=1, keepdims=True)
        kernel /= self.scale
        return kernel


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


def _search(solve: Callable[[float], Solution], labels: Targets) -> Solution:
    """Walk down the leave-one-out error, first towards larger ridges."""
    power, best = _FIRST_POWER, solve(10.0**_FIRST_POWER)
    for step in (1, -1):
        while power + step in _POWERS:
            trial = solve(10.0 ** (power + step))
            if not labels.error(trial.left_out) < _GAIN * labels.error(best.left_out):
                break
            power, best = power + step, trial
        if power != _FIRST_POWER:
            break
    return best

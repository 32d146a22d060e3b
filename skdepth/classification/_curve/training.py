"""The training rows in a form that their order, copies and units cannot change."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._core.typing import Array
from ..._input.curves import Curves
from ..._stats.ridge import Targets

# Weights stay within this factor of their mean, which keeps the ridge's matrix positive definite.
_WEIGHT_RANGE = 1e6


@dataclass
class Training:
    """Distinct ``rows`` of the input in a random order, with their class codes and weights.

    ``counts`` has the number of these rows in each class. ``groups`` numbers their groups of
    replicates, if the caller named any.
    """

    rows: Array
    codes: Array
    weights: Array
    counts: Array
    groups: Array | None

    @classmethod
    def merge(
        cls, curves: Curves, codes: Array, weights: Array, rng: np.random.Generator
    ) -> "Training":
        """Drop rows without weight, and make one row of those with the same curve and class."""
        rows, first = _sort_rows(curves.table, codes, np.flatnonzero(weights))
        summed = np.add.reduceat(weights[rows] / weights.max(), np.flatnonzero(first))
        order = rng.permutation(len(summed))
        rows = rows[first][order]
        groups = None if curves.groups is None else curves.groups[rows]
        return cls(rows, codes[rows], summed[order], np.bincount(codes[rows]), groups)

    def weigh(self, by_class: Array) -> None:
        """Multiply the weights by those of the classes, and scale them to a mean of 1."""
        weights = self.weights * by_class[self.codes]
        self.weights = (weights / weights.mean()).clip(1 / _WEIGHT_RANGE, _WEIGHT_RANGE)

    def classes_in_turn(self, order: Array | None = None) -> Array:
        """An order that takes a curve of each class in turn, so that any start holds rare ones.

        Each class gives its curves in this ``order`` of their places, which may leave some out.
        """
        order = np.arange(len(self.rows)) if order is None else order
        codes, counts = self.codes[order], np.bincount(self.codes[order])
        by_class = np.argsort(codes, kind="stable")
        turn = np.arange(len(order)) - (counts.cumsum() - counts).repeat(counts)
        return order[by_class[np.lexsort((by_class, turn))]]

    def independent(self) -> Array:
        """The places of one curve for each class of each group."""
        return np.sort(np.unique([self.codes, self.labels], axis=1, return_index=True)[1])

    def whole_groups(self, size: int) -> Array:
        """The places of about ``size`` curves, or up to twice as many to end with a whole group."""
        _, firsts, numbers = np.unique(self.labels, return_index=True, return_inverse=True)
        order = np.argsort(firsts[numbers], kind="stable")[: 2 * size]
        return order[firsts[numbers[order]] <= firsts[numbers[order[:size][-1]]]]

    @property
    def labels(self) -> Array:
        """The group of each row. If none are named, each row is one."""
        return np.arange(len(self.rows)) if self.groups is None else self.groups

    def targets(self, places: Array) -> Targets:
        codes, weights = self.codes[places], self.weights[places]
        targets = (codes[:, None] == np.arange(len(self.counts))).astype(float)
        groups = None if self.groups is None else self.groups[places]
        return Targets(targets, weights, weights * (self._n_groups[codes] > 1), groups)

    @cached_property
    def _n_groups(self) -> Array:
        """The number of groups in each class. If none are named, each row is one."""
        if self.groups is None:
            return self.counts
        return np.bincount(np.unique([self.codes, self.groups], axis=1)[0])


def _sort_rows(table: Array, codes: Array, rows: Array) -> tuple[Array, Array]:
    """Sort ``rows`` by their readings and then their class, and mark the first of equal ones.

    A change of units keeps this order, as it would not keep that of a hash. Only rows that still
    tie are read further, in ever more columns up to a million values at a time.
    """
    first = np.arange(len(rows)) == 0
    start = 0
    while start <= table.shape[1]:
        tied = np.flatnonzero(~(first & np.append(first[1:], True)))
        if not len(tied):
            break
        if start < table.shape[1]:
            stop = min(start + 1 + min(start, 2**20 // len(tied)), table.shape[1])
            keys = table[rows[tied], start:stop]
        else:
            stop, keys = start + 1, codes[rows[tied], None]
        keys = keys[:, (keys[1:] != keys[:-1])[~first[tied[1:]]].any(axis=0)]
        order = np.lexsort((*keys.T[::-1], first[tied].cumsum()))
        rows[tied], keys = rows[tied][order], keys[order]
        first[tied[1:]] |= (keys[1:] != keys[:-1]).any(axis=1)
        start = stop
    return rows, first

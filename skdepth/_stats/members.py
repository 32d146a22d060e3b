"""Recognise the curves of a training sample when they come again.

A curve looks more ordinary to a model that was fitted on it, so estimators score each training
curve with that curve left out. This module says which curves are training curves, and which of
them must be left out together.
"""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import pdist

from .._core.typing import Array
from .._input.curves import Curves
from .._kernels.fingerprints import filing_keys, fingerprints, first_within_one, sketch
from .._saved import Saved
from .spread import rounding_error

# Two curves are copies if they are this much closer than the sample's close pairs are. That is
# far above the error of float32 or of six printed digits, and far below any real difference.
_TOLERANCE = 1e-3
# The close pairs are the closest tenth, so a sample with several modes is judged within a mode.
_CLOSE_PAIRS = 0.1
# With six random projections, one pair of different curves in about 1e18 passes for copies.
_SKETCH_SIZE = 6
# This many curves are enough to tell the size of a typical difference.
_ENOUGH = 64
# A curve is common, like a machine's idle trace, if it makes up a twentieth of the sample and
# occurs five times as often as the typical curve. Oversampling repeats all curves about equally.
_COMMON_SHARE = 0.05
_COMMON_TIMES = 5
# If more of a batch than this is new, scoring all of it is cheaper than copying out the new part.
_NEARLY_ALL = 0.8


class Members(Saved):
    """Recognises the curves of a sample, also after rounding, without keeping them.

    Each curve is reduced to a sketch of a few random projections, which roughly keeps distances.
    The index for looking sketches up is built when it is first needed, and is not saved.
    """

    def __init__(self, curves: Curves) -> None:
        self.centre, self.inverse = _centre_and_inverse_unit(curves.values)
        self.sketches = self._sketch(curves)

    @cached_property
    def originals(self) -> Array:
        """What ``find`` gives for the sample itself. Copies all have the same original."""
        _, rows, keys, known = self._index
        originals = np.empty_like(rows)
        originals[rows] = rows[first_within_one(keys, known, known)]
        return originals

    @cached_property
    def _index(self) -> tuple[float, Array, Array, Array]:
        """The distance between copies, and the rows, keys and scaled sketches in filing order."""
        radius = _TOLERANCE * _distance_of_close_pairs(self.sketches)
        keys = filing_keys(self.sketches / radius)
        rows = np.argsort(keys, kind="stable")
        return radius, rows, keys[rows], self.sketches[rows] / radius

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in super().__getstate__().items() if k not in ("originals", "_index")}

    def find(self, curves: Curves) -> Array:
        """The row of the sample that each curve is a copy of, or -1."""
        radius, rows, keys, known = self._index
        places = first_within_one(keys, known, self._sketch(curves) / radius)
        return np.where(places < 0, -1, rows[places])

    def units(self, groups: Array | None = None, classes: Array | None = None) -> Array:
        """A number for each curve of the sample, shared by those to be left out together.

        Such a *unit* holds the copies of a rare curve, or the replicates that ``groups`` names.
        The copies of a common curve are left out one at a time, so that curve stays ordinary.
        If the curves have ``classes``, what is common is judged within each.
        """
        n = len(self.sketches)
        units = self.originals.copy()
        for k in [None] if classes is None else np.unique(classes):
            rows = np.arange(n) if k is None else np.flatnonzero(classes == k)
            counts = np.bincount(self.originals[rows])
            typical = np.median(counts[counts > 0])
            common = counts >= max(_COMMON_SHARE * len(rows), _COMMON_TIMES * typical)
            rows = rows[common[self.originals[rows]]]
            units[rows] = n + rows
        return units if groups is None else _join(units, groups)

    def _sketch(self, curves: Curves) -> Array:
        directions = _directions(len(self.centre))
        return sketch(curves.table, self.centre, self.inverse, directions)


class HashedMembers(Saved):
    """How models saved in format 1 recognise their curves: by a hash of the exact values."""

    hashes: Array
    rows: Array

    def find(self, curves: Curves) -> Array:
        """The row of the sample that each curve equals, or -1."""
        hashes = fingerprints(curves.table)
        places = self.hashes.searchsorted(hashes).clip(max=len(self.hashes) - 1)
        return np.where(self.hashes[places] == hashes, self.rows[places], -1)


def recall_or_compute(
    members: Any, known: Array, compute: Callable[[Curves], Array], curves: Curves
) -> Array:
    """A row for each curve: the ``known`` one of a training curve, or else a computed one."""
    rows = members.find(curves)
    result, new = known[rows], rows < 0
    if new.mean() > _NEARLY_ALL:
        result[new] = compute(curves)[new]
    elif new.any():
        result[new] = compute(curves.take(new))
    return result


@lru_cache(maxsize=8)
def _directions(size: int) -> Array:
    # NumPy promises never to change this generator's stream, so saved sketches stay valid.
    return np.random.RandomState(0).standard_normal((_SKETCH_SIZE, size))


def _some(rows: Array, most: int) -> Array:
    return rows[:: math.ceil(len(rows) / most)]


def _centre_and_inverse_unit(values: Array) -> tuple[Array, Array]:
    """A central curve, and one over each channel's usual deviation from it, both flattened."""
    few = np.sort(_some(values, 9), axis=0)
    n_seen = (~np.isnan(few)).sum(axis=0)
    centre = np.take_along_axis(few, (n_seen[None] - 1) // 2, axis=0)[0]
    if not n_seen.all():  # where these few all have a gap, any other reading gives the level
        centre = np.nan_to_num(np.where(n_seen, centre, np.fmin.reduce(values)))
    levels, units = np.abs(centre).max(axis=0), []
    for c, level in enumerate(levels):
        for sample in (_some(values, _ENOUGH), values):
            sizes = np.fmax.reduce(np.abs(sample[:, :, c] - centre[:, c]), axis=1)
            sizes = np.sort(sizes[sizes > rounding_error(level)])
            if len(sizes):
                break
        # In a channel that never varies, only a change in the last digits may pass for rounding.
        units.append(sizes[(len(sizes) - 1) // 2] if len(sizes) else level / 100)
    return centre.ravel(), np.tile(1 / np.maximum(units, 1e-300), len(centre))


def _distance_of_close_pairs(sketches: Array) -> float:
    order = np.argsort(sketches[:, 0])
    distinct = order[np.diff(sketches[order, 0], prepend=-np.inf) > 0]
    distances = np.sort(pdist(sketches[_some(distinct, _ENOUGH)]))
    # Pairs that differ in the last digits only are copies, however many they are.
    distances = distances[distances > 1e-6]
    return float(distances[int(_CLOSE_PAIRS * len(distances))]) if len(distances) else 1.0


def _join(first: Array, second: Array) -> Array:
    """Labels under which curves are together if either labelling has them together."""
    size = first.max() + second.max() + 2
    links = coo_array((np.ones(len(first)), (first, first.max() + 1 + second)), (size, size))
    return connected_components(links, directed=False)[1][first]

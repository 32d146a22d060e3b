"""Recognise the curves of a training sample when they come again.

A curve is a *copy* of another if rounding explains their difference at every point. The rounding
may show, as in float32 or in printed digits, and then it explains half of the last place. Or later
arithmetic may hide it, and then it explains only what is negligible both against the curve's own
steps and against the differences between curves.
"""

import math
from functools import cached_property, lru_cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import pdist

from .._core.parallel import Workers
from .._core.typing import Array
from .._input.curves import Curves
from .._kernels import outlines as kernels
from .._kernels.jit import is_small
from .._kernels.outlines import ARITHMETIC, FIRST_KEY, GRAIN, LARGEST, NEGLIGIBLE, SIX_DIGITS
from .._saved import Saved
from .ordering import evenly_spaced

# The differences between curves are those of the closest fiftieth of the pairs, so that a sample
# of several kinds is judged within a kind. This many curves are enough to know them.
_CLOSE_PAIRS, _ENOUGH = 0.02, 64
# A curve is common, like a machine's idle trace, if it makes up a twentieth of the sample and
# occurs five times as often as the typical curve. Oversampling repeats all curves about equally.
_COMMON_SHARE, _COMMON_TIMES = 0.05, 5

_KNOWN: "WeakKeyDictionary[Curves, Members]" = WeakKeyDictionary()


def members_of(curves: Curves) -> "Members":
    """The ``Members`` of a sample, which all parts of a model that are fitted on it share."""
    if curves not in _KNOWN:
        _KNOWN[curves] = Members(curves)
    return _KNOWN[curves]


class _Index(NamedTuple):
    distances: Array  # for each channel, the difference at a point between close curves
    grains: Array  # the least and the greatest grain of each channel
    filed: tuple[Array, Array, Array]  # see ``first_copies``


class Members(Saved):
    """Recognises the curves of a sample, which it keeps in half of their memory.

    Two random projections of a curve find the few curves that it may be a copy of, and those are
    compared with it point by point. The index for this is built when needed, and is not saved.
    A small sample is kept whole, since NumPy can mostly answer for it without compiling.
    """

    values: Array | None = None

    def __init__(self, curves: Curves) -> None:
        if is_small(curves.values.size):
            self.values = curves.values.copy()
        else:
            self.outlines = outline(curves.values)

    @cached_property
    def outlines(self) -> tuple[Array, Array]:
        return outline(np.asarray(self.values))

    def find(self, curves: Curves) -> Array:
        """The row of the sample that each curve is a copy of, or -1."""
        if _KNOWN.get(curves) is self:
            return self.originals
        if self.values is not None and (found := _equals(self.values, curves.values)) is not None:
            return found
        size = curves.table.shape[1]
        return Workers(1).rows(
            lambda rows: self._search(*outline(curves.values[rows])),
            len(curves),
            cost=size,
            size=size // 4,
        )

    @cached_property
    def originals(self) -> Array:
        """What ``find`` gives for the sample itself. Copies all have the same original."""
        found = None if self.values is None else _equals(self.values, self.values)
        return self._search(*self.outlines) if found is None else found

    def bundles(self, groups: Array | None = None, classes: Array | None = None) -> Array:
        """A number for each curve of the sample, shared by those to be left out together.

        Such a *bundle* holds the copies of a rare curve, or the replicates that ``groups`` names.
        The copies of a common curve are left out one at a time, so that curve stays ordinary.
        If the curves have ``classes``, what is common is judged within each.
        """
        n = len(self.originals)
        bundles = self.originals.copy()
        for k in [None] if classes is None else np.unique(classes):
            rows = np.arange(n) if k is None else np.flatnonzero(classes == k)
            counts = np.bincount(self.originals[rows])
            typical = np.median(counts[counts > 0])
            common = counts >= max(_COMMON_SHARE * len(rows), _COMMON_TIMES * typical)
            rows = rows[common[self.originals[rows]]]
            bundles[rows] = n + rows
        return bundles if groups is None else _join(bundles, groups)

    def __getstate__(self) -> dict[str, Any]:
        derived = ["originals", "_index"] + ["outlines"] * (self.values is not None)
        return {k: v for k, v in super().__getstate__().items() if k not in derived}

    @cached_property
    def _index(self) -> _Index:
        facts, shapes = self.outlines
        orders = np.argsort(facts[:, :, FIRST_KEY].T)
        scale = math.sqrt(3 * shapes.shape[2])  # from a key's difference to a reading's
        channels = zip(facts.swapaxes(0, 1), orders, strict=True)
        distances = np.array([scale * _close_distance(own, order) for own, order in channels])
        grains = facts[:, :, GRAIN].T.copy()
        grains = np.array([grains.min(axis=1), grains.max(axis=1)])
        first, second, _ = kernels.boxes_around(facts, distances, grains, shapes.shape[2])
        rows = orders[0] if len(orders) == 1 else np.argsort(first)
        ordered = first[rows]
        # Of equal curves the first must be found on every processor, which takes the slower sort.
        if (ordered[1:] == ordered[:-1]).any():
            rows = np.argsort(first, kind="stable")
        return _Index(distances, grains, (rows, ordered, second[rows]))

    def _search(self, facts: Array, shapes: Array) -> Array:
        distances, grains, filed = self._index
        boxes = kernels.boxes_around(facts, distances, grains, shapes.shape[2])
        known = (*self.outlines, distances)
        return kernels.first_copies(filed, known, boxes, facts, shapes, facts is known[0])


def outline(values: Array) -> tuple[Array, Array]:
    """The facts and the shapes of curves; see ``_kernels.outlines``."""
    n, n_points, n_channels = values.shape
    facts, shapes = np.empty((n, n_channels, 7)), np.empty((n, n_channels, n_points), np.float32)
    if kernels.outline(values, _directions(n_points), facts, shapes):
        kernels.find_rounding(values, facts)
    return facts, shapes


def _equals(known: Array, new: Array) -> Array | None:
    """The first known row that each new curve equals, or -1, where that is quick and certain.

    It is None if the work is not small, or if two unequal curves are near enough to be copies.
    """
    if not is_small(len(new) * len(known) * new.shape[2] // 8):
        return None
    with np.errstate(all="ignore"):
        high, low = np.fmax.reduce(known, axis=1), np.fmin.reduce(known, axis=1)
        reach = NEGLIGIBLE * (high - low) + 2 * SIX_DIGITS * np.maximum(high, -low) + 1e-290
        apart = np.zeros((len(new), len(known)), bool)
        for t in (new.shape[1] // 3, 2 * new.shape[1] // 3):
            apart |= (np.abs(new[:, None, t] - known[:, t]) > reach).any(axis=2)
        i, j = np.nonzero(~apart)
        if not is_small(len(i) * new[0].size // 8):
            return None
        x, y = new[i], known[j]
        equal = ((x == y) | (np.isnan(x) & np.isnan(y))).all(axis=(1, 2))
        if not (equal | (np.abs(x - y) > reach[j, None]).any(axis=(1, 2))).all():
            return None
    found = np.full(len(new), len(known))
    np.minimum.at(found, i[equal], j[equal])
    return np.where(found < len(known), found, -1)


@lru_cache(maxsize=8)
def _directions(size: int) -> Array:
    """Weights so small that a key changes by less than the reading that changes most."""
    # NumPy promises never to change this generator's stream, so saved keys stay valid.
    return np.random.RandomState(0).uniform(-1, 1, (2, size)) / size


def _close_distance(facts: Array, order: Array) -> float:
    """About how much the keys of close curves differ, or infinity if the channel never varies.

    ``order`` sorts the curves by their first key.
    """
    keys = facts[:, FIRST_KEY][order]
    distinct = order[np.append(True, keys[1:] > keys[:-1])]
    few = facts[distinct[evenly_spaced(len(distinct), _ENOUGH)]]
    distances = pdist(few[:, FIRST_KEY:], "chebyshev")
    # Pairs that differ in the last digits only are copies, however many they are.
    distances = np.sort(distances[distances > ARITHMETIC * np.sort(few[:, LARGEST])[len(few) // 2]])
    return float(distances[int(_CLOSE_PAIRS * len(distances))]) if len(distances) else np.inf


def _join(first: Array, second: Array) -> Array:
    """Labels under which curves are together if either labelling has them together."""
    size = first.max() + second.max() + 2
    links = coo_array((np.ones(len(first)), (first, first.max() + 1 + second)), (size, size))
    return connected_components(links, directed=False)[1][first]

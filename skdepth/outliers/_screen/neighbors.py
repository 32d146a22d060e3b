"""The distance from a curve to the nearest training curves, which follows several modes."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import pdist, squareform

from ..._core.typing import Array
from ..._input.curves import Curves
from ..._input.warning import warn
from ..._kernels.departures import stretch_sums
from ..._kernels.distances import nearest, squared_distances, to_rough_tiles, to_tiles
from ..._saved import Saved
from ..._stats.replicates import most_replicates
from .core import QUIETEST, apart, find_core, first_largest
from .departures import Departures
from .sample import LEAST_BUNDLES

# Two neighbours are averaged, so that one odd training curve cannot make a new one look ordinary.
_N_NEIGHBORS = 2
# Curves are compared by their means over this many stretches, which takes off most of the noise.
_N_STRETCHES = 32
# A curve's nearest few are its replicates if the next one is over twice as far. Among independent
# curves that is rare, and to leave out one neighbour too many does little harm.
_GAP = 0.5
_ACROSS_GROUPS = (
    "Many curves have a close replicate under another label of groups, so the two cannot be left "
    "out together, and too many new curves will be flagged. Label each curve by its specimen, not "
    "by its day or run, and check that groups is in the order of the rows."
)


class Neighbors(Saved):
    """The mean distance to the nearest curves of the core, in usual pointwise spreads.

    Attributes
    ----------
    member_logs
        The logarithm of that distance for each training curve, with its own bundle left out.
    bundles
        The given bundles, joined wherever curves are so near that they seem to be replicates.
    """

    def __init__(self, sample: Curves, bundles: Array, departures: Departures) -> None:
        size = min(_N_STRETCHES, sample.n_points)
        self.edges = np.arange(size + 1) * sample.n_points // size
        self.weights = sample.weights
        self.lengths = np.add.reduceat(self.weights, self.edges[:-1])
        # A constant channel adds nothing to the distances, so it must not dilute them either.
        varies = np.ptp(sample.values, axis=0).any(axis=0)
        varies |= not varies.any()
        self.centre = departures.centres[0].T.copy()
        self.unit = departures.unit[:, 0] * np.sqrt(varies.mean())
        # Curves with few degrees of freedom lie so close together that, without a cushion, any
        # ordinary gap would be many times the usual one.
        self.cushion = max(departures.cushion[varies].mean(), QUIETEST)
        rows = self._rows(sample.values)
        squares = squareform(pdist(rows, "sqeuclidean"))
        self.bundles = _with_replicates(apart(squares, bundles), bundles)
        largest, given = np.bincount(self.bundles).max(), np.bincount(bundles).max()
        if self.bundles.max() + 1 < LEAST_BUNDLES or largest > max(given, len(rows) / 2):
            self.bundles, singly = bundles, np.arange(len(rows))
            n_specimens = _with_replicates(apart(squares, singly), singly).max() + 1
            if sample.groups is not None and n_specimens <= len(rows) / 2:
                warn(_ACROSS_GROUPS)
        squares = apart(squares, self.bundles)
        core = find_core(squares, self.cushion)
        self.core, self.rough_tiles = rows[core], to_rough_tiles(rows[core])
        distances = np.sqrt(_smallest(squares[:, core], _N_NEIGHBORS))
        found = np.isfinite(distances)  # a curve's own bundle may hold nearly all of the core
        mean = distances.sum(axis=1, where=found) / found.sum(axis=1).clip(1)
        self.member_logs = np.log(mean + self.cushion)

    def logs(self, values: Array) -> Array:
        k = min(_N_NEIGHBORS, len(self.core))
        distances = nearest(self._rows(values), self.core, self.rough_tiles, k)
        return np.log(distances.sum(axis=1) / k + self.cushion)

    def describe(self, values: Array) -> tuple[Array, Array, Array]:
        """Each curve's kind, channel and point, from where it is farthest from its nearest."""
        rows, every = self._rows(values), np.arange(len(values))
        squares = squared_distances(rows, to_tiles(self.core))[:, : len(self.core)]
        gaps = (rows - self.core[first_largest(-squares)]).reshape(len(rows), len(self.unit), -1)
        channels = first_largest((gaps**2).sum(axis=2))
        gap, roots = gaps[every, channels], np.sqrt(self.lengths)
        mostly_a_shift = (gap * roots).sum(axis=1) ** 2 > 0.5 * (gap**2).sum(axis=1)
        stretches = first_largest(np.abs(gap) / roots)
        points = (self.edges[stretches] + self.edges[stretches + 1] - 1) // 2
        return np.where(mostly_a_shift, "magnitude", "shape"), channels, points

    def _rows(self, values: Array) -> Array:
        sums = stretch_sums(values, self.centre, self.unit, self.weights, self.edges)
        return (sums / np.sqrt(self.lengths * len(self.unit))).reshape(len(values), -1)


def _smallest(rows: Array, k: int) -> Array:
    """The k smallest numbers of each row, ascending."""
    return np.sort(np.partition(rows, min(k, rows.shape[1]) - 1)[:, :k])


def _with_replicates(squares: Array, bundles: Array) -> Array:
    """Join each curve's bundle with those of its replicates, which would make it look ordinary."""
    most = most_replicates(np.isfinite(squares).sum(axis=1).min())
    ordered = _smallest(squares, most + 1)
    # The factor keeps rounding from deciding an exact ratio. Exact copies here are common curves.
    gaps = (ordered[:, :-1] < (_GAP * (1 - 1e-6)) ** 2 * ordered[:, 1:]) & (ordered[:, :1] > 1e-18)
    reach = np.where(gaps, ordered[:, :-1], -1).max(axis=1, initial=-1)
    near = squares <= reach[:, None]
    links = (near & near.T) | (bundles[:, None] == bundles)
    return connected_components(csr_array(links), directed=False)[1]

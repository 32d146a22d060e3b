"""How models of earlier releases know their training curves, of which they kept less."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from .._core.typing import Array
from .._input.curves import Curves
from .._kernels.outlines import ARITHMETIC, GRAIN, LARGEST, STEP
from .._saved import RENAMED, Saved, State, migration
from .._stats.left_out import LeftOut
from .._stats.members import NEGLIGIBLE, outline
from ..depth._shared.wrapping import as_depth

RENAMED[1, "Members"] = "HashedMembers"
RENAMED[2, "Members"] = "SketchedMembers"


class HashedMembers(Saved):
    """Format 1 kept a hash of each curve's exact values."""

    hashes: Array
    rows: Array

    def find(self, curves: Curves) -> Array:
        """The row of the sample that each curve equals, or -1."""
        words = (curves.table + 0.0).view(np.uint64)  # the sum turns -0.0 into 0.0
        words += np.arange(1, words.shape[1] + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        for _ in range(2):
            words = (words ^ (words >> 32)) * np.uint64(0xD6E8FEB86659FD93)
        hashes = (words ^ (words >> 32)).sum(axis=1)
        places = self.hashes.searchsorted(hashes).clip(max=len(self.hashes) - 1)
        return np.where(self.hashes[places] == hashes, self.rows[places], -1)


class SketchedMembers(Saved):
    """Format 2 kept six random projections of each standardised curve.

    It took a curve for a copy if these lay within one radius for the whole sample. Now they must
    also lie as near as the rounding of that very curve explains.
    """

    centre: Array
    inverse: Array
    sketches: Array

    def find(self, curves: Curves) -> Array:
        """The row of the sample that each curve is a copy of, or -1."""
        radius, rows, places, tree = self._index
        with np.errstate(over="ignore"):
            z = ((curves.table - self.centre) * self.inverse).clip(-1e9, 1e9)
            facts = outline(curves.values)[0]
            errors = NEGLIGIBLE * facts[..., STEP] + facts[..., GRAIN]
            errors += ARITHMETIC * facts[..., LARGEST]
            errors = (errors * self.inverse[: curves.n_channels]).sum(axis=1)
        z = np.nan_to_num(z, nan=0.6180339887)
        sketches = z @ np.random.RandomState(0).standard_normal((6, z.shape[1])).T
        # Errors that fill their range move the six projections by 1.4 times this, seldom by 3.
        reach = 3 * errors * np.sqrt(curves.n_points) + ARITHMETIC * np.abs(z).sum(axis=1)
        distances, near = tree.query(sketches, 8, distance_upper_bound=radius)
        near = np.where(distances <= np.minimum(reach, radius)[:, None], near, -1)
        return rows[near[np.arange(len(near)), places[near].argmin(axis=1)]]

    def __getstate__(self) -> State:
        return {k: v for k, v in super().__getstate__().items() if k != "_index"}

    @cached_property
    def _index(self) -> tuple[float, Array, Array, KDTree]:
        """The radius, and the rows, filing keys and tree of the distinct sketches."""
        distinct, rows = np.unique(self.sketches, axis=0, return_index=True)
        distances = np.sort(pdist(distinct[:: -(-len(distinct) // 64)]))
        distances = distances[distances > 1e-6]
        radius = 1e-3 * (distances[len(distances) // 10] if len(distances) else 1.0)
        # Of several copies, format 2 recalled the one that it had filed first.
        first, second = (distinct[:, :2] / radius).clip(-1e6, 1e6).T
        places = np.floor(first / 16) * 4e6 + second
        return radius, np.r_[rows, -1], np.r_[places, np.inf], KDTree(distinct)


class HeldOut(Saved):
    """A depth with the left-out columns of its reference."""

    depth: Any
    members: Any
    member_columns: Array

    def columns(self, curves: Curves) -> Array:
        known = LeftOut(self.members, self.member_columns)
        return known.recall(curves, as_depth(self.depth).unseen_columns)


class HeldOutByClass(Saved):
    """``ClassDepths`` of format 1 left a curve out of its own class alone."""

    def __init__(self, classes: list[HeldOut]) -> None:
        self.classes = classes

    def recall(self, curves: Curves, unseen: Callable[[Curves], Array]) -> Array:
        return np.hstack([held.columns(curves) for held in self.classes])


class MeasuredAgain(Saved):
    """Some detectors kept no rows, and measure a training curve anew as one of their sample."""

    def __init__(self, members: Any) -> None:
        self.members = members

    def recall(self, curves: Curves, unseen: Any) -> Array:
        return unseen.__self__._measure(curves, self.members.find(curves) >= 0)  # noqa: SLF001


def _gather(state: State, members: Any, rows: str, into: str = "_left_out") -> None:
    known = state.pop(rows, None)
    state[into] = None if members is None or known is None else LeftOut(members, known)


def _gather_for(tag: str, rows: str) -> None:
    migration(2, tag)(lambda state: _gather(state, state.pop("_members", None), rows))


_gather_for("ConformalOutlierDetector", "_member_scores")
_gather_for("MaximumDepthClassifier", "_training")
_gather_for("OutlierMapDetector", "_member_indices")
_gather_for("OutlierScreen", "_member_logs")
_gather_for("TVDMSSOutlierDetector", "_member_mss")


@migration(2, "BoxDetector")
def _gather_the_central_factors(detector: State) -> None:
    _gather(detector, detector.get("_central"), "_central_factors", "_central")


@migration(2, "StackedClassifier")
def _gather_features_and_scores(classifier: State) -> None:
    members = classifier.pop("_members", None)
    _gather(classifier, members, "_member_features")
    _gather(classifier, members, "_member_scores", "_validated")


@migration(2, "MUODOutlierDetector", "OutliergramOutlierDetector")
def _gather_or_measure_again(detector: State) -> None:
    if members := detector.pop("_members", None):
        _gather(detector, members, "_member_indices")
        detector["_left_out"] = detector["_left_out"] or MeasuredAgain(members)


@migration(2, "DepthOutlierDetector", "ExtremalityOutlierDetector")
def _gather_the_held_out_columns(detector: State) -> None:
    if held := detector.pop("_held_out", None):
        detector["_left_out"] = LeftOut(held.members, held.member_columns)


@migration(2, "ClassDepths")
def _gather_the_class_columns(depths: State) -> None:
    _gather(depths, depths.pop("_members", None), "_member_columns")
    if classes := depths.pop("_held_out", None):
        depths["_left_out"] = HeldOutByClass(classes)

"""Helpers for estimators and functions that are given a depth."""

from typing import Any

from sklearn.base import clone

from .._curves import Curves
from .._members import Members
from .._typing import Array
from ._band import ModifiedBandDepth

_NEARLY_ALL = 0.8


def fresh_depth(depth: Any, owner: object = None) -> Any:
    """An unfitted copy of ``depth`` (None is MBD), with the owner's ``n_jobs`` and
    ``verbose`` where those are set."""
    copy = ModifiedBandDepth() if depth is None else clone(depth)
    for name in ("n_jobs", "verbose"):
        if getattr(owner, name, None):
            setattr(copy, name, getattr(owner, name))
    return copy


def least_reference(depth: Any, curves: Curves) -> int:
    """The fewest such curves that ``depth`` can be fitted on."""
    copy = fresh_depth(depth)
    copy._check_params()  # a wrapper asks before ``fit`` has seen them
    return copy._least_curves(curves)


class HeldOut:
    """A fitted depth that scores its own members as it would score new curves.

    A reference curve lies in every band that it helps to form, so it looks deeper than
    a new curve would. Here a curve equal to a reference curve is scored with that copy
    left out, whichever method asks and whatever batch it comes in.
    """

    def __init__(self, depth: Any, curves: Curves) -> None:
        self.depth = depth
        self.members = Members(curves)
        self.member_columns = depth._fit_held_out(curves)

    def columns(self, curves: Curves) -> Array:
        rows = self.members.find(curves)
        columns, new = self.member_columns[rows], rows < 0
        if new.mean() > _NEARLY_ALL:  # scoring a few in vain is cheaper than copying the rest
            columns[new] = self.depth._transform_strangers(curves)[new]
        elif new.any():
            columns[new] = self.depth._transform_strangers(curves.take(new))
        return self.depth._finite(columns)

    def depths(self, curves: Curves) -> Array:
        return self.depth._to_depth(self.columns(curves))

"""Score a depth's own reference curves as fairly as new ones."""

from functools import partial
from typing import Any

from ..._core.typing import Array
from ..._input.curves import Curves
from ..._saved import Saved
from ..._stats.folds import leave_out_together
from ..._stats.members import Members, recall_or_compute
from .wrapping import as_depth, least_reference, score_unseen


class HeldOut(Saved):
    """A fitted depth that scores its own members as it would score new curves.

    A reference curve lies in every band that it helps to form, so it looks deeper than
    a new curve would. Here a reference curve, or a rounded copy of one, is scored with that
    curve, its copies and its replicates left out, whatever batch it comes in.
    """

    def __init__(self, depth: Any, curves: Curves) -> None:
        self.depth = depth
        self.members = Members(curves)
        self.member_columns = leave_out_together(
            as_depth(depth).fit_columns(curves, leave_out=True),
            partial(score_unseen, depth),
            curves,
            self.members.units(curves.groups),
            least_reference(depth, curves),
        )

    def columns(self, curves: Curves) -> Array:
        unseen = as_depth(self.depth).unseen_columns
        return recall_or_compute(self.members, self.member_columns, unseen, curves)

    def depths(self, curves: Curves) -> Array:
        return as_depth(self.depth).to_depth(self.columns(curves))

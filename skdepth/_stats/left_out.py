"""Give a training curve that comes again the results that it had when it was left out.

A curve looks more ordinary to a model that was fitted on it. So ``fit`` measures each training
curve with that curve left out, and the result is recalled whenever the curve, or a copy, comes.
"""

from collections.abc import Callable

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves
from .._saved import Saved
from .members import Members, members_of

# If more of a batch than this is new, measuring all of it is cheaper than copying out the new part.
_NEARLY_ALL = 0.8


class LeftOut(Saved):
    """A row of results for each curve of a sample."""

    def __init__(self, members: Members, rows: Array) -> None:
        self.members, self.rows = members, rows

    def recall(self, curves: Curves, unseen: Callable[[Curves], Array]) -> Array:
        """A row for each curve: the known one of a training curve, or else that of ``unseen``."""
        found = self.members.find(curves)
        result, new = self.rows[found], found < 0
        if np.count_nonzero(new) > _NEARLY_ALL * len(new):
            result[new] = np.asarray(unseen(curves))[new]
        elif new.any():
            result[new] = unseen(curves.take(new))
        return result


class RecallMixin:
    """A method writes ``_unseen``, hands ``_remember`` its left-out rows, and reads ``_recall``."""

    _left_out: LeftOut | None = None

    def _unseen(self, curves: Curves) -> Array:
        """A row of results for each curve, taking none of them for a training curve."""
        raise NotImplementedError

    def _remember(self, curves: Curves, left_out: Array) -> Array:
        """Keep a row for each training curve, and return what ``_recall`` will give them."""
        self._left_out = LeftOut(members_of(curves), left_out)
        return left_out.take(self._left_out.members.originals, axis=0)

    def _recall(self, curves: Curves) -> Array:
        """A row for each curve, whether it is new or not."""
        if self._left_out is None:
            return self._unseen(curves)
        return self._left_out.recall(curves, self._unseen)

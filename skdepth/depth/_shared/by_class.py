"""Fit a depth to each class, and score the training curves without giving their labels away."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._core.typing import Array
from ..._input.curves import Curves
from ..._saved import Saved
from .wrapping import as_depth, fresh_depth, least_reference, score_unseen


class ByClass(Saved):
    """A depth that is fitted to each class.

    Attributes
    ----------
    depths_
        The fitted depths, in the order of the classes.
    """

    def fit_columns(
        self,
        depth: Any,
        curves: Curves,
        classes: list[Array],
        folds: Array,
        prepare: Callable[[Curves], Curves] = lambda reference: reference,
    ) -> Array:
        """Fit, and return the columns of the training curves.

        Leaving a curve out of its own class alone would change one column and not the others,
        and a model could read the label from that. So each fold is scored by depths that were
        fitted without it in every class. A class too small for that keeps all its curves.

        ``classes`` holds the rows of each class's reference. ``prepare`` may add to a reference.
        """
        self.depths_ = [fresh_depth(depth) for _ in classes]
        for fitted, rows in zip(self.depths_, classes, strict=True):
            as_depth(fitted).fit(prepare(curves.take(rows)))
        least, columns = least_reference(depth, curves), []
        for fold in np.unique(folds):
            own, parts = curves.take(folds == fold), []
            for fitted, rows in zip(self.depths_, classes, strict=True):
                others = rows[folds[rows] != fold]
                reference = prepare(curves.take(others)) if 0 < len(others) < len(rows) else None
                if reference is None or len(reference) < least:
                    parts.append(as_depth(fitted).unseen_columns(own))
                else:
                    parts.append(score_unseen(depth, reference, own))
            columns.append(np.hstack(parts))
        return np.concatenate(columns)[np.argsort(np.argsort(folds, kind="stable"))]

    def columns(self, curves: Curves) -> Array:
        """The columns of unseen curves: the first class's, then the second's, and so on."""
        return np.hstack([as_depth(depth).unseen_columns(curves) for depth in self.depths_])

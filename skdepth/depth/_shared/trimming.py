"""Decide by a depth which curves of a sample to trim."""

from typing import Any

import numpy as np

from ..._core.params import count_of
from ..._core.typing import Array
from ..._input.curves import Curves
from ..._stats.ties import count_tied_for_last, warn_cannot_rank
from ..._stats.trimming import shares_kept
from .wrapping import as_depth, fresh_depth, is_depth


def trimming_weights(curves: Curves, trim: float, depth: Any, stepwise: bool = False) -> Array:
    """Each curve's weight after trimming."""
    n_sides = 1 if is_depth(depth) else 2
    to_drop = min(count_of(trim, len(curves)), len(curves) - 1) // n_sides
    weights, rows = np.zeros(len(curves)), np.arange(len(curves))
    if not to_drop:
        return weights + 1
    sides = centralities(curves, depth)
    while stepwise:
        last = np.array([shares_kept(side, len(rows) - 1) < 1 for side in sides])
        if last.sum(axis=1).max() >= to_drop:
            break
        to_drop -= last.sum(axis=1).max()
        rows = rows[~last.any(axis=0)]
        sides = centralities(curves.take(rows), depth)
    kept = [shares_kept(side, len(rows) - to_drop) for side in sides]
    weights[rows] = np.min(kept, axis=0)
    check_cut(fresh_depth(depth), curves.take(rows) if stepwise else curves, sides, kept)
    return weights


def check_cut(depth: Any, curves: Curves, sides: Array, kept: list[Array]) -> None:
    """Warn if many different curves tie for least deep, and so none of them is left out."""
    for side, shares in zip(sides, kept, strict=True):
        n_tied = count_tied_for_last(side, curves)
        if 0 < n_tied < len(curves) and shares[side == side.min()].all():
            warn_cannot_rank(depth, f"{n_tied} tie for last place, so all are kept in part")
            return


def centralities(curves: Curves, depth: Any) -> Array:
    """One row for a depth, and one for each side of an extremality. Larger is more central."""
    model = as_depth(fresh_depth(depth))
    columns = model.fit_columns(curves)
    return model.to_depth(columns)[None] if is_depth(depth) else -columns.T

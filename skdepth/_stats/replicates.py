"""Whether a sample holds several scans of each specimen, named or not."""

import numpy as np

from .._input.curves import Curves
from .._input.warning import warn
from .ordering import evenly_spaced

# This many curves are looked at, which is enough to know a share, and costs little.
_PROBES = 50
# Items are seldom scanned more often than this, and an item's scans are a small part of the sample.
_MOST_SCANS, _SCANS_SHARE = 10, 1 / 8
# A curve's nearest few are its replicates if the next one is this many times as far. Independent
# curves show such a gap less than half the time, even if they differ in one number only.
_GAP = 3
_MOST_CURVES = 0.9


def most_replicates(n_curves: int) -> int:
    """How many of this many curves can be replicates of one curve."""
    return min(_MOST_SCANS, int(_SCANS_SHARE * n_curves))


def names_replicates(curves: Curves) -> bool:
    """Whether the caller's ``groups`` give two of the curves the same label."""
    return curves.groups is not None and np.bincount(curves.groups).max() > 1


def warn_of_replicates(curves: Curves, name: str) -> None:
    """Warn if nearly every curve has a few others that are far closer than the rest."""
    most = most_replicates(len(curves))
    if curves.groups is not None or most < 3:
        return
    with np.errstate(all="ignore"):
        rows = curves.table - curves.table[0]
        rows /= np.abs(rows).max()
        sizes, probes = np.einsum("it,it->i", rows, rows), evenly_spaced(len(rows), _PROBES)
        squares = sizes[probes, None] + sizes - 2 * np.einsum("kt,it->ki", rows[probes], rows)
    nearest = np.sort(squares)[:, 1 : most + 2]
    # Copies are no concern here, since they are recognised and left out together.
    distinct = nearest[:, :-1] > 1e-6 * nearest[:, 1:] + 1e-12 * sizes[probes, None]
    has_replicates = (distinct & (_GAP**2 * nearest[:, :-1] < nearest[:, 1:])).any(axis=1)
    if has_replicates.mean() > _MOST_CURVES:
        warn(
            "Nearly every curve has a few replicates, such as repeated scans of one specimen. They "
            f"vouch for each other, so {name} will flag too many new specimens. Name them with "
            "fit(X, groups=...)."
        )


def warn_if_one_bundle(curves: Curves, least: int, name: str) -> None:
    """Warn if so many curves share a label that the others are too few to judge them."""
    size = 0 if curves.groups is None else np.bincount(curves.groups).max()
    if size > max(1, len(curves) - least):
        warn(
            f"groups gives {size} of the {len(curves)} curves one label, so too few others remain "
            f"for {name} to leave them out together. Only replicates, such as the scans of one "
            "specimen, should share a label."
        )


def warn_groups_unused(detector: object) -> None:
    warn(
        f"groups has no effect, because this {type(detector).__name__} cannot leave replicates "
        "out together. Use a detector of skdepth's that is not yet fitted, or omit groups."
    )

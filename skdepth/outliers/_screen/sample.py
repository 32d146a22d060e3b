"""Choose the training curves that ``OutlierScreen`` builds its measures on."""

import numpy as np

from ..._core.typing import Array
from ..._input.curves import Curves
from ..._stats.members import members_of
from ..._stats.ordering import evenly_spaced, sorted_places

# More curves than this hardly improve the measures, and a fit takes more than linear time.
_MOST_CURVES = 500
# Of long curves fewer are taken, down to a hundred, so as to hold about this many readings.
_MOST_READINGS, _FEWEST_CURVES = 2_000_000, 100
# A curve that is left out must leave two others to give a spread, so three is the least.
LEAST_BUNDLES = 3


def choose_sample(curves: Curves) -> tuple[Curves, Array, Array]:
    """An evenly spread sample, and a number for each of its curves that replicates share.

    A rare curve is taken once, however often it occurs, and a common one keeps its copies. The
    sample is sorted, so that neither it nor its folds depend on the order of the rows.

    Also returns which of all the curves get a fair score. One outside the sample does not if it
    has a replicate inside.
    """
    members = members_of(curves)
    rows = np.unique(members.bundles(), return_index=True)[1]
    bundles = members.bundles(curves.groups)
    if len(rows) < LEAST_BUNDLES:
        rows = np.arange(len(curves))
        bundles = rows if curves.groups is None else curves.groups
    most = int(np.clip(_MOST_READINGS // curves.table.shape[1], _FEWEST_CURVES, _MOST_CURVES))
    rows = rows[np.argsort(sorted_places(curves)[rows])][evenly_spaced(len(rows), most)]
    fair = np.isin(members.originals, members.originals[rows]) | ~np.isin(bundles, bundles[rows])
    return curves.take(rows), _in_order_of_appearance(bundles[rows]), fair


def _in_order_of_appearance(labels: Array) -> Array:
    _, firsts, codes = np.unique(labels, return_index=True, return_inverse=True)
    return firsts.argsort().argsort()[codes]

"""The orthogonalised Gnanadesikan-Kettenring (OGK) covariance of Maronna and Zamar (2002).

Unlike the MCD, it works when there are more dimensions than observations. As in R's roahd, the
scale along an axis is Qn, and the covariance of a pair comes from the quicker tau scale.
"""

import numpy as np
from scipy.spatial.distance import pdist

from .._core.typing import Array
from .._kernels.pointwise import medians_and_mads

# A scale that is this small a share of another holds rounding errors only.
_NOISE = 1e-7
# The tau scale ignores values beyond 4.5 MADs for its centre, and caps deviations at 3 MADs.
# Dividing by the last number makes its square the variance of a normal.
_CENTRE_CUT, _SCALE_CAP, _TAU_CONSISTENCY = 4.5, 3.0, 0.9247153921761315


def ogk_root(table: Array) -> Array:
    """R such that R'R is the robust covariance of the table's columns.

    Covariances that are estimated pair by pair need not form a valid matrix. So only its
    eigenvectors are kept, and the scale along each is measured anew. That is done twice.
    """
    rows, back = table.T, np.eye(table.shape[1])
    for _ in range(2):
        scales = _qn_scales(rows)
        kept = scales > _NOISE * scales.max(initial=0)
        rows, back = rows[kept] / scales[kept, None], back[kept] * scales[kept, None]
        pairs = np.eye(len(rows))
        for j, row in enumerate(rows):
            pairs[j, :j] = (_tau_variances(row + rows[:j]) - _tau_variances(row - rows[:j])) / 4
        axes = np.linalg.eigh(pairs, UPLO="L")[1].T
        rows, back = axes @ rows, axes @ back
    return _qn_scales(rows)[:, None] * back


def _qn_scales(rows: Array) -> Array:
    """Each row's Qn, which is about the first quartile of the distances between its values.

    Where so many values tie that Qn is 0, the standard deviation stands in for it.
    """
    n = rows.shape[1]
    rank = (n // 2 + 1) * (n // 2) // 2 - 1
    quartiles = np.array([np.partition(pdist(row[:, None]), rank)[rank] for row in rows])
    # This makes Qn the sigma of a normal, with Croux and Rousseeuw's correction for small n.
    qn = 2.21914 * n / (n + (1.4 if n % 2 else 3.8)) * quartiles
    return np.where(qn > _NOISE * rows.std(axis=1), qn, rows.std(axis=1))


def _tau_variances(rows: Array) -> Array:
    """The square of each row's tau scale (Yohai and Zamar, 1988)."""
    medians, mads = medians_and_mads(rows.copy()).T
    z = (rows - medians[:, None]) / np.where(mads > _NOISE, mads, np.inf)[:, None]
    weights = (1 - (z / _CENTRE_CUT) ** 2).clip(0) ** 2
    z -= ((weights * z).sum(axis=1) / weights.sum(axis=1))[:, None]
    return mads**2 * (z**2).clip(max=_SCALE_CAP**2).mean(axis=1) / _TAU_CONSISTENCY

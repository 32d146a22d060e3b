"""Extremal depth (Narisetty and Nair, 2016)."""

import numpy as np

from .._core.parallel import Workers
from .._core.typing import Array
from .._input.curves import Curves
from .._kernels.profiles import encode_profiles
from ..base import BaseDepth
from ._shared.ranks import rank_table


class ExtremalDepth(BaseDepth):
    """Ranks curves by their most extreme moments.

    With :math:`a` reference curves above a reading and :math:`b` below, its depth is
    :math:`1 - |b - a| / n`. Of two curves, the more extreme is the one that spends longer
    at the lowest such depth at which they differ. The extremal depth is the share of the
    reference that is at least as extreme. It equals the two-sided extreme rank length.

    Unlike an average over the grid, it sees a spike of a single point.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    LInfinityDepth : Also sees a brief spike, by distances instead of ranks.
    envelope_test : A test that orders curves in the same way.

    References
    ----------
    {narisetty_2016}

    Examples
    --------
    >>> from skdepth import ExtremalDepth
    >>> ExtremalDepth().fit_transform([[0, 0, 0], [1, 1, 9], [2, 2, 2], [3, 3, 3]]).ravel()
    array([0.25, 0.75, 1.  , 0.5 ])
    """

    def _fit(self, curves: Curves) -> None:
        self._fit_transform(curves)

    def _fit_transform(self, curves: Curves) -> Array:
        self._profiles, self._ordered = self._encode(curves, None, 0)
        self._sorters = np.argsort(self._profiles, axis=1, kind="stable")
        return self._as_extreme(self._profiles) / len(curves)

    def _transform(self, curves: Curves, lift: int = 0) -> Array:
        def count(rows: slice) -> Array:
            return self._as_extreme(self._encode(curves.take(rows), self._ordered, lift)[0])

        size = curves.table.shape[1]
        counts = self._workers.rows(count, len(curves), cost=80 * size, size=size)
        return counts / self.n_samples_fit_

    def _hold_out(self, curves: Curves) -> Array:
        n = len(curves)
        return (self._fit_transform(curves) * n - 1).clip(0) / (n - 1)

    def unseen_columns(self, curves: Curves) -> Array:
        """Score each unseen curve as if it were one more member of the reference.

        A member counts itself at each point. Unless an unseen curve does too, any that leaves
        the envelope is more extreme than every member.

        Returns
        -------
        {columns}
        """
        return self._transform(curves, lift=1)

    def _encode(self, curves: Curves, ordered: Array | None, lift: int) -> tuple[Array, Array]:
        """For each channel and curve, bytes that sort from the most extreme up."""
        top = self.n_samples_fit_ + lift
        workers = self._workers if ordered is None else Workers()
        levels, ordered = rank_table(
            curves, lambda below, above: top - np.abs(below - above), np.int32, workers, ordered
        )
        weights = np.empty(0) if curves.grid.even else curves.weights
        narrow = self.n_samples_fit_ < 2**16 - 1 and curves.grid.even

        def encode(rows: slice) -> Array:
            keys = np.stack([encode_profiles(c[:, rows].T.copy(), weights) for c in levels], 1)
            keys = keys.astype(">u2" if narrow else ">u4")
            return keys.view(f"S{keys[0, 0].nbytes}")[:, :, 0]

        size = curves.table.shape[1]
        profiles = workers.rows(encode, len(curves), cost=20 * size, size=size)
        return np.ascontiguousarray(profiles.T), ordered

    def _as_extreme(self, profiles: Array) -> Array:
        channels = zip(self._profiles, profiles, self._sorters, strict=True)
        counts = [np.searchsorted(known, new, "right", sorter) for known, new, sorter in channels]
        return np.mean(counts, axis=0)[:, None]

"""Simulate what a sample would look like if it were Gaussian and had no outliers."""

import numpy as np

from .._core.parallel import Workers
from .._input.curves import Curves
from .ogk import ogk_root
from .ordering import spread_evenly
from .spread import median_and_mad, settle

# The estimate takes two robust scales for each pair of dimensions. Limiting both the curves and
# the dimensions to this many keeps it to a second or two.
_MOST_CURVES = 200
# Standardised deviations are capped here, so that one absurd value cannot drown the others.
_CAP = 1e3


class GaussianModel:
    """A Gaussian process with the sample's pointwise median and its robust covariance.

    ``mostly_tied`` says that most curves agree at most points, so that no Gaussian fits them.
    """

    def __init__(self, curves: Curves, workers: Workers) -> None:
        self.like = curves
        median, mad = median_and_mad(curves, workers)
        unit, pinned = settle(mad, median, curves)
        self.centre, self.unit, self.mostly_tied = median.T, unit.T, pinned.mean() > 0.5
        some = curves.values[spread_evenly(curves, _MOST_CURVES)]
        with np.errstate(over="ignore"):
            table = ((some - self.centre) / self.unit).clip(-_CAP, _CAP).reshape(len(some), -1)
        if table.shape[1] > _MOST_CURVES:  # the curves span fewer dimensions than they have
            span = np.linalg.svd(table, full_matrices=False)[2]
            root = ogk_root(table @ span.T) @ span
        else:
            root = ogk_root(table)
        # Drawing through the symmetric root keeps the arbitrary signs of eigenvectors out of it.
        _, self.scales, self.axes = np.linalg.svd(root, full_matrices=False)

    def draw(self, n_curves: int, rng: np.random.RandomState) -> Curves:
        """Simulate independent curves, on the sample's grid."""
        noise = rng.standard_normal((n_curves, self.centre.size))
        steps = ((noise @ self.axes.T * self.scales) @ self.axes).reshape(-1, *self.centre.shape)
        like = self.like
        return Curves(self.centre + self.unit * steps, like.grid, fdata=like.fdata, flat=like.flat)

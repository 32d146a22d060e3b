"""
Writing your own depth
======================

Which Canadian weather stations have unusual *seasons*, however warm or cold they are on average?
We write a depth for that question in a dozen lines. The data are the daily mean temperatures of
35 stations, as shipped with ``fdars``.
"""

# %%
# Two methods make a depth
# ------------------------
# ``_fit`` learns the reference, and ``_transform`` gives each curve a number that is larger for
# more central curves. Both receive validated ``Curves``, whose ``values`` have the shape
# (curves, points, channels) and whose ``weights`` average over the points.

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from fdars.datasets import load_canadian_weather

import skdepth as sd
from skdepth.base import BaseDepth
from skdepth.plotting import DepthDisplay


class SeasonDepth(BaseDepth):
    """Compares a curve with the median one, after taking off each curve's own mean."""

    def _fit(self, curves):
        self.median_ = np.median(self._seasons(curves), axis=0)

    def _transform(self, curves):
        gaps = np.abs(self._seasons(curves) - self.median_).mean(axis=2)
        return 1 / (1 + gaps @ curves.weights)

    def _seasons(self, curves):
        means = np.average(curves.values, axis=1, weights=curves.weights, keepdims=True)
        return curves.values - means


# %%
# Compare it with a built-in depth
# --------------------------------
# The base class adds input checks, ``fit``, ``score_samples`` and the rest, so the displays
# take the new depth like any other.

days, temperatures, stations = load_canadian_weather(return_fdata=False)
X = pd.DataFrame(temperatures, stations["station"], pd.Index(days, name="day of the year"))

figure, axes = plt.subplots(2, figsize=(8, 7), layout="constrained")
for ax, depth in zip(axes, [sd.ModifiedBandDepth(), SeasonDepth()], strict=True):
    DepthDisplay.from_estimator(depth.fit(X), X, ax=ax)
    ax.set_ylabel("temperature (°C)")
    ax.set_title(type(depth).__name__, loc="right")
plt.show()

# %%
# The band depth ranks the coldest stations last, because they lie below the others all year.
# Ours picks out the stations with the weakest seasons.
#
# Use it in other tools
# ---------------------
# Any ``depth`` parameter takes it, in detectors, classifiers, summaries and tests.

labels = sd.DepthOutlierDetector(SeasonDepth(), contamination=0.08).fit_predict(X)
odd = X.index[labels == -1].tolist()
print(odd)

# %%
# These three lie on the Pacific coast, where the ocean keeps winters mild and summers cool.

# sphinx_gallery_start_ignore
assert set(odd) == {"Vancouver", "Victoria", "Pr. Rupert"}
# sphinx_gallery_end_ignore

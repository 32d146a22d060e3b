"""
From a time-stamped log to its odd days
=======================================

An office's electricity meter reports every half hour. On which days did something go wrong?
The log is simulated, so that we know the answer.
"""

# %%
# The log
# -------
# Twenty weeks of readings, of which 2% are lost. We plant three odd days: a holiday on a
# Wednesday, heating left on over a Sunday afternoon, and a brief surge on a Tuesday.

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import skdepth as sd
from skdepth.plotting import ScreeningDisplay

rng = np.random.default_rng(0)
stamps = pd.date_range("2024-01-01", periods=140 * 48, freq="30min")
hours = (stamps.hour + stamps.minute / 60).to_numpy()
at_work = (stamps.day_of_week < 5) & (stamps.normalize() != "2024-05-01")
drift = sd.datasets.make_gaussian_curves(140, 48, variance=4, random_state=0).ravel()
load = 20 + 35 * at_work * np.exp(-(((hours - 13) / 5) ** 4)) + drift
log = pd.Series(load + rng.normal(0, 0.7, len(load)), stamps, name="kW")
log["2024-02-18 12:00":"2024-02-18 20:00"] += 15
log["2024-03-12 04:00":"2024-03-12 04:00"] += 20
log = log.sample(frac=0.98, random_state=0).sort_index()

log.plot(figsize=(8, 2.5), linewidth=0.5, ylabel="load (kW)")
plt.tight_layout()
plt.show()

# %%
# One curve for each day
# ----------------------
# ``curves_from_series`` makes a row of each day and a column of each half hour. Lost readings
# become NaN, and ``GridInterpolator`` fills them.

days = sd.curves_from_series(log, period="D")
days = sd.GridInterpolator().set_output(transform="pandas").fit_transform(days)
print(days.shape)

# %%
# Judge each day among its own kind
# ---------------------------------
# A quiet Wednesday is ordinary among all days, because it looks like a Sunday. So
# ``GroupwiseDetector`` fits one ``OutlierScreen`` to working days and another to weekends.


def kind_of_day(day):
    return "working day" if day.day_of_week < 5 else "weekend"


detector = sd.GroupwiseDetector(by=kind_of_day).fit(days)
report = detector.explain(days).query("outlier").sort_values("score")
print(report[["group", "score", "kind", "location"]].round({"score": 1}))

figure, axes = plt.subplots(2, figsize=(8, 6.5), sharey=True, layout="constrained")
for ax, (group, own) in zip(axes, days.groupby(kind_of_day), strict=True):
    ScreeningDisplay.from_estimator(detector.detectors_[group], own, ax=ax)
    ax.set_ylabel(f"{group} load (kW)")
plt.show()

# %%
# The three planted days are flagged, and ``location`` gives the time of day to look at. A sudden
# jump, as when the heating goes off, counts as a "spike". On a real log, expect a few ordinary
# days in the list too, and read it from the top: a score just below 0 is weak evidence.

# sphinx_gallery_thumbnail_number = 2
# sphinx_gallery_start_ignore
assert set(report.index[:3].strftime("%m-%d")) == {"02-18", "03-12", "05-01"} and len(report) < 6
# sphinx_gallery_end_ignore

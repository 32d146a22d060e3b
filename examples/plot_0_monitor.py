"""
Watch a log as it grows
=======================

A monitor judges each new curve by those before it, and then learns from it. We first follow a real
log of sea temperatures. Then we follow a simulated meter through the seasons, a holiday and a new
machine, since there we know the answers.
"""

# %%
# From a log file to an explained alarm
# -------------------------------------
# The file has a date and a reading in each line: the monthly temperature of the Pacific off Peru.

import tempfile
from pathlib import Path

import joblib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import skdepth as sd
from skdepth.plotting import MonitorDisplay

folder = Path(tempfile.mkdtemp())
readings = sd.datasets.load_el_nino().data.ravel()
months = pd.date_range("1950", periods=len(readings), freq="MS")
pd.Series(readings, months, name="°C").to_csv(folder / "sea.csv")

# %%
# Each year is a curve. The monitor starts from the first thirty.

log = pd.read_csv(folder / "sea.csv", index_col=0, parse_dates=True)
years = sd.curves_from_series(log, period="Y")
monitor = sd.CurveMonitor(alpha=0.05).fit(years.loc[:"1979"])
report = monitor.update(years.loc["1980":])
print(report.query("outlier")[["p_value", "kind", "location"]])
# sphinx_gallery_start_ignore
assert {1983, 1997} <= set(report.index.year[report.outlier]) <= {1982, 1983, 1997, 1998}
# sphinx_gallery_end_ignore

# %%
# These are the years of the two great El Niños. The last panel shows the worst alarm beside what
# was expected at the time.

MonitorDisplay.from_report(report, monitor)
plt.show()

# %%
# A meter with a weekly rhythm and the weather
# --------------------------------------------
# An office uses more power on working days and in the cold. In its second year it has a holiday on
# a Thursday, and from September a new machine runs every night.

rng = np.random.default_rng(0)
dates, hours = pd.date_range("2024", "2025-12-31"), np.arange(24)
weather = 10 - 9 * np.cos(dates.day_of_year / 58) + rng.normal(0, 3, len(dates))
weather = pd.Series(weather, dates, name="temperature")
at_work = (dates.day_of_week < 5) & (dates != "2025-05-01")
load = 20 + np.outer(at_work, 35 * np.exp(-(((hours - 13) / 5) ** 4)))
load += np.outer((16 - weather).clip(0), 1 + (hours > 5))
load += 10 * np.outer(dates >= "2025-09", hours < 5)
load += sd.datasets.make_gaussian_curves(len(dates), 24, variance=4, random_state=0)
days = pd.DataFrame(load, dates, pd.Index(hours, name="hour"))

monitor = sd.CurveMonitor().fit(days.loc[:"2024"], covariates=weather)
report = monitor.update(days.loc["2025":"2025-12-30"], covariates=weather)
MonitorDisplay.from_report(report, monitor, alarm="2025-05-01")
plt.show()
# sphinx_gallery_start_ignore
assert report.outlier["2025-05-01"] and report.outlier["2025-09-01"] and report.outlier.sum() < 20
assert report.change.sum() == report.change["2025-09"].sum() == 1
# sphinx_gallery_end_ignore

# %%
# The seasons and the weekends raise only the few alarms that chance brings. The holiday stands
# out. So does the new machine, until it is recognised as a change and becomes the new normal. The
# drift then shows how far that lies from the first year's.
#
# A nightly job
# -------------
# The monitor is saved once. Each night a job loads it, passes the days that it has not seen, and
# saves it again.

joblib.dump(monitor, folder / "monitor.joblib")

monitor = joblib.load(folder / "monitor.joblib")
report = monitor.update(days[days.index > monitor.last_label_], covariates=weather)
joblib.dump(monitor, folder / "monitor.joblib")
print(report[["outlier", "p_value", "change", "drift"]].round(2))

# %%
# A fleet of meters
# -----------------
# Each meter gets a monitor of its own, and they run in parallel. ``curves_from_series`` with
# ``by="meter"`` gives a table like this one. Inside ``joblib.parallel_config(backend="dask")`` the
# same lines run on a Dask cluster.

fleet = pd.concat({"north": days, "south": 0.6 * days + 5}, names=["meter", "day"])


def watch(own):
    monitor = sd.CurveMonitor().fit(own.iloc[:365], covariates=weather)
    return monitor.update(own.iloc[365:500], covariates=weather)


reports = joblib.Parallel(2)(joblib.delayed(watch)(own) for _, own in fleet.groupby(level="meter"))
print(pd.concat(reports).query("p_value < 1e-4")[["kind", "location"]])

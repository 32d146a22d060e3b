"""The time and memory of cutting a long log into curves, beside the same work in plain pandas.

pandas only unstacks the readings, which checks nothing and needs stamps that lie exactly on the
grid and never repeat. Both sides use one core. Other sizes can be given as arguments.
"""

import sys
import time
import timeit
import tracemalloc

import numpy as np
import pandas as pd

import skdepth as sd
from tests.benchmarks.report import duration, header, row

SIZES = (10**5, 10**6, 10**7)


def make_log(n):
    """A reading each second, and a state that holds for 38 to 43 seconds and then rests for 10."""
    rng = np.random.default_rng(0)
    runs = np.c_[rng.integers(38, 44, n // 48 + 1), np.full(n // 48 + 1, 10)].ravel()
    on = np.repeat(np.arange(len(runs)) % 2 == 0, runs)[:n]
    on[runs.cumsum()[runs.cumsum() <= n][-1] :] = False  # the last cycle is a whole one
    stamps = pd.date_range("2024-01-01", periods=n, freq="s", name="stamp")
    return pd.DataFrame(
        {"force": rng.normal(size=n), "on": on}, pd.DatetimeIndex(stamps, freq=None)
    )


def unstacked(values, *keys):
    return pd.Series(values.to_numpy(), list(keys)).unstack()


def days_in_pandas(series, *meters):
    days = series.index.normalize()
    return unstacked(series, *meters, days, series.index - days)


def states_in_pandas(log):
    rises = log["on"] & ~log["on"].shift(fill_value=False)
    starts = log.index[rises].take(rises.cumsum() - 1)[log["on"]]
    force = log["force"][log["on"]]
    return unstacked(force, starts, force.index - starts)


def moments_in_pandas(series, moments):
    starts = moments.take(moments.searchsorted(series.index, "right") - 1)
    return unstacked(series, starts, series.index - starts)


def tasks(n):
    """Each task's name, our way and that of pandas."""
    log = make_log(n)
    force = log["force"]
    yield "days", lambda: sd.curves_from_series(force), lambda: days_in_pandas(force)
    mixed = force.sample(frac=1, random_state=0)
    yield "days, shuffled", lambda: sd.curves_from_series(mixed), lambda: days_in_pandas(mixed)
    minutes = pd.date_range("2024-01-01", periods=n // 100, freq="min").repeat(100)
    meters = pd.DataFrame({"meter": np.arange(n) % 100, "force": force.to_numpy()}, minutes)
    yield (
        "days of 100 meters",
        lambda: sd.curves_from_series(meters, by="meter"),
        lambda: days_in_pandas(meters["force"], meters["meter"].to_numpy()),
    )
    yield (
        "cycles of a state",
        lambda: sd.curves_from_events(log, "on"),
        lambda: states_in_pandas(log),
    )
    moments = log.index[log["on"] & ~log["on"].shift(fill_value=False)]
    yield (
        "cycles from moments",
        lambda: sd.curves_from_events(force, moments),
        lambda: moments_in_pandas(force, moments),
    )


def result_and_megabytes(work):
    tracemalloc.start()
    result = work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return result, peak / 1e6


def main(sizes=SIZES):
    columns = ("Task", "Readings", "skdepth", "pandas", "Ratio", "skdepth, MB", "pandas, MB")
    header("Cutting a log: the best of three CPU times, and the peak of allocated memory", *columns)
    for n in sizes:
        for name, *ways in tasks(n):
            (ours, our_peak), (theirs, their_peak) = map(result_and_megabytes, ways)
            np.testing.assert_array_equal(ours.dropna(axis=1, how="all"), theirs)
            times = [
                min(timeit.repeat(way, timer=time.process_time, repeat=3, number=1)) for way in ways
            ]
            ratio, peaks = f"{times[1] / times[0]:.2f}", (f"{our_peak:.0f}", f"{their_peak:.0f}")
            row(name, f"{n:,}", *map(duration, times), ratio, *peaks)


if __name__ == "__main__":
    main([int(float(size)) for size in sys.argv[1:]] or SIZES)

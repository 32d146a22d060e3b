"""CurveMonitor on real streams and on simulated ones, and its speed.

Pass any of "streams", "stories" and "speed" to run only those.
"""

import os
import pickle
import sys
import time

import numpy as np
import pandas as pd
from sklearn.ensemble import IsolationForest

import skdepth as sd
from tests.benchmarks import stream_peers as peers
from tests.benchmarks import stream_stories as stories
from tests.benchmarks.report import duration, header, row, times
from tests.benchmarks.streams import KEPT_ASIDE, PLANTED, figures, streams, with_planted_faults


def monitor(stream):
    (history, known), (X, covariates) = map(stream.as_input, np.s_[: stream.start, stream.start :])
    report = sd.CurveMonitor().fit(history, covariates=known).update(X, covariates=covariates)
    return report.outlier.to_numpy(), report.score.to_numpy()


METHODS = {
    "CurveMonitor": monitor,
    "OutlierScreen, fitted once": lambda s: peers.by_kind(peers.screen_once, s),
    "OutlierScreen, refitted": lambda s: peers.by_kind(peers.screen_refitted, s),
    "moving-window PCA": lambda s: peers.by_kind(peers.moving_pca, s),
}


def on_one(method, stream):
    planted = with_planted_faults(stream)
    found = method(planted)[0][planted.event[stream.start :] == PLANTED].mean()
    return figures(stream, *method(stream)) | {"planted faults": found}


def real_streams():
    if not os.environ.get("SKDEPTH_REFERENCE_DATA"):
        print("The real streams are skipped, since SKDEPTH_REFERENCE_DATA is not set.")
        return
    tables = {
        name: pd.DataFrame({(s.source, s.name): on_one(method, s) for s in streams()}).T
        for name, method in METHODS.items()
    }
    ours = tables["CurveMonitor"]
    header("CurveMonitor on each stream", "stream", *ours)
    for (_, name), *found in ours.itertuples():
        row(name, *found)
    aside = ours.index.isin(KEPT_ASIDE, level=1)
    for title, rows in [("All streams", aside | ~aside), ("Those kept aside in its design", aside)]:
        header(title, "method", *ours, "worst false alarms")
        for name, table in tables.items():
            means = table[rows].groupby(level=0).mean().mean()
            row(name, *means, table[rows]["false alarms"].max())


def simulated_streams(n_seeds=10):
    header(f"Simulated streams, {n_seeds} of each", "story", "measure", "mean", "least", "most")
    for name, story in stories.ALL.items():
        for measure, found in pd.DataFrame(map(story, range(n_seeds))).astype(float).items():
            row(name, measure, found.mean(), found.min(), found.max())


def speed(n_timed=1100):
    """Curves come one at a time, in turn to the monitor and to the forest."""
    X = sd.datasets.make_gaussian_curves(100_000 + n_timed, 100, random_state=0)
    ours, forest = sd.CurveMonitor().fit(X[:365]), IsolationForest(random_state=0).fit(X[:365])
    header(
        "One update", "curves so far", "ours", "IsolationForest.predict", "ratio", "largest state"
    )
    for start in (1_000, 10_000, 100_000):
        ours.update(X[ours.n_samples_seen_ : start])
        spent, size = np.zeros(2), 0
        for block in np.split(X[start : start + n_timed, None], n_timed // 20):
            for k, work in enumerate([ours.update, forest.predict]):
                began = time.perf_counter()
                for curve in block:
                    work(curve)
                spent[k] += (time.perf_counter() - began) / n_timed
            size = max(size, len(pickle.dumps(ours)))
        row(
            f"{start:,}",
            *map(duration, spent),
            times(spent[1] / spent[0]),
            f"{size / 1e6:.1f} MB",
        )


if __name__ == "__main__":
    parts = {"streams": real_streams, "stories": simulated_streams, "speed": speed}
    for part in sys.argv[1:] or parts:
        parts[part]()

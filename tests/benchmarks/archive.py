"""Accuracy, confidence and time on the original splits of the UCR and UEA archives."""

from functools import partial

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import skdepth as sd
from tests.benchmarks.peer_process import MINIROCKET, Runner, aeon_python, remote, share
from tests.benchmarks.real_data import archive_sets
from tests.benchmarks.report import duration, header, once, row

PUBLISHED = ["MiniRocket", "QUANT", "MultiRocket-Hydra", "HIVE-COTE2"]


def measure(classifier, folder):
    """For each set, the accuracy, and how far the mean confidence is from it."""
    found = {}
    for name, train, (X, y) in archive_sets(folder):
        chances = classifier.fit(*train).predict_proba(X)
        accuracy = np.mean(classifier.classes_[chances.argmax(axis=1)] == y)
        found[name] = accuracy, abs(chances.max(axis=1).mean() - accuracy)
    return pd.DataFrame(found, ["accuracy", "gap"]).T


def accuracies(folder):
    classifiers = sd.CurveClassifier(n_jobs=-1), sd.OutlyingnessClassifier(n_jobs=-1)
    results = {f"`{type(c).__name__}`": measure(c, folder) for c in classifiers}
    table = pd.DataFrame({name: result["accuracy"] for name, result in results.items()})
    ours, subsets = list(results), {}
    if (folder / "index.csv").exists():  # published accuracies on the same splits
        index = pd.read_csv(folder / "index.csv", index_col="name").reindex(table.index)
        table = table.join(index[PUBLISHED])
        subsets = {
            "one-channel sets": index["MiniRocket"].notna(),
            "spectra": index["type"] == "SPECTRO",
            "sets with channels": index["channels"] > 1,
        }
    header("Accuracy on each set", "", *table.columns)
    for name, values in table.iterrows():
        row(name, *values.astype(object).fillna(""))
    header("Mean accuracy", "", *table.columns)
    for name, rows in (subsets or {"sets": table[ours[0]].notna()}).items():
        row(f"{rows.sum()} {name}", *table[rows].mean().astype(object).fillna(""))
    gaps = (result["gap"].mean() for result in results.values())
    row("gap between confidence and accuracy", *gaps, *[""] * (table.shape[1] - len(ours)))


def speed(folder):
    """Set by set in turn, so that a busy spell of the machine falls on both."""
    if not (python := aeon_python()):
        return
    sets = [parts for _, *parts in archive_sets(folder) if parts[0][0].ndim == 2]
    one_thread = dict.fromkeys(
        ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "NUMBA_NUM_THREADS"], "1"
    )
    with remote(python, MINIROCKET, 1, **one_thread) as peer, threadpool_limits(1):
        runners, times = (Runner(sd.CurveClassifier, 1), peer), []
        for (X, y), (new, _) in [sets[0], *sets]:  # the first run warms both up
            share(runners, X, y, new)
            times.append([once(r.fit) + once(partial(r.call, "predict")) for r in runners])
    ours, theirs = np.sum(times[1:], axis=0)
    header(
        f"Fit and predict {len(sets)} sets on one thread",
        "`CurveClassifier`",
        "aeon's MiniRocket",
        "Ratio",
    )
    row(duration(ours), duration(theirs), f"{theirs / ours:.1f}x")

"""Real curves in time order, and the protocol by which a monitor is judged on them."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

ORDINARY, EVENT, AMBIGUOUS, PLANTED = range(4)
# These streams played no part in the monitor's design.
KEPT_ASIDE = ["turkey_load", "melbourne_walkers", "i94_traffic", "ecg_202"]


@dataclass
class Stream:
    name: str
    source: str
    X: np.ndarray  # (curves, points, channels)
    event: np.ndarray
    kind: np.ndarray
    stamp: np.ndarray | None
    temperature: np.ndarray | None

    @property
    def start(self):
        return min(365, 2 * len(self.X) // 5)

    def as_input(self, rows):
        """The curves and covariates as a user would pass them. Logs are labelled by dates."""
        X = (
            self.X[rows]
            if self.stamp is None
            else pd.DataFrame(self.X[rows, :, 0], self.stamp[rows])
        )
        return X, None if self.temperature is None else self.temperature[rows]


def streams():
    folder = Path(os.environ["SKDEPTH_REFERENCE_DATA"]) / "streams"
    for row in pd.read_csv(folder / "index.csv").itertuples():
        data = dict(np.load(folder / f"{row.name}.npz"))
        X, event = np.atleast_3d(data["X"]).astype(float), data["event"]
        kind = data.get("kind", np.zeros(len(X), int))
        yield Stream(row.name, row.source, X, event, kind, *map(data.get, ["stamp", "temperature"]))


def with_planted_faults(stream):
    """A spike, a shift, a stuck sensor and noise, in turn, in every 25th ordinary curve."""
    rng, X, event = np.random.default_rng(0), stream.X.copy(), stream.event.copy()
    ordinary = np.flatnonzero(stream.event == ORDINARY)
    for k, i in enumerate(ordinary[ordinary >= stream.start][10::25]):
        before = ordinary[(ordinary < i) & (stream.kind[ordinary] == stream.kind[i])][-30:]
        s, t = np.sqrt(stream.X[before].var(axis=0).mean(axis=0)), rng.integers(X.shape[1] // 2)
        if k % 4 == 0:
            X[i, t] += 8 * s
        elif k % 4 == 1:
            X[i] += 5 * s
        elif k % 4 == 2:
            X[i, t:] = X[i, t]
        else:
            X[i] += s * rng.standard_normal(X[i].shape)
        event[i] = PLANTED
    return replace(stream, X=X, event=event)


def figures(stream, flags, scores):
    """False alarms, recall and AUC, from the flags and scores of the curves after the start."""
    event = stream.event[stream.start :]
    found = {"false alarms": flags[event == ORDINARY].mean(), "recall": np.nan, "AUC": np.nan}
    if (event == EVENT).sum() >= 3:
        counted = event <= EVENT
        found["recall"] = flags[event == EVENT].mean()
        found["AUC"] = roc_auc_score(event[counted], -scores[counted])
    return found

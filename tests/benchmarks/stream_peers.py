"""What people use on streams today. Each has a model for each kind of day, and no covariates."""

import warnings

import numpy as np
from sklearn.model_selection import KFold

import skdepth as sd


def by_kind(judge, stream):
    """Flags and scores of the curves after the start, from ``judge(X, start)`` on each kind."""
    flags, scores = np.zeros(len(stream.X), bool), np.zeros(len(stream.X))
    for kind in np.unique(stream.kind):
        rows = np.flatnonzero(stream.kind == kind)
        later = rows[rows >= stream.start]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the screen rightly doubts that a year is of one kind
            margins = judge(stream.X[rows], len(rows) - len(later))
        flags[later], scores[later] = margins < 0, margins
    return flags[stream.start :], scores[stream.start :]


def screen_once(X, start):
    return sd.OutlierScreen().fit(X[:start]).decision_function(X[start:])


def screen_refitted(X, start, window=150, every=10):
    return np.concatenate(
        [
            sd.OutlierScreen().fit(X[max(i - window, 0) : i]).decision_function(X[i : i + every])
            for i in range(start, len(X), every)
        ]
    )


def moving_pca(X, start, window=150, every=10, alpha=0.01):
    """Hotelling's T² and Q on the last curves that raised no alarm, with cross-validated limits.

    If half of a block raises alarms, all of it is learned, since the model would else lock up.
    """
    X = (X / X[:start].std(axis=0).mean(axis=0).clip(1e-12)).reshape(len(X), -1)
    accepted, margins = list(range(start)), []
    for i in range(start, len(X), every):
        past = X[accepted[-window:]]
        folds = KFold(5, shuffle=True, random_state=0).split(past)
        left_out = np.vstack([_t2_and_q(past[train], past[test]) for train, test in folds])
        limits = np.quantile(left_out, 1 - alpha / 2, axis=0)
        margins.append((limits - _t2_and_q(past, X[i : i + every])).min(axis=1))
        accepted += list(i + np.flatnonzero((margins[-1] >= 0) | (np.median(margins[-1]) < 0)))
    return np.concatenate(margins)


def _t2_and_q(past, new, variance=0.95):
    """The logarithms of both statistics, with the components that hold this share."""
    mean = past.mean(axis=0)
    _, sizes, modes = np.linalg.svd(past - mean, full_matrices=False)
    k = min(1 + np.searchsorted(np.cumsum(sizes**2), variance * (sizes**2).sum()), len(sizes) - 2)
    along = (new - mean) @ modes[:k].T
    rest = new - mean - along @ modes[:k]
    t2 = len(past) * ((along / sizes[:k]) ** 2).sum(axis=1)
    return np.log(np.column_stack([t2, (rest**2).sum(axis=1)]) + 1e-300)

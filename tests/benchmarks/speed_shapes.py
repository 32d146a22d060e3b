"""The rows of ``speed.py`` for few long curves, and for explaining and scoring many short ones."""

from functools import cache, partial

import numpy as np
from sklearn.ensemble import IsolationForest

import skdepth as sd
from tests.benchmarks.cases import Case, call, curves, scoring


def cases():
    many, new = curves(50_000, 200), curves(50_000, 200, seed=1)
    long = np.random.default_rng(0).normal(size=(500, 20_000)).cumsum(axis=1)
    screen, forest = sd.OutlierScreen(), cache(lambda: IsolationForest().fit(many))
    scores = scoring(screen, "score_samples", many, new)
    yield Case(
        "`OutlierScreen.score_samples`, 50,000 x 200",
        scores,
        "`IsolationForest`'s",
        lambda: forest().score_samples(new),
        1 / 1.5,
    )
    explanation = scoring(screen, "explain", many, new)
    yield Case(
        "`explain`, the same", explanation, "its `score_samples`", partial(scores, -1), 1 / 2
    )
    for estimator, method in [
        (screen, "fit_predict"),
        (sd.OutlyingnessClassifier(), "fit"),
        (sd.CurveClassifier(), "fit"),
    ]:
        on_long, on_many = (call(estimator, method, X, np.arange(len(X)) % 2) for X in (long, many))
        name = f"`{type(estimator).__name__}.{method}`, 500 x 20,000"
        yield Case(name, on_long, "itself, 50,000 x 200", partial(on_many, -1), 1 / 4)

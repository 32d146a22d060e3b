"""What the rows of the speed benchmark are made of."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from sklearn.base import clone

import skdepth as sd


@dataclass
class Case:
    """``ours(n_jobs)`` and ``peer()`` do the same job; ``same`` if they give the same numbers."""

    name: str
    ours: object
    peer_name: str
    peer: object
    target: float | None = None
    same: bool = False


@cache
def curves(n, n_points=100, seed=0):
    return sd.datasets.make_gaussian_curves(n, n_points, random_state=seed)


def call(estimator, method, *args):
    def ours(n_jobs):
        model = clone(estimator)
        model.set_params(**{k: n_jobs for k in model.get_params() if k.endswith("n_jobs")})
        return getattr(model, method)(*args)

    return ours


def ranking(name, depth, X, *peer, **options):
    return Case(f"{name}, {len(X):,}", call(depth, "fit_transform", X), *peer, **options)


def scoring(estimator, method, X, new):
    """The work of a method of an estimator that is fitted on ``X`` when it is first needed."""
    fitted = cache(call(estimator, "fit", X, np.arange(len(X)) % 2))
    return lambda n_jobs: getattr(fitted(n_jobs), method)(new)

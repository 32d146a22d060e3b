"""The rows of ``speed.py`` for the elastic and kernel depths, two detectors and the group test."""

from functools import partial

import fdars
import numpy as np
from scipy.stats import rankdata

import skdepth as sd
from tests.benchmarks.cases import Case, call, curves, ranking


def shape_similarities(X):
    """The MSS of each curve, with a loop over the curves and NumPy for the rest."""
    n, medians = len(X), np.sort(X, axis=0)[len(X) // 2]
    low, found = X[:, 1:] <= medians[1:], []
    for i, x in enumerate(X):
        U, V = X[:, :-1] <= x[:-1] - x[1:] + medians[1:], low.copy()
        U[i] = V[i] = True
        k, k1 = U.sum(axis=0), (U & V).sum(axis=0)
        S = 4 / n * (k1**2 / k + (V.sum(axis=0) - k1) ** 2 / np.maximum(n - k, 1)) - 1
        found.append(np.average(S, weights=np.abs(np.diff(x))))
    return np.array(found)


def permutation_loop(X, labels, n_permutations=999):
    """The p-value and the band of the group test, with a loop over the permutations."""
    rng, names = np.random.default_rng(0), np.unique(labels)
    shuffles = [labels, *(rng.permutation(labels) for _ in range(n_permutations))]
    means = np.array([np.ravel([X[s == name].mean(axis=0) for name in names]) for s in shuffles])
    ranks = rankdata(means, axis=0)
    order = np.lexsort(np.sort(np.minimum(ranks, len(means) + 1 - ranks)).T[::-1])
    kept = means[order[len(means) // 20 :]]
    return (order.argmin() + 1) / len(means), kept.min(axis=0), kept.max(axis=0)


def cases():
    grid = np.linspace(0, 1, 100)
    # fdasrsf is several times slower than fdars, so the faster of the two is the peer.
    X = curves(100)
    peer = "fdars", partial(fdars.alignment.elastic_depth, X, grid)
    yield ranking("elastic", sd.ElasticDepth(), X, *peer, 10)

    X = curves(1000)
    peer = "fdars", partial(fdars.depth.kernel_functional_spatial_1d, X, X, grid)
    yield ranking("kernel spatial", sd.KernelSpatialDepth(), X, *peer, 5)

    labels = np.arange(len(X)) % 2
    yield Case(
        "`group_test`, 999 permutations of 1,000",
        lambda n_jobs: sd.group_test(curves(1000), labels, random_state=0),
        "NumPy loop",
        partial(permutation_loop, X, labels),
        5,
    )

    X = curves(5000)
    tvdmss = call(sd.TVDMSSOutlierDetector(), "fit_predict", X)
    # The MSS of fdars is not the paper's or fdaoutlier's, so NumPy's is timed as well.
    peer = "NumPy, MSS alone", partial(shape_similarities, curves(1000))
    yield Case(
        "TVDMSS, 1,000", call(sd.TVDMSSOutlierDetector(), "fit_predict", curves(1000)), *peer, 5
    )
    yield Case("TVDMSS, 5,000", tvdmss, "fdars, another MSS", partial(fdars.outliers.tvdmss, X))
    yield Case(
        "sequential transformations, 5,000",
        call(sd.SequentialOutlierDetector(), "fit_predict", X),
        "fdars",
        partial(fdars.outliers.sequential_transform_outliers, X, ["t0", "t1", "t2"]),
        5,
    )

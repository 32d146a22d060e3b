"""Compile the kernels ahead of their first use: ``python -m skdepth.warmup``.

Numba compiles a kernel anew for each layout of its arrays, and the methods choose among kernels by
the size of the sample and its number of channels. So every method is run, on samples of each kind.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from sklearn.base import clone
from tqdm.auto import tqdm

from . import classification, depth, inference, monitoring, outliers, preprocessing, summaries
from ._input.curves import Curves
from ._input.grid import Grid
from ._kernels.shuffles import deal

# Few curves and many, short ones and those whose points a byte cannot count, and several channels.
_SHAPES = [(40, 24, 1), (1100, 16, 1), (20, 260, 1), (40, 24, 2), (40, 12, 3), (40, 12, 6)]
_METHODS = ("transform", "predict", "p_values", "explain", "update")
# The first three only wrap others, and the last needs more curves than points.
_APART = ("ConformalOutlierDetector", "GroupwiseDetector", "ScreenedEstimator", "SimplicialDepth")


def _sample(shape: tuple[int, int, int]) -> Curves:
    """Random walks, rounded as in a file. Those of two channels lie on an uneven grid."""
    values = np.random.default_rng(0).normal(size=shape).cumsum(axis=1).round(6)
    points = np.arange(shape[1]) ** (1.5 if shape[2] == 2 else 1.0)
    return Curves(values, Grid.from_points([points]))


def _estimators() -> Iterator[Any]:
    """Every estimator, and then the settings that take another path through the kernels."""
    for module in (preprocessing, depth, outliers, monitoring, classification):
        for name in module.__all__:
            item = getattr(module, name)
            if hasattr(item, "fit") and name not in _APART:
                yield item()
    yield depth.BandDepth(3)
    yield outliers.DepthOutlierDetector(depth.CorrectedModifiedBandDepth())
    yield depth.HalfRegionDepth(modified=True)
    yield from map(depth.IntegratedDepth, ["halfspace", "mahalanobis", "projection"])
    yield from map(depth.DirectionalOutlyingness, ["projection", "skewed"])


def _use(estimator: Any, X: Curves) -> None:
    """Score training curves, new ones and a single one."""
    y = np.arange(len(X)) % 2
    model = clone(estimator)
    getattr(model, "fit_transform", model.fit)(X, y)
    some = X.take(np.arange(3))
    for method in (getattr(model, name) for name in _METHODS if hasattr(model, name)):
        for values in (some.values, some.values + 0.1, some.values[:1] + 0.2):
            method(Curves(values, X.grid))


def _summarise(X: Curves) -> None:
    groups = np.arange(len(X)) % 2
    outliers.OutlierScreen(contamination=0.5).fit(X).explain(X)  # flags curves of every kind
    summaries.trimmed_mean(X)
    inference.prediction_band(X)
    inference.group_test(X.take(np.arange(8)), groups[:8])
    for measure in ("area", "max"):
        inference.group_test(X, groups, n_permutations=19, random_state=0, measure=measure)


def _jobs() -> Iterator[tuple[str, Callable[[], None]]]:
    for X in map(_sample, _SHAPES):
        for estimator in _estimators():
            # Those that compare every pair of curves take the same kernels for few as for many.
            if len(X) < 1000 or not hasattr(estimator, "max_work"):
                yield type(estimator).__name__, partial(_use, estimator, X)
        yield "functions", partial(_summarise, X)
    for n_points, n_simplices in [(2, None), (3, None), (3, 20)]:
        simplicial = depth.SimplicialDepth(n_simplices=n_simplices)
        yield "SimplicialDepth", partial(_use, simplicial, _sample((12, n_points, 1)))


def main() -> None:
    """Compile every kernel that is not yet in the cache, and say where that is."""
    folder = deal.stats.cache_path if hasattr(deal, "stats") else None  # as for every kernel
    if folder is None:
        sys.exit("Compiled code cannot be saved. Set NUMBA_CACHE_DIR to a writable folder.")
    with warnings.catch_warnings(), tqdm(list(_jobs()), "Compiling", unit="job") as jobs:
        warnings.simplefilter("ignore", UserWarning)  # about samples that do not suit a method
        for name, job in jobs:
            jobs.set_postfix_str(name)
            job()
    print(f"The kernels are compiled, and saved in {folder}")


if __name__ == "__main__":
    main()

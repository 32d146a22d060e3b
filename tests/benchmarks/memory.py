"""Peak memory beyond the input, as a multiple of it, at a usual size and at ten times that.

Each figure is the rise in a fresh process's peak resident size, so it counts what the
kernels allocate too. It reads /proc, and so needs Linux.
"""

import re
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import skdepth as sd
from tests.benchmarks.report import header, row

LINEAR = [
    sd.ModifiedBandDepth(),
    sd.IntegratedDepth(),
    sd.TotalVariationDepth(),
    sd.ExtremalDepth(),
    sd.Extremality(modified=True),
    sd.RandomProjectionDepth(),
    sd.DirectionalOutlyingness(),
    sd.DirectionalOutlyingness("projection"),
    sd.DepthOutlierDetector(),
    sd.BoxplotOutlierDetector(),
    sd.MSPlotOutlierDetector(),
    sd.OutliergramOutlierDetector(),
    sd.MUODOutlierDetector(),
    sd.OutlierMapDetector(),
    sd.SequentialOutlierDetector(),
    sd.OutlierScreen(),
    sd.VOMClassifier(),
    sd.RMDClassifier(),
    sd.DDClassifier(),
    sd.OutlyingnessClassifier(),
]
QUADRATIC = [
    sd.BandDepth(),
    sd.CorrectedModifiedBandDepth(),
    sd.HalfRegionDepth(),
    sd.LInfinityDepth(),
    sd.ModalDepth(),
    sd.NeighborDepth(),
]


def resident(field):
    return 1024 * int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1])


def use(estimator, X):
    y = np.arange(len(X)) % 2
    if hasattr(estimator, "transform"):
        return estimator.fit_transform(X)
    return estimator.fit(X, y).predict(X)


def fresh_process():
    return ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)


def peak_and_time(estimator, n, n_points):
    warnings.simplefilter("ignore")
    X = np.random.default_rng(0).normal(size=(n, n_points))
    np.cumsum(X, axis=1, out=X)
    use(estimator.set_params(n_jobs=-1), X[:300])
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before = resident("VmRSS")
    start = time.perf_counter()
    use(estimator, X)
    return (resident("VmHWM") - before) / X.nbytes, time.perf_counter() - start


def main():
    with fresh_process() as fresh:
        for estimators, n, n_points in [(LINEAR, 10_000, 200), (QUADRATIC, 2000, 100)]:
            header(
                "Peak memory over the input's", "", *(f"{k:,} x {n_points}" for k in (n, 10 * n))
            )
            for estimator in estimators:
                peaks = [
                    fresh.submit(peak_and_time, estimator, k, n_points).result()[0]
                    for k in (n, 10 * n)
                ]
                row(f"`{estimator!r}`", *(f"{value:.1f}x" for value in peaks))


if __name__ == "__main__":
    main()

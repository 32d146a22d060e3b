"""From 1,000,000 x 400 curves on disk (3.2 GB) to labels on disk, on two workers of 1.5 GB each."""

import resource
import tempfile
from pathlib import Path

import dask.array as da
import numpy as np
from distributed import Client, LocalCluster

import skdepth as sd
from skdepth.distributed import apply, fit, sample_depth
from tests.benchmarks.report import duration, header, once, row

N_CURVES, N_POINTS = 1_000_000, 400
SPIKED = np.arange(N_CURVES) % 1000 == 0
CLASSES = np.arange(N_CURVES) % 2
LOCAL = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
}


def write_curves(path):
    """Random walks. Every other one has a wave added, and every thousandth a spike."""
    X = da.random.default_rng(0).standard_normal((N_CURVES, N_POINTS), chunks=(10_000, N_POINTS))
    wave, spike = 30 * np.sin(np.arange(N_POINTS) / 10), 20.0 * (np.arange(N_POINTS) == 123)
    classes, spiked = (da.from_array(column[:, None], (10_000, 1)) for column in (CLASSES, SPIKED))
    (X.map_blocks(np.cumsum, axis=1) + classes * wave + spiked * spike).to_zarr(path)


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        LocalCluster(n_workers=2, threads_per_worker=1, memory_limit="1.5GB", **LOCAL) as cluster,
        Client(cluster) as client,
    ):
        write_curves(Path(folder, "curves"))
        X = da.from_zarr(Path(folder, "curves"))
        header(
            "1,000,000 x 400 from a Zarr store", "Work", "Time", "Largest worker so far", "Result"
        )

        def report(work, time, result):
            peaks = client.run(lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024)
            row(work, duration(time), f"{max(peaks.values()) / 1e9:.2f} GB", result)

        def label(estimator, y, name):
            apply(fit(estimator, X, y), "predict", X).to_zarr(Path(folder, name))

        time = once(lambda: label(sd.OutlierScreen(), None, "outliers"))
        flagged = da.from_zarr(Path(folder, "outliers")).compute() == -1
        hits, alarms = flagged[SPIKED].mean(), flagged[~SPIKED].mean()
        found = f"{hits:.0%} of spikes and {alarms:.1%} of the rest flagged"
        report("`fit` and `apply` of `OutlierScreen`, to disk", time, found)
        time = once(lambda: label(sd.VOMClassifier(), CLASSES, "classes"))
        right = np.mean(da.from_zarr(Path(folder, "classes")).compute() == CLASSES)
        report("the same with `VOMClassifier`", time, f"accuracy {right:.3f}")
        time = once(lambda: sample_depth(sd.ModifiedBandDepth(), X).to_zarr(Path(folder, "depths")))
        expected = sd.ModifiedBandDepth(n_jobs=-1).fit_transform(X.compute(scheduler="threads"))
        error = np.abs(da.from_zarr(Path(folder, "depths")).compute() - expected[:, 0]).max()
        report("`sample_depth` by MBD, to disk", time, f"{error:.0e} from the depths in memory")


if __name__ == "__main__":
    main()

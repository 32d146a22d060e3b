"""Rank 1,000,000 x 400 curves (3.2 GB) on two local workers capped at 1.5 GB each."""

import resource
import time

import dask.array as da
import numpy as np
from distributed import Client, LocalCluster

import skdepth as sd
from skdepth.distributed import sample_depth
from tests.benchmarks.report import duration, header, row


def main():
    X = da.random.default_rng(0).standard_normal((1_000_000, 400), chunks=(20_000, 400))
    X = X.map_blocks(np.cumsum, axis=1)
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, memory_limit="1.5GB", **local) as cluster,
        Client(cluster) as client,
    ):
        start = time.perf_counter()
        found = sample_depth(sd.ModifiedBandDepth(), X).compute()
        elapsed = time.perf_counter() - start
        peaks = client.run(lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024)
    whole = X.compute()
    start = time.perf_counter()
    expected = sd.ModifiedBandDepth(n_jobs=-1).fit_transform(whole)[:, 0]
    header(
        "MBD of 1,000,000 x 400",
        "Dask, with making the data",
        "Largest worker",
        "In memory",
        "Largest difference",
    )
    in_memory = duration(time.perf_counter() - start)
    row(
        duration(elapsed),
        f"{max(peaks.values()) / 1e9:.2f} GB",
        in_memory,
        f"{np.abs(found - expected).max():.0e}",
    )


if __name__ == "__main__":
    main()

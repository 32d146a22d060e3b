"""``CurveClassifier`` beside aeon's MiniRocket and its own release 1.1.0, and its peak memory.

``python -m tests.benchmarks.classifier_speed`` prints these tables alone.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from functools import partial

import numpy as np

import skdepth as sd
from tests.benchmarks.memory import fresh_process, peak_and_time
from tests.benchmarks.peer_process import MINIROCKET, Runner, aeon_python, remote, share
from tests.benchmarks.report import duration, header, once, row, seconds_in_turn
from tests.documents import ROOT

RELEASE = "75507be"  # the commit of 1.1.0
N_JOBS = os.cpu_count()


def train(runners, n):
    """Fit each on random walks of 200 points in three classes, and return the times."""
    X, y = (
        np.random.default_rng(0).normal(size=(n + 1000, 200)).cumsum(axis=1),
        np.arange(n + 1000) % 3,
    )
    X[:, 80:100] += 2 * y[:, None]
    share(runners, X[:n], y[:n], X[n:])
    return [once(runner.fit) for runner in runners]


def compare(name, times, target, each=1):
    ours, theirs = np.divide(times, each)
    row(name, duration(ours), duration(theirs), f"{theirs / ours:.1f}", str(target))


def call_times(runners, *args):
    return seconds_in_turn(*(partial(runner.call, *args) for runner in runners))


def beside_minirocket(python, n_jobs=N_JOBS):
    header(f"With n_jobs={n_jobs}", "Work", "Ours", "aeon's MiniRocket", "Ratio", "Target")
    with remote(python, MINIROCKET, n_jobs) as peer:
        runners = Runner(sd.CurveClassifier, n_jobs), peer
        train(runners, 100)  # compiles both
        compare("`fit`, 3,000 x 200", np.min([train(runners, 3000) for _ in range(2)], axis=0), 2)
        compare("`predict`, 1,000 curves", call_times(runners, "predict"), 1.2)
        compare("`predict`, one curve", call_times(runners, "predict", 1, 20), 0.5, each=20)


def beside_the_release(n_jobs=N_JOBS):
    files = subprocess.run(["git", "archive", RELEASE, "skdepth"], cwd=ROOT, capture_output=True)
    if files.returncode:
        print("\nThis is no clone with the history of 1.1.0: no comparison of `explain`.")
        return
    header(f"With n_jobs={n_jobs}", "Work, for each curve", "Now", "1.1.0", "Ratio", "Target")
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(files.stdout)) as archive:
            archive.extractall(folder, filter="data")
        with remote(sys.executable, "skdepth.CurveClassifier", n_jobs, PYTHONPATH=folder) as peer:
            runners = Runner(sd.CurveClassifier, n_jobs), peer
            for n in (200, 2000):
                train(runners, n)
                for name, size in [("in a batch", 24), ("alone", 1)]:
                    times = call_times(runners, "explain", size)
                    compare(f"`explain` {name}, fitted on {n:,} x 200", times, 3, each=size)


def growth(sizes=(10_000, 100_000)):
    header("Fit and predict curves of 200 points", "curves", "time", "peak memory beyond the input")
    with fresh_process() as fresh:
        for n in sizes:
            peak, time = fresh.submit(peak_and_time, sd.CurveClassifier(), n, 200).result()
            row(f"{n:,}", duration(time), f"{peak * n * 200 * 8 / 1e6:.0f} MB")


def main():
    if python := aeon_python():
        beside_minirocket(python)
    beside_the_release()
    growth()


if __name__ == "__main__":
    main()

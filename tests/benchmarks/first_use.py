"""The README's first example in a new process, and how soon long work obeys Ctrl-C."""

import os
import signal
import subprocess
import sys
import tempfile
import time

import numpy as np

from tests.benchmarks.report import duration, header, once, row
from tests.documents import first_example

LONG_WORK = {
    "BandDepth(4)": 400,
    "CorrectedBandDepth()": 6000,
    "ConsecutiveInsideDepth()": 4000,
    "ModalDepth()": 60_000,
    "ModifiedBandDepth()": 2_000_000,
}


def stopping_time(depth, n):
    code = f"""
import numpy as np, skdepth as sd
X = np.random.default_rng(0).random(({n}, 100))
depth = sd.{depth}.set_params(n_jobs=-1)
depth.fit_transform(X[:40])
print(flush=True)
try:
    while True:
        depth.fit_transform(X)
except KeyboardInterrupt:
    print(flush=True)
"""
    with subprocess.Popen(
        [sys.executable, "-W", "ignore", "-c", code], stdout=subprocess.PIPE
    ) as child:
        child.stdout.readline()
        time.sleep(1)
        child.send_signal(signal.SIGINT)
        start = time.perf_counter()
        child.stdout.readline()
        return time.perf_counter() - start


def main():
    example, _ = first_example()
    with tempfile.TemporaryDirectory() as cache:

        def run(code=example):
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            subprocess.run(
                [sys.executable, "-c", code], env=environment, check=True, capture_output=True
            )

        header("First use", "", "Time", "Target")
        row("README example, empty Numba cache", duration(once(run)), "10 s")
        # In turn, so that a busy spell of the machine falls on both.
        works = run, lambda: run("import sklearn")
        ours, floor = np.min([[once(w) for w in works] for _ in range(7)], axis=0)
        row("the same after that, less `import sklearn`", duration(ours - floor), "1 s")
    slowest = max(stopping_time(*work) for work in LONG_WORK.items())
    row(
        f"stopping on Ctrl-C, the slowest of {len(LONG_WORK)} depths",
        duration(slowest),
        "about 1 s",
    )


if __name__ == "__main__":
    main()

"""Give NumPy its fastest sort, which several peers spend most of their time in.

NumPy sorts with AVX-512 wherever it finds it. On AMD's Zen 4 that is six times as slow as its AVX2
code, which would flatter every ratio to those peers.
"""

import os
import subprocess
import sys

import numpy as np

SWITCH = "NPY_DISABLE_CPU_FEATURES"
TIME_A_SORT = """
import timeit, numpy as np
X = np.random.default_rng(0).random(100_000)
print(min(timeit.repeat(lambda: np.sort(X), number=1, repeat=50)))
"""


def sorting_time(environment):
    return float(subprocess.check_output([sys.executable, "-c", TIME_A_SORT], env=environment))


def restart_if_avx512_is_slow():
    """NumPy reads the switch when it is imported, so the program must start again."""
    found = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    wide = [name for name in found if name.startswith(("AVX512", "X86_V4"))]
    without = os.environ | {SWITCH: " ".join(wide)}
    if wide and SWITCH not in os.environ and sorting_time(without) < sorting_time(os.environ) / 1.5:
        print("NumPy's AVX-512 code is switched off: it sorts faster without.", flush=True)
        os.execve(sys.executable, sys.orig_argv, without)

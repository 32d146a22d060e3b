"""Time aeon's MiniRocketClassifier on each .npz file that standard input names.

aeon pins an older Numba, so this script runs in an environment of its own.
"""

import sys
import time

import numpy as np
from aeon.classification.convolution_based import MiniRocketClassifier

for line in sys.stdin:
    data = dict(np.load(line.strip()))
    model, start = MiniRocketClassifier(n_jobs=1, random_state=0), time.process_time()
    model.fit(data["X"][:, None], data["y"]).predict(data["new"][:, None])
    print(time.process_time() - start, flush=True)

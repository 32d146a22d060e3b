"""
More curves than memory, with Dask
==================================

Which of a plant's 100,000 machine cycles were faulty, if we cannot load them all at once? The
cycles are simulated, and few enough to run in seconds. The same code runs on a cluster once you
have made a Dask ``Client``.
"""

# %%
# A lazy array
# ------------
# Each block of 10,000 cycles is made only when it is needed, as if it were read from a file.
# The first five cycles of each block have a dip.

import dask
import dask.array as da
import matplotlib.pyplot as plt
import numpy as np

import skdepth as sd
from skdepth import distributed
from skdepth.plotting import ScreeningDisplay


@dask.delayed
def read_block(number):
    noise = sd.datasets.make_gaussian_curves(10_000, 50, variance=0.3, random_state=number)
    cycles = 10 * np.sin(np.linspace(0, np.pi, 50)) + noise
    cycles[:5, 30:34] -= 4
    return cycles


X = da.concatenate([da.from_delayed(read_block(k), (10_000, 50), float) for k in range(10)])
print(X.shape, "in", X.npartitions, "blocks")

# %%
# Fit, then score block by block
# ------------------------------
# ``distributed.fit`` fits the screen on a sample from all the blocks, and then sets its threshold
# from the scores of every cycle. The default threshold could flag hundreds of ordinary cycles
# among so many, so we ask for the worst 0.05%: as many as someone could inspect.

screen = distributed.fit(sd.OutlierScreen(contamination=0.0005), X, max_samples=2000)
flagged = np.flatnonzero(distributed.apply(screen, "predict", X).compute() == -1)
n_found = (flagged % 10_000 < 5).sum()
print(f"{len(flagged)} cycles are flagged, and {n_found} of them are among the 50 faulty ones.")

# %%
# The fitted screen is an ordinary estimator, so we can plot any rows that fit in memory.

ScreeningDisplay.from_estimator(screen, X[:300].compute()).ax_.set_ylabel("pressure")
plt.show()

# %%
# Exact depths of the whole sample
# --------------------------------
# ``sample_depth`` ranks every cycle among all the others, with no sampling. It works on a few
# columns at a time, so no worker needs the whole array.

depths = distributed.sample_depth(sd.ModifiedBandDepth(), X).compute()
print("The most typical cycle is number", depths.argmax())

# sphinx_gallery_start_ignore
assert n_found >= 48
# sphinx_gallery_end_ignore

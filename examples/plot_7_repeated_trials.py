"""
Repeated trials of the same people
==================================

Does a knee brace change how people walk, or do they only walk more slowly in it? The study is
simulated, so the truth is known: the brace takes 3 degrees off the bend of the knee in mid-swing,
and walking speed does the rest.
"""

# %%
# The study
# ---------
# Twenty people walk with and without the brace, three to seven times each. Each trial gives the
# knee's angle over one stride. People differ from each other far more than the brace changes them.

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import skdepth as sd
from skdepth.plotting import BandDisplay

rng = np.random.default_rng(0)
stride = pd.Index(range(101), name="% of the stride")


def bump(centre, width):
    return np.exp(-(((stride.to_numpy() - centre) / width) ** 2))


def smooth_noise(n):
    return rng.normal(size=(n, 11)) @ [bump(centre, 12) for centre in range(0, 101, 10)]


trials = pd.DataFrame(
    [
        (person, condition)
        for person in range(20)
        for condition in ("brace", "free")
        for _ in range(rng.integers(3, 8))
    ],
    columns=["person", "condition"],
)
braced = (trials["condition"] == "brace").to_numpy()
own_speed = rng.normal(1.3, 0.1, (20, 1)) + rng.normal(0, 0.1, (20, 2))
trials["speed"] = own_speed[trials["person"], 1 * braced] - 0.15 * braced
trials["speed"] += rng.normal(0, 0.04, len(trials))

angles = 5 + 14 * bump(15, 10) + 55 * bump(72, 15) + 4 * smooth_noise(20)[trials["person"]]
angles += 20 * np.outer(trials["speed"] - 1.3, bump(15, 10)) - 3 * np.outer(braced, bump(72, 8))
knee = pd.DataFrame(angles + smooth_noise(len(trials)), columns=stride)

figure, ax = plt.subplots(figsize=(7.5, 4), layout="constrained")
for name, rows, color in [("free", ~braced, "#0072B2"), ("brace", braced, "#D55E00")]:
    ax.plot(knee[rows].T, color=color, linewidth=0.5)[0].set_label(name)
ax.set(xlabel=stride.name, ylabel="knee angle (degrees)")
ax.legend()
plt.show()

# %%
# Compare each person with themselves
# -----------------------------------
# ``subjects`` says whose trial each curve is. As the same people are in both conditions, the test
# takes the design to be paired. ``contrasts=True`` gives the difference of the two means.

options = {"subjects": trials["person"], "contrasts": True, "random_state": 0}
paired = sd.group_test(knee, trials["condition"], **options)
print(paired)

BandDisplay.from_result(paired)
plt.show()

# %%
# The knee bends less in two places: just after the heel lands, and in mid-swing.
#
# Allow for speed
# ---------------
# People also walked more slowly in the brace. With speed as a covariate, only the change in
# mid-swing is left.

adjusted = sd.group_test(knee, trials["condition"], covariates=trials["speed"], **options)
print(adjusted)

BandDisplay.from_result(adjusted)
plt.show()

# %%
# What does speed do?
# -------------------
# ``regression_test`` turns the question around. Its curve is the slope within a person, in degrees
# for each metre a second.

slope = sd.regression_test(
    knee, trials["speed"], subjects=trials["person"], covariates=trials["condition"], random_state=0
)
print(slope)

BandDisplay.from_result(slope)
plt.show()

# sphinx_gallery_thumbnail_number = 2
# sphinx_gallery_start_ignore
assert paired.design == "paired" and paired.outside[0, [15, 72]].all()
assert adjusted.outside[0, 72] and not adjusted.outside[0, :55].any()
assert slope.outside[15] and not slope.outside[35:].any()
# sphinx_gallery_end_ignore

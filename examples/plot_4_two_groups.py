"""
Two groups, and where they differ
=================================

At which ages are boys and girls of different height? The data are the Berkeley growth study's
39 boys and 54 girls, as shipped with ``fdars``.
"""

# %%
# Curves on an uneven grid
# ------------------------
# The children were measured every three months at first, and less often later. An ``FDataGrid``
# carries those ages along with the heights.

import matplotlib.pyplot as plt
from fdars.datasets import load_growth
from skfda import FDataGrid

import skdepth as sd
from skdepth.plotting import BandDisplay

ages, heights, children = load_growth(return_fdata=False)
growth = FDataGrid(heights, ages, argument_names=["age"], coordinate_names=["cm"])
sex = children["sex"].to_numpy()

figure, ax = plt.subplots(figsize=(7.5, 4), layout="constrained")
for group, color in [("female", "#D55E00"), ("male", "#0072B2")]:
    ax.plot(ages, heights[sex == group].T, color=color, linewidth=0.6)[0].set_label(group)
ax.set(xlabel="age", ylabel="height (cm)")
ax.legend()
plt.show()

# %%
# One test for all ages
# ---------------------
# A t-test at each of the 31 ages would find some differences by chance. ``group_test`` shuffles
# the labels 999 times, to learn how far a group's mean curve strays by chance *anywhere*. That
# gives one p-value, and a band. Wherever a group's mean leaves the band, the difference is
# significant.

result = sd.group_test(growth, sex, random_state=0)
print("p =", result.pvalue)
boys = result.departures().query("group == 'male'")
print(boys[["group", "side", "start", "end"]])

BandDisplay.from_result(result)
plt.show()

# %%
# Boys are taller as infants, and again from 14 on. Around 12 the girls are ahead, but they stay
# inside the band, so this sample does not prove it.
#
# Who grows faster?
# -----------------
# The same test on the curves' slopes shows the reason: the girls' growth spurt comes first.

speed = sd.AddDerivatives(orders=(1,), window=5, scale=False).fit_transform(growth)
speed.coordinate_names = ["cm a year"]
result = sd.group_test(speed, sex, random_state=0)
faster = result.departures().query("side == 'above'")
print(faster[["group", "side", "start", "end"]])

BandDisplay.from_result(result)
plt.show()

# sphinx_gallery_thumbnail_number = 2
# sphinx_gallery_start_ignore
assert set(boys["side"]) == {"above"} and boys["start"].iloc[[0, -1]].tolist() == [1, 14]
assert faster.groupby("group")["end"].max().is_monotonic_increasing
# sphinx_gallery_end_ignore

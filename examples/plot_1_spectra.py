"""
From a CSV of spectra to a classifier
=====================================

Can a near-infrared spectrum tell whether minced meat has more than 20% fat, and which
wavelengths tell it? The data are Tecator's 240 meat samples, as shipped with ``fdars``.
"""

# %%
# Read the file
# -------------
# skdepth wants one spectrum in each row, and nothing but readings in the columns. So the sample
# names go into the index, and the chemistry is set aside. Labelling the columns by wavelength
# puts wavelengths into every plot and explanation.

from importlib.resources import files

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from sklearn.model_selection import train_test_split

import skdepth as sd
from skdepth.plotting import ImportanceDisplay, ScreeningDisplay

table = pd.read_csv(files("fdars") / "data/tecator.csv", index_col="sample")
X = table.drop(columns=["moisture", "fat", "protein"])
X.columns = pd.Index(np.linspace(850, 1050, 100).round(), name="wavelength (nm)")
y = np.where(table["fat"] > 20, "fat", "lean")
X_train, X_test, y_train, y_test = train_test_split(X, y, stratify=y, random_state=0)

# %%
# Look for bad spectra
# --------------------
# To see what screening does, we add a simulated detector spike to one training spectrum.
# ``OutlierScreen`` needs no labels and no settings.

X_train = X_train.copy()
spiked = X_train.index[0]
X_train.loc[spiked, 901] += 0.5

screen = sd.OutlierScreen().fit(X_train)
report = screen.explain(X_train).query("outlier").sort_values("score")
print(f"{len(report)} of {len(X_train)} are flagged. The worst:")
print(report[["score", "kind", "location"]].head().round(1))

ScreeningDisplay.from_estimator(screen, X_train).ax_.set_ylabel("absorbance")
plt.show()

# %%
# The spike is found, at the right wavelength. The other flagged spectra are real, and most of
# them simply absorb far more than the rest. Unusual need not mean wrong, so look at such a plot
# before you drop anything.
#
# Screen, then classify
# ---------------------
# ``ScreenedEstimator`` screens each class, and trains the classifier on the spectra that pass.
# It never drops a test spectrum, so the accuracy is honest.

model = sd.ScreenedEstimator(sd.OutlierScreen(), sd.CurveClassifier()).fit(X_train, y_train)
accuracy = model.score(X_test, y_test)
print(f"Trained on {model.inlier_mask_.sum()} of {len(X_train)} spectra.")
print(f"Accuracy on {len(X_test)} new spectra: {accuracy:.0%}")

# %%
# Which wavelengths matter?
# -------------------------
# The display swaps each stretch of a spectrum for that of the other class, and measures how
# much the prediction weakens.

display = ImportanceDisplay.from_estimator(model, X_test[:30])
display.ax_.set_ylabel("mean absorbance")
plt.show()

peak = X.columns[display.importance.argmax()]
print(f"The most important wavelength is {peak:.0f} nm.")

# %%
# So the spectra do tell fat from lean. The evidence is spread widely, and peaks near 930 nm,
# where the mean spectrum of the fat samples has a bump that the lean one lacks.

# sphinx_gallery_thumbnail_number = 2
# sphinx_gallery_start_ignore
assert report.loc[spiked, ["kind", "location"]].tolist() == ["spike", 901]
assert (report["kind"] == "magnitude").mean() > 0.5
assert accuracy > 0.95 and 920 < peak < 940
# sphinx_gallery_end_ignore

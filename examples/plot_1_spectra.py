"""
From a CSV of spectra to a classifier
=====================================

Can a near-infrared spectrum tell whether minced meat has more than 20% fat, which wavelengths
tell it, and what happens to a specimen that is not plain meat? The data are Tecator's 240
specimens, as shipped with ``fdars``.
"""

# %%
# Read the file
# -------------
# skdepth wants one spectrum in each row, and nothing but readings in the columns. So the names
# go into the index, and the chemistry is set aside. Labelling the columns by wavelength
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
# The spike is found, at the right wavelength. The other flagged spectra are real. Absorbance has
# a long upper tail in this sample, and most of those flagged lie at its end. Unusual need not
# mean wrong, so look at such a plot before you drop anything.
#
# Screen, then classify
# ---------------------
# ``ScreenedEstimator`` screens each class, and trains the classifier on the spectra that pass.
# It never drops a test spectrum, so the accuracy is honest.

model = sd.ScreenedEstimator(screen, sd.CurveClassifier()).fit(X_train, y_train)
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

# %%
# So the spectra do tell fat from lean. The evidence is spread widely. One of its peaks lies near
# 935 nm, where the mean spectrum of the fat specimens has a bump that the lean one lacks.
#
# A specimen of an unknown kind
# -----------------------------
# We simulate an additive, with an absorption band at 1,000 nm, in one lean specimen. ``predict``
# must name a class, and is sure of it. ``predict_set`` gives the classes that it really fits.

classifier, plain = model.estimator_, X_test[y_test == "lean"][:1]
unknown = plain + 0.1 * np.exp(-(((X.columns.to_numpy() - 1000) / 8) ** 2))
both = pd.concat([plain, unknown]).set_axis(["plain", "with additive"])

print(pd.DataFrame(classifier.predict_set(both), both.index, classifier.classes_))
answers = classifier.explain(both)
print(answers[["prediction", "probability", "p_value", "none_of_these"]].round(3))

# %%
# The specimen with the additive fits neither class, and ``explain`` says where it departs from the
# nearest one.

refused = answers.loc["with additive"]
start, stop = refused["departure_start"], refused["departure_stop"]
ax = both.T.plot(ylabel="absorbance", title="None of these")
ax.axvspan(start, stop, color="tab:red", alpha=0.15, label=f"departs from {refused['nearest']}")
ax.legend()
plt.show()

# sphinx_gallery_thumbnail_number = 2
# sphinx_gallery_start_ignore
assert report.loc[spiked, ["kind", "location"]].tolist() == ["spike", 901]
assert len(report) < 14 and (report["kind"] == "magnitude").mean() > 0.5
assert accuracy > 0.95 and display.importance[X.columns.get_loc(935)].item() > 1.2 / 100
assert answers["none_of_these"].tolist() == [False, True] and refused["probability"] > 0.9
assert 985 < start < 1000 < stop < 1015
# sphinx_gallery_end_ignore

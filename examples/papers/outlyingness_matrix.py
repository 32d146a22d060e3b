"""Dai and Genton (2018): six classifiers on seven simulated settings and on phoneme."""

import os

import numpy as np
from common import table
from fdars.datasets import load_phoneme
from sklearn.model_selection import StratifiedShuffleSplit, cross_val_score
from sklearn.pipeline import make_pipeline

import skdepth as sd

CLASSIFIERS = {
    "RMD": sd.RMDClassifier(),
    "VOM": sd.VOMClassifier(),
    "FM1": sd.MaximumDepthClassifier(sd.IntegratedDepth("halfspace")),
    "FM2": sd.MaximumDepthClassifier(sd.IntegratedDepth("mahalanobis")),
    "RP1": sd.MaximumDepthClassifier(sd.RandomProjectionDepth("halfspace")),
    "RP2": sd.MaximumDepthClassifier(sd.RandomProjectionDepth("mahalanobis")),
}


def phoneme():
    """The paper's 2,000 curves if the reference data are there, else the 400 of fdars."""
    if folder := os.environ.get("SKDEPTH_REFERENCE_DATA"):
        data = np.load(f"{folder}/phoneme.npz")
        return data["X"], data["y"]
    _, X, labels = load_phoneme(return_fdata=False)
    return X[:, :150], np.array(labels["phoneme"], str)


def accuracies(samples, splits, orders):
    models = (
        make_pipeline(sd.AddDerivatives(orders, scale=len(orders) > 1), c)
        for c in CLASSIFIERS.values()
    )
    return [
        f"{np.mean([cross_val_score(m, X, y, cv=splits) for X, y in samples]):.3f}" for m in models
    ]


def main(n_runs=100, n_splits=50):
    halves = StratifiedShuffleSplit(1, test_size=0.5, random_state=0)
    settings = {
        f"Data {model}": (
            [
                sd.datasets.make_curve_classes(model=model, random_state=run)
                for run in range(n_runs)
            ],
            halves,
        )
        for model in (1, 2, 3, "1C", 4, 5, 6)
    }
    X, y = phoneme()
    settings[f"phoneme ({len(X):,})"] = (
        [(X, y)],
        StratifiedShuffleSplit(n_splits, test_size=0.25, random_state=0),
    )
    for title, orders in [("the curves", (0,)), ("the curves and their first derivatives", (0, 1))]:
        table(
            f"Accuracy on {title}",
            CLASSIFIERS,
            {name: accuracies(*s, orders) for name, s in settings.items()},
        )


if __name__ == "__main__":
    main()

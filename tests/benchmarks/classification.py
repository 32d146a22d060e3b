"""The classifiers' accuracy on real sets, and what ``CurveClassifier`` refuses and costs."""

import warnings

import numpy as np
from sklearn.base import clone
from sklearn.model_selection import StratifiedShuffleSplit
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC

import skdepth as sd
from tests.benchmarks import (
    archive,
    classifier_speed,
    spectra_accuracy,
    strangers,
    useless_channels,
)
from tests.benchmarks.real_data import archive_folder, reference_folder, seven_sets
from tests.benchmarks.report import header, row


def baseline(classifier, scale=True):
    flatten = FunctionTransformer(lambda X: X.reshape(len(X), -1))
    return make_pipeline(flatten, StandardScaler() if scale else None, classifier)


def scikit_fda_neighbors():
    from skfda import FDataGrid
    from skfda.ml.classification import KNeighborsClassifier

    wrap = FunctionTransformer(lambda X: FDataGrid(X, np.linspace(0, 1, X.shape[1])))
    return make_pipeline(wrap, KNeighborsClassifier())


def spoil(X, rng):
    """Replace a tenth of the curves by noise of ten times the spread, round a far level."""
    rows, spread = rng.permutation(len(X))[: round(len(X) / 10)], X.std(axis=0).mean(axis=0)
    noise = rng.normal(size=X[rows].shape) + rng.normal(size=X[rows, :1].shape)
    X = X.copy()
    X[rows] = X.mean(axis=0) + 10 * spread * noise
    return X


def accuracy(classifier, X, y, spoiled=False, n_splits=8):
    rng, scores = np.random.default_rng(0), []
    splits = StratifiedShuffleSplit(n_splits, test_size=0.25, random_state=0).split(X, y)
    for train, test in splits:
        model = clone(classifier).fit(spoil(X[train], rng) if spoiled else X[train], y[train])
        scores.append(np.mean(model.predict(X[test]) == y[test]))
    return float(np.mean(scores))


def table(title, classifiers, sets, spoiled=False):
    header(title, "", *sets, "mean")
    for name, classifier in classifiers.items():
        scores = [accuracy(classifier, X, y, spoiled) for X, y in sets.values()]
        row(name, *scores, float(np.mean(scores)))


def main():
    warnings.simplefilter("ignore")
    if folder := archive_folder():
        archive.accuracies(folder)
        archive.speed(folder)
        useless_channels.main(folder)
    if folder := reference_folder():
        strangers.main(folder)
        spectra_accuracy.main(folder)
    classifier_speed.main()
    sets = seven_sets()
    compared = {
        "`CurveClassifier`": sd.CurveClassifier(),
        "`VOMClassifier`": sd.VOMClassifier(),
        "`RMDClassifier`": sd.RMDClassifier(),
        "SVC": baseline(SVC(C=10)),
    }
    others = {
        "`OutlyingnessClassifier`": sd.OutlyingnessClassifier(),
        "`DDClassifier`": sd.DDClassifier(),
        "1-NN": baseline(KNeighborsClassifier(1), scale=False),
        "scikit-fda 5-NN": scikit_fda_neighbors(),
    }
    table("Accuracy", compared | others, sets)
    both = {}
    for name, classifier in compared.items():
        both |= {
            name: classifier,
            f"{name}, screened": sd.ScreenedEstimator(sd.OutlierScreen(), classifier),
        }
    table("Accuracy with 10% gross outliers among the training curves", both, sets, spoiled=True)


if __name__ == "__main__":
    main()

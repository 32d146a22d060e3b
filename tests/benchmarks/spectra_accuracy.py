"""Accuracy on the sets of spectra, beside PLS-DA, the chemometricians' usual classifier."""

import numpy as np
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import GroupKFold

import skdepth as sd
from tests.benchmarks.report import header, row
from tests.benchmarks.spectra import spectra_sets

MOST_COMPONENTS = 30


def pls_codes(X, codes, new):
    """The class that PLS-DA gives each new spectrum, for each number of components."""
    one_hot = np.eye(codes.max() + 1)[codes]
    pls = PLSRegression(min(MOST_COMPONENTS, len(X) - 2), scale=False).fit(X, one_hot)
    scores = (pls.transform(new)[:, :, None] * pls.y_loadings_.T).cumsum(axis=1)
    return (scores + one_hot.mean(axis=0)).argmax(axis=2)


def pls_da(X, y, groups, new):
    """The number of components is chosen by five folds of specimens."""
    classes, codes = np.unique(y, return_inverse=True)
    hits = [
        (pls_codes(X[train], codes[train], X[test]) == codes[test, None]).sum(axis=0)
        for train, test in GroupKFold(5).split(X, groups=groups)
    ]
    best = np.argmax([sum(counts) for counts in zip(*hits, strict=False)])
    return classes[pls_codes(X, codes, new)[:, best]]


def main(folder):
    header("Accuracy on spectra", "", "`CurveClassifier`", "PLS-DA")
    found = []
    for name, X, y, specimens, train, _ in spectra_sets(folder):
        model = sd.CurveClassifier(n_jobs=-1).fit(X[train], y[train], groups=specimens[train])
        answers = model.predict(X[~train]), pls_da(X[train], y[train], specimens[train], X[~train])
        found.append([np.mean(answer == y[~train]) for answer in answers])
        row(name, *found[-1])
    row("mean", *np.mean(found, axis=0))

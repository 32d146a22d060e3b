"""Detection on the nine models, beside the peers, and on real one-class tasks."""

import sys
import warnings

import numpy as np
from sklearn.ensemble import IsolationForest
from sklearn.metrics import f1_score, roc_auc_score

import skdepth as sd
from skdepth.datasets import make_outlier_curves
from tests.benchmarks.real_data import one_class_sets
from tests.benchmarks.report import header, row


def detectors():
    from skfda import FDataGrid
    from skfda.exploratory import outliers as peer

    ours = [
        sd.OutlierScreen,
        sd.MSPlotOutlierDetector,
        sd.OutliergramOutlierDetector,
        sd.BoxplotOutlierDetector,
        sd.MUODOutlierDetector,
    ]
    theirs = {
        "MS-plot": peer.MSPlotOutlierDetector(random_state=0),
        "outliergram": peer.OutliergramOutlierDetector(),
        "boxplot": peer.BoxplotOutlierDetector(),
    }
    found = {f"`{cls.__name__}`": cls().fit_predict for cls in ours}
    for name, detector in theirs.items():
        found[f"scikit-fda {name}"] = lambda X, d=detector: d.fit_predict(FDataGrid(X))
    return found | {"`IsolationForest`": IsolationForest(random_state=0).fit_predict}


def one_class_aucs(X, y):
    """Fit on half of a class and score all other curves; the mean over classes, for
    OutlierScreen and for IsolationForest."""
    rng, aucs = np.random.default_rng(0), []
    for label in np.unique(y):
        own = rng.permutation(np.flatnonzero(y == label))
        rest = np.setdiff1d(np.arange(len(y)), train := own[: len(own) // 2])
        models = (sd.OutlierScreen(), X), (IsolationForest(random_state=0), X.reshape(len(X), -1))
        aucs.append(
            [
                roc_auc_score(y[rest] == label, m.fit(Z[train]).score_samples(Z[rest]))
                for m, Z in models
            ]
        )
    return np.mean(aucs, axis=0)


def main(n_runs=100):
    warnings.simplefilter("ignore")
    models = [
        [make_outlier_curves(model=m, random_state=1000 * m + r) for r in range(n_runs)]
        for m in range(1, 10)
    ]
    clean = [make_outlier_curves(contamination=0, random_state=r)[0] for r in range(n_runs)]
    header(f"F1 on the nine models, {n_runs} runs", "", *range(1, 10), "mean", "clean flagged")
    for name, label in detectors().items():
        f1 = [np.mean([f1_score(y, label(X) == -1) for X, y in runs]) for runs in models]
        row(
            name,
            *(f"{v:.2f}" for v in f1),
            np.mean(f1),
            f"{np.mean([label(X) == -1 for X in clean]):.1%}",
        )
    aucs = {name: one_class_aucs(X, y) for name, (X, y) in one_class_sets().items()}
    header("ROC AUC on one-class tasks", "", *aucs, "mean")
    for name, values in zip(
        ["`OutlierScreen`", "`IsolationForest`"], np.transpose(list(aucs.values())), strict=True
    ):
        row(name, *values, values.mean())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

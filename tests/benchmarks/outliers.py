"""Detection on real sets and on simulated ones, beside the peers."""

import sys
import warnings
from functools import partial

import numpy as np
from sklearn.ensemble import IsolationForest
from sklearn.neighbors import LocalOutlierFactor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import skdepth as sd
from skdepth.datasets import load_el_nino, make_gaussian_curves
from tests.benchmarks import screening_tasks as tasks
from tests.benchmarks.real_data import archive_folder, reference_folder
from tests.benchmarks.report import duration, header, row, seconds


def flattened(detector):
    return make_pipeline(FunctionTransformer(lambda X: np.reshape(X, (len(X), -1))), detector)


COMPARED = {
    "`OutlierScreen`": sd.OutlierScreen(),
    "`IsolationForest`": flattened(IsolationForest(random_state=0)),
    "`LocalOutlierFactor`": flattened(LocalOutlierFactor(novelty=True)),
    "distance to the nearest curve": sd.DepthOutlierDetector(sd.NeighborDepth(1), "auto"),
}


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
    return found | {
        "`IsolationForest`": IsolationForest(random_state=0).fit_predict,
        "`LocalOutlierFactor`": LocalOutlierFactor().fit_predict,
        "distance to the nearest curve": COMPARED["distance to the nearest curve"].fit_predict,
    }


def real_sets(folder):
    columns = "AUC", "AUC, contaminated", "false alarms", "in the worst set", "recall"
    header("Real one-class tasks", "", "sets", *columns, "four faults")
    for name, detector in COMPARED.items():
        sets = tasks.real_sets(detector, folder)
        mean = sets.mean()
        alarms = f"{mean['alarms']:.1%}", f"{sets['alarms'].max():.0%}"
        aucs = mean["auc"], mean["contaminated"]
        row(name, len(sets), *aucs, *alarms, mean["recall"], mean[tasks.FAULTS].mean())


def known_cases(folder, n_runs):
    columns = "7 to 12 curves: least found", "most clean flagged", "El Niño years"
    header("Small samples and known outliers", "", *columns, "octane's six", "Dutch holidays")
    years = load_el_nino(as_frame=True).data
    for name, detector in COMPARED.items():
        small = np.array([tasks.small_samples(detector, n, 1, n_runs) for n in range(7, 13)])
        flagged = years.index[detector.fit(years).predict(years) == -1].tolist()
        known = ["", ""]
        if folder:
            octane = np.load(folder / "octane.npz")
            found = detector.fit(octane["X"]).predict(octane["X"]) == -1
            counts = (
                (found[octane["y"] == 1].sum(), found.sum()),
                tasks.dutch_holidays(detector, folder),
            )
            known = [f"{hits} among {total}" for hits, total in counts]
        shown = " ".join(map(str, flagged)) if len(flagged) < 6 else f"{len(flagged)} years"
        row(name, f"{small[:, 0].min():.0%}", f"{small[:, 1].max():.1%}", shown or "none", *known)


def one_new_curve():
    X, new = np.split(make_gaussian_curves(10_001, random_state=0), [10_000])
    header("One new curve against 10,000", "", "time")
    for name, detector in COMPARED.items():
        row(name, duration(seconds(partial(detector.fit(X).score_samples, new))))


def main(n_runs=100):
    warnings.simplefilter("ignore")
    if folder := archive_folder():
        real_sets(folder)
    header(f"F1 on the nine models, {n_runs} runs", "", *range(1, 10), "mean", "clean flagged")
    for name, fit_predict in detectors().items():
        f1, clean = tasks.nine_models(fit_predict, n_runs)
        row(name, *(f"{value:.2f}" for value in f1), f1.mean(), f"{clean:.1%}")
    known_cases(reference_folder(), n_runs // 2)
    one_new_curve()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""Detection on real sets and on simulated ones, beside the peers."""

import sys
import warnings
from functools import partial

import numpy as np
import pandas as pd
from sklearn.ensemble import IsolationForest
from sklearn.neighbors import LocalOutlierFactor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import skdepth as sd
from skdepth.datasets import load_el_nino, make_gaussian_curves
from tests.benchmarks import screening_tasks as tasks
from tests.benchmarks import spectra
from tests.benchmarks.real_data import archive_folder, reference_folder
from tests.benchmarks.report import duration, header, row, seconds
from tests.benchmarks.simca import DDSimca


def flattened(detector):
    return make_pipeline(FunctionTransformer(lambda X: np.reshape(X, (len(X), -1))), detector)


COMPARED = {
    "`OutlierScreen`": sd.OutlierScreen(),
    "`IsolationForest`": flattened(IsolationForest(random_state=0)),
    "`LocalOutlierFactor`": flattened(LocalOutlierFactor(novelty=True)),
    "distance to the nearest curve": sd.DepthOutlierDetector(sd.NeighborDepth(1), "auto"),
}
SIMCA = {"DD-SIMCA": DDSimca()}
WITH_P_VALUES = {"`OutlierScreen`": sd.OutlierScreen()} | SIMCA
ALPHAS = 0.01, 0.05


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


def real_sets(title, sets):
    columns = "AUC", "AUC, contaminated", "false alarms", "in the worst set", "recall"
    header(title, "", "sets", *columns, "four faults")
    for name, detector in (COMPARED | SIMCA).items():
        found = tasks.real_sets(detector, sets)
        mean = found.mean()
        alarms = f"{mean['alarms']:.1%}", f"{found['alarms'].max():.0%}"
        aucs = mean["auc"], mean["contaminated"]
        row(name, len(found), *aucs, *alarms, mean["recall"], mean[tasks.FAULTS].mean())


def stated_rates(title, sets):
    columns = "false alarms", "in the worst set", "recall", "recall, contaminated"
    header(title, "", "`alpha`", *columns)
    for name, detector in WITH_P_VALUES.items():
        for alpha, found in tasks.stated_rates(detector, sets, ALPHAS).groupby("alpha"):
            alarms = f"{found['alarms'].mean():.1%}", f"{found['alarms'].max():.0%}"
            row(name, f"{alpha:.0%}", *alarms, *found[["recall", "contaminated"]].mean())


def few_gaussian_curves(n_runs):
    header("False alarms after 20 Gaussian curves", "", *(f"`alpha={a}`" for a in ALPHAS))
    for name, detector in WITH_P_VALUES.items():
        row(name, *(f"{rate:.1%}" for rate in tasks.gaussian_rates(detector, 20, ALPHAS, n_runs)))


def real_spectra(title, detectors, folder, seeds):
    header(title, "", "other classes", "moved", "ray", "false alarms")
    for name, detector in detectors.items():
        found = pd.concat(spectra.real_spectra(detector, folder, seed=seed) for seed in seeds)
        row(name, *found[spectra.DEPARTURES].mean(), f"{found['alarms'].mean():.1%}")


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
    collections = {}
    if folder := archive_folder():
        collections["The archive"] = list(tasks.archive(folder))
    if folder := reference_folder():
        collections["Other sources"] = list(tasks.other_sources(folder))
        real_spectra("Spectra: AUC", COMPARED | SIMCA, folder, [0])
        real_spectra("Spectra: five further splits", WITH_P_VALUES, folder, range(3, 8))
    for title, sets in collections.items():
        real_sets(f"{title}: one-class tasks", sets)
        stated_rates(f"{title}: a stated rate", sets)
    few_gaussian_curves(n_runs)
    header(f"F1 on the nine models, {n_runs} runs", "", *range(1, 10), "mean", "clean flagged")
    for name, fit_predict in detectors().items():
        f1, clean = tasks.nine_models(fit_predict, n_runs)
        row(name, *(f"{value:.2f}" for value in f1), f1.mean(), f"{clean:.1%}")
    known_cases(reference_folder(), n_runs // 2)
    one_new_curve()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""Rank, screen and monitor El Niño years, then classify and compare children's growth curves."""

from pathlib import Path

import numpy as np
from fdars.datasets import load_growth
from matplotlib.figure import Figure
from skfda import FDataGrid
from sklearn.model_selection import StratifiedKFold, cross_val_score

import skdepth as sd
from skdepth.plotting import DepthDisplay, MonitorDisplay, ScreeningDisplay


def el_nino(picture):
    X = sd.datasets.load_el_nino(as_frame=True).data
    depth, detector = sd.ModifiedBandDepth().fit(X), sd.OutlierScreen().fit(X)
    print("El Niño, sea surface temperature 1950-2010")
    print("  median year:   ", X.index[depth.score_samples(X).argmax()])
    print("  outlying years:", *X.index[detector.predict(X) == -1])
    figure = Figure(figsize=(11, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    DepthDisplay.from_estimator(depth, X, ax=left)
    ScreeningDisplay.from_estimator(detector, X, ax=right)
    left.set_ylabel("sea surface temperature (°C)")
    Path(picture).parent.mkdir(exist_ok=True)
    figure.savefig(picture, dpi=110)
    print("  picture:       ", picture)


def monitoring(picture):
    X = sd.datasets.load_el_nino(as_frame=True).data
    monitor = sd.CurveMonitor(alpha=0.05).fit(X.loc[:1979])
    report = monitor.update(X.loc[1980:])
    print("The same years as they came, from 1980 on, each judged by those before it")
    for alarm in report.query("outlier").itertuples():
        print(
            f"  alarm in {alarm.Index}:  p = {alarm.p_value:.3f}, most of all in {alarm.location}"
        )
    figure = Figure(figsize=(7.5, 7), layout="constrained")
    MonitorDisplay.from_report(report, monitor, ax=figure.subplots(3, height_ratios=[2, 1, 2]))
    figure.savefig(picture, dpi=110)
    print("  picture:       ", picture)


def growth():
    ages, heights, children = load_growth(return_fdata=False)
    X, y = FDataGrid(heights, ages), np.array(children["sex"], str)
    folds = StratifiedKFold(5, shuffle=True, random_state=0)
    accuracy = cross_val_score(sd.CurveClassifier(), X, y, cv=folds).mean()
    result = sd.group_test(X, y, random_state=0)
    taller = result.departures().query("group == 'male' and side == 'above'")
    print("Berkeley growth curves")
    print(f"  boy or girl:     {accuracy:.0%} right, by five-fold cross-validation")
    print(f"  the two differ:  p = {result.pvalue:.3f}")
    stretches = (f"{row.start:g} to {row.end:g}" for row in taller.itertuples())
    print("  boys are taller: at ages", ", ".join(stretches))
    return accuracy


def main(picture="build/el_nino.png"):
    el_nino(picture)
    monitoring(Path(picture).with_name("monitor.png"))
    return growth()


if __name__ == "__main__":
    main()

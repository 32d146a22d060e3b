"""The tasks that detectors are measured on, by the benchmark and by the tests."""

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.metrics import f1_score, roc_auc_score

import skdepth as sd
from skdepth.datasets import make_gaussian_curves, make_outlier_curves
from tests.benchmarks.real_data import archive_sets

FAULTS = ["spike", "shift", "stuck", "noise"]
# The Dutch weekday holidays of 1997, model-labelled from the calendar.
HOLIDAYS = ["01-01", "03-28", "03-31", "04-30", "05-05", "05-08", "05-19", "12-25", "12-26"]


def one_class_tasks(X, y):
    """For each of the two largest classes of at least 30 curves, the curves in each role."""
    rng, fault_rng = np.random.default_rng(0), np.random.default_rng(1)
    labels, counts = np.unique(y, return_counts=True)
    for label in labels[np.argsort(-counts, kind="stable")[:2]]:
        if (y == label).sum() < 30:
            continue
        own, others = (rng.permutation(np.flatnonzero(rows)) for rows in (y == label, y != label))
        n = min(200, 2 * len(own) // 3)
        k = max(1, round(0.05 * n))
        task = {
            "clean": X[own[:n]],
            "contaminated": X[np.r_[own[:n], others[:k]]],
            "normal": X[own[n : n + 200]],
            "other": X[others[k : k + 200]],
        }
        yield task | with_faults(task["clean"], task["normal"][:30], fault_rng)


def with_faults(train, new, rng):
    """The new curves with each of the four faults, put in every channel."""
    size = np.sqrt(train.var(axis=0).mean(axis=0))
    n, n_points, _ = new.shape
    rows, places = np.arange(n), rng.integers(0, n_points // 2, n)
    spike = new.copy()
    spike[rows, places] += 8 * size
    held = np.minimum(np.arange(n_points), places[:, None])
    return {
        "spike": spike,
        "shift": new + 5 * size,
        "stuck": new[rows[:, None], held],
        "noise": new + size * rng.normal(size=new.shape),
    }


def share_flagged(model, X):
    return np.mean(model.predict(X) == -1)


def auc(model, normal, odd):
    scores = np.r_[model.score_samples(normal), model.score_samples(odd)]
    return roc_auc_score(np.arange(len(scores)) < len(normal), scores)


def archive(folder, names=None):
    """Yield the name, the curves and the classes of each set of the archive."""
    for name, train, test in archive_sets(folder, names):
        yield name, *map(np.concatenate, zip(train, test, strict=True))


def other_sources(folder):
    """The same for sets from elsewhere: four classic ones, and logs and cycles, to be shuffled.

    The classes of a log are its kinds of day, and its known events are one more.
    """
    for name in ("growth", "phoneme", "poblenou", "tecator"):
        with np.load(folder / f"{name}.npz") as data:
            yield name, data["X"], data["y"] > 20 if name == "tecator" else data["y"]
    for path in sorted((folder / "streams").glob("*.npz")):
        with np.load(path) as data:
            X, event = data["X"], data["event"]
            y = np.where(event == 1, -1, data.get("kind", 0))
        kept = (event < 2) & np.isfinite(X).reshape(len(X), -1).all(axis=1)
        if len(np.unique(y[kept])) > 1:
            yield path.stem, X[kept], y[kept]


def fitted_tasks(detector, sets):
    """Yield each task's set, the task, and the detector fitted on clean and contaminated curves."""
    for name, X, y in sets:
        for task in one_class_tasks(np.atleast_3d(X).astype(float), y):
            if len(task["other"]):
                fits = (clone(detector).fit(task[k]) for k in ("clean", "contaminated"))
                yield name, task, *fits


def real_sets(detector, sets):
    """One row for each set that has a large enough class."""
    rows = []
    for name, task, clean, dirty in fitted_tasks(detector, sets):
        normal, other = task["normal"], task["other"]
        found = {"auc": auc(clean, normal, other), "contaminated": auc(dirty, normal, other)}
        found |= {"alarms": share_flagged(dirty, normal), "recall": share_flagged(dirty, other)}
        found |= {fault: share_flagged(clean, task[fault]) for fault in FAULTS}
        rows.append(found | {"set": name})
    return pd.DataFrame(rows).groupby("set").mean()


def stated_rates(detector, sets, alphas):
    """One row for each of ``alphas`` and each set, with the shares of p-values at most alpha."""
    rows = []
    for name, task, clean, dirty in fitted_tasks(detector, sets):
        p_values = {
            "alarms": clean.p_values(task["normal"]),
            "recall": clean.p_values(task["other"]),
            "contaminated": dirty.p_values(task["other"]),
        }
        for alpha in alphas:
            found = {column: np.mean(p <= alpha) for column, p in p_values.items()}
            rows.append(found | {"alpha": alpha, "set": name})
    return pd.DataFrame(rows).groupby(["alpha", "set"]).mean()


def gaussian_rates(detector, n, alphas, n_runs):
    """For each of ``alphas``, the share of new curves flagged after a fit on n Gaussian ones."""
    samples = (make_gaussian_curves(n + 200, random_state=run) for run in range(n_runs))
    p = np.concatenate([clone(detector).fit(X[:n]).p_values(X[n:]) for X in samples])
    return [np.mean(p <= alpha) for alpha in alphas]


def nine_models(fit_predict, n_runs):
    """The F1 on each model, and the share flagged in samples without outliers."""
    f1 = []
    for model in range(1, 10):
        samples = (
            make_outlier_curves(model=model, random_state=1000 * model + r) for r in range(n_runs)
        )
        f1.append(np.mean([f1_score(y, fit_predict(X) == -1) for X, y in samples]))
    clean = (make_outlier_curves(contamination=0, random_state=r)[0] for r in range(n_runs))
    return np.array(f1), np.mean([fit_predict(X) == -1 for X in clean])


def small_samples(detector, n, n_shifted, n_runs):
    """The share flagged of curves shifted by 10 standard deviations, and of clean ones."""
    rows = []
    for run in range(n_runs):
        X = make_gaussian_curves(n, random_state=10_000 * n + run)
        shifted = X + 10 * (np.arange(n) < n_shifted)[:, None]
        found = share_flagged(clone(detector).fit(shifted), shifted[:n_shifted])
        rows.append([found, share_flagged(clone(detector).fit(X), X)])
    return np.mean(rows, axis=0)


def dutch_holidays(detector, folder):
    """How many holidays, and how many days in all, are flagged among days of their own kind."""
    log = pd.read_csv(folder / "logs/dutch_power.csv", index_col=0, parse_dates=True)
    days = sd.curves_from_series(log)
    labels = sd.GroupwiseDetector(detector, by=lambda day: max(day.day_of_week, 4)).fit_predict(
        days
    )
    flagged = days.index[labels == -1].strftime("%m-%d")
    return flagged.isin(HOLIDAYS).sum(), len(flagged)

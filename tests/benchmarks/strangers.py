"""How well a classifier says "none of these" to curves of a class that it never saw."""

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

import skdepth as sd
from tests.benchmarks.real_data import archive_sets
from tests.benchmarks.report import header, row
from tests.benchmarks.simca import DDSimca
from tests.benchmarks.spectra import spectra_sets

ALPHA = 0.05

# The sets whose names hold one of these had no part in the design of the p-values.
KEPT_ASIDE = "Kitchen|Refrigeration|Medical|Plane|Racket|ecoli|forages|plastics"


def sets(folder):
    """The name, training curves, classes and groups, and test curves and classes of each set."""
    for name, X, y, specimens, train, _ in spectra_sets(folder):
        yield name, X[train], y[train], specimens[train], X[~train], y[~train]
    for name, (X, y), (new, truth) in archive_sets(folder / "ucr"):
        if 50 <= len(X) <= 400:
            yield name, X, y, np.arange(len(X)), new[:600], truth[:600]


def answers(X, y, groups, new):
    """By method, a score of each curve for each class, and the sets of classes."""
    model = sd.CurveClassifier(n_jobs=-1).fit(X, y, groups=groups)
    p_values, chances = model.p_values(new), model.predict_proba(new)
    simcas = [DDSimca().fit(X[y == c], groups=groups[y == c]) for c in model.classes_]
    fits = np.column_stack([simca.p_values(new) for simca in simcas])
    return {
        "`CurveClassifier.p_values`": (p_values, p_values > ALPHA),
        "its largest probability": (chances, None),
        "a DD-SIMCA for each class": (fits, fits > ALPHA),
    }


def judge(scores, sets, is_class):
    known = is_class.any(axis=1)
    found = {"AUC": roc_auc_score(known, scores.max(axis=1))}
    if sets is not None:
        found["known curves whose set holds their class"] = sets[is_class].mean()
        found["strangers with an empty set"] = 1 - sets[~known].any(axis=1).mean()
        found["mean size of a known curve's set"] = sets[known].sum(axis=1).mean()
    return found


def measure(folder):
    """Withhold each of the first two classes in turn. There is a row for each method and set."""
    rows = []
    for name, X, y, groups, new, truth in sets(folder):
        classes = np.unique(y)
        for withheld in classes[:2] if 3 <= len(classes) <= 12 else []:
            kept, is_class = y != withheld, truth[:, None] == classes[classes != withheld]
            for method, answer in answers(X[kept], y[kept], groups[kept], new).items():
                rows.append({"method": method, "set": name} | judge(*answer, is_class))
    return pd.DataFrame(rows).groupby(["method", "set"], sort=False).mean()


def main(folder):
    table = measure(folder)
    aside = table.index.get_level_values("set").str.contains(KEPT_ASIDE)
    for title, part in {"sets": table, "sets kept aside": table[aside]}.items():
        n_sets = part.index.get_level_values("set").nunique()
        header(f"None of these, at alpha = {ALPHA}: {n_sets} {title}", "", *table.columns)
        for method, means in part.groupby("method", sort=False).mean().iterrows():
            row(method, *means.astype(object).fillna(""))

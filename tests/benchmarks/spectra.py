"""The sets of spectra in the reference data, and the one-class tasks made of them."""

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.utils.validation import has_fit_parameter

from tests.benchmarks.screening_tasks import auc, share_flagged

DEPARTURES = ["other", "moved", "ray"]


def spectra_sets(folder, names=None, seed=0):
    """Yield each set's name, spectra, classes, specimens and training mask, and its generator.

    Two thirds of each class's specimens are for training.
    """
    for path in sorted((folder / "spectra").glob("*.npz")):
        if names is None or path.stem in names:
            with np.load(path) as data:
                X, y, specimens = data["X"].astype(float), data["y"], data["sample"]
            rng, train = np.random.default_rng(seed), np.zeros(len(X), bool)
            for label in np.unique(y):
                own = rng.permutation(np.unique(specimens[y == label]))
                train |= (y == label) & np.isin(specimens, own[: 2 * len(own) // 3])
            yield path.stem, X, y, specimens, train, rng


def one_class_tasks(X, y, specimens, train, rng):
    """For each of the three largest classes of 12 training specimens, the spectra in each role."""
    sizes = pd.Series(specimens[train]).groupby(y[train]).nunique()
    for label in sizes[sizes >= 12].nlargest(3).index:
        own, new = train & (y == label), X[~train & (y == label)]
        ray, noise = new.copy(), np.diff(new, 2).std(axis=1) / np.sqrt(6)
        ray[np.arange(len(new)), rng.integers(X.shape[1], size=len(new))] += 10 * noise
        yield {
            "clean": X[own],
            "groups": specimens[own],
            "normal": new,
            "other": X[~train & (y != label)],
            "moved": np.c_[new[:, :1], new[:, :-1]],
            "ray": ray,
        }


def real_spectra(detector, folder, names=None, seed=0):
    """One row for each set that has a large enough class."""
    rows = []
    for name, *parts in spectra_sets(folder, names, seed):
        for task in one_class_tasks(*parts):
            options = {"groups": task["groups"]} if has_fit_parameter(detector, "groups") else {}
            model = clone(detector).fit(task["clean"], **options)
            found = {part: auc(model, task["normal"], task[part]) for part in DEPARTURES}
            rows.append(found | {"set": name, "alarms": share_flagged(model, task["normal"])})
    return pd.DataFrame(rows).groupby("set").mean()

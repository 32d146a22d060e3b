"""The accuracy that is lost beside channels that say nothing about the class."""

import numpy as np

import skdepth as sd
from tests.benchmarks.real_data import archive_sets
from tests.benchmarks.report import header, row

N_USELESS = 24

# The rule that chooses channels was designed on the first sets, and the others were kept aside.
DESIGN = ["BeetleFly", "CBF", "ECG200", "Libras", "MoteStrain", "Plane", "ToeSegmentation1"]
KEPT_ASIDE = [
    "DistalPhalanxTW",
    "MedicalImages",
    "MiddlePhalanxOutlineAgeGroup",
    "ProximalPhalanxOutlineCorrect",
    "SyntheticControl",
]


def with_useless_channels(X, rng):
    """Each added channel holds the curves of one of the set's own in another random order."""
    X = np.atleast_3d(X)
    added = [X[rng.permutation(len(X)), :, k % X.shape[2]] for k in range(N_USELESS)]
    return np.dstack([X, *added])


def measure(X, y, new, truth):
    rng, model = np.random.default_rng(0), sd.CurveClassifier(n_jobs=-1)
    alone = model.fit(X, y).score(new, truth)
    model.fit(with_useless_channels(X, rng), y)
    beside = model.score(with_useless_channels(new, rng), truth)
    return alone, beside, np.count_nonzero(model.channel_weights_[-N_USELESS:])


def main(folder):
    header(f"Accuracy beside {N_USELESS} useless channels", "", "without", "with", "of them kept")
    for title, names in {"design": DESIGN, "kept aside": KEPT_ASIDE}.items():
        found = []
        for name, train, (new, truth) in archive_sets(folder, names):
            found.append(measure(*train, new[:600], truth[:600]))
            row(name, *found[-1])
        row(f"mean, {title}", *np.mean(found, axis=0))

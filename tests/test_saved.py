"""Estimators saved by a release load in every later one.

``python -m tests.test_saved`` saves those that the current format lacks. Run it with the
oldest supported dependencies, and never replace a file.
"""

import pickle
import re

import numpy as np
import pytest

from skdepth._saved import FORMAT_VERSION
from tests.catalogue import DEFAULTS, ESTIMATORS, each, fitted, name_of, output
from tests.documents import ROOT
from tests.helpers import assert_close, on_grid, uneven, walks

FOLDER = ROOT / "tests/data/saved"


def path_for(estimator):
    name = re.sub(r"\W+", "_", name_of(estimator)).strip("_")
    return FOLDER / f"format_{FORMAT_VERSION}" / f"{name}.pickle"


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize("path", sorted(FOLDER.glob("*/*.pickle")), ids=lambda path: path.stem)
def test_saved_estimators_give_their_scores(path):
    model, X, expected = pickle.loads(path.read_bytes())
    assert_close(output(model, np.array(X)), expected, 1e-8)


@each(ESTIMATORS)
def test_every_estimator_has_a_saved_copy(subject):
    assert path_for(subject).exists(), "run python -m tests.test_saved"


@each(DEFAULTS)
def test_a_newer_format_is_refused(subject):
    model = fitted(subject, walks(30, 5))
    assert model.format_version_ == FORMAT_VERSION
    model.format_version_ += 1
    with pytest.raises(ValueError, match=rf"format {FORMAT_VERSION + 1} .* Upgrade skdepth"):
        pickle.loads(pickle.dumps(model))


if __name__ == "__main__":
    X = walks(24, 4, 2).round(2)
    for estimator in (e for e in ESTIMATORS if not path_for(e).exists()):
        model = fitted(estimator, on_grid(X[:20], uneven(4)))
        path_for(estimator).parent.mkdir(parents=True, exist_ok=True)
        saved = model, X[17:].tolist(), output(model, X[17:]).tolist()
        path_for(estimator).write_bytes(pickle.dumps(saved, protocol=5))

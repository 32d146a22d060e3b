"""Estimators saved by a release load in every later one.

``python -m tests.test_saved`` saves those that the current format lacks. Run it with the
oldest supported dependencies, and never replace a file.
"""

import copy
import hashlib
import io
import pickle
import re

import joblib
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

import skdepth as sd
from skdepth._saved import FORMAT_VERSION
from tests.catalogue import DEFAULTS, ESTIMATORS, each, fitted, labels_for, name_of, output
from tests.documents import ROOT
from tests.helpers import assert_close, on_grid, uneven, walks
from tests.monitoring.logs import office
from tests.test_released_api import RELEASED

FOLDER = ROOT / "tests/data/saved"
DIGESTS = {
    1: "5dc37d00389546f64b73c85d694ef315e87256780ad7b9bf79b75b6304c1900c",
    2: "bb11e1e3a582159ce564bd6af213e3730e5ca4d638fee5d2099a12014f1f1ab8",
    3: "bc51f15d9a12084df746d54c6c1ba0e91d715d1e3a4d95e53dbef3a6836aeda2",
}

pytestmark = pytest.mark.filterwarnings(
    "ignore::sklearn.exceptions.InconsistentVersionWarning", "ignore:.*(cannot rank|does not suit)"
)


def path_for(estimator):
    name = re.sub(r"\W+", "_", name_of(estimator)).strip("_")
    return FOLDER / f"format_{FORMAT_VERSION}" / f"{name}.pickle"


def modules_named_in(data):
    modules = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            modules.add(module)
            return super().find_class(module, name)

    Recorder(io.BytesIO(data)).load()
    return modules


@pytest.mark.parametrize(
    "path", sorted(FOLDER.glob("*/*.pickle")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_saved_estimators_load_whole_and_give_their_scores(path):
    model, X, expected = pickle.loads(path.read_bytes())
    assert_close(output(model, np.array(X)), expected, 1e-8)
    assert_close(output(pickle.loads(pickle.dumps(model)), np.array(X)), expected, 1e-8)
    released = RELEASED.get(f"skdepth.{type(model).__name__}", {}).get("fitted", [])
    assert [name for name in released if not hasattr(model, name)] == []
    assert "fit" in dir(model) and type(model).__name__ in model._repr_html_()
    if hasattr(model, "explain"):
        assert len(model.explain(np.array(X))) == len(X)
    again = walks(30, 5)
    refitted, fresh = model.fit(again, labels_for(again)), fitted(clone(model), again)
    np.testing.assert_array_equal(output(refitted, again), output(fresh, again))


@pytest.mark.parametrize("saved", DIGESTS)
def test_the_files_of_a_released_format_are_never_replaced(saved):
    files = sorted((FOLDER / f"format_{saved}").iterdir(), key=lambda path: path.name)
    digest = hashlib.sha256(b"".join(path.name.encode() + path.read_bytes() for path in files))
    assert digest.hexdigest() == DIGESTS[saved]


@each(ESTIMATORS)
def test_every_estimator_has_a_saved_copy(subject):
    assert path_for(subject).exists(), "run python -m tests.test_saved"


@each(ESTIMATORS)
def test_a_pickle_names_one_module_of_ours_and_no_object_of_another_library(subject):
    times = pd.date_range("2024-03-01", periods=5, freq="h", tz="Europe/Paris")
    for X in (pd.DataFrame(walks(30, 5), columns=times), on_grid(walks(30, 5, 2), uneven(5))):
        named = modules_named_in(pickle.dumps(fitted(subject, X)))
        plain = {"numpy", "builtins", "datetime", "zoneinfo"}
        assert {name for name in named if name.partition(".")[0] not in plain} == {"skdepth._saved"}


class Doubled(sd.ModifiedBandDepth):
    def score_samples(self, X):
        return 2 * super().score_samples(X)


@pytest.mark.parametrize("depth", [sd.ModifiedBandDepth(), Doubled()], ids=repr)
def test_joblib_every_protocol_and_a_users_subclass(depth, tmp_path):
    X = walks()
    model = sd.DDClassifier(depth).fit(X, labels_for(X))
    joblib.dump(model, tmp_path / "model")
    copies = [pickle.loads(pickle.dumps(model, protocol)) for protocol in (0, 2, 5)]
    for loaded in [*copies, joblib.load(tmp_path / "model", mmap_mode="r")]:
        assert type(loaded.depth) is type(depth)
        np.testing.assert_array_equal(loaded.predict_proba(X + 0.1), model.predict_proba(X + 0.1))


@each(DEFAULTS)
def test_a_newer_format_is_refused(subject):
    model = fitted(subject, walks(30, 5))
    assert model.format_version_ == FORMAT_VERSION
    model.format_version_ += 1
    with pytest.raises(ValueError, match=rf"format {FORMAT_VERSION + 1} .* Upgrade skdepth"):
        pickle.loads(pickle.dumps(model))


def test_a_saved_monitor_carries_on():
    """It is saved in the middle of a run of alarms, which then becomes a change."""
    days, weather = a_stream()
    for saved in range(3, FORMAT_VERSION + 1):
        monitor, scores = pickle.loads((FOLDER / f"format_{saved}/monitor.stream").read_bytes())
        report = monitor.update(days[days.index > monitor.last_label_], covariates=weather)
        assert_close(report.score[: len(scores)], scores, 1e-8)
        assert report.change.sum() == 1 and len(monitor.alarms_) >= 8


def a_stream():
    days, weather = office(50)
    return days.iloc[:, ::4].add(50 * (np.arange(50) >= 34), axis=0), weather


if __name__ == "__main__":
    X = walks(24, 4, 2).round(2)
    for estimator in (e for e in ESTIMATORS if not path_for(e).exists()):
        model = fitted(estimator, on_grid(X[:20], uneven(4)))
        path_for(estimator).parent.mkdir(parents=True, exist_ok=True)
        saved = model, X[17:].tolist(), output(model, X[17:]).tolist()
        path_for(estimator).write_bytes(pickle.dumps(saved, protocol=5))
    if not (stream := FOLDER / f"format_{FORMAT_VERSION}/monitor.stream").exists():
        days, weather = a_stream()
        monitor = sd.CurveMonitor().fit(days[:30], covariates=weather)
        monitor.update(days[30:37], covariates=weather)
        scores = copy.copy(monitor).update(days[37:40], covariates=weather).score.tolist()
        stream.write_bytes(pickle.dumps((monitor, scores), protocol=5))

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import f1_score

import skdepth as sd
from skdepth.datasets import make_gaussian_curves, make_outlier_curves
from tests.benchmarks.outliers import one_class_aucs
from tests.benchmarks.real_data import one_class_sets
from tests.helpers import assert_close, on_grid, reference_data, walks


def test_the_nine_models():
    samples = [
        make_outlier_curves(model=m, random_state=100 * m + r)
        for m in range(1, 10)
        for r in range(12)
    ]
    assert (
        np.mean([f1_score(y, sd.OutlierScreen().fit_predict(X) == -1) for X, y in samples]) >= 0.95
    )
    clean = [make_outlier_curves(contamination=0, random_state=r)[0] for r in range(30)]
    assert np.mean([sd.OutlierScreen().fit_predict(X) == -1 for X in clean]) <= 0.015


def test_octane():
    data, _ = reference_data("octane")
    flagged = sd.OutlierScreen().fit_predict(data["X"]) == -1
    assert flagged[data["y"] == 1].all() and flagged.sum() <= 7


def test_real_one_class_tasks():
    ours, forest = np.mean([one_class_aucs(X, y) for X, y in one_class_sets().values()], axis=0)
    assert ours >= forest


def test_explain_names_the_kind_the_channel_and_the_place():
    X = np.dstack([make_gaussian_curves(200, random_state=seed) for seed in (0, 1)])
    new, t = X[:6].copy(), np.linspace(0, 1, 50)
    new[0, :, 1] += 10
    new[1, :, 0] += 5 * np.exp(-50 * (t - 0.3) ** 2)
    new[2, 40, 1] -= 5
    new[3, :, 0] += np.random.default_rng(0).normal(size=50)
    new[4, :, 1] = 0.1
    screen = sd.OutlierScreen().fit(on_grid(X, 100 + 2 * np.arange(50)))
    table = screen.explain(on_grid(new, 100 + 2 * np.arange(50), sample_names=list("abcdef")))
    assert table.index.tolist() == list("abcdef")
    assert table["outlier"].tolist() == [True] * 5 + [False]
    assert table["kind"][:5].tolist() == ["magnitude", "shape", "spike", "roughness", "roughness"]
    assert table["channel"][:5].tolist() == [1, 0, 1, 0, 1]
    assert abs(table["point"]["b"] - 15) <= 3
    assert table["location"]["c"] == 180
    assert_close(table["score"], screen.score_samples(new))


def test_a_spike_is_a_spike_in_a_sample_of_two_kinds():
    X, _ = sd.datasets.make_curve_classes(model=2, random_state=0)
    X[7, 20] += 5
    assert sd.OutlierScreen().fit(X).explain(X[7:8])[["kind", "point"]].values.tolist() == [
        ["spike", 20]
    ]


def test_explain_uses_column_names():
    X = pd.DataFrame(walks(60, 12)).add_prefix("h")
    X.loc[5, "h7"] += 9
    assert sd.OutlierScreen().fit(X).explain(X)["location"][5] == "h7"


def test_a_departure_from_the_correlation_between_channels():
    X = walks(201, 30)
    both = np.dstack([X, X + 0.05 * walks(201, 30, seed=1)])
    both[200] = (X[0] - X[0].mean())[:, None] + [0.8, -0.8]
    screen = sd.OutlierScreen().fit(both[:200])
    assert screen.predict(both[200:]) == -1


@pytest.mark.parametrize("n", [100, 3000])
def test_an_absurd_reading_is_flagged_and_harms_no_other_curve(n):
    X = walks(n, 30)
    X[4, 9] = 1e300
    flagged = sd.OutlierScreen().fit_predict(X) == -1
    assert flagged[4] and flagged.mean() < 0.03

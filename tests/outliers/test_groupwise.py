import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from sklearn.ensemble import IsolationForest
from sklearn.pipeline import make_pipeline

import skdepth as sd
from skdepth.plotting import ScreeningDisplay
from tests.helpers import assert_close, no_warning, on_grid, walks

SITES = np.array(["north", "south", "west"])[np.arange(120) % 3]
INDEX = pd.MultiIndex.from_arrays([SITES, np.arange(120)], names=["site", "run"])
X = pd.DataFrame(walks(120, 10) + 30 * (np.arange(120) % 3)[:, None], INDEX, range(400, 500, 10))
X.iloc[6] += 30  # from the north, but at the level of the south


@pytest.mark.parametrize(
    "by",
    ["site", 0, ["site"], None, lambda label: label[0], dict(zip(INDEX, SITES, strict=True))],
    ids=lambda by: type(by).__name__,
)
def test_each_curve_is_scored_by_its_own_group(by):
    expected = np.empty(120)
    for k in range(3):
        expected[k::3] = sd.OutlierScreen().fit(X[k::3]).decision_function(X[k::3])
    model = sd.GroupwiseDetector(by=by).fit(X)
    assert list(model.detectors_) == ["north", "south", "west"]
    assert_close(model.decision_function(X[::-1]), expected[::-1])
    assert model.predict(X)[6] == -1 and sd.OutlierScreen().fit_predict(X)[6] == 1


def test_explain_and_the_display():
    model = sd.GroupwiseDetector(by="site").fit(X)
    table = model.explain(X)
    assert table.index.equals(INDEX) and table["group"].tolist() == SITES.tolist()
    assert table.iloc[6][["outlier", "kind"]].tolist() == [True, "magnitude"]
    assert_close(table["score"], model.score_samples(X))
    shown = ScreeningDisplay.from_estimator(model, X)
    np.testing.assert_array_equal(shown.outliers, table["outlier"])
    assert "('north', 6)" in [label.get_text() for label in shown.labels_]
    plt.close("all")


def test_other_detectors_pipelines_and_containers():
    forest = sd.GroupwiseDetector(IsolationForest(n_estimators=20, random_state=0), by="site").fit(
        X
    )
    assert forest.predict(X)[6] == -1 and not hasattr(forest, "explain")
    pipeline = make_pipeline(sd.GridInterpolator(), sd.GroupwiseDetector(by="site"))
    with pytest.raises(ValueError, match="set_output"):
        pipeline.fit(X)
    assert pipeline.set_output(transform="pandas").fit_predict(X)[6] == -1
    named = on_grid(X.to_numpy(), sample_names=[f"{site} {run}" for site, run in INDEX])
    assert sd.GroupwiseDetector(by=lambda name: name[0]).fit_predict(named)[6] == -1


def test_unseen_small_and_missing_groups():
    model = sd.GroupwiseDetector(by="site")
    with pytest.raises(ValueError, match=r"Group 'west' was not seen.*\['north', 'south'\]"):
        model.fit(X.drop("west", level="site")).predict(X)
    with pytest.raises(ValueError, match=r"Group 'west' is too small.* at least 3"):
        model.fit(X[:8])
    with pytest.raises(ValueError, match=r"Curve 2 .* has no group"):
        model.fit(X.rename({"west": np.nan}))
    with pytest.raises(ValueError, match=r"levels of X's index are \['run'\]"):
        model.fit(X.droplevel("site"))


def test_p_values_come_from_each_groups_detector():
    model = sd.GroupwiseDetector(sd.ConformalOutlierDetector(alpha=0.1), by="site").fit(X)
    new = (X + walks(120, 10, seed=1))[::-1]
    p_values = model.p_values(new)
    for site, detector in model.detectors_.items():
        own = new.index.get_level_values("site") == site
        assert_close(p_values[own], detector.p_values(new[own]))
    assert_close(model.explain(new)["p_value"], p_values)
    assert not hasattr(sd.GroupwiseDetector(IsolationForest()), "p_values")


def test_kinds_that_are_given_as_groups_are_told():
    kinds = np.arange(120) % 3
    with pytest.warns(sd.InputWarning, match="'groups' names replicates, and 'by' names kinds"):
        sd.GroupwiseDetector().fit(X.to_numpy(), groups=kinds)
    with pytest.warns(sd.InputWarning), pytest.raises(ValueError, match="'by' names kinds"):
        sd.GroupwiseDetector().fit(X.to_numpy(), groups=kinds % 2)
    with no_warning():
        assert sd.GroupwiseDetector().fit_predict(X.set_axis(kinds))[6] == -1


@pytest.mark.parametrize(
    "labels",
    [
        *(np.arange(30), np.arange(30)[::-1], np.arange(6), np.arange(20.0)),
        *(pd.date_range("2024", periods=20), pd.date_range("2024", periods=20).date),
        *(pd.period_range("2024-01", periods=20, freq="M"), pd.timedelta_range(0, periods=20)),
    ],
)
def test_labels_that_concat_repeated_are_told(labels):
    joined = X.set_axis(np.tile(labels, 120 // len(labels)))
    detector = sd.DepthOutlierDetector(sd.LInfinityDepth())
    with pytest.warns(sd.InputWarning, match=f"took the {len(labels)} labels.*reset_index"):
        sd.GroupwiseDetector(detector).fit(joined)
    with no_warning():
        assert len(sd.GroupwiseDetector(detector, by=0).fit(joined).detectors_) == len(labels)
        assert (
            len(sd.GroupwiseDetector(detector).fit(joined.reset_index(drop=True)).detectors_) == 1
        )


@pytest.mark.parametrize(
    "index",
    [pd.Index(np.arange(120) % 30, name="row"), [f"specimen {k // 3}" for k in range(120)]],
)
def test_an_index_that_makes_tiny_groups_is_told(index):
    with pytest.warns(sd.InputWarning, match="labels of the index.*reset_index"):
        sd.GroupwiseDetector(sd.DepthOutlierDetector(sd.LInfinityDepth())).fit(X.set_axis(index))

"""Dask gives the local result, on two worker processes on this machine."""

import os
from pathlib import Path

import dask
import dask.array as da
import dask.dataframe as dd
import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from sklearn.dummy import DummyClassifier
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import skdepth as sd
from skdepth.distributed import apply, fit, sample_depth
from tests.catalogue import fitted, output
from tests.helpers import assert_close, walks


@pytest.fixture(scope="module", autouse=True)
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, scheduler_kwargs=scheduler, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture(autouse=True)
def narrow_strips(monkeypatch):
    monkeypatch.setattr("skdepth.distributed._sample_depth._STRIP_BYTES", 8 * 200 * 5)
    monkeypatch.setattr("skdepth.distributed._blocks._BLOCK_BYTES", 8 * 200 * 20)


@pytest.mark.parametrize(
    "depth",
    [
        sd.ModifiedBandDepth(3),
        sd.TotalVariationDepth(),
        sd.HalfRegionDepth(modified=True),
        sd.Extremality(modified=True),
        sd.IntegratedDepth(),
        sd.IntegratedDepth("mahalanobis"),
        sd.DirectionalOutlyingness(),
    ],
    ids=repr,
)
@pytest.mark.parametrize(
    ("shape", "chunks"),
    [((13,), (70, 2)), ((5, 2), (120, 4, 1)), ((3, 4, 2), 100)],
)
def test_sample_depth_equals_the_local_one(depth, shape, chunks):
    X = walks(200, int(np.prod(shape))).round(1).reshape(200, *shape)
    local = getattr(depth.fit(X), "score_samples", depth.transform)(X)
    assert_close(sample_depth(depth, da.from_array(X, chunks)).compute(), local)


def test_chunks_of_unknown_size():
    X = da.from_array(walks(200, 9), 30)
    kept, depth = X[X[:, 0] > 1], sd.ModifiedBandDepth()
    expected = depth.fit_transform(kept.compute())[:, 0]
    assert_close(sample_depth(depth, kept).compute(), expected)
    assert_close(apply(depth, "score_samples", kept).compute(), expected)


@pytest.mark.parametrize(
    "depth", [sd.BandDepth(), sd.HalfRegionDepth(), sd.IntegratedDepth("halfspace")], ids=repr
)
def test_other_depths_are_refused_with_the_way_out(depth):
    with pytest.raises(ValueError, match=r"not a sum over grid points.*apply\("):
        sample_depth(depth, da.ones((9, 4, 2)))


def test_errors_say_where():
    X = walks(200, 23)
    depth = sd.ModifiedBandDepth().fit(X)
    X[150, 12] = np.nan
    with pytest.raises(ValueError, match=r"starts at point 10.*curve 150 at point 2"):
        sample_depth(depth, da.from_array(X, 50)).compute()
    with pytest.raises(ValueError, match=r"starts at curve 150.*curve 0 at point 12"):
        apply(depth, "transform", da.from_array(X, 50)).compute()
    with pytest.raises(ValueError, match="expecting 23 features"):
        apply(depth, "transform", da.ones((9, 4)))


def test_points_of_tiny_spread_are_exact_or_refused():
    X, depth = walks(200, 23) * np.logspace(0, -11, 23), sd.IntegratedDepth("mahalanobis")
    assert_close(sample_depth(depth, da.from_array(X)).compute(), depth.fit_transform(X)[:, 0])
    with pytest.raises(ValueError, match="count as rounding"):
        sample_depth(depth, da.from_array(X**2)).compute()


def die_once(block, marker, block_id=None):
    if block_id == (2, 0) and not Path(marker).exists():
        Path(marker).touch()
        os._exit(1)
    return block


def test_a_worker_lost_midway(client, tmp_path):
    X = walks(200, 23)
    fragile = da.from_array(X, (40, 23)).map_blocks(die_once, str(tmp_path / "died"), meta=X[:0])
    found = sample_depth(sd.ModifiedBandDepth(), fragile).compute()
    assert (tmp_path / "died").exists()
    assert_close(found, sd.ModifiedBandDepth().fit_transform(X)[:, 0])
    client.wait_for_workers(2)


def test_a_worker_lost_while_fitting(client, tmp_path):
    X, y = walks(200, 23), np.arange(200) % 2
    fragile = da.from_array(X, (40, 23)).map_blocks(die_once, str(tmp_path / "died"), meta=X[:0])
    model = fit(sd.VOMClassifier(), fragile, y)
    assert (tmp_path / "died").exists()
    assert_close(output(model, X), output(fitted(sd.VOMClassifier(), X), X), 1e-8)
    client.wait_for_workers(2)


@pytest.mark.parametrize(
    ("estimator", "method"),
    [
        (sd.BandDepth(), "score_samples"),
        (sd.DirectionalOutlyingness().set_output(transform="pandas"), "transform"),
        (sd.AddDerivatives(), "transform"),
        (sd.OutlierScreen(), "predict"),
        (make_pipeline(sd.AddDerivatives(), sd.VOMClassifier()), "predict"),
        (sd.DDClassifier(), "predict_proba"),
        (sd.CurveClassifier(), "predict_set"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_apply_equals_the_local_call(estimator, method):
    X = walks(200, 9, 2)
    model = estimator.fit(X[:60], ["a", "longer"] * 30)
    lazy, expected = (
        apply(model, method, da.from_array(X, (37, 4, 1))),
        np.asarray(getattr(model, method)(X)),
    )
    assert (lazy.shape, lazy.dtype) == (expected.shape, expected.dtype)
    (assert_close if expected.dtype == float else np.testing.assert_array_equal)(
        lazy.compute(), expected
    )


def test_grid_search_on_joblibs_dask_backend():
    X, y = sd.datasets.make_curve_classes(80, model=3, random_state=0)
    search = GridSearchCV(sd.RMDClassifier(n_jobs=-1), {"support_fraction": [0.6, 0.9]}, cv=2)
    local = search.fit(X, y).cv_results_["mean_test_score"]
    with joblib.parallel_config(backend="dask"):
        assert_close(search.set_params(n_jobs=-1).fit(X, y).cv_results_["mean_test_score"], local)


def test_apply_uses_the_fit_at_the_call():
    X, model = walks(200, 9), sd.ModifiedBandDepth()
    expected = model.fit(X).score_samples(X)
    lazy = apply(model, "score_samples", da.from_array(X, 50))
    model.fit(X + 1)
    assert_close(lazy.compute(), expected)


def test_apply_with_pipelines_tables_and_scattered_models(client):
    X = walks(200, 9)
    rows = FunctionTransformer(lambda X: (X - X.mean(1)[:, None]) / X.std(1)[:, None])
    picky = FunctionTransformer(lambda X: np.where((X < 0).any(axis=1)[:, None], X, np.nan))
    for step, Z in [(rows, X), (picky, X - 9)]:
        model = make_pipeline(step, sd.ModifiedBandDepth()).fit(Z)
        found = apply(model, "score_samples", da.from_array(Z, 50)).compute()
        assert_close(found, model.score_samples(Z))
    frame = pd.DataFrame(X).add_prefix("t")
    model, table = sd.ModifiedBandDepth().fit(frame), dd.from_pandas(frame, npartitions=4)
    expected = model.score_samples(frame)
    assert_close(apply(client.scatter(model), "score_samples", table).compute(), expected)
    assert_close(sample_depth(model, table).compute(), expected)
    few = table[table["t0"] == X[70, 0]]
    assert_close(apply(model, "score_samples", few).compute(), expected[[70]])


@pytest.mark.parametrize(
    "estimator",
    [
        sd.DirectionalOutlyingness(weights="spread"),
        sd.IntegratedDepth("mahalanobis"),
        sd.VOMClassifier(),
    ],
    ids=repr,
)
def test_fit_is_exact_where_fits_can_be_merged(estimator):
    X, y = walks(200, 7, 2) + 1e8, np.repeat(["a", "b", "c"], [100, 97, 3])
    chunks = ((1, 0, *[11] * 18, 1), (4, 3), 1)
    model = fit(estimator, da.from_array(X, chunks), da.from_array(y, 64), max_samples=10)
    assert_close(output(model, X), output(fitted(estimator, X, y), X), 1e-8)
    assert not hasattr(estimator, "n_features_in_")


@pytest.mark.parametrize(
    "detector",
    [
        sd.OutlierScreen(0.05),
        make_pipeline(sd.AddDerivatives(), sd.DepthOutlierDetector(None, 0.05)),
    ],
    ids=lambda detector: type(detector).__name__,
)
def test_a_detector_is_fitted_on_a_sample_and_thresholded_on_the_whole(detector):
    X = walks(1000, 9) + np.linspace(0, 9, 1000)[:, None]  # no one block is typical
    models = [fit(detector, da.from_array(X, chunks), max_samples=60) for chunks in (130, (400, 2))]
    labels = models[0].predict(X)
    assert (labels == -1).sum() == 50 and 0 < (labels[:500] == -1).sum() < 50
    np.testing.assert_array_equal(models[1].score_samples(X), models[0].score_samples(X))


@pytest.mark.parametrize("classifier", [sd.RMDClassifier(), sd.CurveClassifier()], ids=repr)
def test_a_classifier_gets_curves_of_a_rare_class(classifier):
    y = np.repeat(["usual", "rare"], [1988, 12])
    X = pd.DataFrame(walks(2000, 9) + 9 * np.outer(y == "rare", np.sin(np.arange(9)))).add_prefix(
        "t"
    )
    model = fit(classifier, dd.from_pandas(X, npartitions=5), y, max_samples=80)
    assert model.feature_names_in_[0] == "t0" and (model.predict(X[-24:]) == y[-24:]).mean() > 0.9


def test_fit_says_what_is_wrong():
    X = walks(200, 9)
    with pytest.raises(ValueError, match="200 curves but y has 3"):
        fit(sd.VOMClassifier(), da.from_array(X), [0, 1, 0])
    with pytest.raises(ValueError, match="Class 1 has 1 curve"):
        fit(sd.VOMClassifier(), da.from_array(X), [0] * 199 + [1])
    X[170, 2] = np.nan
    with pytest.raises(ValueError, match=r"starts at curve 150.*curve 20 at point 2"):
        fit(sd.DirectionalOutlyingness(), da.from_array(X, 50))


def test_weights_undo_the_favour_shown_to_a_rare_class():
    y = np.repeat([0, 1], [1980, 20])
    prior = fit(DummyClassifier(), da.from_array(walks(2000, 3), 500), y, max_samples=80)
    assert_close(prior.class_prior_, [0.99, 0.01])


def test_labels_in_another_order_than_the_table_are_refused():
    y = pd.Series(np.arange(60) % 2).sample(frac=1, random_state=0)
    X = pd.DataFrame(walks(60, 8) + 30 * np.outer(y, np.arange(8) % 2), y.index)
    lazy = dd.from_pandas(X, npartitions=3)  # which sorts the rows by their index
    with pytest.raises(ValueError, match=r"y.loc\[X.index.compute\(\)\]"):
        fit(sd.VOMClassifier(), lazy, y)
    assert fit(sd.VOMClassifier(), lazy, y.loc[lazy.index.compute()]).score(X, y) == 1


def test_a_table_whose_partitions_dask_fuses(tmp_path):
    X, y = pd.DataFrame(walks(60, 20)).add_prefix("t"), np.arange(60) % 2
    dd.from_pandas(X.assign(label=y), npartitions=4).to_parquet(tmp_path)
    table = dd.read_parquet(tmp_path)
    lazy = table[list(X)]
    for estimator in (sd.DirectionalOutlyingness(), sd.VOMClassifier(), sd.ModifiedBandDepth()):
        model = fit(estimator, lazy, table["label"])
        assert_close(output(model, X), output(fitted(estimator, X, y), X), 1e-8)
    assert_close(apply(model, "score_samples", lazy).compute(), model.score_samples(X))
    assert_close(sample_depth(model, lazy).compute(), model.score_samples(X))


@pytest.mark.parametrize("chunks", [20, (25, 7)])
def test_masked_readings_are_gaps(chunks):
    X = walks(60, 20)
    masked = np.ma.masked_equal(np.where(np.arange(1200).reshape(60, 20) % 100 == 3, -999, X), -999)
    lazy = da.from_array(masked, chunks)
    pipeline = make_pipeline(sd.GridInterpolator(), sd.DirectionalOutlyingness())
    model, expected = fit(pipeline, lazy), pipeline.fit(masked).transform(masked)
    assert_close(apply(model, "transform", lazy).compute(), expected)
    with pytest.raises(ValueError, match="curve 0 at point 3"):
        sample_depth(sd.ModifiedBandDepth(), lazy).compute()


def test_an_estimator_that_is_given_dask_reads_it_as_in_memory():
    X = walks(60, 20)
    masked = np.ma.masked_equal(np.where(np.eye(60, 20, 3), -999, X), -999)
    fill, depth = sd.GridInterpolator(), sd.ModifiedBandDepth()
    assert_close(fill.fit_transform(da.from_array(masked, 20)), fill.fit_transform(masked))
    with pytest.raises(ValueError, match="curve 0 at point 3"):
        depth.fit(da.from_array(masked, 20))
    table = dd.from_pandas(pd.DataFrame(X).add_prefix("t"), npartitions=3)
    assert_close(depth.fit_transform(table), depth.fit_transform(X))


@pytest.mark.parametrize("channels_first", [True, False])
def test_a_table_of_two_channels(channels_first):
    X = pd.DataFrame(walks(60, 20))
    X = pd.concat({"a": X, "b": X**2}, axis=1)
    X, depth = X if channels_first else X.swaplevel(axis=1), sd.IntegratedDepth("mahalanobis")
    lazy, expected = dd.from_pandas(X, npartitions=2), depth.fit(X).score_samples(X)
    assert_close(sample_depth(depth, lazy).compute(), expected)
    assert_close(apply(fit(depth, lazy), "score_samples", lazy).compute(), expected)


@pytest.mark.filterwarnings("error")
def test_empty_partitions():
    X, depth = pd.DataFrame(walks(60, 20)).add_prefix("t"), sd.ModifiedBandDepth()
    table, expected = dd.from_pandas(X, npartitions=3), depth.fit_transform(X[20:])[:, 0]
    kept = table[table.index.to_series() >= 20]
    assert_close(sample_depth(depth, kept).compute(), expected)
    assert_close(apply(fit(depth, kept), "score_samples", kept).compute(), expected)
    nothing = table[table["t0"] > 99]
    for call in (sample_depth, fit):
        with pytest.raises(ValueError, match="must hold curves"):
            call(depth, nothing)


def joined_table():
    """Curves that got their labels by a merge, which shuffles the rows."""
    y = np.random.default_rng(0).integers(0, 2, 400)
    X = pd.DataFrame(walks(400, 6) + 9 * y[:, None]).add_prefix("t")
    curves, labels = (
        dd.from_pandas(table.assign(key=range(400)), npartitions=3)
        for table in (X, pd.DataFrame({"label": y}))
    )
    return X, y, curves.merge(labels, on="key", broadcast=False)


LOCALLY = {"scheduler": "threads", "dataframe.shuffle.method": "disk"}
# Older versions of Dask warn when a local scheduler is chosen while the cluster is running.
beside_the_cluster = pytest.mark.filterwarnings("ignore:Running on a single-machine scheduler")


@beside_the_cluster
@pytest.mark.parametrize(
    ("model", "settings"), [(sd.VOMClassifier(), {}), (sd.TrimmedMeanClassifier(), LOCALLY)]
)
def test_labels_stay_with_their_curves_after_a_merge(model, settings):
    with dask.config.set(settings):
        X, y, table = joined_table()
        found = fit(model, table[list(X)], table["label"]).decision_function(X)
    assert_close(found, model.fit(X, y).decision_function(X), 1e-7)


@pytest.fixture
def locally():
    with dask.config.set(LOCALLY):
        yield


@beside_the_cluster
@pytest.mark.usefixtures("locally")
def test_rows_whose_order_may_change_are_told_where_it_matters():
    (X, y, table), depth = joined_table(), sd.DirectionalOutlyingness()
    screen = fit(sd.OutlierScreen(), table[list(X)])
    for work in (
        lambda table: apply(screen, "predict", table[list(X)]),
        lambda table: sample_depth(sd.ModifiedBandDepth(), table[list(X)]),
        lambda table: fit(depth, table[list(X)].to_dask_array(lengths=True), y),
    ):
        with pytest.warns(sd.InputWarning, match=r"another order each time.*table\.persist\(\)"):
            work(table)
        work(table.persist())

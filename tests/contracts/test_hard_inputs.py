"""Inputs that break other libraries, against every public estimator and function."""

import inspect
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.base import clone, is_classifier
from sklearn.utils import get_tags

import skdepth as sd
from tests.catalogue import (
    CLASSIFIERS,
    DETECTORS,
    ESTIMATORS,
    FUNCTIONS,
    READERS,
    each,
    fitted,
    labels_for,
    output,
    run,
)
from tests.helpers import assert_close, on_grid, uneven, walks

pytestmark = pytest.mark.filterwarnings("ignore:.*(cannot rank|does not suit)")

EVERYTHING = ESTIMATORS + FUNCTIONS
N, T = 48, 7


def interpolates(subject):
    return isinstance(subject, sd.GridInterpolator)


def takes_gaps(subject):
    return not inspect.isfunction(subject) and get_tags(subject).input_tags.allow_nan


def splits_at_random(subject):
    return subject is sd.rank_test or isinstance(
        subject, sd.ResampledDepth | sd.ConformalOutlierDetector | sd.SimplicialDepth
    )


def heeds_the_order(subject):
    return splits_at_random(subject) or isinstance(subject, sd.CurveMonitor)


def flags_a_share(subject):
    return getattr(subject, "contamination", None) != "auto"


def test_crossing_curves():
    depths = sd.BandDepth().fit_transform([[0, 3], [1, 1], [2, 2], [3, 0]])
    assert_close(depths[:, 0], [1 / 2, 2 / 3, 2 / 3, 1 / 2])


def test_two_equal_curves():
    depths = sd.ModifiedBandDepth().fit_transform([[0, 0], [0, 0], [1, 1], [2, 2]])
    assert_close(depths[:, 0], [5 / 6, 5 / 6, 5 / 6, 1 / 2])


@each(ESTIMATORS)
def test_equal_curves_score_equally(subject):
    X = walks(N, T)
    X[[10, 46]] = X[0]
    found = run(subject, X)
    np.testing.assert_array_equal(found[[10, 46]], found[[0, 0]])


@each(EVERYTHING)
def test_storage_changes_nothing_and_is_never_written(subject, tmp_path):
    X = (3 * walks(N, T)).round() + 0.0
    expected = run(subject, X)
    signed = np.where((X == 0) & (np.arange(N)[:, None] % 3 == 0), -0.0, X)
    np.save(tmp_path / "X.npy", X)
    padded = np.repeat(X, 2, axis=1)
    frame = pd.DataFrame(X).add_prefix("t")
    for form in [
        *(signed, X.astype("f4"), X.astype(int), X.astype(">f8"), X.astype(object), X.tolist()),
        *(np.asfortranarray(X), padded[:, ::2], np.load(tmp_path / "X.npy", mmap_mode="r")),
        *(X[:, :, None], np.ma.array(X), frame, frame.astype("Int64"), pl.DataFrame(X)),
    ]:
        assert_close(run(subject, form), expected)
        np.testing.assert_array_equal(np.reshape(np.asarray(form, float), X.shape), X)


@each(READERS)
def test_every_scikit_fda_container(subject):
    from skfda.representation.basis import FourierBasis

    fd = on_grid(walks(N, T), uneven(T))
    cells = np.empty(N, object)
    cells[:] = [None] * N
    for row in range(N):
        cells[row] = fd[row]
    expected = run(subject, fd)
    for form in (pd.Series(fd), pd.DataFrame({"x": fd}), cells, cells[:, None], pd.Series(cells)):
        assert_close(run(subject, form), expected)
    # A basis gives 501 points. Simplices would need 502 curves, and aligning would take long.
    if not isinstance(subject, sd.SimplicialDepth | sd.ElasticDepth):
        basis = fd.to_basis(FourierBasis(fd.domain_range, 3))
        assert_close(run(subject, basis), run(subject, basis.to_grid()), 1e-6)


@each(EVERYTHING)
def test_all_zeros(subject):
    X = np.zeros((14 if isinstance(subject, sd.SimplicialDepth) else 10, 12))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert np.isfinite(run(subject, X)).all()
        if subject in DETECTORS:
            assert (clone(subject).fit_predict(X) == 1).all()


def degenerate_samples():
    rng, X = np.random.default_rng(0), walks(120, 24)
    day = np.sin(np.linspace(-np.pi / 2, 3 * np.pi / 2, 24))
    positive = np.exp(walks(120, 8, 3) / 3)
    return {
        "start at 0": X - X[:, :1],
        "end at 1": np.exp(X / 4) / np.exp(X / 4)[:, -1:],
        "counts": rng.poisson(0.2, X.shape),
        "min-max scaled": (X - X.min(axis=1)[:, None]) / np.ptp(X, axis=1)[:, None],
        "solar": (day + rng.normal(0, 0.1, (120, 1))).clip(0) * np.exp(X / 8),
        "clipped": X.clip(-1, 1.2),
        "sum to one": positive / positive.sum(axis=2, keepdims=True),
        "constant channel": np.dstack([X[:, :8], np.full((120, 8), 0.1)]),
        "repeated channel": np.dstack([X[:, :8], X[:, :8], -3 * X[:, :8]]),
    }


DEGENERATE = degenerate_samples()


@each(EVERYTHING)
def test_degenerate_samples_give_finite_numbers(subject):
    for name, X in DEGENERATE.items():
        if inspect.isfunction(subject):
            assert np.isfinite(run(subject, X[:60])).all(), name
        else:
            model = fitted(subject, X[:60])
            assert all(np.isfinite(output(model, Z)).all() for Z in (X[:60], X[60:] + 0.5)), name


@each(DETECTORS, but=flags_a_share)
@pytest.mark.parametrize("name", DEGENERATE)
def test_ordinary_degenerate_curves_stay_inliers(subject, name):
    X = DEGENERATE[name]
    assert (fitted(subject, X[:80]).predict(X) == -1).mean() <= 0.2


@each(DETECTORS + CLASSIFIERS)
@pytest.mark.parametrize("value", [0.0, 1.0])
def test_a_shared_point_hardly_changes_labels(subject, value):
    X, y = sd.datasets.make_outlier_curves(200, model=5, contamination=0.1, random_state=0)
    if is_classifier(subject):
        X, y = sd.datasets.make_curve_classes(200, model=2, random_state=0)
    if isinstance(subject, sd.ConformalOutlierDetector):  # its usual cut here is amid the curves
        subject = clone(subject).set_params(alpha=0.1)
    pinned = np.insert(X, 50 * int(value), value, axis=1)
    same = fitted(subject, X, y).predict(X) == fitted(subject, pinned, y).predict(pinned)
    assert same.mean() > 0.92


@each(CLASSIFIERS)
def test_a_class_with_fewer_curves_than_channels(subject):
    X, y = walks(34, 10, 6), np.array([0] * 30 + [1] * 4)
    X[y == 1] = 9 * np.sin(np.arange(10))[:, None] + X[y == 1] / 9
    assert (fitted(subject, X, y).predict(X[:30]) == 0).all()


@each(DETECTORS + CLASSIFIERS)
@pytest.mark.parametrize("n_channels", [None, 2])
def test_units_do_not_change_labels(subject, n_channels):
    X = walks(150, 20, n_channels)
    X[1::2, 5:12] += 0.7
    X[:4] *= 4
    expected = fitted(subject, X[:100]).predict(X)
    changes = [(1e-8, 0), (1e8, 0), (1e-200, 0), (1e200, 0), (1, 1e6)]
    # MUOD's magnitude index is an intercept, which depends on where 0 lies.
    for scale, shift in changes[:-1] if isinstance(subject, sd.MUODOutlierDetector) else changes:
        Z = X * scale + shift
        np.testing.assert_array_equal(fitted(subject, Z[:100]).predict(Z), expected, str(scale))


@each(EVERYTHING)
def test_one_absurd_value_gives_finite_numbers(subject):
    X = walks(N, T)
    X[3, 2] = 1e300
    assert np.isfinite(run(subject, X)).all()
    if not inspect.isfunction(subject):
        assert np.isfinite(output(fitted(subject, X[4:]), X)).all()


@each(ESTIMATORS, but=lambda subject: not get_tags(subject).target_tags.required)
def test_a_class_with_a_single_curve_works_or_is_named(subject):
    X, y = walks(21, T), ["common"] * 20 + ["rare"]
    if isinstance(
        subject, sd.CurveClassifier | sd.OutlyingnessClassifier | sd.TrimmedMeanClassifier
    ):
        assert np.isfinite(run(subject, X, y)).all()
        return
    with pytest.raises(ValueError, match=r"Class 'rare'.* at least \d"):
        fitted(subject, X, y)


@each(ESTIMATORS)
@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_a_tiny_sample_works_or_names_the_least_size(subject, n):
    try:
        found = run(subject, walks(n, T))
    except ValueError as error:
        assert "at least" in str(error)
    else:
        assert np.isfinite(found).all()


@each(READERS, but=takes_gaps)
@pytest.mark.parametrize(("value", "word"), [(np.nan, "NaN"), (-np.inf, "infinity")])
def test_missing_values_are_located(subject, value, word):
    X = walks(N, T)
    X[[13, 20], [5, 1]] = value
    message = f"{word}, first in curve 13 at point 5.*GridInterpolator"
    for form in (X, on_grid(X), pd.DataFrame(X)):
        with pytest.raises(ValueError, match=message):
            run(subject, form)
    if not inspect.isfunction(subject):
        with pytest.raises(ValueError, match=message):
            output(fitted(subject, walks(N, T)), X)


@each(READERS, but=interpolates)
def test_curves_without_one_grid_are_sent_to_the_interpolator(subject):
    from skfda.representation import FDataIrregular

    X = walks(N, T)
    ragged = [row[: T - k % 2] for k, row in enumerate(X)]
    masked = np.ma.array(X, mask=np.eye(N, T))
    stamped = [[(np.arange(T), x) for x in X], [pd.Series(x, np.arange(T) + x[0]) for x in X]]
    for form in (
        *stamped,
        ragged,
        pd.Series(ragged),
        FDataIrregular.from_fdatagrid(on_grid(X)),
        *([] if takes_gaps(subject) else [masked]),
    ):
        with pytest.raises(ValueError, match="GridInterpolator"):
            run(subject, form)


@each(READERS)
@pytest.mark.parametrize(
    ("name", "column", "words"),
    [
        ("id", range(N), "label"),
        ("Sample ID", range(N), "label"),
        ("patientId", range(N), "label"),
        ("taken", pd.date_range("2020-01-01", periods=N).to_pydatetime().tolist(), "holds"),
        ("site", ["north"] * N, "north"),
        ("t9", ["1,5"] * N, "decimal comma"),
    ],
)
def test_a_column_that_is_no_reading_is_named(subject, name, column, words):
    columns = {f"t{k}": values for k, values in enumerate(walks(N, T).T)} | {name: list(column)}
    for frame in (pd.DataFrame(columns), pl.DataFrame(columns)):
        with pytest.raises(ValueError, match=f"Column '{name}'.*{words}"):
            run(subject, frame)


@each(READERS)
def test_a_single_curve_shows_the_reshape(subject):
    with pytest.raises(ValueError, match=r"reshape\(1, -1\)"):
        run(subject, np.arange(10.0))
    if not inspect.isfunction(subject):
        with pytest.raises(ValueError, match=r"reshape\(1, -1\)"):
            output(fitted(subject, walks(N, T)), [0.0] * T)


@each(ESTIMATORS)
def test_new_data_must_match(subject):
    X = walks(N, T, 2)
    model = fitted(subject, on_grid(X, np.arange(T)))
    with pytest.raises(ValueError, match=r"3 channel.* 2"):
        output(model, walks(N, T, 3))
    if not interpolates(subject):
        with pytest.raises(ValueError, match=r"\[10\. 11\..*\[0\. 1\."):
            output(model, on_grid(X, 10 + np.arange(T)))
        with pytest.raises(ValueError, match="transpose"):
            output(model, X.transpose(0, 2, 1))
        with pytest.raises(ValueError, match="evenly spaced"):
            output(fitted(subject, X), on_grid(X, uneven(T)))


@each(EVERYTHING)
def test_the_order_of_the_grid_and_the_domain_range_change_nothing(subject):
    X, grid = walks(N, T), uneven(T)
    expected = run(subject, on_grid(X, grid))
    assert_close(run(subject, on_grid(X, grid, domain_range=(-50, 50))), expected)
    for order in (np.arange(T)[::-1], np.random.default_rng(0).permutation(T)):
        shuffled = on_grid(X[:, order], grid[order])
        assert_close(run(subject, shuffled), expected)
        if not inspect.isfunction(subject):
            assert_close(output(fitted(subject, shuffled), X[:, order]), expected)
    with pytest.raises(ValueError, match="repeats the point 2"):
        run(subject, on_grid(X, [0, 1, 2, 2, 3, 4, 5]))


@each(ESTIMATORS)
@pytest.mark.parametrize("n_points", [1, T])
def test_changing_the_callers_data_after_fit_has_no_effect(subject, n_points):
    if n_points == 1 and isinstance(subject, sd.AddDerivatives):
        subject = sd.AddDerivatives([0])
    X, grid, new = walks(N, n_points), uneven(n_points), walks(9, n_points, seed=1)
    fd = on_grid(X, grid)
    model = fitted(subject, fd)
    expected = output(model, new)
    X[:] = fd.data_matrix[:] = 0
    fd.grid_points[0][:] = 0
    np.testing.assert_array_equal(output(model, new), expected)


def test_frames_that_belong_together_must_have_the_same_columns():
    frame = pd.DataFrame(walks(N, 2), columns=["a", "b"])
    for use in (
        sd.rank_test,
        lambda *f: sd.depth_median(f),
        lambda *f: sd.GridInterpolator().fit(list(f)),
    ):
        with pytest.raises(ValueError, match=r"\['a', 'b'\] and \['b', 'a'\]"):
            use(frame, frame[["b", "a"]])


def test_a_rounded_even_grid_is_still_that_of_an_array():
    X, depth = walks(N, T), sd.ModifiedBandDepth()
    assert_close(
        depth.fit(X).transform(on_grid(X, np.linspace(0, 1, T).round(6))), depth.transform(X), 1e-5
    )


@pytest.mark.parametrize(
    "use",
    [
        lambda X: sd.BoxplotOutlierDetector(sd.BandDepth()).fit(X),
        lambda X: sd.trimmed_mean(X, 0.1, sd.BandDepth()),
        lambda X: sd.central_region(X, 0.9, sd.Extremality()),
        lambda X: sd.ConformalOutlierDetector(sd.BandDepth()).fit(X),
    ],
)
def test_a_tie_that_hides_the_outliers_gives_a_warning(use):
    with pytest.warns(UserWarning, match="cannot rank.* tie for"):
        use(sd.datasets.make_gaussian_curves(60, exponent=0.6, random_state=0))


def test_a_million_curves_do_not_overflow_the_binomials():
    n = 10**6
    depths = sd.ModifiedBandDepth(3).fit_transform(np.arange(float(n))[:, None])
    assert_close(depths[0], 2 / n + 3 / n, 1e-12)
    assert_close(depths[n // 2], 1 / 2 + 3 / 4, 1e-5)


@pytest.mark.parametrize(
    "use",
    [
        lambda X: sd.BandDepth().fit_transform(X),
        lambda X: sd.BandDepth().fit(X).score_samples(X),
        lambda X: sd.DepthOutlierDetector(sd.BandDepth()).fit(X),
        lambda X: sd.BoxplotOutlierDetector(sd.BandDepth()).fit(X),
        lambda X: sd.depth_median(X, sd.BandDepth()),
    ],
)
def test_a_depth_that_cannot_rank_says_so(use):
    with pytest.warns(UserWarning, match="BandDepth cannot rank.*ModifiedBandDepth"):
        use(np.random.default_rng(0).normal(size=(30, 60)))


@pytest.mark.parametrize("n", [12, 40, 1500])
@pytest.mark.parametrize(
    ("detector", "name", "strict", "lax"),
    [
        *((e, "contamination", 0.01, 0.4) for e in DETECTORS if hasattr(e, "contamination")),
        *(
            (e, "factor", 30, 0.01)
            for e in DETECTORS
            if hasattr(e, "factor") and not flags_a_share(e)
        ),
        (sd.MSPlotOutlierDetector(), "quantile", 0.9999, 0.05),
        (sd.ConformalOutlierDetector(), "alpha", 0.15, 0.9),
    ],
    ids=str,
)
def test_thresholds_have_an_effect_at_every_size(detector, name, strict, lax, n):
    X = walks(n, 20)
    flagged = [
        (clone(detector).set_params(**{name: v}).fit_predict(X) < 0).sum() for v in (strict, lax)
    ]
    assert flagged[0] < flagged[1]


@each(EVERYTHING, but=heeds_the_order)
@pytest.mark.parametrize("decimals", [0, 9])
def test_the_order_of_the_rows_changes_nothing(subject, decimals):
    X, order = (2 * walks(N, T, 2)).round(decimals), np.random.default_rng(1).permutation(N)
    expected, found = run(subject, X), run(subject, X[order], labels_for(X)[order])
    assert_close(found, expected if inspect.isfunction(subject) else expected[order], 1e-6)

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import Ridge

import skdepth as sd
from skdepth._core.parallel import Workers
from skdepth._kernels.quantiles import sorting_network, window_quantiles
from skdepth._kernels.small_integers import byte_products, byte_squares
from skdepth._stats.ridge import LandmarkRidge, Targets, best_ridge, solve_exactly
from skdepth.classification._curve.experts import PointwiseExpert
from skdepth.datasets import make_gaussian_curves
from skdepth.plotting._importance import ImportanceDisplay
from tests.benchmarks.real_data import archive_sets
from tests.helpers import assert_close, on_grid, reference_folder, walks


def planted(n=160, n_points=100, seed=0):
    """Two channels, of which the second has a bump at points 60 to 69 in class 1."""
    X = np.dstack([make_gaussian_curves(n, n_points, random_state=seed + k) for k in (0, 100)])
    y = np.arange(n) % 2
    X[y == 1, 60:70, 1] += 2 * np.hanning(10)
    return X, y


@pytest.mark.parametrize("groups", [None, np.arange(25) % 7, np.arange(25).clip(20)])
def test_ridge_scores_equal_refitting_without_each_curve(groups):
    rng = np.random.default_rng(0)
    features, weights = rng.normal(size=(25, 8)), rng.uniform(0.5, 2, 25)
    targets = Targets(np.eye(3)[features[:, :3].argmax(axis=1)], weights, weights, groups)
    bundles = np.arange(25) if groups is None else groups
    kernel, scale = features @ features.T, features.var(axis=0).sum()
    by_landmarks = LandmarkRidge(kernel[:12, :12].copy(), 0.3, 3)
    by_landmarks.add(kernel[:, :12].copy(), targets)
    for solution, basis, size in [
        (solve_exactly(kernel.copy(), targets), kernel, scale),
        (
            by_landmarks.solve(kernel[:, :12].copy(), targets),
            kernel[:, :12],
            features[:12].var(axis=0).sum(),
        ),
    ]:
        ridge = Ridge(solution.ridge * size)
        whole = ridge.fit(features, targets.one_hot, weights).predict(features)
        assert_close(basis @ solution.coefficients + solution.intercept, whole, 1e-5)
        for i, others in enumerate(bundles[:, None] != bundles):
            ridge.fit(features[others], targets.one_hot[others], weights[others])
            assert_close(solution.left_out[i], ridge.predict(features[[i]])[0], 1e-5)


def test_few_features_are_fitted_exactly_from_their_own_basis():
    features, expert = walks(30, 4), PointwiseExpert()
    targets = Targets(np.eye(2)[np.arange(30) % 2], np.ones(30), np.ones(30))
    basis = expert.basis(features)
    ridge = LandmarkRidge(expert.kernel(basis, basis, Workers()), 0.1, 2)
    ridge.add(expert.kernel(features, basis, Workers()), targets)
    solution = ridge.solve(expert.kernel(features, basis, Workers()), targets)
    expert.keep(basis, solution.coefficients, solution.intercept)
    exact = Ridge(0.1 * basis.var(axis=0).sum()).fit(features, targets.one_hot)
    assert len(basis) == 5
    assert_close(expert.scores(features + 1), exact.predict(features + 1), 1e-8)


def test_the_ridge_of_a_part_lies_between_powers_and_grows_with_what_landmarks_miss():
    features = np.random.default_rng(0).normal(size=(100, 200)) / np.arange(1, 201) ** 0.7
    codes = features[:, 0] + 3 * features[:, 5] + walks(100, 1)[:, 0] / 2 > 0
    targets, kernel = (
        Targets(np.eye(2)[1 * codes], np.ones(100), np.ones(100)),
        features @ features.T,
    )
    found, power = best_ridge(kernel.copy(), targets), solve_exactly(kernel.copy(), targets).ridge
    assert 0 < abs(np.log10(found / power)) <= 0.5
    assert found + 0.02 < best_ridge(kernel.copy(), targets, beyond=0.5) < found + 0.5


@pytest.mark.kernels
@pytest.mark.parametrize(
    "shape", [(1, 1, 1), (3, 5, 32), (70, 131, 45), (9, 261, 4200), (2, 2, 140_000)], ids=str
)
def test_byte_products_are_exact(shape):
    rng = np.random.default_rng(0)
    rows, others = (rng.integers(-127, 128, (n, shape[2]), dtype=np.int8) for n in shape[:2])
    rows[0] = others[0] = -127  # in the widest, their product overflows 32 bits
    for left in (rows, others):
        found = byte_products(left, others, Workers(2))
        np.testing.assert_array_equal(found, left.astype(int) @ others.T)
        np.testing.assert_array_equal(byte_squares(left), (left.astype(int) ** 2).sum(axis=1))


@pytest.mark.parametrize("width", [1, 2, 5, 16, 37])
def test_window_quantiles_equal_sorting(width):
    rows, starts = walks(70, 50).round(1).astype("f4"), np.array([0, 7, 50 - width])
    found = np.empty((70, 3, width), "f4")
    window_quantiles(rows, starts, sorting_network(width), np.arange(width), found)
    np.testing.assert_array_equal(found, np.sort(rows[:, starts[:, None] + np.arange(width)]))


def test_explain_evidence_and_the_display_find_a_planted_difference():
    X, y = planted()
    columns = pd.MultiIndex.from_product([["left", "right"], range(1000, 800, -2)])
    frame = pd.DataFrame(np.hstack(X.transpose(2, 0, 1)), np.arange(160) + 500, columns)
    model, new = sd.CurveClassifier().fit(frame[:150], y[:150]), frame[150:]
    table = model.explain(new)
    assert table.index.equals(new.index) and table["prediction"].tolist() == y[150:].tolist()
    assert (table["channel"] == 1).all() and (table["channel_name"] == "right").all()
    assert table["start"].between(868, 890).all() and table["stop"].between(852, 874).all()
    parts = table[list(model.expert_weights_)]
    assert_close(parts.sum(axis=1), np.abs(model.decision_function(new)))
    assert table["expert"].equals(parts.idxmax(axis=1))
    assert_close(table["probability"], model.predict_proba(new).max(axis=1))
    shown = ImportanceDisplay.from_estimator(model, new)
    assert shown.importance[55:75, 1].sum() > 0.6  # a tenth of all the points
    assert_close(shown.mean_lines_[1][1].get_xydata(), np.c_[1000:800:-2, X[151::2, :, 1].mean(0)])
    plt.close("all")
    turned = new[:1].iloc[:, np.r_[99:-1:-1, 199:99:-1]]
    assert_close(model.evidence(turned), model.evidence(new[:1])[:, ::-1])


def test_the_expert_that_suits_the_difference_gets_the_vote():
    rng, y = np.random.default_rng(0), np.arange(120) % 2
    moving = rng.normal(size=(120, 200))
    for row, start in zip(moving[1::2], rng.integers(0, 160, 60), strict=True):
        row[start : start + 40] += 3 * np.sin(np.arange(40) * np.pi / 5)
    aligned = 30 * make_gaussian_curves(120, 200, exponent=2, random_state=0)
    aligned[1::2, 90:93] += [0.1, 0.2, 0.1]
    for X, suited in [(moving, ("patterns", "words")), (aligned, ("detail", "intervals"))]:
        model = sd.CurveClassifier().fit(X[:60], y[:60])
        assert model.score(X[60:], y[60:]) > 0.95
        assert sum(model.expert_weights_[name] for name in suited) > 0.7


def test_weights_move_the_boundary_as_repeating_does():
    X, y, new = walks(60, 9), (np.arange(60) < 12).astype(int), walks(200, 9, seed=1)
    plain = sd.CurveClassifier().fit(X, y).decision_function(new)
    balanced = sd.CurveClassifier(class_weight="balanced").fit(X, y).decision_function(new)
    assert (balanced > 0).mean() > (plain > 0).mean() + 0.1
    rows = np.r_[:60, np.tile(np.arange(12), 3)]
    for model in (
        sd.CurveClassifier(class_weight={1: 4}).fit(X, y),
        sd.CurveClassifier().fit(X, y, sample_weight=1 + 3 * y),
        sd.CurveClassifier().fit(X[rows], y[rows]),
    ):
        assert_close(model.decision_function(new), balanced, 1e-6)
    with pytest.raises(ValueError, match="class_weight names 'a'"):
        sd.CurveClassifier(class_weight={"a": 2}).fit(X, y)
    with pytest.raises(ValueError, match="at least 0"):
        sd.CurveClassifier().fit(X, y, sample_weight=y - 0.5)


def test_random_labels_leave_it_unsure():
    models = (sd.CurveClassifier().fit(walks(30, 50, seed=k), np.arange(30) % 5) for k in range(5))
    assert np.mean([m.predict_proba(walks(99, 50, seed=9)).max(axis=1) for m in models]) < 0.35


@pytest.mark.parametrize("shape", [(1,), (2,), (20, 40), (30_000,)], ids=str)
def test_three_levels_in_curves_of_any_shape(shape):
    y = np.arange(15) % 3
    X = walks(15, *shape) + 9 * y.reshape(-1, *[1] * len(shape))
    assert sd.CurveClassifier().fit(X[:9], y[:9]).score(X[9:], y[9:]) == 1


def test_filters_follow_an_uneven_grid():
    """Curves that are straight between some points are the same curves without the others."""
    kept, y = np.r_[:20, 20:41:2], np.arange(40) % 2
    X = walks(40, len(kept)) + np.outer(y, np.sin(kept))
    full = np.array([np.interp(np.arange(41), kept, x) for x in X])
    thin, dense = (sd.CurveClassifier().fit(Z, y).expert_errors_ for Z in (on_grid(X, kept), full))
    assert_close(thin["distance"], dense["distance"])
    assert_close(thin["patterns"], dense["patterns"], 1e-3)


@pytest.mark.parametrize("size", [0.15, 0.6])
def test_confidence_is_near_accuracy(size):
    X, y = walks(900, 20), np.arange(900) % 3
    X[:, 8:12] += size * y[:, None]
    model = sd.CurveClassifier().fit(X[:300], y[:300])
    assert (
        abs(model.predict_proba(X[300:]).max(axis=1).mean() - model.score(X[300:], y[300:])) < 0.06
    )


def test_a_large_sample_goes_through_landmarks(monkeypatch):
    monkeypatch.setattr("skdepth.classification._curve.panel._LANDMARKS", 40)
    monkeypatch.setattr("skdepth.classification._curve.panel._CHECKED", 200)
    monkeypatch.setattr("skdepth.classification._curve.panel._SAMPLE_CURVES", 40)
    monkeypatch.setattr("skdepth.classification._curve.examples._MOST", 64)
    X, y = walks(1000, 20), np.arange(1000) % 2
    X[y == 1, 8:12] += 0.3
    few, many = (sd.CurveClassifier().fit(X[:n], y[:n]) for n in (40, 600))
    assert many.score(X[600:], y[600:]) > few.score(X[600:], y[600:]) + 0.02
    assert len(pickle.dumps(many)) < 1.3 * len(pickle.dumps(few))


def test_real_spectra_and_motions():
    sets = archive_sets(reference_folder() / "ucr", ["Beef", "Coffee", "Wine", "ERing", "GunPoint"])
    scores = [sd.CurveClassifier().fit(*train).score(*test) for _, train, test in sets]
    assert np.mean(scores) >= 0.94


@pytest.mark.parametrize("n_landmarks", [2000, 90])
def test_named_replicates_give_no_false_confidence(monkeypatch, n_landmarks):
    monkeypatch.setattr("skdepth.classification._curve.panel._LANDMARKS", n_landmarks)
    rng, groups = np.random.default_rng(0), np.arange(180) % 60
    X, new = np.split(make_gaussian_curves(260, random_state=0), [60])
    X, y = X[groups] + 0.01 * rng.normal(size=(180, 50)), rng.permutation(60)[groups] % 2
    named, unnamed = (sd.CurveClassifier().fit(X, y, groups=g) for g in (groups, None))
    assert named.predict_proba(new).max(axis=1).mean() < 0.68
    assert unnamed.predict_proba(new).max(axis=1).mean() > 0.75

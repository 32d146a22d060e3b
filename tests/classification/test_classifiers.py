import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier, NearestCentroid
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import skdepth as sd
from skdepth.classification._final import logistic_regression
from skdepth.datasets import make_curve_classes, make_gaussian_curves
from tests import naive
from tests.benchmarks.classification import accuracy, baseline
from tests.benchmarks.real_data import seven_sets
from tests.catalogue import CLASSIFIERS, each
from tests.helpers import assert_close, on_grid, reference_data, uneven, walks


def three_classes(n=45, n_channels=2):
    X, y = walks(n, 8, n_channels), np.array(["b", "c", "a"] * (n // 3))
    return X + np.sin(np.arange(8)[:, None] * np.tile([1, 2, 3], n // 3)[:, None, None]), y


def test_vom_equals_naive():
    (X, y), grid = three_classes(), uneven(8)
    w = naive.grid_weights(grid)
    norms = [
        [
            np.linalg.norm(naive.directional_outlyingness(x, X[:30][y[:30] == k], w)["vom"])
            for k in "abc"
        ]
        for x in X
    ]
    model = sd.VOMClassifier().fit(on_grid(X[:30], grid), y[:30])
    assert_close(np.exp(-model.decision_function(X)), norms)


def test_rmd_on_the_whole_class_is_the_mahalanobis_distance():
    X, y = three_classes()
    distances = []
    for k in "abc":
        points = sd.DirectionalOutlyingness().fit(X[y == k]).transform(X)
        steps, precision = (
            points - points[y == k].mean(axis=0),
            np.linalg.inv(np.cov(points[y == k].T, ddof=0)),
        )
        distances.append(np.sqrt(np.einsum("ip,pq,iq->i", steps, precision, steps)))
    found = sd.RMDClassifier(support_fraction=1).fit(X, y).decision_function(X)
    assert_close(np.exp(-found), np.transpose(distances), 1e-8)


@pytest.mark.parametrize(
    ("model", "vom", "rmd"),
    [
        (1, 0.937, 0.893),
        (2, 1, 1),
        (3, 0.904, 0.935),
        ("1C", 0.917, 0.892),
        (4, 1, 1),
        (5, 1, 1),
        (6, 0.999, 1),
    ],
)
def test_accuracy_on_the_papers_settings(model, vom, rmd):
    """The figures are those of a plain NumPy version of the paper."""
    samples = [make_curve_classes(model=model, random_state=seed) for seed in range(30)]
    for classifier, figure in [(sd.VOMClassifier(), vom), (sd.RMDClassifier(), rmd)]:
        scores = [classifier.fit(X[:200], y[:200]).score(X[200:], y[200:]) for X, y in samples]
        assert np.mean(scores) >= figure - 0.02


@pytest.mark.parametrize(
    ("classifier", "raw", "with_slope"),
    [(sd.VOMClassifier(), 0.892, 0.905), (sd.RMDClassifier(), 0.872, 0.894)],
)
def test_accuracy_on_phoneme(classifier, raw, with_slope):
    data, _ = reference_data("phoneme")
    assert accuracy(classifier, data["X"], data["y"]) >= raw - 0.02
    assert (
        accuracy(classifier, sd.AddDerivatives().fit_transform(data["X"]), data["y"])
        >= with_slope - 0.02
    )


@pytest.mark.parametrize("classifier", [sd.VOMClassifier(), sd.RMDClassifier("projection")])
def test_the_training_curves_are_not_kept(classifier):
    sizes = [len(pickle.dumps(classifier.fit(*three_classes(n)))) for n in (60, 3000)]
    assert sizes[1] < sizes[0] + 100


def test_maximum_depth():
    X, y = three_classes(n_channels=1)
    depths = np.hstack([sd.BandDepth(3).fit(X[y == k]).transform(X) for k in "abc"])
    model = sd.MaximumDepthClassifier(sd.BandDepth(3)).fit(X, y)
    assert_close(model.decision_function(X), depths)
    far = sd.MaximumDepthClassifier().fit([[0], [1], [5], [6]], [0, 0, 1, 1])
    assert far.predict([[-9], [2], [4], [9]]).tolist() == [0, 0, 1, 1]


def test_trimmed_mean_classifier():
    X, y = three_classes(n_channels=1)
    untrimmed = sd.TrimmedMeanClassifier(trim=0).fit(X, y).predict(X)
    np.testing.assert_array_equal(
        untrimmed, NearestCentroid().fit(X[:, :, 0], y).predict(X[:, :, 0])
    )
    assert_close(sd.TrimmedMeanClassifier().fit(X, y).means_[2], sd.trimmed_mean(X[y == "c"]))


@pytest.mark.parametrize("stacked", [sd.DDClassifier, sd.OutlyingnessClassifier])
def test_the_final_classifier_can_be_swapped(stacked):
    X, y = three_classes(90)
    assert not hasattr(stacked(classifier=SVC()), "predict_proba")
    model = stacked(classifier=KNeighborsClassifier()).fit(X[:60], y[:60])
    assert model.score(X[60:], y[60:]) > 0.5  # chance is 1/3
    assert_close(model.decision_function(X), model.predict_proba(X))


def test_dd_classifier_learns_what_maximum_depth_cannot():
    X, y = make_gaussian_curves(600, random_state=0), np.arange(600) % 2
    X[y == 1] *= 4
    dd, deepest = (
        c.fit(X[:300], y[:300]).score(X[300:], y[300:])
        for c in (sd.DDClassifier(), sd.MaximumDepthClassifier())
    )
    assert dd > 0.85 and deepest < 0.7


@each(CLASSIFIERS)
@pytest.mark.parametrize("n_classes", [2, 3])
def test_decision_function_agrees_with_predict(subject, n_classes):
    X, y = three_classes(90)
    model = clone(subject).fit(X[y <= "abc"[n_classes - 1]], y[y <= "abc"[n_classes - 1]])
    new = np.vstack([walks(40, 8, 2, seed=1), X[:9] + 50])
    scores = model.decision_function(new)
    winners = (scores > 0).astype(int) if n_classes == 2 else scores.argmax(axis=1)
    np.testing.assert_array_equal(model.classes_[winners], model.predict(new))


def test_decision_function_agrees_with_a_voting_final_classifier():
    model = sd.DDClassifier(classifier=SVC(C=100)).fit(walks(200), np.arange(200) % 5)
    new = walks(1000, seed=1)
    np.testing.assert_array_equal(model.decision_function(new).argmax(axis=1), model.predict(new))


@each(CLASSIFIERS)
def test_shuffled_labels_give_chance_accuracy(subject):
    y = np.random.default_rng(0).permutation(300) % 2
    assert abs(cross_val_score(subject, walks(300, 12), y).mean() - 0.5) < 0.09


def test_outlyingness_features_do_not_leak_the_label():
    """In curves that differ in little but their level, each class's features are nearly equal."""
    X, y = walks(300, 1) + 0.01 * walks(300, 40, seed=1), np.arange(300) % 2
    final = make_pipeline(StandardScaler(), logistic_regression(C=100))
    model = sd.OutlyingnessClassifier(final, views=["curve"]).fit(X, y)
    assert model.score(X, y) < 0.67


@each(
    [sd.OutlyingnessClassifier(), sd.DDClassifier(), sd.DDClassifier(sd.DirectionalOutlyingness())]
)
def test_random_labels_give_chance_accuracy_and_confidence(subject):
    found, new = [], make_gaussian_curves(100, random_state=99)
    for seed in range(5):
        X, y = make_gaussian_curves(30, random_state=seed), np.arange(30) % 5
        model = clone(subject).fit(X, y)
        sure = [model.predict_proba(Z).max(axis=1).mean() for Z in (X, new)]
        found.append([model.score(X, y), *sure])
    assert (np.mean(found, axis=0) < 0.33).all()  # chance is 0.2


@pytest.mark.parametrize(
    ("subject", "size"),
    [
        *((sd.OutlyingnessClassifier(), size) for size in (1, 2)),
        *((sd.CurveClassifier(), size) for size in (1, 2)),
        (sd.TrimmedMeanClassifier(), 1),
        (sd.MaximumDepthClassifier(sd.LInfinityDepth()), 1),
        (sd.DDClassifier(sd.LInfinityDepth()), 1),
        (sd.DDClassifier(sd.NeighborDepth()), 2),
    ],
    ids=repr,
)
@pytest.mark.parametrize("others", [0, 20])
def test_classes_of_one_or_two_curves(subject, size, others):
    shapes = 9 * np.sin(np.outer([1, 2, 3], np.arange(12)))
    y, truth = np.r_[np.arange(3 * size) % 3, [0] * others].astype(int), np.arange(60) % 3
    model = clone(subject).fit(shapes[y] + walks(len(y)) / 3, y)
    assert model.score(shapes[truth] + walks(60, seed=1) / 3, truth) > 0.85


@pytest.mark.parametrize(
    "classifier", [sd.CurveClassifier(), sd.OutlyingnessClassifier()], ids=repr
)
def test_six_real_sets(classifier):
    """They are the benchmark's seven, less the phonemes, which take long."""
    reference_data("phoneme")
    sets = [data for name, data in seven_sets().items() if name != "phoneme"]
    scores = np.array(
        [
            [accuracy(c, X, y, n_splits=3) for c in (classifier, baseline(SVC(C=10)))]
            for X, y in sets
        ]
    )
    assert scores[:, 0].mean() >= 0.965
    assert (scores[:, 1] - scores[:, 0]).max() <= 0.05


def test_ten_curves_a_class_with_two_modes_each():
    t, y = np.linspace(0, 1, 40), np.arange(200) % 2
    signs = np.where(np.arange(200) // 2 % 2, 1, -1)[:, None]
    X = 3 * signs * np.sin(2 * np.pi * (t + y[:, None] / 4)) + make_gaussian_curves(
        200, 40, random_state=0
    )
    assert sd.OutlyingnessClassifier().fit(X[:20], y[:20]).score(X[20:], y[20:]) > 0.95


def test_explain_finds_the_stretch_and_the_view():
    X, y = make_gaussian_curves(240, 60, random_state=0), np.arange(240) % 2
    X[y == 1, 40:48] += 3 * np.hanning(8)
    frame = pd.DataFrame(X, index=np.arange(240) + 1000)
    model = sd.OutlyingnessClassifier().fit(frame[:200], y[:200])
    table = model.explain(frame[200:])
    np.testing.assert_array_equal(table["prediction"], model.predict(frame[200:]))
    assert table.index[0] == 1200 and (table["rival"] != table["prediction"]).all()
    assert (
        (table["start"] >= 34) & (table["start"] <= table["stop"]) & (table["stop"] <= 53)
    ).mean() > 0.9
    lead = np.abs(model.decision_function(frame[200:]))
    assert_close(
        np.abs(table[model.views_].sum(axis=1) - lead), abs(model.classifier_.intercept_[0]), 1e-8
    )
    unaligned = sd.OutlyingnessClassifier(views=["spectrum"]).fit(X, y).explain(X[:2])
    assert unaligned["view"].tolist() == ["spectrum"] * 2 and unaligned["start"].isna().all()


@pytest.mark.parametrize(
    ("view", "disguise"),
    [
        ("sorted_values", lambda X: X[:, np.random.default_rng(0).permutation(12)]),
        ("sorted_steps", lambda X: np.cumsum(np.diff(X, prepend=0)[:, [0, *range(11, 0, -1)]], 1)),
        ("spectrum", lambda X: np.roll(X, 5, axis=1) + 3),
        ("centered", lambda X: X + 3),
        ("slope", lambda X: X + 3),
        ("curvature", lambda X: X + np.arange(12)),
    ],
)
def test_each_view_ignores_what_it_should(view, disguise):
    X, new, y = walks(40), walks(9, seed=1), np.arange(40) % 2
    model = sd.OutlyingnessClassifier(views=[view]).fit(X, y)
    assert np.ptp(model.decision_function(new)) > 0.01
    assert_close(model.decision_function(disguise(new)), model.decision_function(new), 1e-7)


@pytest.mark.parametrize("sizes", [(30, 30, 1), (5, 5, 1), (30, 1, 1), (1, 1, 1)])
@pytest.mark.parametrize("cls", [sd.OutlyingnessClassifier, sd.CurveClassifier])
def test_a_class_of_one_curve_is_predicted(cls, sizes):
    y, new = np.repeat([0, 1, 2], sizes), np.arange(60) % 3
    waves = np.sin(2 * np.pi * np.outer(np.r_[y, new] + 1, np.linspace(0, 1, 50)))
    X = waves + 0.2 * np.random.default_rng(0).normal(size=waves.shape)
    assert cls().fit(X[:-60], y).score(X[-60:], new) > 0.9

"""``CurveClassifier`` can say that no class fits a curve."""

import pickle

import numpy as np
import pandas as pd
import pytest

import skdepth as sd
from skdepth.classification._curve.experts import distances_to
from skdepth.classification._curve.membership import Span
from skdepth.datasets import make_gaussian_curves
from tests import naive
from tests.documents import ROOT
from tests.helpers import assert_close, walks


def waves(kinds, seed=0):
    """Each kind of curve has a frequency of its own."""
    shapes = np.sin(2 * np.pi * np.outer(np.add(kinds, 1), np.linspace(0, 1, 40)))
    return 3 * shapes + make_gaussian_curves(len(kinds), 40, random_state=seed)


@pytest.mark.parametrize("groups", [np.arange(9), np.arange(9) // 2])
@pytest.mark.parametrize("dtype", [np.int8, float])
def test_residuals_equal_their_definition(groups, dtype):
    features = (9 * walks(12, 5)).round().astype(dtype)
    own, new = features[:9], features[9:]
    span, noise = Span(distances_to(own)(own), 50.0, 0.1), 5.0
    expected = [naive.span_residual(x, own, noise) for x in new]
    assert_close(50 * span.residuals(distances_to(own)(new)), expected, 1e-8)
    expected = [
        naive.span_residual(x, own[groups != g], noise) for x, g in zip(own, groups, strict=True)
    ]
    assert_close(50 * span.left_out_residuals(groups), expected, 1e-8)


@pytest.mark.parametrize(("size", "n_landmarks"), [(3, 2000), (40, 2000), (40, 50)])
def test_known_curves_are_held_and_strangers_refused(monkeypatch, size, n_landmarks):
    monkeypatch.setattr("skdepth.classification._curve.panel._LANDMARKS", n_landmarks)
    monkeypatch.setattr("skdepth.classification._curve.panel._CHECKED", 80)
    y, kinds, own = np.arange(3 * size) % 3, np.arange(200) % 4, []
    for seed in range(4):
        model = sd.CurveClassifier().fit(waves(y, seed), y)
        p_values = model.p_values(waves(kinds, seed + 9))
        own += p_values[kinds < 3, kinds[kinds < 3]].tolist()
        assert (p_values[kinds == 3] <= 0.05).all(axis=1).mean() > 0.9
    assert np.mean(np.less_equal(own, 0.05)) < 0.09
    assert size < 10 or 0.2 < np.mean(np.less_equal(own, 0.3)) < 0.4


def test_a_rare_class_is_not_held_to_the_standard_of_the_common_ones():
    y, kinds = np.repeat([0, 1, 2], [60, 60, 5]), 2 + np.arange(100) % 2
    models = [sd.CurveClassifier().fit(waves(y, seed), y) for seed in range(4)]
    sets = np.array([model.predict_set(waves(kinds, 9)) for model in models])
    assert sets[:, kinds == 2, 2].mean() > 0.75 and not sets[:, kinds == 3].any()


def test_replicates_are_left_out_together():
    specimens, y, held = np.arange(120) % 40, np.arange(120) % 2, []
    for seed in range(4):
        X = waves(y[:40], seed)[specimens] + 0.02 * np.random.default_rng(0).normal(size=(120, 40))
        for groups in (specimens, None):
            sets = sd.CurveClassifier().fit(X, y, groups=groups).predict_set(waves(y, seed + 9))
            held.append(sets[np.arange(120), y].mean())
    assert np.mean(held[::2]) > 0.9 and np.mean(held[1::2]) < 0.3


def test_explain_says_when_no_class_fits_and_where():
    y = np.arange(70) % 2
    X = np.dstack([waves(y), 1e3 * waves(y, 1)])
    X[65:, 22:27, 1] += 6e3 * np.hanning(5)
    columns = pd.MultiIndex.from_product([["left", "right"], range(100, 140)])
    frame = pd.DataFrame(np.hstack(X.transpose(2, 0, 1)), np.arange(70) + 500, columns)
    model = sd.CurveClassifier().fit(frame[:60], np.array(["a", "b"])[y[:60]])
    table = model.explain(frame[60:], alpha=0.01)
    assert table["none_of_these"].tolist() == [False] * 5 + [True] * 5
    assert (table["none_of_these"] != model.predict_set(frame[60:], 0.01).any(axis=1)).all()
    assert table["nearest"].tolist() == ["a", "b"] * 5
    assert_close(table["p_value"], model.p_values(frame[60:]).max(axis=1))
    odd = table.loc[565:]
    assert (odd[["departure_channel", "departure_channel_name"]] == [1, "right"]).all(axis=None)
    assert odd["departure_start"].between(121, 124).all()
    assert odd["departure_stop"].between(124, 127).all()


def test_a_wide_departure_is_found_whole():
    y = np.arange(100) % 2
    new = waves(y[:6], 1) - 8 * (np.abs(np.arange(40) - 30) < 3)
    table = sd.CurveClassifier().fit(waves(y), y).explain(new)
    assert table["departure_start"].between(26, 28).all()
    assert table["departure_stop"].between(32, 34).all()


def test_p_values_depend_on_no_batch_unit_order_or_earlier_fit():
    y, new = np.arange(30) % 3, waves(np.arange(8) % 4, 1)
    model = sd.CurveClassifier().fit(waves(y), y)
    size, expected = len(pickle.dumps(model)), model.p_values(new)
    assert len(pickle.dumps(model)) == size
    assert_close(pickle.loads(pickle.dumps(model)).p_values(new[5:6]), expected[5:6], 0)
    model.fit(7 + 1e-4 * waves(y)[::-1], y[::-1])
    assert_close(model.p_values(7 + 1e-4 * new), expected, 1e-6)


def test_absurd_curves_are_refused_even_after_one_in_training():
    y, new = np.arange(40) % 2, waves([0, 1], 1)
    X = waves(y)
    X[0] = 1e9
    model = sd.CurveClassifier().fit(X, y)
    assert model.predict_set(new, 0.01).tolist() == [[True, False], [False, True]]
    assert not model.predict_set(np.r_[new + 30, 1e300 * new, 0 * new]).any()


def test_the_nearest_class_is_named_however_small_the_p_values():
    y = np.arange(40) % 2
    model = sd.CurveClassifier().fit(waves(y) * np.where(y, 1, 0.01)[:, None], y)
    table = model.explain(1e5 * waves([1], 1))
    assert table["p_value"].item() < 1e-300 and table["nearest"].item() == 1


def test_a_class_of_one_curve_borrows_the_others_spread():
    y, kinds = np.r_[np.arange(20) % 2, 2], np.arange(40) % 4
    found = sd.CurveClassifier().fit(waves(y), y).p_values(waves(kinds, 1))
    assert (found[kinds < 3].argmax(axis=1) == kinds[kinds < 3]).all()
    assert found[kinds == 3].max() < 0.05


@pytest.mark.parametrize(("y", "groups"), [([0, 1], None), ([0, 0, 1, 1], [5, 5, 6, 6])])
def test_nothing_to_leave_out(y, groups):
    model = sd.CurveClassifier().fit(waves(y), y, groups=groups)
    with pytest.raises(ValueError, match="at least two different curves"):
        model.predict_set(waves(y))
    assert "p_value" not in model.explain(waves(y))


@pytest.mark.parametrize("method", ["predict_set", "explain"])
@pytest.mark.parametrize("alpha", [0, 5, "0.05"])
def test_alpha_is_checked(method, alpha):
    model = sd.CurveClassifier().fit(walks(4), [0, 1, 0, 1])
    with pytest.raises(ValueError, match=rf"'alpha' parameter of {method} must be a number"):
        getattr(model, method)(walks(2), alpha=alpha)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_a_model_of_an_earlier_release_explains_as_before_and_asks_to_be_refitted():
    path = ROOT / "tests/data/saved/format_2/CurveClassifier.pickle"
    model, X, _ = pickle.loads(path.read_bytes())
    X = np.array(X)
    for method in (model.p_values, model.predict_set):
        with pytest.raises(ValueError, match="earlier release, and must be refitted"):
            method(X)
    assert_close(
        model.evidence(X)[-1, :, 0], [-0.0541879, -0.0295103, -0.0438905, -0.3629567], 1e-6
    )
    assert model.explain(X).columns[-1] == "detail"
    assert model.channel_weights_.tolist() == [0.5, 0.5]

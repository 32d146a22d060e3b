"""Chunks give what one fit gives."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

import skdepth as sd
from tests.catalogue import ESTIMATORS, each, fitted, output
from tests.documents import ROOT
from tests.helpers import assert_close, on_grid, spectra, uneven, walks

# A monitor has partial_fit too, but it judges the later curves, which one fit does not.
INCREMENTAL = [
    e for e in ESTIMATORS if hasattr(e, "partial_fit") and not isinstance(e, sd.CurveMonitor)
]
Y = np.repeat(["b", "c", "a"], 30)


def test_only_exact_methods_offer_it():
    assert sorted(map(repr, INCREMENTAL)) == [
        "DirectionalOutlyingness()",
        "IntegratedDepth(pointwise='mahalanobis')",
        "VOMClassifier()",
    ]


@each([*INCREMENTAL, sd.DirectionalOutlyingness(weights="spread", squared=False)])
@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1, 1e9), (1e-200, 0), (1e200, 0)])
@pytest.mark.parametrize("cuts", [[1, 2, 40, 41], [45], range(1, 90)], ids=len)
def test_chunks_equal_one_fit(subject, scale, offset, cuts):
    X = walks(100, 6, 2)
    X[:90, 0] = 0  # a point without spread
    X, grid = X * scale + offset, uneven(6)[::-1]
    model = clone(subject)
    for rows in np.split(np.arange(90), cuts):
        model.partial_fit(on_grid(X[rows], grid), Y[rows])
    assert_close(output(model, X), output(fitted(subject, on_grid(X[:90], grid), Y), X), 1e-8)


@each(INCREMENTAL)
def test_it_continues_a_fit_and_survives_a_bad_chunk(subject):
    X = walks(90, 6)
    model = pickle.loads(pickle.dumps(fitted(subject, X[::2], Y[::2])))
    with pytest.raises(ValueError, match="expecting 6 features"):
        model.partial_fit(X[:, 1:], Y)
    assert_close(output(model.partial_fit(X[1::2], Y[1::2]), X), output(fitted(subject, X, Y), X))
    with pytest.raises(ValueError, match="same grid and channels"):
        model.merge(fitted(subject, X[:, 1:], Y))
    with pytest.raises(ValueError, match="at least 2"):
        output(clone(subject).partial_fit(X[:1], Y[:1]), X)


def test_classes_that_are_still_to_come():
    X = walks(90, 6)
    model = sd.VOMClassifier().partial_fit(X[:61], Y[:61], classes=list("abcd"))
    assert model.classes_.tolist() == list("abcd") and set(model.predict(X)) == {"b", "c"}
    with pytest.raises(ValueError, match=r"\['a'\], which 'classes' lacks"):
        model.partial_fit(X, Y, classes=["b", "c"])


def test_a_model_of_format_1_cannot_take_more_curves_and_says_so():
    file = ROOT / "tests/data/saved/format_1/DirectionalOutlyingness.pickle"
    model, X, _ = pickle.loads(file.read_bytes())
    with pytest.raises(ValueError, match="Fit it anew"):
        model.partial_fit(np.array(X))


@pytest.mark.parametrize("model", [sd.DirectionalOutlyingness(), sd.VOMClassifier()], ids=repr)
def test_models_of_other_columns_do_not_merge(model):
    X, y = spectra(), np.arange(40) % 2
    both = pd.concat({"a": X, "b": X**2}, axis=1)
    named = X.add_prefix("p")
    for one, other in [
        (X, X.iloc[:, ::-1]),
        (X, X.rename(columns=lambda nm: nm + 1000)),
        (named, named.iloc[:, ::-1]),
        (both, both[["b", "a"]]),
    ]:
        first = clone(model).fit(one, y)
        with pytest.raises(ValueError, match="same columns, in the same order"):
            first.merge(clone(model).fit(other, y))
        first.merge(clone(model).fit(one, y))


@pytest.mark.parametrize(
    ("other", "curves", "message"),
    [
        (sd.VOMClassifier(), walks(30, 6), "same grid and channels"),
        (sd.VOMClassifier(), walks(30, 12, 2), "same grid and channels"),
        (sd.VOMClassifier("projection"), walks(), "same 'pointwise' and 'weights'"),
        (sd.VOMClassifier(weights="spread"), walks(), "same 'pointwise' and 'weights'"),
    ],
)
def test_classifiers_that_share_no_class_must_still_be_alike(other, curves, message):
    y = np.arange(30) % 2
    model = sd.VOMClassifier().fit(walks(), y)
    before = model.decision_function(walks())
    with pytest.raises(ValueError, match=message):
        model.merge(fitted(other, curves, y + 2))
    assert_close(model.decision_function(walks()), before)
    assert model.merge(fitted(model, walks(), y + 2)).classes_.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize("cls", [sd.VOMClassifier, sd.DirectionalOutlyingness])
def test_a_model_of_another_kind_cannot_be_merged(cls):
    X = walks(30, 5)
    with pytest.raises(ValueError, match="'other' parameter of merge must be a"):
        cls().fit(X, np.arange(30) % 2).merge(sd.ModifiedBandDepth().fit(X))


def test_a_depth_on_ranks_cannot_be_merged_whatever_it_was_fitted_on_before():
    X = walks(30, 5)
    refitted = sd.IntegratedDepth("mahalanobis").fit(X[:10]).set_params(pointwise="halfspace")
    for other in (sd.IntegratedDepth(), refitted):
        with pytest.raises(ValueError, match="fitted with another 'pointwise'"):
            sd.IntegratedDepth("mahalanobis").fit(X).merge(other.fit(X))

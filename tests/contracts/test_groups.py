"""``groups`` names replicates, in every estimator that takes it."""

import numpy as np
import pandas as pd
import pytest
from sklearn import config_context
from sklearn.base import clone, is_classifier
from sklearn.calibration import CalibratedClassifierCV
from sklearn.compose import ColumnTransformer, TransformedTargetRegressor
from sklearn.ensemble import BaggingClassifier, IsolationForest, VotingClassifier
from sklearn.linear_model import LogisticRegression, RidgeCV
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_val_score
from sklearn.multiclass import OneVsRestClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.validation import has_fit_parameter

import skdepth as sd
from skdepth.base import BaseDetector
from tests.catalogue import DEFAULTS, DETECTORS, each, name_of, output
from tests.helpers import assert_close

pytestmark = pytest.mark.filterwarnings("ignore:.*(cannot rank|does not suit)")

GROUPS = np.arange(60) // 3
Y = GROUPS % 2
NOISE = np.random.default_rng(0).standard_normal((580, 20))
X, NEW = NOISE[GROUPS] + 0.05 * NOISE[20:80], NOISE[80:]
TAKERS = [e for e in DEFAULTS if has_fit_parameter(e, "groups")]


@each(TAKERS)
def test_labels_that_all_differ_change_nothing(subject):
    plain, named = (
        clone(subject).fit(NEW[:60], Y),
        clone(subject).fit(NEW[:60], Y, groups=range(60)),
    )
    assert_close(output(named, NEW[:90]), output(plain, NEW[:90]))


@each(DETECTORS, but=lambda e: "contamination" not in e.get_params() or e not in TAKERS)
def test_named_replicates_do_not_make_new_curves_look_odd(subject):
    model = clone(subject).set_params(contamination=0.1)
    labels = model.fit_predict(X, groups=GROUPS)
    np.testing.assert_array_equal(model.predict(X.astype("f4")), labels)
    assert (model.predict(NEW) == -1).mean() < 0.2


@each(TAKERS)
def test_replicates_have_an_effect_whatever_their_labels(subject):
    Z = NOISE[GROUPS] + 0.7 * NOISE[20:80]  # too far apart for a method to find them by itself
    plain, numbered, named = (
        output(clone(subject).fit(Z, Y, groups=groups), Z)
        for groups in (None, GROUPS, [f"s{k}" for k in GROUPS])
    )
    assert not np.allclose(numbered, plain)
    assert_close(named, numbered)
    with pytest.raises(ValueError, match="60 curves but groups"):
        clone(subject).fit(Z, Y, groups=GROUPS[1:])


@each([e for e in DEFAULTS if isinstance(e, BaseDetector) and type(e) is not sd.OutlierScreen])
def test_one_label_for_all_curves_is_told(subject):
    with pytest.warns(sd.InputWarning, match="too few others remain"):
        clone(subject).fit(X, groups=np.zeros(60))


@each(TAKERS)
def test_routing_gives_a_splitters_groups_only_to_those_who_ask(subject):
    with config_context(enable_metadata_routing=True):
        assert subject.get_metadata_routing().fit.requests["groups"] is False
        asking = clone(subject).set_fit_request(groups=True)
        assert asking.get_metadata_routing().consumes("fit", ["groups"]) == {"groups"}


@each([sd.CurveClassifier(), sd.DDClassifier(), sd.GroupwiseDetector()])
def test_a_splitter_can_have_the_groups_alone(subject):
    options = {"params": {"groups": GROUPS}, "scoring": "accuracy", "error_score": "raise"}
    y = GROUPS // 10 if is_classifier(subject) else np.ones(60)
    with config_context(enable_metadata_routing=True):
        assert len(cross_val_score(subject, X, y, cv=GroupKFold(2), **options)) == 2


@pytest.mark.parametrize("in_pipeline", [False, True])
def test_wrappers_hand_the_groups_to_all_who_can_take_them(in_pipeline):
    def wrapped(estimator):
        return make_pipeline("passthrough", estimator) if in_pipeline else estimator

    detector, rows = sd.DepthOutlierDetector(), Y == 0
    whole = clone(detector).fit(X, groups=GROUPS).decision_function(X)
    assert_close(
        sd.GroupwiseDetector(wrapped(detector)).fit(X, groups=GROUPS).score_samples(X), whole
    )
    expected = clone(detector).fit(X[rows], groups=GROUPS[rows]).score_samples(X)
    for final in (make_pipeline(StandardScaler(), LogisticRegression()), sd.DDClassifier()):
        model = sd.ScreenedEstimator(wrapped(detector), wrapped(final)).fit(X, Y, groups=GROUPS)
        assert_close(model.detectors_[0].score_samples(X), expected)
    kept = model.inlier_mask_
    assert_close(
        model.predict_proba(X), final.fit(X[kept], Y[kept], groups=GROUPS[kept]).predict_proba(X)
    )


@pytest.mark.parametrize(
    "final",
    [
        BaggingClassifier(n_estimators=2),
        CalibratedClassifierCV(LogisticRegression(), cv=2),
        CalibratedClassifierCV(sd.DDClassifier(), cv=2),
        OneVsRestClassifier(LogisticRegression()),
        OneVsRestClassifier(sd.DDClassifier()),
        RidgeCV(),
        TransformedTargetRegressor(RidgeCV()),
        VotingClassifier([("only", LogisticRegression())]),
        make_pipeline(ColumnTransformer([("first", StandardScaler(), [0])]), RidgeCV()),
    ],
    ids=name_of,
)
def test_the_detector_has_the_groups_whatever_is_fitted_after_it(final):
    detector, rows = sd.DepthOutlierDetector(), Y == 0 if is_classifier(final) else slice(None)
    model = sd.ScreenedEstimator(detector, final).fit(X, Y, groups=GROUPS)
    expected = clone(detector).fit(X[rows], groups=GROUPS[rows]).score_samples(X)
    assert_close(model.detectors_[0].score_samples(X), expected)


def test_a_search_keeps_the_groups_for_its_splitter():
    search = GridSearchCV(LogisticRegression(), {"max_iter": [100]}, cv=GroupKFold(2))
    model = sd.ScreenedEstimator(sd.OutlierScreen(), search).fit(X, Y, groups=GROUPS // 10)
    assert model.estimator_.n_splits_ == 2


def test_groups_that_nobody_can_take_are_told():
    forest = IsolationForest(n_estimators=5, random_state=0)
    for model in (sd.GroupwiseDetector(forest), sd.ScreenedEstimator(forest, LogisticRegression())):
        with pytest.warns(sd.InputWarning, match="groups has no effect"):
            model.fit(X, Y, groups=GROUPS)


@each([*TAKERS, sd.ScreenedEstimator(sd.OutlierScreen(), LogisticRegression())])
def test_groups_in_another_order_than_the_rows_are_told(subject):
    table, model = pd.DataFrame(NOISE[:60])[::-1], clone(subject)
    with pytest.warns(sd.InputWarning, match="groups has the rows of X in another order"):
        model.fit(table, Y, groups=pd.Series(GROUPS))


def test_curves_that_are_close_without_being_replicates_are_not_told():
    family = NOISE[:100, :1] * np.sin(np.arange(20)) + 0.01 * NOISE[100:200]
    assert (
        sd.OutlierScreen().fit(family, groups=np.arange(100) // 10).predict(family + 9) < 0
    ).all()


@pytest.mark.parametrize("n_days", [3, 10])
def test_groups_that_cut_across_replicates_are_told(n_days):
    with pytest.warns(sd.InputWarning, match="close replicate under another label"):
        screen = sd.OutlierScreen().fit(X, groups=np.arange(60) % n_days)
    assert (screen.predict(X + 20) == -1).all()

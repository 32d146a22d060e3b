"""scikit-learn's own checks, and its tools, on every estimator."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.calibration import CalibratedClassifierCV
from sklearn.compose import ColumnTransformer
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import FeatureUnion, make_pipeline
from sklearn.utils import estimator_checks as checks

import skdepth as sd
from tests.catalogue import (
    CLASSIFIERS,
    DEFAULTS,
    DETECTORS,
    ESTIMATORS,
    each,
    fitted,
    labels_for,
    name_of,
    output,
)
from tests.helpers import assert_close, on_grid, uneven, walks

pytestmark = pytest.mark.filterwarnings("ignore:.*(cannot rank|does not suit)")

# Two of the checks demand an outlier among blobs in the plane. By their own rules, these
# methods rightly find none there, so they are checked with a share to flag.
FENCED = (
    *(sd.BoxplotOutlierDetector, sd.MUODOutlierDetector, sd.OutlierMapDetector),
    *(sd.SequentialOutlierDetector, sd.TVDMSSOutlierDetector),
)
TABULAR = [
    e
    for e in DEFAULTS
    if hasattr(e, "get_feature_names_out")
    and not isinstance(e, sd.GridInterpolator | sd.AddDerivatives)
]


# One check passes a table of two columns that is a full grid of whole numbers.
@pytest.mark.filterwarnings("ignore:X looks like a long table")
@checks.parametrize_with_checks(
    [
        *(e for e in DEFAULTS if not isinstance(e, (*FENCED, sd.OutlyingnessClassifier))),
        sd.OutlyingnessClassifier(views=["curve"]),  # each further view repeats the same steps
        *(cls(contamination=0.1) for cls in FENCED),
        sd.SimplicialDepth(),
        sd.DirectionalOutlyingness("projection"),
        sd.ScreenedEstimator(sd.OutlierScreen(), Ridge()),
        sd.ScreenedEstimator(sd.OutlierScreen(), sd.ModifiedBandDepth()),
    ]
)
def test_estimator_checks(estimator, check):
    check(estimator)


@each(DEFAULTS)
def test_column_names_are_checked(subject):
    checks.check_dataframe_column_names_consistency(name_of(subject), subject)


@pytest.mark.filterwarnings("ignore:X (has|does not have valid) feature names")
@each([*TABULAR, sd.GridInterpolator()])
@pytest.mark.parametrize(
    "check",
    [
        checks.check_transformer_get_feature_names_out,
        checks.check_transformer_get_feature_names_out_pandas,
        checks.check_set_output_transform_pandas,
        checks.check_global_output_transform_pandas,
        checks.check_set_output_transform_polars,
    ],
)
def test_output_containers(subject, check):
    check(name_of(subject), subject)


@pytest.fixture(params=["array", "FDataGrid"])
def data(request):
    X = walks(72, 6)
    y = labels_for(X)
    X[y == 1] += 4 * np.sin(np.arange(6) * 2)
    return (X if request.param == "array" else on_grid(X, uneven(6))), y


@each(CLASSIFIERS)
def test_classifiers_in_model_selection(subject, data):
    X, y = data
    pipeline = make_pipeline(sd.AddDerivatives(smooth=False), clone(subject))
    pipeline.set_output(transform="pandas")
    assert cross_val_score(pipeline, X, y, cv=2, error_score="raise").mean() > 0.8
    calibrated = CalibratedClassifierCV(subject, cv=2).fit(X, y)
    assert (calibrated.predict_proba(X).argmax(axis=1) == y).mean() > 0.8


@each(DETECTORS)
def test_detectors_in_cross_validation(subject, data):
    X, y = data
    truth = 1 - 2 * y
    rows = np.flatnonzero(y == 0)
    scores = cross_val_score(
        subject, X, truth, cv=[(rows[:26], np.r_[rows[26:], rows + 1])], scoring="roc_auc"
    )
    expected = fitted(subject, X[rows[:26]]).decision_function(X[np.r_[rows[26:], rows + 1]])
    assert_close(scores, [roc_auc_score(truth[np.r_[rows[26:], rows + 1]], expected)])


def test_grid_search_in_two_processes(data):
    X, y = data
    pipeline = make_pipeline(sd.AddDerivatives(), sd.VOMClassifier())
    grid = {
        "addderivatives__orders": [(0,), (0, 1)],
        "vomclassifier": [sd.VOMClassifier(n_jobs=2), sd.RMDClassifier(), sd.DDClassifier()],
    }
    serial, parallel = (
        GridSearchCV(pipeline, grid, cv=3, n_jobs=n_jobs, error_score="raise").fit(X, y)
        for n_jobs in (None, 2)
    )
    assert serial.best_score_ > 0.9
    assert_close(*(search.cv_results_["mean_test_score"] for search in (serial, parallel)))


@each(TABULAR)
def test_transformers_in_unions_and_column_transformers(subject, data):
    X, y = data
    alone = clone(subject).fit_transform(X, y)
    union = FeatureUnion([("a", subject), ("b", sd.ModifiedBandDepth())])
    assert_close(union.fit_transform(X, y)[:, :-1], alone)
    if isinstance(X, np.ndarray):
        frame = pd.DataFrame(X).add_prefix("t")
        selections = [list(frame.columns)]
    else:
        frame, selections = pd.DataFrame({"curve": X}), ["curve", ["curve"]]
    frame = frame.assign(age=np.arange(len(y))).set_axis(2 * frame.index[::-1])
    for columns in selections:
        table = ColumnTransformer([("depth", clone(subject), columns)], remainder="passthrough")
        table.set_output(transform="pandas")
        assert_close(table.fit_transform(frame, y).iloc[:, :-1], alone)
    model = make_pipeline(table, LogisticRegression(max_iter=1000))
    assert np.isfinite(cross_val_score(model, frame, y, cv=2, error_score="raise")).all()


@pytest.mark.parametrize("step", [sd.AddDerivatives(), sd.GridInterpolator()], ids=repr)
def test_the_index_survives_a_preprocessor(step, data):
    X, _ = data
    frame = pd.DataFrame(X).add_prefix("t") if isinstance(X, np.ndarray) else pd.DataFrame({"x": X})
    frame = frame.assign(row=range(len(X))).sample(frac=1, random_state=0)
    depth = make_pipeline(clone(step), sd.ModifiedBandDepth())
    table = ColumnTransformer([("curve", depth, list(frame.columns[:-1]))], remainder="passthrough")
    found = table.set_output(transform="pandas").fit_transform(frame).sort_values("remainder__row")
    assert_close(found.iloc[:, :1], clone(depth).set_output(transform="default").fit_transform(X))
    assert list(table.get_feature_names_out()) == ["curve__modifiedbanddepth", "remainder__row"]


@each(ESTIMATORS)
def test_clone_and_pickle(subject, data):
    X, y = data
    model = fitted(subject, X, y)
    np.testing.assert_array_equal(output(pickle.loads(pickle.dumps(model)), X), output(model, X))
    np.testing.assert_array_equal(output(fitted(model, X, y), X), output(model, X))


@each(DEFAULTS)
def test_every_parameter_is_validated_by_name(subject):
    X = walks(40, 6)
    for name in subject.get_params(deep=False):
        for bad in (object(), "nonsense", -3.5, float("nan")):
            with pytest.raises(ValueError, match=f"'{name}' parameter of {type(subject).__name__}"):
                clone(subject).set_params(**{name: bad}).fit(X, labels_for(X))


def test_shared_parameters_have_one_default():
    defaults = {"n_jobs": None, "verbose": False, "random_state": 0, "depth": None}
    defaults |= {"max_work": 1e12, "factor": 1.5, "n_projections": 50, "classifier": None}
    for estimator in DEFAULTS:
        params = estimator.get_params(deep=False)
        assert all(params.get(name, value) == value for name, value in defaults.items()), estimator

"""What must hold for every estimator on any data."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from tests.catalogue import DETECTORS, ESTIMATORS, FUNCTIONS, each, fitted, labels_for, output, run
from tests.contracts.test_hard_inputs import heeds_the_order
from tests.helpers import assert_close, on_grid, walks

pytestmark = pytest.mark.filterwarnings("ignore:.*(cannot rank|does not suit)")

few = settings(max_examples=max(3, settings().max_examples // 4))
samples = st.builds(
    lambda n, n_points, n_channels, seed, decimals: walks(n, n_points, n_channels, seed).round(
        decimals
    ),
    st.integers(30, 45),
    st.integers(3, 11),
    st.sampled_from([None, 2]),
    st.integers(0, 2**32 - 1),
    st.sampled_from([1, 9]),
)


def assert_same(subject, found, expected):
    """To the last bit, except where scikit-learn's final classifier has a hand in it."""
    assert_close(found, expected, 1e-9 if hasattr(subject, "classifier") else 0)


@each(ESTIMATORS)
@few
@given(X=samples, cut=st.integers(2, 28))
def test_the_batch_changes_nothing(subject, X, cut):
    model = fitted(subject, X[5:])
    together = output(model, X)
    assert_same(subject, np.concatenate([output(model, X[:cut]), output(model, X[cut:])]), together)
    assert_same(subject, output(model, X[cut : cut + 1]), together[cut])


@each(ESTIMATORS, but=lambda subject: not hasattr(subject, "n_jobs"))
@few
@given(X=samples)
def test_threads_and_blocks_change_nothing(subject, X):
    expected = output(fitted(subject, X[5:]), X)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("skdepth._core.parallel._STEPS_WORTH_THREADS", 1)
        patch.setattr("skdepth._core.parallel._STEPS_WORTH_A_BLOCK", 1)
        patch.setattr("skdepth._core.parallel._BLOCK_VALUES", 200)
        found = output(fitted(clone(subject).set_params(n_jobs=2), X[5:]), X)
    assert_close(found, expected, 0)


@each(ESTIMATORS + FUNCTIONS)
@few
@given(X=samples)
@example(X=walks(30, 3).round(1))  # different curves with equal curvature, but for rounding
def test_an_array_equals_its_fdatagrid(subject, X):
    assert_close(run(subject, on_grid(X)), run(subject, X))
    assert_close(
        run(subject, on_grid(X, np.linspace(850, 1050, X.shape[1]))), run(subject, X), 1e-7
    )


@each(ESTIMATORS, but=heeds_the_order)
@few
@given(X=samples, seed=st.integers(0, 99))
def test_new_curves_score_the_same_whatever_the_order_of_the_reference(subject, X, seed):
    R, y = X[5:], labels_for(X[5:])
    order = np.random.default_rng(seed).permutation(len(R))
    expected = output(fitted(subject, R, y), X[:5])
    assert_close(output(fitted(subject, R[order], y[order]), X[:5]), expected, 1e-6)


@each(ESTIMATORS, but=lambda subject: not (hasattr(subject, "transform") or subject in DETECTORS))
@few
@given(X=samples)
def test_fitting_shortcuts_are_exact(subject, X):
    method = "predict" if subject in DETECTORS else "transform"
    shortcut = getattr(clone(subject), f"fit_{method}")(X, labels_for(X))
    np.testing.assert_array_equal(shortcut, getattr(fitted(subject, X), method)(X))


@each(ESTIMATORS)
def test_scoring_from_several_threads(subject):
    model = fitted(subject, walks(60, 9))
    batches = [walks(40, 9, seed=seed) for seed in range(1, 9)]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda batch: output(model, batch), batches))
    assert_same(subject, found, [output(model, batch) for batch in batches])


@each(ESTIMATORS)
def test_a_failed_fit_leaves_the_estimator_unfitted(subject):
    model = fitted(subject, walks(40, 6))
    with pytest.raises(ValueError, match="infinity"):
        model.fit(np.full((40, 6), np.inf), labels_for(range(40)))
    with pytest.raises(NotFittedError):
        output(model, walks(3, 6))

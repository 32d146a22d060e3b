"""Training curves are recognised after rounding, and copies do not vouch for each other."""

import io

import numpy as np
import pandas as pd
import pytest
from sklearn.decomposition import PCA
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import skdepth as sd
from skdepth._input.reading import read_curves
from skdepth._kernels.outlines import GRAIN
from skdepth._stats.members import Members, outline
from skdepth.base import Curves
from skdepth.datasets import make_gaussian_curves
from tests import naive
from tests.catalogue import CLASSIFIERS, DETECTORS, each, fitted
from tests.helpers import assert_close, no_warning, walks

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot rank")

LOCAL = sd.DepthOutlierDetector(sd.NeighborDepth())


def G(n, seed=0):
    return make_gaussian_curves(n, random_state=seed)


def through_a_file(X):
    text = pd.DataFrame(X).to_csv(index=False, header=False, float_format="%.6g")
    return np.loadtxt(io.StringIO(text), delimiter=",")


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-200, 0), (1e200, 0), (1, 1e6)])
@pytest.mark.parametrize("shape", [(3,), (40,), (9, 2)])
def test_members_are_found_within_rounding_and_no_further(shape, scale, shift):
    X, noise = walks(3000, *shape), walks(3000, *shape, seed=1)
    X[:1500] += 1e5  # two far modes must not make the curves within a mode look alike
    members = Members(read_curves(X * scale + shift))
    for size, expected in [(0, np.arange(3000)), (1e-6, np.arange(3000)), (0.3, np.full(3000, -1))]:
        found = members.find(read_curves((X + size * noise) * scale + shift))
        assert (found == expected).mean() > 0.999


def meters(n, rng, offsets=(0, 1e6)):
    return rng.uniform(*offsets, (n, 1)) + rng.gamma(4, 0.25, (n, 24)).cumsum(axis=1)


def quiet_and_loud(sizes, rng):
    k = np.repeat([0, 1, 2], sizes)
    Z = rng.standard_normal((len(k), 30)) + 4 * (k == 1)[:, None]
    Z[k == 2] = 1e6 + 1e5 * Z[k == 2]
    return Z, k


def find(sample, curves):
    def read(X):
        return Curves(np.atleast_3d(X).astype(float), None)

    return Members(read(sample)).find(read(curves))


def wild_sample(rng):
    """Each channel of each curve has its own offset and scale, and some are whole or flat."""
    n, n_points, p = 30, rng.choice([6, 24, 300]), rng.integers(1, 3)
    scales = 10.0 ** rng.uniform(-6, 6, (rng.choice([1, n]), 1, p))
    offsets = rng.choice([-1, 0, 1]) * 10.0 ** rng.uniform(0, 10, (rng.choice([1, n]), 1, p))
    X = scales * (offsets + rng.normal(size=(n, n_points, p)).cumsum(axis=1))
    if rng.random() < 0.3:
        X, scales = np.rint(5 * X / scales), 5 + 0 * scales
    if rng.random() < 0.3:
        X, scales = (
            np.dstack([X, np.full((n, n_points), 1e6)]),
            np.dstack([scales, 1 + 0 * scales[..., 0]]),
        )
    return X, np.broadcast_to(scales, (n, 1, X.shape[2]))[:, 0]


def test_a_change_of_a_few_steps_is_never_rounding_and_rounding_always_is():
    rng = np.random.default_rng(0)
    for _ in range(150):
        X, steps = wild_sample(rng)
        rows, channels = np.arange(len(X)), rng.integers(X.shape[2], size=len(X))
        X[::3, 2], X[1::3, 3, 0] = np.nan, 1e30
        changed = X.copy()
        changed[rows, rng.choice([0, 1, -1], len(X)), channels] += 3 * steps[rows, channels]
        assert (find(X, changed) == -1).all()
        assert (find(X, X) == rows).all()
        for copy in (X.astype("f4"), X * (1 + 1e-15)):
            found = find(X, copy)  # so much may be rounded off that several curves explain a copy
            assert found.min() >= 0
            np.testing.assert_allclose(X[found], copy, rtol=1e-5, atol=1e-2 * steps.max())


def test_a_small_sample_gives_the_same_copies_without_the_kernels(monkeypatch):
    rng = np.random.default_rng(2)
    for _ in range(100):
        X, steps = wild_sample(rng)
        X[rng.integers(30, size=5)] = X[rng.integers(30, size=5)]
        X[rng.integers(30), 1] = np.nan
        noise = 10.0 ** rng.uniform(-5, 0) * steps[:, None] * rng.normal(size=X.shape)
        batches = [X[::-1], X.astype("f4"), X + noise, (X + noise)[:1]]
        quick = [find(X, batch).tolist() for batch in batches]
        with monkeypatch.context() as patch:
            patch.setattr("skdepth._kernels.jit._WORTH_COMPILING", 0)
            assert quick == [find(X, batch).tolist() for batch in batches]


@each(
    [sd.OutlierScreen(), sd.MUODOutlierDetector(0.1), sd.DepthOutlierDetector(sd.LInfinityDepth())]
)
def test_a_change_of_many_steps_never_leaves_a_score_as_it_was(subject):
    rng = np.random.default_rng(1)
    for _ in range(6):
        scales = 10.0 ** rng.uniform(-2, 2, (40, 1))
        X = scales * (10.0 ** rng.uniform(0, 7, (40, 1)) + rng.normal(size=(40, 20)).cumsum(axis=1))
        changed = X + 100 * scales * (np.arange(20) == rng.integers(20))
        model = fitted(subject, X)
        assert (model.score_samples(changed) != model.score_samples(X)).all()


@pytest.mark.parametrize("offsets", [(0, 1e6), (1e6, 1e6), (-5e5, -5e5)])
def test_meters_are_known_through_float32_and_six_digits_but_not_with_a_glitch(offsets):
    A = meters(200, np.random.default_rng(0), offsets)
    for rounded in (A.astype("f4"), through_a_file(A)):
        if len(np.unique(rounded, axis=0)) == len(A):
            assert (find(A, rounded) == np.arange(200)).all()
            assert (find(rounded, A) == np.arange(200)).all()
        assert (find(A, rounded) >= 0).all()
        glitched = rounded + 100 * (np.arange(24) == 12).astype("f4")
        assert (find(A, glitched) == -1).all() and (find(rounded, glitched) == -1).all()


@pytest.mark.parametrize(("level", "spread"), [(101325, 5), (50, 0.005), (293, 0.02), (-1e6, 40)])
def test_float32_that_went_through_a_file_is_known(level, spread):
    X = level + spread * np.random.default_rng(0).normal(size=(120, 60))
    copy = pd.read_csv(io.StringIO(pd.DataFrame(X.astype("f4")).to_csv(index=False))).to_numpy()
    assert (find(X, copy) == np.arange(120)).all() and (find(copy, X) == np.arange(120)).all()
    assert (find(X, copy + spread / 10 * (np.arange(60) == 7)) == -1).all()


@pytest.mark.parametrize("step", [StandardScaler(), PCA(10)], ids=repr)
@pytest.mark.parametrize(("level", "spread"), [(101325, 5), (50, 0.005)])
def test_float32_far_from_0_is_known_behind_another_step(level, spread, step):
    X = level + spread * np.random.default_rng(0).normal(size=(120, 60))
    known, copy = step.fit_transform(X), step.transform(X.astype("f4"))
    assert (find(known, copy) == np.arange(120)).all()


def test_a_meter_of_nine_digits_is_not_taken_for_float32():
    rng = np.random.default_rng(0)
    X = rng.integers(1e8, 9e8, (200, 1)) + rng.poisson(2, (200, 24)).cumsum(axis=1)
    assert (find(X, X + 2 * (np.arange(24) == 5)) == -1).all()


def test_curves_that_reach_0_are_known_through_six_decimals():
    X = 1 / (1 + np.exp(40 * (np.linspace(0.4, 0.6, 120)[:, None] - np.linspace(0, 1, 60))))
    assert (find(X, X.round(6)) == np.arange(120)).all()
    assert (find(X.round(6), X) == np.arange(120)).all()
    assert (find(X, X.round(6) + 1e-5 * (np.arange(60) == 0)) == -1).all()


def test_curves_that_span_many_decades_are_known_through_six_digits():
    X = np.exp(3 * make_gaussian_curves(200, 100, random_state=0))
    assert (find(X, through_a_file(X)) == np.arange(200)).all()
    assert (find(through_a_file(X), X) == np.arange(200)).all()


def test_six_digits_are_recognised_in_every_decade():
    leads = np.array([[1.0, 1.23457, 3.14159], [9.99999, 9.87654, 9.75311]])
    for power in range(-280, 300):
        X = np.array([[float(f"{lead}e{power}") for lead in row] for row in leads])
        grains = outline(X[:, :, None])[0][:, 0, GRAIN]
        beyond = grains / 10.0**power - 5e-6  # which allows for a float32 before the digits
        assert ((beyond > -1e-15) & (beyond < 10 * 2.0**-24)).all()


def test_a_counter_that_gains_a_digit_is_not_taken_to_be_rounded():
    X = 999_990 + np.random.default_rng(0).poisson(1, (50, 24)).cumsum(axis=1)
    assert (find(X[:1], X[:1] + 3 * (np.arange(24) == 23)) == -1).all()


def test_glitches_in_meter_readings_are_all_flagged():
    rng = np.random.default_rng(0)
    A, B, glitch = meters(400, rng), meters(1000, rng), 100 * (np.arange(24) == 12)
    assert (sd.OutlierScreen().fit(A).predict(np.vstack([A, B]) + glitch) == -1).all()
    conformal = sd.ConformalOutlierDetector().fit(A)
    for new in (B, B + glitch):
        assert_close(conformal.score_samples(new), conformal.detector_.score_samples(new))
    assert (conformal.predict(B + glitch) == -1).all()


@each([sd.MaximumDepthClassifier(), sd.DDClassifier(), sd.OutlyingnessClassifier()])
def test_a_loud_class_does_not_make_quiet_curves_alike(subject):
    rng = np.random.default_rng(0)
    model = fitted(subject, *quiet_and_loud((20, 20, 160), rng))
    assert model.score(*quiet_and_loud((100, 100, 0), rng)) == 1


def test_curves_that_share_a_large_shape_are_told_apart():
    X = 1e5 * np.sin(np.arange(30)) * np.repeat([1, -1], 100)[:, None] + walks(200, 30)
    assert (find(X[::2], X[1::2]) == -1).all()


def test_one_channel_or_one_reading_tells_curves_apart():
    X = np.dstack([1e6 * walks(50, 400), 1e-6 * walks(50, 400, seed=1), np.full((50, 400), 0.1)])
    members, changed = Members(read_curves(X)), X.copy()
    assert members.find(read_curves(X.astype("f4"))).tolist() == list(range(50))
    changed[:25, 7, 1] += 1e-6
    changed[25:, 7, 2] += 0.01
    assert (members.find(read_curves(changed)) == -1).all()


@each([*DETECTORS, *CLASSIFIERS, LOCAL, sd.MaximumDepthClassifier(sd.BandDepth())])
def test_rounded_training_curves_keep_their_labels(subject):
    X = G(120)
    model = fitted(subject, X)
    for copy in (X.astype("f4"), through_a_file(X)):
        np.testing.assert_array_equal(model.predict(copy), model.predict(X))


@pytest.mark.parametrize("dtype", ["f8", "f4"])
@pytest.mark.parametrize("solver", ["full", "randomized"])
def test_a_pca_step_changes_no_label(solver, dtype):
    pipeline, X = (
        make_pipeline(PCA(10, svd_solver=solver, random_state=0), LOCAL),
        G(200).astype(dtype),
    )
    labels = pipeline.fit_predict(X)
    assert (labels == -1).sum() == 20
    np.testing.assert_array_equal(pipeline.predict(X), labels)


def test_stray_copies_and_named_replicates_are_left_out_together():
    X, w = walks(14, 6), np.full(6, 1 / 6)
    X[[5, 9]] = X[0], X[0].astype("f4")
    groups = np.array([*"abcdefghijkl", "b", "j"])
    together = [[0, 5, 9, 13], [1, 12]]
    expected = [
        naive.modified_band_depth(x, np.delete(X, next((t for t in together if i in t), i), 0), w)
        for i, x in enumerate(X)
    ]
    assert_close(sd.DepthOutlierDetector().fit(X, groups=groups).score_samples(X), expected)


@each([sd.OutlierScreen(), LOCAL, sd.BoxplotOutlierDetector(contamination=0.1)])
def test_each_row_twice_flags_no_more_new_curves(subject):
    once, twice = (
        (fitted(subject, X).predict(G(600, 1)) < 0).mean() for X in (G(60), G(60).repeat(2, 0))
    )
    assert twice <= once + 0.03


@each([sd.OutlyingnessClassifier(), sd.DDClassifier(sd.NeighborDepth())])
def test_oversampling_does_not_lower_a_class_recall(subject):
    X, y = G(120), np.arange(120) < 20
    X[y, 20:30] += 0.8
    new = G(300, 1)
    new[:, 20:30] += 0.8
    rows = np.r_[:120, np.tile(np.arange(20), 4)]
    plain, repeated = (fitted(subject, X[r], y[r]).predict(new).mean() for r in (slice(None), rows))
    assert repeated >= plain - 0.02


@each([LOCAL, sd.DepthOutlierDetector(sd.ModalDepth())])
def test_a_common_curve_vouches_for_itself(subject):
    X = G(200) + 8
    X[:50] = 0
    X[50:53] = -9
    labels = fitted(subject, X).predict(X)
    assert (labels[:50] == 1).all() and (labels[50:53] == -1).all()


def test_conformal_p_values_hold_with_named_replicates():
    rates = []
    for seed in range(20):
        X = walks(140, 10, seed=seed).repeat(3, 0) + 0.02 * walks(420, 10, seed=99 + seed)
        model = sd.ConformalOutlierDetector(sd.NeighborDepth(1), 0.1)
        rates.append((model.fit(X[:120], groups=np.arange(120) // 3).predict(X[120:]) < 0).mean())
    assert 0.05 < np.mean(rates) < 0.16


def test_unnamed_replicates_warn_where_they_matter_and_every_wrapper_takes_their_names():
    rng, groups = np.random.default_rng(0), np.arange(90) // 3
    X, new = (Z + 0.05 * rng.normal(size=Z.shape) for Z in (G(30)[groups], G(300, 7)))
    near = sd.DepthOutlierDetector(sd.NeighborDepth(), "auto")
    with pytest.warns(sd.InputWarning, match="groups="):
        assert (near.fit(X).predict(new) == -1).mean() > 0.5
    with no_warning():
        for clean in (G(90), G(30)[groups], rng.normal(size=(40, 1)) * np.arange(9)):
            near.fit(clean)
        for detector in (
            near.fit(X, groups=groups),
            sd.GroupwiseDetector(near).fit(X, groups=groups),
            sd.ScreenedEstimator(near, Ridge()).fit(X, X[:, 0], groups=groups).detectors_[0],
        ):
            assert (detector.predict(new) == -1).mean() < 0.1

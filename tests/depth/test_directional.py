"""Directional outlyingness, and the depths that share its pointwise models."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skdepth as sd
from tests import naive
from tests.helpers import assert_close, on_grid, uneven, walks

seeds = st.integers(0, 2**32 - 1)


@pytest.mark.parametrize(
    ("pointwise", "n_channels"), [("mahalanobis", 1), ("mahalanobis", 3), ("projection", 1)]
)
@pytest.mark.parametrize("n", [20, 21])
def test_equals_naive(pointwise, n_channels, n):
    X, grid = walks(n + 4, 9, n_channels).round(1), uneven(9)
    measure, w = getattr(naive, pointwise), naive.grid_weights(grid)
    model = sd.DirectionalOutlyingness(pointwise).fit(on_grid(X[:n], grid))
    expected = [naive.directional_outlyingness(x, X[:n], w, measure) for x in X]
    for key, found in model.decompose(X).items():
        assert_close(found, [values[key] for values in expected])
    assert_close(model.transform(X), [[*values["mo"], values["vo"]] for values in expected])
    assert_close(model.score_samples(X), [-values["fo"] for values in expected])
    integrated = sd.IntegratedDepth(pointwise).fit(on_grid(X[:n], grid))
    assert_close(integrated.score_samples(X), [naive.integrated(x, X[:n], w, measure) for x in X])


@pytest.mark.parametrize("pointwise", ["projection", "halfspace"])
def test_several_channels_equal_naive_along_the_drawn_directions(pointwise):
    X = walks(25, 4, 3) * [1, 100, 0.01]
    depth = sd.IntegratedDepth(pointwise, n_projections=7).fit(X[:20])
    expected = np.zeros(25)
    for t in range(4):
        directions = depth._model.directions / depth._model.scale[:, t]
        for i, x in enumerate(X):
            if pointwise == "halfspace":
                expected[i] += naive.tukey(x[t], X[:20, t], directions) / 4
            else:
                expected[i] += 1 / (1 + naive.projection(x[t], X[:20, t], directions)[0]) / 4
    assert_close(depth.score_samples(X), expected)


@pytest.mark.parametrize(
    ("pointwise", "definition"),
    [
        ("halfspace", lambda x, R, w: naive.integrated_halfspace(x[:, 0], R[:, :, 0], w)),
        ("mahalanobis", partial(naive.integrated, measure=naive.mahalanobis)),
    ],
)
def test_random_projection_depth_equals_naive(pointwise, definition):
    X = walks(25, 9)
    depth = sd.RandomProjectionDepth(pointwise, 6).fit(on_grid(X[:20], uneven(9)))
    projected = np.array([[[x @ a] for a in depth.components_] for x in X])
    assert_close(
        depth.score_samples(X),
        [definition(z, projected[:20], np.full(6, 1 / 6)) for z in projected],
    )


@pytest.mark.parametrize(
    "depth",
    [
        sd.DirectionalOutlyingness(),
        sd.DirectionalOutlyingness(squared=False),
        sd.DirectionalOutlyingness("projection"),
        sd.IntegratedDepth("mahalanobis"),
        sd.IntegratedDepth("projection"),
        sd.RandomProjectionDepth("mahalanobis"),
    ],
    ids=repr,
)
def test_held_out_members_equal_refitting_without_them(depth):
    X = walks(10, 5, 2)
    expected = [depth.fit(np.delete(X, i, axis=0)).transform(X[[i]])[0] for i in range(10)]
    assert_close(depth.fit_columns(X, leave_out=True), expected, 1e-8)


@given(seeds, st.integers(1, 4), st.sampled_from(["mahalanobis", "projection"]))
def test_theorem_1(seed, n_channels, pointwise):
    X = walks(30, 8, n_channels, seed)
    parts = sd.DirectionalOutlyingness(pointwise).fit(X[:20]).decompose(X)
    fom = np.einsum("itp,itq->ipq", parts.pointwise, parts.pointwise) / 8
    assert_close(fom, np.einsum("ip,iq->ipq", parts.mo, parts.mo) + parts.vom)
    assert_close(parts.fo, np.trace(fom, axis1=1, axis2=2))
    assert_close(parts.vo, ((parts.pointwise - parts.mo[:, None]) ** 2).sum(axis=2).mean(axis=1))


@given(seeds, st.sampled_from([("mahalanobis", 1), ("mahalanobis", 3), ("projection", 1)]))
def test_theorem_2(seed, case):
    (pointwise, p), rng = case, np.random.default_rng(seed)
    X, rotation = walks(30, 8, p, seed), np.linalg.qr(rng.normal(size=(p, p)))[0]
    moved = np.exp(2 * rng.normal(size=(8, 1))) * X @ rotation.T + rng.normal(size=(8, p))
    moved = moved[:, rng.permutation(8)]
    before, after = (
        sd.DirectionalOutlyingness(pointwise).fit(Z[:20]).decompose(Z).vom for Z in (X, moved)
    )
    assert_close(after, rotation @ before @ rotation.T, 1e-8)


def test_weights():
    X, grid = walks(20, 6) * np.arange(1, 7), uneven(6)
    for weights, emphasis in [("spread", X.std(axis=0)), ([0, 1, 2, 0, 1, 5], [0, 1, 2, 0, 1, 5])]:
        w = naive.grid_weights(grid) * emphasis
        expected = [
            naive.directional_outlyingness(x, X[:, :, None], w / w.sum())["fo"]
            for x in X[:, :, None]
        ]
        model = sd.DirectionalOutlyingness(weights=weights).fit(on_grid(X, grid))
        assert_close(-model.score_samples(X), expected)
    backwards = sd.DirectionalOutlyingness(weights=weights[::-1]).fit(
        on_grid(X[:, ::-1], grid[::-1])
    )
    assert_close(backwards.weights_, model.weights_)
    with pytest.raises(ValueError, match="one weight for each point"):
        sd.DirectionalOutlyingness(weights=[1, 2]).fit(X)


def test_surfaces():
    X = walks(20, 12, 2)
    parts = (
        sd.DirectionalOutlyingness().fit(X.reshape(20, 3, 4, 2)).decompose(X.reshape(20, 3, 4, 2))
    )
    assert parts.pointwise.shape == (20, 3, 4, 2)
    assert_close(parts.vom, sd.DirectionalOutlyingness().fit(X).decompose(X).vom)


@pytest.mark.parametrize("pointwise", ["mahalanobis", "projection"])
@pytest.mark.parametrize("scale", [1e-8, 1, 1e8])
def test_a_point_without_spread(pointwise, scale):
    X = walks(30, 6) * scale
    pinned = np.insert(X, 0, 0.3 * scale, axis=1)
    model = sd.DirectionalOutlyingness(pointwise).fit(pinned)
    found = model.decompose(pinned).pointwise
    assert (found[:, 0] == 0).all()
    assert_close(found[:, 1:], sd.DirectionalOutlyingness(pointwise).fit(X).decompose(X).pointwise)
    assert 1e3 < model.decompose(pinned[:1] + scale).pointwise[0, 0, 0] < 1e12


def test_a_repeated_channel_adds_nothing_until_it_disagrees():
    X = walks(30, 6)
    model = sd.DirectionalOutlyingness().fit(np.dstack([X, 2 * X]))
    assert_close(
        model.score_samples(np.dstack([X, 2 * X])),
        sd.DirectionalOutlyingness().fit(X).score_samples(X),
        1e-8,
    )
    assert (model.score_samples(np.dstack([X, 2 * X + 1])) < -1e6).all()

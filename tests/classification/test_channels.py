"""``CurveClassifier`` leaves out the channels that say nothing."""

import numpy as np
import pytest

import skdepth as sd
from skdepth._stats.ridge import _LIKELY_RIDGES, log_bayes_factor
from tests import naive
from tests.helpers import assert_close, walks

Y, TIMES = np.arange(160) % 2, np.linspace(0, 1, 20)
SIGNS, BUMP = 2 * Y[:, None] - 1, np.exp(-(((TIMES - 0.5) / 0.1) ** 2))


def noise(n_channels, seed=0):
    return np.random.default_rng(seed).normal(size=(160, 20, n_channels))


def test_the_bayes_factor_equals_its_definition():
    features, codes = walks(15, 4), np.arange(15) % 3
    expected = naive.log_bayes_factor(features, codes, _LIKELY_RIDGES)
    assert_close(log_bayes_factor(features @ features.T, codes), expected, 1e-8)


def test_useless_channels_have_no_effect():
    X = noise(9)
    X[:, :, 4] += SIGNS * BUMP
    X[:, :, 0] = 3
    model = sd.CurveClassifier().fit(X[:60], Y[:60])
    assert model.channel_weights_.tolist() == np.eye(9)[4].tolist()
    assert model.score(X[60:], Y[60:]) > 0.85
    other = np.where(np.eye(9)[4], X, 100 * noise(9, seed=1))
    for method in (model.predict_proba, model.p_values, model.evidence):
        assert_close(method(other[-3:]), method(X[-3:]), 0)
    assert (model.explain(X[-3:])[["channel", "departure_channel"]] == 4).all(axis=None)


@pytest.mark.parametrize("kind", ["signs", "reference", "phase"])
def test_channels_that_only_help_together_survive(kind):
    rng, X = np.random.default_rng(1), noise(7) / 3
    if kind == "signs":
        first = 2 * rng.choice([-1, 1], (160, 1)) * BUMP
        pair = first, SIGNS * first
    elif kind == "reference":
        drift = 3 * walks(160, 20)
        pair = drift + SIGNS * BUMP, drift
    else:
        first = np.sin(12 * TIMES + rng.uniform(0, 2 * np.pi, (160, 1)))
        pair = first, SIGNS * first
    X[:, :, [1, 5]] += np.dstack(pair)
    X[:, :, 3] += SIGNS * BUMP / 3  # this one helps alone, but less
    model = sd.CurveClassifier().fit(X[:80], Y[:80])
    assert np.flatnonzero(model.channel_weights_).tolist() == [1, 3, 5]
    assert model.score(X[80:], Y[80:]) > 0.95


def test_channels_that_each_say_little_add_up():
    signal, scores = 0.3 * (SIGNS * BUMP)[:, :, None] * np.repeat([2, 1, 0], [1, 7, 4]), []
    for seed in range(3):
        X, new = noise(12, seed) + signal, noise(12, seed + 50) + signal
        for n in (1, 8, 12):
            scores.append(sd.CurveClassifier().fit(X[:, :, :n], Y).score(new[:, :, :n], Y))
    strongest, useful, every = np.reshape(scores, (-1, 3)).mean(axis=0)
    assert every > strongest + 0.05 and every > useful - 0.04


@pytest.mark.parametrize("copies", [1, 3])
def test_chance_chooses_no_channel_and_flatters_no_expert(copies):
    specimens, errors = np.arange(24 * copies) % 24, []
    for seed in range(3):
        X = noise(12, seed)[specimens] + 0.01 * noise(12, 9)[: len(specimens)]
        model = sd.CurveClassifier().fit(X, Y[specimens], groups=specimens)
        assert model.channel_weights_.all()
        errors += model.expert_errors_.values()
    assert np.mean(errors) > 0.5  # the error of guessing

"""Simulated studies of every design, which the tests and the benchmark share."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

import skdepth as sd


@cache
def _smoother(n_points):
    """Makes white noise smooth, over about a fifth of the curve, and of variance 1."""
    lags = np.linspace(-0.25, 1.25, 40)[:, None] - np.linspace(0, 1, n_points)
    weights = np.exp(-((lags / 0.12) ** 2))
    return weights / np.linalg.norm(weights, axis=0)


SHAPES = {
    "Gaussian": lambda Z: Z,
    "lognormal": lambda Z: (np.exp(Z - 0.5) - 1) / np.sqrt(np.e - 1),  # of skewness 6
}


def noise(rng, n, n_points, shape="Gaussian", rough=False):
    """Curves of mean 0 and variance 1, which are smooth or else independent at every point."""
    Z = rng.normal(size=(n, n_points)) if rough else rng.normal(size=(n, 40)) @ _smoother(n_points)
    return SHAPES[shape](Z)


@dataclass(frozen=True)
class Study:
    """How a study is drawn and tested.

    ``sizes`` counts the subjects of each group. In a paired study they are the same subjects, and
    the last of them miss the smaller conditions. ``trials`` is the least and the most that a
    subject has in a group, or such a pair for each group. A covariate rises with the level, and
    acts on the curves. In a regression the level is a skewed number. ``own`` is the spread of a
    subject's mean in a group, where that of a trial round it is 0.5.
    """

    sizes: tuple
    paired: bool = False
    trials: tuple = (1, 1)
    spreads: tuple | None = None
    covariate: bool = False
    contrasts: bool = False
    regression: bool = False
    measure: str | None = None
    own: float = 1

    def draw(self, rng, shape="Gaussian", effect=0.0, n_points=50, rough=False, width=0.12):
        """The curves, their levels, and the keyword arguments of the test."""
        curves = partial(noise, rng, n_points=n_points, shape=shape, rough=rough)
        groups = np.repeat(np.arange(len(self.sizes)), self.sizes)
        subjects = np.concatenate([np.arange(n) for n in self.sizes])
        subjects = subjects if self.paired else np.arange(len(groups))
        levels = groups + rng.exponential(size=len(groups)) if self.regression else groups
        least, most = np.broadcast_to(self.trials, (len(self.sizes), 2))[groups].T
        cells = np.repeat(np.arange(len(groups)), rng.integers(least, most + 1))
        repeated = len(cells) > len(groups)

        X = self.own * curves(len(groups))[cells]
        if repeated:
            X += 0.5 * curves(len(cells))
        groups, subjects, levels = groups[cells], subjects[cells], levels[cells]
        options = {"subjects": subjects} if self.paired or repeated else {}
        if self.spreads:
            X *= np.take(self.spreads, groups)[:, None]
            options["equal_var"] = False
        if self.paired:
            X += 3 * curves(max(self.sizes))[subjects]
        if self.paired and self.regression:  # each subject has a slope of its own
            X += 0.5 * levels[:, None] * curves(max(self.sizes))[subjects]
        t = np.linspace(0, 1, n_points)
        if self.covariate:
            options["covariates"] = levels + rng.gamma(2, 0.7, cells[-1] + 1)[cells]
            X += options["covariates"][:, None] * np.cos(3 * t)
        if self.measure:
            options["measure"] = self.measure
        if self.contrasts:
            options["contrasts"] = True
        return X + effect * levels[:, None] * np.exp(-(((t - 0.6) / width) ** 2)), levels, options

    def test(self, X, levels, **options):
        return (sd.regression_test if self.regression else sd.group_test)(X, levels, **options)


SOME, FIVE = (2, 8), (5, 5)
STUDIES = {
    "independent, 15 and 15": Study((15, 15)),
    "independent, 4 and 6, enumerated": Study((4, 6)),
    "contrasts, 8, 12 and 20": Study((8, 12, 20), contrasts=True),
    "covariate, 10 and 25": Study((10, 25), covariate=True),
    "covariate, 6 and 6": Study((6, 6), covariate=True),
    "covariate and contrasts": Study((8, 12, 20), covariate=True, contrasts=True),
    "paired, 12": Study((12, 12), paired=True),
    "paired, 8, enumerated": Study((8, 8), paired=True),
    "paired, 2 trials against 8": Study((12, 12), paired=True, trials=((2, 2), (8, 8))),
    "paired, 1 trial against 5, trials vary most": Study((12, 12), True, ((1, 1), FIVE), own=0.1),
    "paired, a short baseline": Study((8, 12, 12), True, ((1, 1), FIVE, FIVE), own=0.1),
    "paired, missed conditions": Study((14, 12, 9), paired=True, trials=SOME),
    "paired, covariate": Study((12, 12), paired=True, trials=SOME, covariate=True),
    "paired, covariate and contrasts": Study((14, 12, 9), True, SOME, None, True, True),
    "paired, three conditions, covariate": Study((14, 12, 9), True, SOME, covariate=True),
    "erl, covariate, 6 and 6": Study((6, 6), covariate=True, measure="erl"),
    "erl, paired, covariate": Study((14, 12, 9), True, SOME, None, True, True, measure="erl"),
    "max, three groups": Study((8, 12, 20), measure="max"),
    "nested, 8 and 14": Study((8, 14), trials=SOME),
    "nested, 2 trials against 8": Study((10, 10), trials=((2, 2), (8, 8))),
    "nested, few with few trials": Study((8, 20), trials=((2, 2), (10, 10)), own=0.35),
    "nested, covariate and contrasts": Study((6, 8, 12), False, SOME, None, True, True),
    "spreads 1 and 1, 15 and 15": Study((15, 15), spreads=(1, 1)),
    "spreads 1 and 1, 10 and 30": Study((10, 30), spreads=(1, 1)),
    "spreads 3 and 1, 10 and 30": Study((10, 30), spreads=(3, 1)),
    "spreads 1 and 3, 10 and 30": Study((10, 30), spreads=(1, 3)),
    "spreads 3 and 1, 30 and 90": Study((30, 90), spreads=(3, 1)),
    "spreads, three groups": Study((10, 15, 25), spreads=(3, 2, 1)),
    "spreads, contrasts": Study((10, 15, 25), spreads=(3, 2, 1), contrasts=True),
    "spreads, covariate": Study((10, 30), spreads=(3, 1), covariate=True),
    "spreads, paired": Study((12, 12), paired=True, trials=SOME, spreads=(3, 1)),
    "spreads, nested": Study((8, 16), trials=SOME, spreads=(3, 1)),
    "all four, paired": Study((14, 12, 9), True, SOME, (1, 2, 3), True, True),
    "all four, nested": Study((8, 12, 16), False, SOME, (3, 2, 1), True, True),
    "regression, 25": Study((25,), regression=True),
    "regression, covariate": Study((25,), covariate=True, regression=True),
    "regression, spreads": Study((15, 15), spreads=(1, 3), regression=True),
    "regression, nested, covariate": Study((20,), trials=SOME, covariate=True, regression=True),
    "regression, paired": Study((12, 12, 12, 9), paired=True, trials=SOME, regression=True),
    "regression, paired, covariate": Study((12, 12, 9), True, SOME, None, True, False, True),
}


def rejections(study, n_studies, shape, *, effect=0.0, n_points=50, **options):
    """The share of studies that are rejected at the 5% level."""
    rng, rejected = np.random.default_rng(0), 0
    for seed in range(n_studies):
        X, levels, design = study.draw(rng, shape, effect, n_points)
        rejected += study.test(X, levels, random_state=seed, **design, **options).pvalue <= 0.05
    return rejected / n_studies


def band_coverage(n_subjects, trials, n_studies, shape, *, trial_spread=0.5, n_points=50):
    """The share of new subjects whose trial lies wholly inside the 90% band."""
    rng, held = np.random.default_rng(0), []

    def curves(subjects):
        own = noise(rng, subjects[-1] + 1, n_points, shape)[subjects]
        return own + trial_spread * noise(rng, len(subjects), n_points, shape)

    for _ in range(n_studies):
        subjects = np.repeat(
            np.arange(n_subjects), rng.integers(*trials, n_subjects, endpoint=True)
        )
        named = {"subjects": subjects} if max(trials) > 1 else {}
        lower, upper = sd.prediction_band(curves(subjects), **named)
        new = curves(np.arange(50))
        held.append(((lower <= new) & (new <= upper)).all(axis=1).mean())
    return np.mean(held)


def coverage_of_two_clusters(n_curves, n_studies):
    """The median jumps between the clusters, which is the hardest case known for the band."""
    rng, held = np.random.default_rng(0), []
    for _ in range(n_studies):
        X = rng.choice([-5, 5], (n_curves + 50, 1)) + rng.normal(size=(n_curves + 50, 30))
        lower, upper = sd.prediction_band(X[50:])
        held.append(((lower <= X[:50]) & (X[:50] <= upper)).all(axis=1).mean())
    return np.mean(held)


# Each is an ordering for the rank test, the smoothness of the curves, and their channels.
RANKINGS = {
    "modified band depth": (None, 1, 1),
    "band depth": (sd.BandDepth(), 0.7, 1),
    "band depth of order 3, rough curves": (sd.BandDepth(3), 0.2, 1),
    "extremality, two channels": (sd.Extremality(), 1, 2),
}


def rank_test_rejections(ordering, exponent, n_channels, n_samples):
    """The share of true nulls that the rank test rejects at 5%, with 30 curves against 15."""
    n = 45 * n_samples * n_channels
    samples = sd.datasets.make_gaussian_curves(n, 20, exponent=exponent, random_state=0)
    samples = samples.reshape(n_samples, 45, n_channels, 20).transpose(0, 1, 3, 2)
    results = (sd.rank_test(S[:30], S[30:], ordering=ordering, random_state=0) for S in samples)
    return np.mean([result.pvalue <= 0.05 for result in results])

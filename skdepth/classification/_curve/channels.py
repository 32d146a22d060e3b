"""Choose the channels that say something about the class.

A channel is chosen on evidence that allows for the number of channels tried, so chance seldom
chooses one, and the left-out errors of the experts stay honest. Without such evidence all are kept.

Channels can also help together, as a sensor and its reference do. They then depend on each other
within the classes, so channels that do are judged as a whole too.
"""

from collections.abc import Iterable
from functools import cache
from math import comb, log

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.special import chdtri

from ..._core.parallel import Workers
from ..._core.typing import Array
from ..._input.classes import rows_by_class
from ..._input.curves import Curves
from ..._stats.ridge import log_bayes_factor
from ..._stats.standard_form import ROUNDING, EvenGrid, Units
from .experts import Batch, DistanceExpert, experts_for
from .training import Training

# Channels are judged on this many curves. One that shows nothing in so many has little to add.
_JUDGED = 300

# A channel must be this many times likelier to tell the classes than not, when one of all those
# tried is expected to. Chance then chooses a channel in a few fits in a hundred.
_ODDS = 2

# Chance ties a channel to some other in at most this share of fits.
_TIED_BY_CHANCE = 0.05

Channels = tuple[int, ...]


def useful_channels(
    curves: Curves, training: Training, grid: EvenGrid, seed: int, workers: Workers
) -> Array:
    """The ascending numbers of the channels to use."""
    if curves.n_channels == 1:
        return np.arange(1)
    judged = training.classes_in_turn(training.independent())[:_JUDGED]
    values, codes = curves.values[training.rows[judged]], training.codes[judged]
    every, enough = tuple(range(curves.n_channels)), np.log(_ODDS * curves.n_channels)

    def batch(channels: Channels) -> Batch:
        own = values[:, :, channels]
        return Batch(Units(own)(own), grid)

    @cache
    def evidence(channels: Channels, goal: float = np.inf) -> float:
        return _evidence(batch(channels), codes, seed, goal) if channels else -np.inf

    def best(choices: list[Channels], n_channels: int) -> Channels:
        """The likeliest choice. Each pays for the number of ways to pick as many channels."""
        if len(set(choices)) == 1:
            return choices[0]
        return max(choices, key=lambda own: evidence(own) - log(comb(n_channels, len(own))))

    alone = np.array(list(workers.stream(lambda c: evidence((c,), enough), every)))
    if (alone > enough).all():
        return np.array(every)
    sure = {c for c in every if alone[c] > enough}
    for tied in _dependent_channels((batch((c,)) for c in every), codes, seed):
        part = tuple(c for c in tied if c in sure)
        if best([part, tied], len(tied)) == tied and evidence(tied) > enough:
            sure.update(tied)
    if not sure:
        return np.array(every)
    # Channels that each say little can add up.
    likely = sure.union(np.flatnonzero(alone > 0).tolist())
    return np.array(best([tuple(sorted(sure)), tuple(sorted(likely)), every], len(every)))


def _evidence(sample: Batch, codes: Array, seed: int, goal: float) -> float:
    """The log of how much likelier the classes are if some expert can tell them than if none can.

    The experts are asked from the cheapest on, and only until the ``goal`` is passed.
    """
    experts, total = experts_for(sample.curves.shape[2], has_pairs=True), -np.inf
    for expert in reversed(experts):
        features = expert.learn_features(sample, np.random.default_rng(seed))
        factor = log_bayes_factor(expert.kernel(features, features, Workers()), codes)
        total = np.logaddexp(total, factor - np.log(len(experts)))
        if total > goal:
            break
    return float(total)


def _dependent_channels(channels: Iterable[Batch], codes: Array, seed: int) -> list[Channels]:
    """The sets of several channels that depend on each other within the classes.

    Two channels depend on each other if curves that are alike in one are alike in the other
    (Gretton et al. 2008). At its most skewed, that statistic is a chi-square for each class.
    There are no sets if every class is too small for it.
    """
    classes, rows = [own for own in rows_by_class(codes) if len(own) > 3], []
    if not classes:
        return []
    for channel in channels:
        expert = DistanceExpert()
        features = expert.learn_features(channel, np.random.default_rng(seed))
        kernel = expert.kernel(features, features, Workers())
        pairs = np.concatenate([_pairs(kernel[np.ix_(own, own)]) for own in classes])
        rows.append(pairs / (np.linalg.norm(pairs) + ROUNDING))
    likeness = np.array(rows)
    deviations = likeness @ likeness.T * np.sqrt(likeness.shape[1])
    limit = chdtri(len(classes), _TIED_BY_CHANCE / len(rows))
    tied = len(classes) + np.sqrt(2 * len(classes)) * deviations > limit
    sets = rows_by_class(connected_components(tied)[1])
    return [tuple(own.tolist()) for own in sets if len(own) > 1]


def _pairs(kernel: Array) -> Array:
    """A kernel's values for different curves, centred without bias (Székely and Rizzo 2014)."""
    n, sums = len(kernel), kernel.sum(axis=0) - kernel.diagonal()
    centred = kernel - np.add.outer(sums, sums) / (n - 2) + sums.sum() / ((n - 1) * (n - 2))
    return centred[np.triu_indices(n, 1)]

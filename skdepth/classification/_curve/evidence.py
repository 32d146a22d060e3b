"""Find the stretches of a curve that a prediction rests on."""

from itertools import product

import numpy as np

from ..._core.parallel import Workers
from ..._core.typing import Array
from .examples import Examples
from .panel import Panel, block_length

# An explanation tries this many stretches, which places a difference to about 3% of the grid.
_STRETCHES = 32

# It compares a curve with this many of the rival class, so that no single curve's noise shows.
_RIVALS = 3


def best_two(scores: Array) -> Array:
    """Each curve's best class and its rival."""
    return np.argsort(-scores, axis=1, kind="stable")[:, :2]


def evidence_for(
    values: Array, scores: Array, panel: Panel, examples: Examples, workers: Workers
) -> Array:
    """The lead that each curve loses when each point is taken from the nearest rival curves.

    ``scores`` has each curve's summed votes. Each stretch of each channel is in turn faded into a
    curve of the rival class. Such a curve serves every ``examples.stride``-th stretch. Where it
    begins depends on the curve, so that the turns do not show in a mean over curves.
    """
    tents, classes = _tents(values.shape[1]), best_two(scores)

    def trials(row: int, channel: int) -> tuple[Array, Array]:
        """The curve's altered forms, and the stretch that each of them alters."""
        curve, rivals = values[row], np.flatnonzero(examples.codes == classes[row, 1])
        known = panel.standard(examples.values[rivals])
        distances = ((known - panel.standard(curve[None])) ** 2).sum(axis=(1, 2))
        nearest = rivals[np.argsort(distances, kind="stable")[:_RIVALS]]
        turns = np.add.outer(np.arange(len(nearest)), np.arange(len(tents))) + nearest[0]
        ranks, stretches = np.nonzero(turns % min(examples.stride, len(nearest)) == 0)
        gaps = examples.values[nearest[ranks], :, channel] - curve[:, channel]
        altered = np.tile(curve, (len(gaps), 1, 1))
        altered[:, :, channel] += gaps * tents[stretches]
        return altered, stretches

    def fill(jobs: list[tuple[int, int]]) -> None:
        made = [trials(*job) for job in jobs]
        tried = panel.votes(np.concatenate([forms for forms, _ in made]), Workers()).sum(axis=1)
        for (row, channel), (forms, stretches) in zip(jobs, made, strict=True):
            (best, rival), (own, tried) = classes[row], np.split(tried, [len(forms)])
            lost = (scores[row, best] - scores[row, rival]) - (own[:, best] - own[:, rival])
            losses = np.bincount(stretches, lost) / np.bincount(stretches)
            evidence[row, :, channel] = losses / tents.sum(axis=1) @ tents

    evidence, jobs = np.zeros(values.shape), list(product(range(len(values)), panel.channels))
    step = max(block_length(values[0].size) // len(tents), 1)  # their trials fill a block
    list(workers.stream(fill, [jobs[k : k + step] for k in range(0, len(jobs), step)]))
    return evidence


def _tents(n_points: int) -> Array:
    """Overlapping triangles that sum to 1. Unlike boxes they add no jumps for filters to find."""
    count = min(_STRETCHES, n_points)
    return (1 - np.abs(np.linspace(0, count - 1, n_points) - np.arange(count)[:, None])).clip(0)

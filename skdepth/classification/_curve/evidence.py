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


def evidence_for(
    values: Array, classes: Array, panel: Panel, examples: Examples, workers: Workers
) -> Array:
    """The lead that each curve loses when each point is taken from the nearest rival curves.

    ``classes`` has each curve's best class and its rival. Each stretch of each channel is in turn
    faded into a curve of the rival class. Such a curve serves every ``examples.stride``-th stretch.
    Where it begins depends on the curve, so that the turns do not show in a mean over curves.
    """
    tents, known = _tents(values.shape[1]), panel.standard(examples.values)

    def trials(row: int, channel: int) -> tuple[Array, Array]:
        """The curve and its altered forms, and the stretch that each of those alters."""
        curve, rivals = values[row], np.flatnonzero(examples.codes == classes[row, 1])
        distances = ((known[rivals] - panel.standard(curve[None])) ** 2).sum(axis=(1, 2))
        nearest = rivals[np.argsort(distances, kind="stable")[:_RIVALS]]
        turns = np.add.outer(np.arange(len(nearest)), np.arange(len(tents))) + nearest[0]
        ranks, stretches = np.nonzero(turns % min(examples.stride, len(nearest)) == 0)
        gaps = examples.values[nearest[ranks], :, channel] - curve[:, channel]
        altered = np.tile(curve, (1 + len(gaps), 1, 1))
        altered[1:, :, channel] += gaps * tents[stretches]
        return altered, stretches

    def fill(jobs: list[tuple[int, int]]) -> None:
        made = [trials(*job) for job in jobs]
        scores = panel.votes(np.concatenate([forms for forms, _ in made]), Workers()).sum(axis=1)
        for (row, channel), (forms, stretches) in zip(jobs, made, strict=True):
            own, scores = np.split(scores, [len(forms)])
            leads = own[:, classes[row, 0]] - own[:, classes[row, 1]]
            losses = np.bincount(stretches, leads[0] - leads[1:]) / np.bincount(stretches)
            evidence[row, :, channel] = losses / tents.sum(axis=1) @ tents

    evidence, jobs = np.zeros(values.shape), list(product(range(len(values)), panel.channels))
    step = max(block_length(values[0].size) // (len(tents) + 1), 1)  # their trials fill a block
    list(workers.stream(fill, [jobs[k : k + step] for k in range(0, len(jobs), step)]))
    return evidence


def _tents(n_points: int) -> Array:
    """Overlapping triangles that sum to 1. Unlike boxes they add no jumps for filters to find."""
    count = min(_STRETCHES, n_points)
    return (1 - np.abs(np.linspace(0, count - 1, n_points) - np.arange(count)[:, None])).clip(0)

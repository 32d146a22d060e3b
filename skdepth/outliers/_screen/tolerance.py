"""Changes that do not count, because they lie within the caller's tolerance."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..._core.params import NONE, Constraint, number
from ..._core.typing import Array
from ..._input.curves import Curves
from ..._saved import Saved
from ..._stats.ordering import evenly_spaced

# The median of this many changed curves tells by how much a change raises a measure.
_PROBES = 15


def _is_tolerance(value: Any) -> bool:
    named = isinstance(value, Mapping) or hasattr(value, "to_dict")
    numbers = np.asarray(list(dict(value).values()) if named else value, object)
    return numbers.ndim < 2 and all(map(number(0, np.inf, "[)").allows, numbers.flat))


TOLERANCE = NONE | Constraint(
    _is_tolerance, "a finite number of at least 0, or a list or dict with one for each channel"
)


def read_tolerance(tolerance: Any, curves: Curves) -> Array:
    """A number for each channel, from None, one number, one for each, or a mapping by name."""
    p = curves.n_channels
    given: Any = 0 if tolerance is None else tolerance
    if isinstance(given, Mapping) or hasattr(given, "to_dict"):
        named = curves.labels.channels is not None
        names = list(curves.labels.channels) if curves.labels.channels is not None else range(p)
        if unknown := [name for name in dict(given) if name not in names]:
            have = f"are {', '.join(map(repr, map(str, names)))}" if named else "have no names"
            raise ValueError(
                f"tolerance names {unknown[0]!r}, but the channels {have}. Use "
                f"{'those names' if named else 'their numbers from 0'}, or a list of {p} numbers."
            )
        given = [given.get(name, 0) for name in names]
    if not _is_tolerance(given) or np.shape(given) not in ((), (p,)):
        raise ValueError(
            "tolerance must be a finite number of at least 0, one such number for each of the "
            f"{p} channel(s), or a dict of them by the channels' names. Got {tolerance!r} instead."
        )
    return np.zeros(p) + np.asarray(given, float)


class Allowance(Saved):
    """By how much a change within the tolerance can raise each measure above its usual size.

    That is found by making the changes that the measures are most sensitive to.
    """

    def __init__(
        self, sample: Curves, tolerance: Array, measure: Callable[[Array], Array], usual: Array
    ) -> None:
        values, points = sample.values[evenly_spaced(len(sample), _PROBES)], sample.n_points
        median = np.median(values, axis=0)
        shapes = [
            np.ones((points, 1)),
            (-1) ** np.arange(points)[:, None],
            np.random.default_rng(0).choice([-1, 1], (len(values), points, 1)),
            np.where(np.arange(points) == points // 2, 1, -1)[:, None],
            np.where(np.arange(points) > points // 2, 1, -1)[:, None],
            np.sign(np.diff(median, axis=0, prepend=median[:1])),
        ]
        changes = [sign * tolerance * shape for shape in shapes for sign in (1, -1)]
        changes.append((median - values).clip(-tolerance, tolerance))
        changed = np.max(
            [np.median(measure(values + change), axis=0) for change in changes], axis=0
        )
        self.usual, self.rise = usual, (changed - np.median(measure(values), axis=0)).clip(0)

    def __call__(self, logs: Array) -> Array:
        """The logarithms less the allowance, which takes none below its usual size.

        The allowance is a factor, so that it also covers changes that were not tried. It can take
        off no more than twice the size that those tried have reached.
        """
        beyond = np.exp(logs) - 2 * np.exp(self.usual + self.rise)
        return np.log(np.maximum(np.exp(logs - (logs - self.usual).clip(0, self.rise)), beyond))

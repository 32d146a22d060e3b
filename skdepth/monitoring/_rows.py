"""What the monitor remembers of its curves, as tables with a row for each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._core.typing import Array
from .._saved import Saved


class Rows(Saved):
    """A dataclass of arrays that share their first axis."""

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def __getitem__(self, rows: slice | list[int] | Array) -> Self:
        return type(self)(**{name: column[rows] for name, column in vars(self).items()})

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        names = vars(parts[0])
        return cls(**{name: np.concatenate([vars(part)[name] for part in parts]) for name in names})


@dataclass(frozen=True, eq=False)
class Conditions(Rows):
    """What is known of curves before they are seen.

    Attributes
    ----------
    places
        Their positions in the stream.
    numbers
        The covariates that are numbers, as (curves, covariates).
    kinds
        Codes for the covariates that are categories and for the calendar, in the same layout.
    """

    places: Array
    numbers: Array
    kinds: Array


@dataclass(frozen=True, eq=False)
class Outcomes(Rows):
    """Curves beside their forecasts.

    Attributes
    ----------
    values, expected
        Both are (curves, points, channels). A gap in the values is NaN.
    errors
        The size of residual that each forecast allowed for, which is 1 for a usual one.
    """

    values: Array
    expected: Array
    errors: Array

    @property
    def residuals(self) -> Array:
        """The values less the expected ones, with straight lines across the gaps."""
        return bridged(self.values - self.expected)

    @property
    def missing(self) -> Array:
        """The share of each curve's readings that are missing."""
        return np.isnan(self.values).mean(axis=(1, 2))


def bridged(deviations: Array) -> Array:
    """Bridge the gaps of (curves, points, channels) by lines, in place. No reading gives 0."""
    gaps, points = np.isnan(deviations), np.arange(deviations.shape[1])
    for curve, channel in np.argwhere(gaps.any(axis=1)):
        seen, line = ~gaps[curve, :, channel], deviations[curve, :, channel]
        line[:] = np.interp(points, points[seen], line[seen]) if seen.any() else 0
    return deviations

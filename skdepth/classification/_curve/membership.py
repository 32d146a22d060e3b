"""How well a curve fits each class, as a p-value.

A curve misfits a class in two ways: the experts do not vote for that class alone, or its features
cannot be made up from those of the class's own curves. The second is the idea of SIMCA (Wold 1976),
here in each expert's features. Their sum is calibrated on training curves that were left out.
"""

import numpy as np

from ..._core.parallel import Workers
from ..._core.typing import Array
from ..._input.classes import rows_by_class
from ..._kernels.products import project
from ..._stats.calibration import Calibration
from ..._stats.standard_form import ROUNDING
from .._stretch import best_run
from .examples import Examples
from .experts import distances_to
from .panel import Panel, joined

# A class is taken to have noise of this share of its variance, so that its weakest directions
# cannot make up just any curve.
_NOISE = 0.03

# A departure is located with as much noise as variance. With less, the class's curves would make up
# the middle of a wide one, and leave only its edges.
_LOCATING_NOISE = 1.0

# Classes are mostly too small to be calibrated one by one. With this many curves, a class's own
# spread counts as much as that of all classes.
_POOLED = 30

# A class that fits worse than the others gets this many times the allowance that its median needs,
# as the median of few curves is uncertain.
_ROOM = 1.5
# A curve this many variances from its class gets no weight, as it would drown the rest in rounding.
_ABSURD = 1e6


class Span:
    """Makes up a curve from weights, with a sum of 1, on the curves of a class (ordinary kriging).

    It needs only squared distances. A residual is the squared distance from what is made up.
    """

    def __init__(self, squares: Array, variance: float, noise: float) -> None:
        remoteness = np.median(squares, axis=1) / variance
        used = remoteness <= max(_ABSURD, remoteness.min())
        self.divisors, self.noise = np.where(used, -2 * variance, np.inf), noise
        matrix = self._bordered(squares) * used[:, None]
        matrix[:, :-1] += np.diag(noise + np.where(used, 0, remoteness))
        self.inverse = np.linalg.inv(np.vstack([matrix, np.append(used, 0)]))

    def weights(self, squares: Array) -> Array:
        return project(self._bordered(squares), self.inverse)[:, :-1]

    def residuals(self, squares: Array) -> Array:
        sides = self._bordered(squares)
        return -(project(sides, self.inverse) * sides).sum(axis=1)

    def left_out_residuals(self, groups: Array) -> Array:
        """The residuals of the class's own curves, each without its group. A lone group has NaN."""
        labels, sizes = np.unique(groups, return_counts=True)
        if len(labels) == 1:
            return np.full(len(groups), np.nan)
        residuals = 1 / self.inverse.diagonal()[:-1]
        for rows in (np.flatnonzero(groups == label) for label in labels[sizes > 1]):
            residuals[rows] = np.linalg.inv(self.inverse[np.ix_(rows, rows)]).diagonal()
        return residuals - self.noise

    def left_out_errors(self, values: Array) -> Array:
        """What is left of a row of ``values`` for each curve, when the others' make it up."""
        return self.inverse[:-1, :-1] @ values / self.inverse.diagonal()[:-1, None]

    def _bordered(self, squares: Array) -> Array:
        sides = np.empty((len(squares), len(self.divisors) + 1))
        sides[:, :-1], sides[:, -1] = squares / self.divisors, 1
        return sides


class Spans:
    """One expert's span of each class, with residuals on a scale where 1 is usual."""

    def __init__(self, features: Array, examples: Examples, noise: float) -> None:
        classes, codes = rows_by_class(examples.codes), examples.codes
        self.classes, self.features, self.distances = classes, features, distances_to(features)
        squares = [distances_to(own)(own) for own in (features[rows] for rows in classes)]
        groups = [examples.groups[rows] for rows in classes]
        apart = np.concatenate([s[g[:, None] != g] for s, g in zip(squares, groups, strict=True)])
        variance = _usual(apart) / 2
        self.spans = [Span(own, variance, noise) for own in squares]

        residuals = np.empty(len(codes))
        for rows, span, own in zip(classes, self.spans, groups, strict=True):
            residuals[rows] = span.left_out_residuals(own)
        pooled, self.scales = _usual(residuals), np.empty(len(classes))
        for k, rows in enumerate(classes):
            share = (n := len(np.unique(groups[k])) - 1) / (n + _POOLED)
            self.scales[k] = _usual(residuals[rows], pooled) ** share * pooled ** (1 - share)
        self.left_out = np.sqrt(residuals.clip(0) / self.scales[codes])

    def __call__(self, features: Array) -> Array:
        """Each curve's distance from each span, as (curves, classes)."""
        squares, pairs = self.distances(features), zip(self.spans, self.classes, strict=True)
        residuals = [span.residuals(squares.take(rows, axis=1)) for span, rows in pairs]
        return np.sqrt(np.column_stack(residuals).clip(0) / self.scales)

    def errors(self, row: Array, code: int) -> Array:
        """What is left of one curve's features when those of a class make them up."""
        rows = self.classes[code]
        weights = self.spans[code].weights(self.distances(row[None])[:, rows])
        return row - weights[0] @ self.features[rows]

    def column_spreads(self) -> Array:
        """The usual size of ``errors``. Their mean square is added, so that none is near 0."""
        pairs = zip(self.spans, (self.features[rows] for rows in self.classes), strict=True)
        errors = np.vstack([span.left_out_errors(own) for span, own in pairs if len(own) > 1])
        squares = np.median(errors**2, axis=0)
        return np.sqrt(squares + squares.mean()) + ROUNDING


class Membership:
    """P-values for the classes of a fitted panel. Some of the ``examples`` must have a miss."""

    def __init__(self, panel: Panel, examples: Examples, workers: Workers) -> None:
        self.panel, features = panel, joined(panel.features(examples.values, workers))
        self.spans = [Spans(own, examples, _NOISE) for own in features]
        self.readings = Spans(self._readings(examples.values), examples, _LOCATING_NOISE)
        self.point_spreads = self.readings.column_spreads()
        distances = self._combine([spans.left_out for spans in self.spans])
        known = ~np.isnan(distances + examples.misses)
        parts = distances[known], examples.misses[known]
        self.spreads = [np.ptp(np.quantile(part, [0.25, 0.75])) + ROUNDING for part in parts]
        misfits, codes = self._misfits(*parts), examples.codes[known]
        self.calibration = Calibration(-misfits, examples.groups[known])
        self.allowances = _allowances(misfits, codes, examples.codes.max() + 1)

    def scores(self, values: Array, workers: Workers) -> tuple[Array, Array]:
        """The panel's scores, and each curve's score for each class that ``calibration`` takes."""

        def of_block(features: list[Array]) -> tuple[Array, Array]:
            distances = [spans(own) for spans, own in zip(self.spans, features, strict=True)]
            scores = self.panel.scores(features)
            misfits = self._misfits(self._combine(distances), self.panel.misses(scores))
            return scores, -misfits / self.allowances

        scores, fits = joined(self.panel.features(values, workers, of_block))
        return scores, fits

    def departures(self, values: Array, codes: Array) -> Array:
        """The channel, first point and last point of each curve's departure from a class."""
        found = []
        for row, code in zip(self._readings(values), codes, strict=True):
            sizes = np.abs(self.readings.errors(row, code) / self.point_spreads)
            sizes = sizes.reshape(len(self.panel.channels), -1)
            channel = (sizes**2).sum(axis=1).argmax()
            found.append((self.panel.channels[channel], *best_run(sizes[channel])))
        return np.array(found)

    def _readings(self, values: Array) -> Array:
        return self.panel.standard(values).reshape(len(values), -1)

    def _combine(self, distances: list[Array]) -> Array:
        """Roots of weights count, as an expert that confuses classes can still tell a stranger."""
        return (np.stack(distances, axis=-1) * np.sqrt(self.panel.weights)).sum(axis=-1)

    def _misfits(self, distances: Array, misses: Array) -> Array:
        return distances / self.spreads[0] + misses / self.spreads[1]


def _allowances(misfits: Array, codes: Array, n_classes: int) -> Array:
    """For each class, the divisor that brings its median misfit within the upper quartile of all.

    A rare class is learned less well than the others, whose standard would refuse all its curves.
    """
    medians = [_usual(misfits[codes == k], 0.0) for k in range(n_classes)]
    excess = np.divide(medians, np.quantile(misfits, 0.75) + ROUNDING) - 1
    return 1 + _ROOM * excess.clip(0)


def _usual(sizes: Array, otherwise: float = 1.0) -> float:
    """The median of those that are more than rounding."""
    found = sizes[sizes > ROUNDING**2]
    return float(np.median(found)) if len(found) else otherwise

"""Turn left-out scores into p-values, and class scores into probabilities."""

import numpy as np
from scipy.special import softmax

from .._core.params import count_of
from .._core.typing import Array
from .._saved import Saved

# Each halving gains a binary digit, so this many reach the precision of a float.
_N_HALVINGS = 50
# The tail is this share of the scores, and the same share of the tail may be outliers. That is a
# sixth of the scores, so a kind that is a fifth of the curves still counts in most samples.
_TAIL = 0.4
# Real tails are heavier than exponential ones, so a score is believed up to three times as far
# out as those would put it. A gap of forty times their usual one has only outliers below it.
_BELIEVED, _GAP = 3, 40
# P-values are interpolated between at most this many scores, so a large sample is not kept.
_MOST_KNOTS = 1000
# This stands in for the scale where the lowest scores all tie, and anything lower is an outlier.
_NO_SCALE = 1e-6
_TINY = np.finfo(float).tiny


class Calibration(Saved):
    """P-values from the left-out scores of ordinary curves. A lower score is more abnormal.

    A p-value is the share of these scores that are no higher, with the new curve counted among
    them. If ``exact``, that is all, and it is the conformal p-value. Otherwise it is interpolated,
    and continued below the lowest score by an exponential tail, so that few scores are enough.
    Outliers among them are then pulled in or dropped. That gives up the guarantee.

    ``groups`` labels the scores of replicates, which tell less than as many independent ones.
    """

    def __init__(self, scores: Array, groups: Array | None = None, *, exact: bool = False) -> None:
        self.knots, self.exact = np.sort(scores), exact
        if exact:
            return
        ordinary, self.scale = _without_outliers(self.knots)
        ranks = np.geomspace(1, len(ordinary), _MOST_KNOTS).round().astype(int)
        self.knots = np.unique(ordinary[ranks - 1])
        counts = ordinary.searchsorted(self.knots, "right")
        new = 1 if groups is None else len(groups) / len(np.unique(groups))
        # The small addition keeps a knot off a round alpha, where rounding would decide.
        self.logs = np.log((counts + new - 1 + 1e-6) / (len(ordinary) + new))

    def p_values(self, scores: Array) -> Array:
        """A p-value in (0, 1] for each score, in an array of any shape."""
        if self.exact:
            return (1 + self.knots.searchsorted(scores, "right")) / (len(self.knots) + 1)
        return np.exp(self.log_p_values(scores)).clip(_TINY)

    def log_p_values(self, scores: Array) -> Array:
        """Their natural logarithms, which keep the order of scores that are very far out."""
        if self.exact:
            return np.log(self.p_values(scores))
        beyond = np.maximum(self.knots[0] - scores, 0) / self.scale
        return np.interp(scores, self.knots, self.logs, right=0) - beyond

    def cut(self, alpha: float) -> float:
        """The score below which the p-value is at most ``alpha``."""
        if self.exact:
            count = min(count_of(alpha, len(self.knots) + 1), len(self.knots))
            return float(self.knots[count - 1]) if count else -np.inf
        beyond = max(self.logs[0] - np.log(alpha), 0) * self.scale
        return float(np.interp(np.log(alpha), self.logs, self.knots) - beyond)


def _without_outliers(scores: Array) -> tuple[Array, float]:
    """Ascending scores with their outliers dropped or pulled in, and the scale of their tail."""
    size, scale = _tail(scores)
    # In an exponential tail, the mean gap above the i-th lowest score is the scale over i.
    ranks = np.arange(1, int(_TAIL * size) + 1)
    scores = scores[
        ranks[scores[ranks] > scores[ranks - 1] + _GAP * scale / ranks].max(initial=0) :
    ]
    size, scale = _tail(scores)
    expected = scale * np.log((size + 1) / np.arange(1, size + 1))
    tail = np.maximum(scores[:size], scores[size] - _BELIEVED * expected)
    return np.r_[tail, scores[size:]], (scores[size] - tail).mean() if size else _NO_SCALE


def _tail(scores: Array) -> tuple[int, float]:
    """The size of the tail of ascending scores, and an exponential scale blind to its outliers."""
    size = int(scores.searchsorted(scores[int(_TAIL * len(scores))]))
    if not size:
        return 0, 0.0
    return size, (np.quantile(scores[:size], _TAIL) - scores[size]) / np.log(_TAIL)


def fit_sharpness(scores: Array, codes: Array, most: float) -> float:
    """The factor on held-out scores whose softmax makes the true classes likeliest.

    It lies between a thousandth of ``most`` and ``most``, so the order of the classes is kept.
    """
    low, high, true = most / 1000, most, scores[np.arange(len(codes)), codes]
    for _ in range(_N_HALVINGS):  # the log-likelihood is concave, so follow the sign of its slope
        middle = (low + high) / 2
        expected = (softmax(middle * scores, axis=1) * scores).sum(axis=1)
        low, high = (middle, high) if np.mean(true - expected) > 0 else (low, middle)
    return low

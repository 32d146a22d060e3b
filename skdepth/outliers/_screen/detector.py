"""One detector for every kind of outlier."""

from typing import TYPE_CHECKING

import numpy as np
from scipy.special import stdtrit

from ..._core.typing import Array, CurvesLike
from ..._input.curves import Curves
from ..._stats.members import Members
from ..._stats.ordering import spread_evenly
from ...base import BaseDetector
from .departures import MAD_TO_SD, Departures, Measure
from .diagnosis import diagnose

if TYPE_CHECKING:
    import pandas as pd

_MOST_FITTED = 500
_N_FOLDS = 5
_TAIL = 6e-4
# However alike the training curves, a measure must be this far up, in logarithm, to count
# as one standard deviation. Maxima are noisier than means.
_LEAST_SPREAD = np.array([0.1 if m in (Measure.JUMP, Measure.SWING) else 0.04 for m in Measure])


class OutlierScreen(BaseDetector):
    """Flags outliers of magnitude, shape, spike and roughness alike, with no tuning.

    It takes seven measures of a curve in each channel: robust pointwise z-scores of the
    curve, of the curve less its mean and of its differences; how far it lies from the
    sample's correlated modes of variation; and how still it is. Their logarithms are
    standardised over the training curves, which are measured out of fold.
    ``score_samples`` is minus the largest.

    Parameters
    ----------
    contamination : float in (0, 0.5] or "auto", default="auto"
        "auto" flags a score of about -3.4 or less, and asks for more with few curves or
        many channels. A share flags as many training curves.
    n_jobs : int, default=None
        Threads to use; -1 is all cores.
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    offset_ : float
        Curves that score lower are outliers.

    Examples
    --------
    >>> from skdepth import OutlierScreen
    >>> from skdepth.datasets import make_gaussian_curves
    >>> X = make_gaussian_curves(100, random_state=0)
    >>> X[0, 30] += 3
    >>> OutlierScreen().fit(X).explain(X[:1])[["outlier", "kind", "point"]]
       outlier   kind  point
    0     True  spike     30
    """

    _needs_ordered_points = True
    _advice = "Give each kind its own OutlierScreen with GroupwiseDetector"

    def __init__(
        self,
        contamination: float | str = "auto",
        *,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.contamination = contamination
        self.n_jobs = n_jobs
        self.verbose = verbose

    def explain(self, X: CurvesLike) -> "pd.DataFrame":
        """Say how, and where, each curve departs most from the training curves.

        Returns
        -------
        DataFrame
            One row a curve, indexed by sample name, with the columns

            - ``outlier`` and ``score``, as from ``predict`` and ``score_samples``;
            - ``kind``: "magnitude", "shape", "spike" (or a jump), or "roughness" (too much
              or too little);
            - ``channel`` and ``point``, counting from 0;
            - ``location``: the grid's value at that point, or its column name.
        """
        import pandas as pd

        curves = self.read_curves(X)
        logs = self._logs(curves)
        scores = self._scores(logs)
        kinds, channels, points = zip(*map(self._describe, curves.values, logs), strict=True)
        columns = {
            "outlier": scores < self.offset_,
            "score": scores,
            "kind": kinds,
            "channel": channels,
            "point": curves.positions[list(points)],
            "location": curves.locations[list(points)],
        }
        if curves.labels.channels is not None:
            columns["channel_name"] = curves.labels.channels[list(channels)]
        return pd.DataFrame(columns, index=curves.names)

    def _fit(self, curves: Curves) -> Array:
        # Sorted, so that neither the sample nor its folds depend on the order of the rows.
        sample = curves.take(spread_evenly(curves, _MOST_FITTED))
        self._departures, self._members = Departures(sample), Members(sample)
        self._member_logs = np.empty((len(sample), len(Measure), curves.n_channels))
        folds = np.arange(len(sample)) % _N_FOLDS
        for fold in np.unique(folds):
            others = Departures(sample.take(folds != fold))
            self._member_logs[folds == fold] = others.logs(sample.values[folds == fold])
        logs = self._logs(curves)
        self._usual, self._spread = _centre_and_spread(np.sort(logs, axis=0))
        return self._scores(logs)

    def _score(self, curves: Curves) -> Array:
        return self._scores(self._logs(curves))

    def _own_offset(self, scores: Array) -> float:
        # Student's t allows for the error in a spread estimated from few curves.
        return stdtrit(0.6 * len(scores), _TAIL / self.n_channels_in_)

    def _logs(self, curves: Curves) -> Array:
        size = curves.table.shape[1]
        logs = self._workers.rows(
            lambda rows: self._departures.logs(curves.values[rows]),
            len(curves),
            cost=50 * size,
            size=8 * size,
        )
        rows = self._members.find(curves)
        logs[rows >= 0] = self._member_logs[rows[rows >= 0]]
        return logs

    def _scores(self, logs: Array) -> Array:
        return -((logs - self._usual) / self._spread).max(axis=(1, 2))

    def _describe(self, curve: Array, logs: Array) -> tuple[str, int, int]:
        """The kind of a curve's departure, its channel and its point.

        A gross departure trips most measures. The one that is the most times its usual
        size speaks for it.
        """
        growth = logs - self._usual
        z = growth / self._spread
        tripped = z >= min(-self.offset_, z.max())
        row, channel = divmod(int(np.where(tripped, growth, -np.inf).argmax()), z.shape[1])
        measure = Measure(row)
        if measure == Measure.SWING and tripped[Measure.JUMP, channel]:
            measure = Measure.JUMP
        kind, point = diagnose(
            measure, growth[:, channel], self._departures.profiles(curve, channel)
        )
        return kind, channel, point


def _centre_and_spread(logs: Array) -> tuple[Array, Array]:
    """The median and MAD, made efficient by two rounds of a trimmed mean and deviation."""
    least = _LEAST_SPREAD[:, None]
    centre = np.median(logs, axis=0)
    # The 70% quantile stands in for the MAD when most curves are exactly alike.
    upper = np.quantile(logs, 0.7, axis=0) - centre
    spread = np.maximum(
        MAD_TO_SD * np.maximum(np.median(np.abs(logs - centre), axis=0), upper), least
    )
    for _ in range(2):
        kept = np.abs(logs - centre) < 2.5 * spread
        centre = logs.mean(axis=0, where=kept)
        variance = ((logs - centre) ** 2).sum(axis=0, where=kept) / (kept.sum(axis=0) - 1).clip(1)
        spread = np.maximum(np.sqrt(variance) / 0.955, least)  # 0.955: a normal's, so trimmed
    return centre, spread

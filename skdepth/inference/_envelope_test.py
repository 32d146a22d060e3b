"""Test one curve against simulated ones (Myllymäki et al., 2017)."""

import numpy as np

from .._core.docstrings import documented
from .._core.params import check_params
from .._core.typing import CurvesLike
from .._input.curves import Curves
from .._input.fda import find_fdata
from .._input.reading import read_curves
from ._envelope import EnvelopeTestResult, report
from ._measures import RULES, compare, far_outside, warn_if_too_few, warn_of_hidden_peak
from ._samples import read_alike


@documented
def envelope_test(
    observed: CurvesLike, simulated: CurvesLike, *, alpha: float = 0.05, measure: str = "erl"
) -> EnvelopeTestResult:
    """Test whether a curve is like the simulated ones, and show where it is not.

    All curves are pooled and ordered by how extreme they are. The p-value is the share that is
    at least as extreme as the observed curve. It holds for all points and channels at once, so
    it needs no correction for multiple testing.

    Parameters
    ----------
    observed : curve of shape (n_points,) or (n_points, n_channels)
        One curve. A sample of one curve will do as well.
    simulated : curves of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
        Independent curves from the null hypothesis. The more points they have, and the less
        alike neighbouring points are, the more curves it takes; 999 is a good start.
    alpha : float in (0, 1), default=0.05
        The level of the band. It has no effect on the p-value.
    measure : {"erl", "area", "max"}, default="erl"
        How curves are ordered. The extreme rank length compares their most extreme pointwise
        ranks, and breaks a tie by how long each stays there. "area" also uses how far a reading
        lies beyond its neighbours, and so needs fewer simulated curves. "max" takes the largest
        distance from the mean, in standard deviations. It suits readings that are about
        symmetric, as means are.

    Returns
    -------
    EnvelopeTestResult
        With ``statistic`` and ``pvalue``, the band as ``lower`` and ``upper``, and the mask
        ``outside``. Its ``departures()`` lists the stretches where the band is left.

    See Also
    --------
    group_test : Compares the means of groups of curves.
    prediction_band : A band for curves that are yet to come.

    References
    ----------
    {myllymaki_2017}

    Examples
    --------
    >>> import numpy as np
    >>> from skdepth import envelope_test
    >>> simulated = np.random.default_rng(0).normal(size=(999, 5))
    >>> result = envelope_test([0, 9, 9, 0, 0], simulated)
    >>> result.pvalue, result.outside
    (0.001, array([False,  True,  True, False, False]))
    """
    check_params("envelope_test", RULES, alpha=alpha, measure=measure)
    others = read_curves(simulated)
    curve = read_alike(_as_a_sample(observed, others), others, "the simulated ones")
    if len(curve) != 1:
        raise ValueError(
            f"observed holds {len(curve)} curves, but envelope_test takes one, and then the "
            "simulated curves. To compare samples, use group_test."
        )
    warn_if_too_few(len(others), alpha, "simulated curves")
    pooled = np.concatenate([curve.table, others.table])[:, None]
    verdict = compare(pooled, others.weights, alpha, measure)
    if measure == "erl" and verdict.pvalues[0] > alpha and far_outside(pooled):
        warn_of_hidden_peak("area")
    return report(
        others,
        curve.table,
        others.table.mean(axis=0),
        verdict,
        alpha=alpha,
        names=curve.names,
        method=f"{len(others)} simulated curves",
    )


def _as_a_sample(observed: CurvesLike, others: Curves) -> CurvesLike:
    """A single curve as a sample of one. Anything else is left for ``read_curves`` to judge."""
    if find_fdata(observed) is not None:
        return observed
    if np.ndim(observed) == 1:
        return observed.to_frame().T if hasattr(observed, "iloc") else [observed]
    is_one_curve = np.shape(observed) == (*others.grid.shape, others.n_channels) and not others.flat
    return [observed] if is_one_curve else observed

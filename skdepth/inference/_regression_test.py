"""Test whether curves depend on a number (Mrkvička et al., 2021)."""

from typing import Any

import numpy as np

from .._core.docstrings import documented
from .._core.params import check_params
from .._core.typing import Array, CurvesLike, Seed
from .._input.reading import read_curves
from .._input.warning import warn
from ._design import Design, means_by, to_unit_range
from ._envelope import EnvelopeTestResult, report
from ._samples import read_covariates, read_predictor, read_subjects
from ._study import STUDY_RULES, judge

# With less than this share of the predictor's variance, a slope within subjects is over three times
# as uncertain as one that used all of it.
_LITTLE = 0.1


@documented
def regression_test(
    X: CurvesLike,
    predictor: Any,
    *,
    subjects: Any = None,
    covariates: Any = None,
    equal_var: bool = True,
    n_permutations: int = 999,
    random_state: Seed = None,
    alpha: float = 0.05,
    measure: str = "max",
) -> EnvelopeTestResult:
    """Test whether curves depend on a number, such as age or speed, and show where.

    A straight line is fitted at each point. The curve of its slopes is compared as in
    :func:`group_test` with those that chance gives.

    Parameters
    ----------
    X : curves of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
        The curves.
    predictor : array-like of shape (n_curves,)
        A number for each curve.
    subjects : array-like of shape (n_curves,), default=None
        Whose curve each is. If each subject has one value of the predictor, the design is
        "nested", and the slope is that between the subjects' means. Otherwise it is "paired", and
        the slope is that within subjects. As each may have a slope of its own, the signs of whole
        subjects are then flipped, as with ``equal_var=False``.
    {study_covariates}
    equal_var : bool, default=True
        False lets the spread of the curves depend on the predictor; see :func:`group_test`.
    {shuffle_options}
    measure : {"erl", "area", "max", "moderated"}, default="max"
        How curves are ordered; see :func:`group_test`. "max" is the largest t statistic, and is
        always used when signs are flipped.

    Returns
    -------
    EnvelopeTestResult
        With ``pvalue`` and ``design``. ``observed`` is the slope, in units of ``X`` for each unit
        of the predictor, and ``lower`` and ``upper`` are the band that chance keeps it in.

    See Also
    --------
    group_test : Compares groups instead.
    skdepth.plotting.BandDisplay : Draws the result.

    References
    ----------
    {mrkvicka_2021}

    Examples
    --------
    >>> import numpy as np
    >>> from skdepth import regression_test
    >>> X, age = np.random.default_rng(0).normal(size=(40, 10)), np.arange(20, 60)
    >>> X[:, 4:7] += 0.1 * age[:, None]
    >>> regression_test(X, age, random_state=0).departures()
       channel   side  start  end
    0        0  above      4    6
    """
    options: dict[str, Any] = {"n_permutations": n_permutations, "random_state": random_state}
    options |= {"alpha": alpha, "measure": measure}
    check_params("regression_test", STUDY_RULES, equal_var=equal_var, **options)
    curves = read_curves(X)
    numbers = read_predictor(predictor, curves)
    design = Design.of(
        curves, numbers, read_subjects(subjects, curves), read_covariates(covariates, curves)
    )
    term, unit = to_unit_range(design.levels[:, None])
    if design.name == "paired":
        _warn_if_hardly_paired(design, term)
    weights = design.estimator(term, "the predictor")
    flip = design.name == "paired" or not equal_var or design.trials_follow(term)
    outcome = judge(curves, design, weights, flip=flip, **options)
    return report(
        curves,
        outcome.effects / unit,
        np.zeros(1),
        outcome.verdict.times(1 / unit),
        alpha=alpha,
        quantity="slope",
        design=design.name,
        exact=outcome.exact,
        method=outcome.method,
    )


def _warn_if_hardly_paired(design: Design, term: Array) -> None:
    share = (term - means_by(design.subjects, term)[design.subjects]).var() / term.var()
    if share < _LITTLE:
        warn(
            "The predictor varies within subjects, so the slope is that within them. But only "
            f"{100 * share:.2g}% of its variance lies there, and the rest is not used. For the "
            "slope between subjects, pass each subject's mean, "
            "pd.Series(predictor).groupby(subjects).transform('mean'). For that within them, "
            "subtract this mean from the predictor."
        )

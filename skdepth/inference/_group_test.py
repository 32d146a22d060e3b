"""Test whether groups of curves have the same mean (Mrkvička et al., 2020)."""

from itertools import combinations
from typing import Any

import numpy as np

from .._core.docstrings import documented
from .._core.params import check_params
from .._core.typing import Array, CurvesLike, Seed
from .._input.labels import shown
from .._input.reading import read_curves
from .._input.warning import warn
from ._design import Design
from ._envelope import EnvelopeTestResult, report
from ._samples import read_covariates, read_labels, read_subjects
from ._study import STUDY_RULES, judge


class _NotGiven(str):
    """A default that can be told from the same word when the caller writes it."""


# Release 1.1 had this default, which the designs that it knew must keep for their p-values' sake.
_ERL = _NotGiven("erl")
# A smaller group says so little about its own spread that Welch's statistic rejects too often.
_ENOUGH_FOR_A_SPREAD = 5


@documented
def group_test(
    X: CurvesLike,
    groups: Any,
    *,
    subjects: Any = None,
    covariates: Any = None,
    contrasts: bool = False,
    equal_var: bool = True,
    n_permutations: int = 999,
    random_state: Seed = None,
    alpha: float = 0.05,
    measure: str = _ERL,
) -> EnvelopeTestResult:
    """Test whether groups of curves differ in their means, and show where.

    The groups' mean curves are laid end to end, and compared as in :func:`envelope_test` with
    those that shuffled labels give. The p-value holds for all groups, points and channels at
    once. For independent curves without covariates, it holds its level exactly if the labels make
    no difference at all.

    Parameters
    ----------
    X : curves of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
        The curves of all groups.
    groups : array-like of shape (n_curves,)
        Each curve's group or condition. There must be two or more, each with at least two
        curves, or two subjects.
    subjects : array-like of shape (n_curves,), default=None
        Whose curve each is. A subject's trials in one group are averaged. If some subject is in
        several groups, the design is "paired": labels are shuffled within subjects, and a subject
        who is in only one group is left out. Otherwise it is "nested", and whole subjects are
        shuffled. None takes all curves to be "independent".
    {study_covariates}
    contrasts : bool, default=False
        Test the differences of all pairs of groups, instead of their means. The pairs follow the
        order of an ordered categorical, and else the alphabet.
    equal_var : bool, default=True
        If the groups differ in spread, True rejects too often, above all when a small group
        varies most. False allows for that, by Welch's statistic and flipped signs, at some cost
        in power. The measure is then always "max". The same is done unasked if one group's means
        vary more because its subjects have fewer trials.
    {shuffle_options}
    measure : {"erl", "area", "max", "moderated"}, default="erl"
        How curves are ordered; see :func:`envelope_test`. "max" is the largest t statistic, or
        the largest F for the means of three groups or more. It is the quickest, and finds narrow
        differences that ranks miss. "moderated" is the same with a little of the channel's least
        variance added to each point's, which finds more in small studies. It is the default with
        ``subjects``, ``covariates`` or ``contrasts``.

    Returns
    -------
    EnvelopeTestResult
        With ``pvalue`` and ``design``. ``observed``, ``effect``, ``lower``, ``upper`` and
        ``outside`` have a row for each of its ``groups``. Means count each subject once, and are
        adjusted for covariates and for missed conditions.

    See Also
    --------
    regression_test : Tests the effect of a number instead.
    rank_test : Also sees a sample that is more spread out, but does not say where.
    skdepth.plotting.BandDisplay : Draws the result.

    References
    ----------
    {mrkvicka_2020}
    {mrkvicka_2021}

    Examples
    --------
    >>> import numpy as np
    >>> from skdepth import group_test
    >>> X = np.random.default_rng(0).normal(size=(60, 10))
    >>> X[30:, 4:7] += 2
    >>> result = group_test(X, ["control"] * 30 + ["treated"] * 30, random_state=0)
    >>> result.pvalue
    0.001
    >>> result.departures()
         group  channel   side  start  end
    0  control        0  below      4    6
    1  treated        0  above      4    6
    """
    options: dict[str, Any] = {"n_permutations": n_permutations, "random_state": random_state}
    options |= {"alpha": alpha, "measure": measure}
    check_params("group_test", STUDY_RULES, contrasts=contrasts, equal_var=equal_var, **options)
    if measure is _ERL and (subjects is not None or covariates is not None or contrasts):
        options["measure"] = "moderated"
    curves = read_curves(X)
    names, codes = read_labels(groups, curves, "groups", own_order=contrasts)
    design = Design.of(
        curves, codes, read_subjects(subjects, curves), read_covariates(covariates, curves)
    )
    sizes, k = _group_sizes(design, names), len(names)
    members = np.eye(k)[design.levels]
    from_first = design.estimator(members[:, 1:], "the groups")
    flip = not equal_var or design.trials_follow(members)
    if flip and design.name != "paired" and sizes.min() < _ENOUGH_FOR_A_SPREAD:
        warn(
            f"Group {names.tolist()[sizes.argmin()]!r} has only {sizes.min()} "
            f"{'curves' if subjects is None else 'subjects'}, too few to show its spread. If it "
            "varies more than the others, the p-value can be several times too small. Collect at "
            f"least {_ENOUGH_FOR_A_SPREAD} in each, or "
            + ("take as many trials of everybody." if equal_var else "keep equal_var=True.")
        )
    if contrasts:
        pairs = list(combinations(range(k), 2))
        names = np.array([f"{shown(names[a])} - {shown(names[b])}" for a, b in pairs])
        rows = np.array([np.eye(k)[a] - np.eye(k)[b] for a, b in pairs])[:, 1:]
        weights, factors, expected = rows @ from_first, np.ones(1), np.zeros(1)
    else:  # the groups' sums are judged, and then divided by their sizes
        rows, factors = (np.eye(k) - sizes / sizes.sum())[:, 1:], 1 / sizes[:, None]
        weights = (rows @ from_first + 1 / sizes.sum()) / factors
        expected = design.values.mean(axis=0)
    if k == 2 and measure != "area":  # each row is a multiple of one difference, and as extreme
        weights, factors = from_first, rows
    pairwise = contrasts and k > 2
    outcome = judge(curves, design, weights, flip=flip, contrasts=pairwise, **options)
    verdict = outcome.verdict.times(factors)
    return report(
        curves,
        expected + factors * outcome.effects,
        expected,
        verdict._replace(band=expected + verdict.band),
        alpha=alpha,
        groups=names,
        quantity="difference of means" if contrasts else "group mean",
        design=design.name,
        exact=outcome.exact,
        method=outcome.method,
    )


def _group_sizes(design: Design, names: Array) -> Array:
    if len(names) < 2:
        raise ValueError("group_test needs at least two groups, but all labels are the same.")
    sizes = np.bincount(design.levels, minlength=len(names))
    if (sizes == 1).any():
        member, cure = {
            "independent": ("curve", "To test one curve, use envelope_test."),
            "nested": ("subject", "To judge one subject, use prediction_band on the others."),
            "paired": ("subject who is also in another group", "Only those can be compared."),
        }[design.name]
        raise ValueError(
            f"Group {names.tolist()[np.argmax(sizes == 1)]!r} has one {member}, but group_test "
            f"needs at least 2 in each group. Merge it or drop it. {cure}"
        )
    return sizes

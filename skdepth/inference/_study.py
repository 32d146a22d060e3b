"""Test the effects of a design, as ``group_test`` and ``regression_test`` both do."""

from dataclasses import dataclass

from scipy.special import betainc

from .._core.blas import one_blas_thread
from .._core.params import FLAG, count_of, one_of, whole
from .._core.typing import Array, Seed
from .._input.curves import Curves
from .._input.warning import warn
from ._design import Design, to_unit_range
from ._flips import flip_signs
from ._measures import (
    BY_RANKS,
    RULES,
    Verdict,
    compare,
    far_outside,
    warn_if_too_few,
    warn_of_hidden_peak,
)
from ._shuffles import round_for_ranks, shuffled_effects
from ._spreads import BORROWED, Moderation, judge_effects, judge_pairs, moderation

STUDY_RULES = RULES | {"n_permutations": whole(1), "contrasts": FLAG, "equal_var": FLAG}
STUDY_RULES["measure"] = one_of(*BY_RANKS, "max", "moderated")
# An effect is beyond doubt if Gaussian noise would give it this seldom.
_BEYOND_DOUBT = 1e-6


@dataclass(frozen=True)
class Outcome:
    """The effects, (effects, columns), their verdict in the same units, and how it was reached."""

    effects: Array
    verdict: Verdict
    exact: bool
    method: str


@one_blas_thread()
def judge(
    curves: Curves,
    design: Design,
    weights: Array,
    *,
    flip: bool,
    contrasts: bool = False,
    n_permutations: int,
    random_state: Seed,
    alpha: float,
    measure: str,
) -> Outcome:
    """Test whether the effects, which are weighted sums of the adjusted rows, are all 0.

    The measures "max" and "moderated" judge the effects at a point together, unless they are
    ``contrasts``: the differences of all pairs of groups.
    """
    values, unit = to_unit_range(design.values)
    residuals = design.adjusted(values)
    units, draws = unit.reshape(curves.values.shape[1:]), (n_permutations, random_state)
    moderated = moderation(residuals, units, BORROWED if measure == "moderated" else 0)
    if flip:
        verdict, exact = flip_signs(design, weights, residuals, curves.weights, alpha, *draws)
    elif measure in BY_RANKS:
        pooled, exact = shuffled_effects(design, weights, residuals, *draws)
        round_for_ranks(pooled, weights, residuals)
        verdict = compare(pooled, curves.weights, alpha, measure)
        missed = measure == "erl" and verdict.pvalues[0] > alpha
        if missed and _is_evident(design, pooled, weights, residuals, moderated, alpha):
            warn_of_hidden_peak("max")
    elif contrasts and design.name != "paired" and not design.nuisance.size:
        verdict, exact = judge_pairs(design, residuals, moderated, alpha, *draws)
    else:
        pooled, exact = shuffled_effects(design, weights, residuals, *draws)
        verdict = judge_effects(
            design, pooled, weights, residuals, moderated, alpha, jointly=not contrasts
        )
    _warn_if_too_small(verdict.pvalues, alpha, exact)
    method = _in_words(design, len(verdict.pvalues), flip, exact)
    return Outcome(weights @ residuals * unit, verdict.times(unit), exact, method)


def _is_evident(
    design: Design, pooled: Array, weights: Array, residuals: Array, plain: Moderation, alpha: float
) -> bool:
    """Whether an effect is far outside the shuffles or beyond doubt, and "max" would find it."""

    def largest(effects: Array) -> Verdict:
        return judge_effects(design, effects, weights, residuals, plain, alpha, jointly=True)

    # The statistic is 1 / (1 + size), and the size squared is n times the share that is explained.
    left = 1 - (1 / largest(pooled[:1]).statistic - 1) ** 2 / len(residuals)
    chance = betainc(max(design.freedom - len(weights), 1) / 2, len(weights) / 2, max(left, 0))
    huge = chance * residuals.shape[1] < _BEYOND_DOUBT or far_outside(pooled)
    return huge and largest(pooled).pvalues[0] <= alpha


def _warn_if_too_small(pvalues: Array, alpha: float, exact: bool) -> None:
    if not exact:
        warn_if_too_few(len(pvalues) - 1, alpha, "permutations")
    elif round(pvalues.min() * len(pvalues)) > count_of(alpha, len(pvalues)):
        warn(
            f"This study is too small to reach alpha={alpha:g}: none of its {len(pvalues)} "
            f"distinct shuffles has a p-value below {pvalues.min():.3g}, so the band is never "
            "left. It takes more subjects; more trials or permutations do not help."
        )


def _in_words(design: Design, n_outcomes: int, flip: bool, exact: bool) -> str:
    who = "curves" if design.name == "independent" else "subjects"
    count = f"all {n_outcomes}" if exact else f"{n_outcomes - 1} random"
    shuffles = "shuffles within" if design.name == "paired" else "shuffles of"
    clauses = [
        f"{count} {'sign flips of' if flip else shuffles} {design.subjects[-1] + 1} {who}",
        *["adjusted for covariates"] * bool(design.nuisance.size),
        *[f"without {design.n_left_out} measured under one condition"] * bool(design.n_left_out),
    ]
    return ", ".join(clauses)

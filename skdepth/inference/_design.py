"""Turn a study's labels into rows that can be shuffled, and the linear model of those rows."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves
from .._input.warning import warn
from .._stats.ordering import sorted_rows

# What is left of a column of numbers from 0 to 1 counts as rounding if it is smaller than this.
ROUNDING = 1e-11
# Shuffles lose their level once they misjudge the variance of an effect by this share.
_MISJUDGED = 0.05
# Groups of one size escape that, until their variances differ by this share of the mean one. The
# means of few and of many skewed trials then differ too much in shape. Three against five do not.
_UNLIKE = 0.52


@dataclass(frozen=True)
class Design:
    """A study with one row for each subject and level, sorted by the curves' values.

    Attributes
    ----------
    name
        "independent", "nested" if each subject has one level, or else "paired".
    values
        The mean of each row's trials, (rows, points * channels).
    levels
        Each row's group, as a number, or its value of the predictor.
    covariates
        The mean covariates of each row's trials, (rows, covariates).
    subjects
        Each row's subject, ascending from 0.
    n_left_out
        How many subjects of a paired study have only one level, and so nothing to compare.
    trials
        How many trials each row is the mean of, or None if all have as many.
    trial_variances
        How much trials vary round their mean, in each column, if its rows run from 0 to 1.
    """

    name: str
    values: Array
    levels: Array
    covariates: Array
    subjects: Array
    n_left_out: int = 0
    trials: Array | None = None
    trial_variances: Array = field(default_factory=lambda: np.empty(0))

    @classmethod
    def of(cls, curves: Curves, levels: Array, subjects: Array | None, covariates: Array) -> Self:
        order = sorted_rows(np.concatenate([curves.table, levels[:, None], covariates], axis=1))
        if subjects is None:
            rows = curves.table[order], levels[order], covariates[order], np.arange(len(order))
            return cls("independent", *rows)
        subjects = _by_first_row(subjects[order])
        cells, firsts = number_rows(subjects, levels[order])
        values, covariates = (means_by(cells, rows[order]) for rows in (curves.table, covariates))
        subjects, levels = subjects[firsts], levels[order[firsts]]
        paired = np.bincount(subjects) > 1
        n_paired, kept = int(np.count_nonzero(paired)), paired[subjects]
        if n_paired:
            _check_pairing(n_paired, len(paired))
            rows = values[kept], levels[kept], covariates[kept], paired.cumsum()[subjects[kept]] - 1
            design = cls("paired", *rows, n_left_out=len(paired) - n_paired)
        else:
            design, kept = cls("nested", values, levels, covariates, subjects), ~kept
        if len(cells) == len(firsts) or not np.ptp(trials := np.bincount(cells)[kept]):
            return design
        unit = to_unit_range(design.values)[1]
        with np.errstate(over="ignore"):  # at a point where all the means agree
            steps = ((curves.table[order] - values[cells])[kept[cells]] / unit).clip(-1e9, 1e9)
        variances = (steps**2).sum(axis=0) / (trials - 1).sum()
        return replace(design, trials=trials, trial_variances=variances)

    @cached_property
    def blocks(self) -> Array:
        """Rows are compared, and their labels shuffled, only within a block."""
        return self.subjects if self.name == "paired" else np.zeros_like(self.subjects)

    @cached_property
    def nuisance(self) -> Array:
        """An orthonormal basis of the ways in which the covariates vary within blocks."""
        if not self.covariates.size:
            return self.covariates
        return basis_of(self._centred(to_unit_range(self.covariates)[0]))

    @property
    def freedom(self) -> int:
        """The degrees of freedom that the blocks and the covariates leave."""
        return int(len(self.values) - (self.blocks[-1] + 1) - self.nuisance.shape[1])

    def adjusted(self, columns: Array) -> Array:
        """What the blocks and the covariates leave of columns that range over at most 1."""
        left = self._centred(columns)
        if self.nuisance.size:
            left -= self.nuisance @ (self.nuisance.T @ left)
        return left * (np.abs(left).max(axis=0) > ROUNDING)

    def estimator(self, terms: Array, what: str) -> Array:
        """The weights of the rows in the least-squares coefficients of ``terms``, (terms, rows)."""
        inverse = _left_inverse(self.adjusted(terms))
        if inverse is None and _left_inverse(self._centred(terms)) is None:
            raise ValueError(
                "Some subjects are in several groups, so groups are compared within subjects, but "
                "no subjects link all the groups. Test the linked groups on their own. To compare "
                "changes between two kinds of subjects, test each subject's difference of curves."
            )
        if inverse is None:
            raise ValueError(
                f"The covariates determine {what}, so their effects cannot be told apart. Drop "
                "the covariate that does so."
            )
        if self.freedom <= terms.shape[1]:
            least = len(terms) - self.freedom + terms.shape[1] + 1
            rows = "curves" if self.name == "independent" else "means of a subject's trials"
            raise ValueError(
                f"The model fits all {len(terms)} {rows} exactly, which leaves nothing to judge "
                f"chance by. It takes at least {least}. Add subjects, or drop covariates."
            )
        return inverse

    def trials_follow(self, terms: Array) -> bool:
        """Whether rows at one end of some term vary more, because they have fewer trials.

        Such rows cannot stand in for the others. Numbers of trials that differ only as chance would
        have them do no harm, and nor do those of trials that nearly agree.
        """
        if self.trials is None:
            return False
        squares = (self.adjusted(to_unit_range(self.values)[0]) ** 2).sum(axis=0)
        shares = (self.trial_variances * self.freedom)[squares > 0] / squares[squares > 0]
        # This is the part of each row's variance that its trials cause, against a typical row's.
        own = min(shares.sum() / max(len(shares), 1), 1 / np.mean(1 / self.trials)) / self.trials
        own, terms = self._centred(own[:, None])[:, 0], self._centred(terms)
        tilts = np.abs(own @ terms)
        by_chance = np.linalg.norm(terms, axis=0) * np.linalg.norm(own) / self.freedom**0.5
        misjudged = np.abs(own @ terms**2) > _MISJUDGED * (terms**2).sum(axis=0)
        unlike = tilts > _UNLIKE * np.abs(terms).sum(axis=0) / 2
        return bool(((tilts > 2 * by_chance) & (misjudged | unlike)).any())

    def _centred(self, columns: Array) -> Array:
        sizes = np.bincount(self.blocks)
        means = np.add.reduceat(columns, sizes.cumsum() - sizes) / sizes[:, None]
        return columns - means[self.blocks]


def _check_pairing(n_paired: int, n_subjects: int) -> None:
    if n_subjects == 1:
        raise ValueError(
            "All curves are of one subject, which says nothing about others. To compare the "
            "trials of that subject, leave subjects out."
        )
    if n_paired == 1 or 2 * n_paired < n_subjects:
        message = (
            f"Only {n_paired} of {n_subjects} subjects had several conditions, but that makes the "
            "study a paired one, which leaves the others out. If each subject should have one "
            "condition, correct the labels of those few."
        )
        if n_paired == 1:
            raise ValueError(message)
        warn(message)


def _by_first_row(codes: Array) -> Array:
    """The same division of the rows, numbered from 0 in the order of first appearance."""
    numbers: dict[int, int] = {}
    return np.array([numbers.setdefault(code, len(numbers)) for code in codes.tolist()])


def number_rows(*columns: Array) -> tuple[Array, Array]:
    """Each row's place among the distinct rows in ascending order, and the first row of each."""
    keys = np.array(columns[::-1])
    order, is_first = np.lexsort(keys), np.ones(keys.shape[1], bool)
    is_first[1:] = (keys[:, order[1:]] != keys[:, order[:-1]]).any(axis=0)
    return is_first.cumsum()[order.argsort()] - 1, order[is_first]


def means_by(codes: Array, rows: Array) -> Array:
    """The mean of the rows that have each code. Equal rows have exactly their own value."""
    sizes = np.bincount(codes)
    rows = rows[codes.argsort(kind="stable")]
    if len(sizes) == len(rows):
        return rows
    starts = sizes.cumsum() - sizes
    steps = rows - np.repeat(rows[starts], sizes, axis=0)
    return rows[starts] + (np.add.reduceat(steps, starts).T / sizes).T


def to_unit_range(columns: Array) -> tuple[Array, Array]:
    """Columns that run from 0 to 1, or are all 0, and the range that each had."""
    columns = columns - columns.min(axis=0)
    unit = columns.max(axis=0, initial=1e-300)
    return columns / unit, unit


def basis_of(columns: Array) -> Array:
    """An orthonormal basis of columns that range over at most 1."""
    vectors, lengths, _ = np.linalg.svd(columns, full_matrices=False)
    return vectors[:, lengths > ROUNDING * len(columns) ** 0.5]


def _left_inverse(columns: Array) -> Array | None:
    """The least-squares inverse of columns that range over at most 1, if they are independent."""
    if columns.shape[1] == 1:  # the usual case, where LAPACK would take a tenth of a tiny test
        square = np.vdot(columns, columns)
        return columns.T / square if square > ROUNDING**2 * len(columns) else None
    vectors, lengths, turn = np.linalg.svd(columns, full_matrices=False)
    if len(lengths) < columns.shape[1] or lengths[-1] <= ROUNDING * len(columns) ** 0.5:
        return None
    return turn.T / lengths @ vectors.T

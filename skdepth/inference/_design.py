"""Turn a study's labels into rows that can be shuffled, and the linear model of those rows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves
from .._input.warning import warn
from .._stats.ordering import sorted_places

# What is left of a column of numbers from 0 to 1 counts as rounding if it is smaller than this.
ROUNDING = 1e-11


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
    """

    name: str
    values: Array
    levels: Array
    covariates: Array
    subjects: Array
    n_left_out: int = 0

    @classmethod
    def of(cls, curves: Curves, levels: Array, subjects: Array | None, covariates: Array) -> Self:
        keys = np.column_stack([curves.table, levels, covariates])
        order = np.argsort(sorted_places(curves.with_values(keys[:, :, None])))
        values, levels, covariates = curves.table[order], levels[order], covariates[order]
        if subjects is None:
            return cls("independent", values, levels, covariates, np.arange(len(order)))
        subjects = by_first_row(subjects[order])
        distinct, places = np.unique(levels, return_inverse=True)
        cells, codes = np.unique(subjects * len(distinct) + places, return_inverse=True)
        subjects, levels = cells // len(distinct), distinct[cells % len(distinct)]
        values, covariates = means_by(codes, values), means_by(codes, covariates)
        kept = np.bincount(subjects)[subjects] > 1
        if not kept.any():
            return cls("nested", values, levels, covariates, subjects)
        _check_pairing(len(np.unique(subjects[kept])), subjects[-1] + 1)
        rows = values[kept], levels[kept], covariates[kept], by_first_row(subjects[kept])
        return cls("paired", *rows, n_left_out=int((~kept).sum()))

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

    def adjusted(self, columns: Array) -> Array:
        """What the blocks and the covariates leave of columns that range over at most 1."""
        left = self._centred(columns)
        if self.nuisance.size:
            left -= self.nuisance @ (self.nuisance.T @ left)
        return left * (np.abs(left).max(axis=0) > ROUNDING)

    def estimator(self, terms: Array, what: str) -> Array:
        """The weights of the rows in the least-squares coefficients of ``terms``, (terms, rows)."""
        adjusted = self.adjusted(terms)
        if basis_of(self._centred(terms)).shape[1] < terms.shape[1]:
            raise ValueError(
                "Some subjects are in several groups, so groups are compared within subjects, but "
                "no subjects link all the groups. Test the linked groups on their own. To compare "
                "changes between two kinds of subjects, test each subject's difference of curves."
            )
        if basis_of(adjusted).shape[1] < terms.shape[1]:
            raise ValueError(
                f"The covariates determine {what}, so their effects cannot be told apart. Drop "
                "the covariate that does so."
            )
        least = self.blocks[-1] + 1 + self.nuisance.shape[1] + terms.shape[1] + 1
        if len(terms) < least:
            rows = "curves" if self.name == "independent" else "means of a subject's trials"
            raise ValueError(
                f"The model fits all {len(terms)} {rows} exactly, which leaves nothing to judge "
                f"chance by. It takes at least {least}. Add subjects, or drop covariates."
            )
        return np.linalg.pinv(adjusted)

    def _centred(self, columns: Array) -> Array:
        return columns - means_by(self.blocks, columns)[self.blocks]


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


def by_first_row(codes: Array) -> Array:
    """The same division of the rows, numbered from 0 in the order of first appearance."""
    _, firsts, codes = np.unique(codes, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[codes]


def means_by(codes: Array, rows: Array) -> Array:
    """The mean of the rows that have each code. Equal rows have exactly their own value."""
    sizes = np.bincount(codes)
    starts, rows = sizes.cumsum() - sizes, rows[np.argsort(codes, kind="stable")]
    if len(sizes) == len(rows):
        return rows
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
    return vectors[:, lengths > ROUNDING * np.sqrt(len(columns))]

"""A detector for each group of curves."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import MetaEstimatorMixin, clone
from sklearn.utils import Tags, get_tags
from sklearn.utils.metaestimators import available_if

from .._core.estimator import Estimator, TooFewCurvesError
from .._core.params import NONE, Constraint, estimator_with, is_whole
from .._core.typing import Array, CurvesLike
from .._core.wrapped import groups_for, refuse_frozen
from .._input.classes import encode_groups, rows_by_class
from .._input.containers import in_memory
from .._input.fda import find_fdata
from .._input.foreign import check_whole, copy_input_attributes, count_rows, take_rows
from .._input.labels import plain_label, shown
from .._input.missing import curve_name
from .._input.reading import sample_names
from .._input.warning import warn
from .._stats.replicates import most_replicates, warn_groups_unused
from ..base import ThresholdMixin
from ._screen.detector import OutlierScreen

# No detector can learn much of a kind from fewer curves than this.
_FEW_FOR_A_KIND = 7
_BY_OR_GROUPS = (
    "'groups' names replicates, and 'by' names kinds of curves. For a detector of each kind, put "
    "the kinds in the index of a DataFrame, and pass by=0."
)


def _is_grouping(by: Any) -> bool:
    levels = by if isinstance(by, list) and by else [by]
    return (
        callable(by)
        or isinstance(by, dict)
        or all(is_whole(k) or isinstance(k, str) for k in levels)
    )


class GroupwiseDetector(ThresholdMixin, MetaEstimatorMixin, Estimator):
    """Judges each curve among those of its own group, such as its machine or its kind of day.

    A quiet Monday looks ordinary among all days, because it looks like a Sunday. Among working
    days it stands out. The groups come from the labels of the rows, so ``X`` must be a DataFrame,
    a Series of curves, a ``DataArray`` or an ``FDataGrid`` with ``sample_names``.

    Parameters
    ----------
    detector : detector, default=None
        Anything with ``fit`` and ``decision_function``, which must be negative for an outlier.
        None is :class:`OutlierScreen`.
    by : str, int, list, dict or callable, default=None
        As in pandas' ``groupby``: one or several levels of the index, or a mapping or a function
        from a row's label to its group. A model with a ``lambda`` cannot be pickled, so name the
        function if you will save it. None takes the index's first level if its labels name three
        curves or more on average, and otherwise makes one group of all curves. It warns if those
        labels look like repeated row numbers or dates.

    Attributes
    ----------
    detectors_ : dict
        The fitted detector of each group.
    offset_ : float
        It is 0, because ``score_samples`` measures each curve from its own group's threshold.
    {table_attributes}

    See Also
    --------
    OutlierScreen : The default detector.
    curves_from_series : Makes a curve of each day of a log, labelled by its date.

    Examples
    --------
    >>> import pandas as pd
    >>> from skdepth import GroupwiseDetector
    >>> from skdepth.datasets import make_gaussian_curves
    >>> days = pd.date_range("2024-01-01", periods=140)
    >>> X = pd.DataFrame(make_gaussian_curves(140, random_state=0), days)
    >>> X.loc[days.day_of_week < 5] += 20  # working days are busier
    >>> X.loc["2024-04-01"] -= 20  # a Monday that looks like a Sunday
    >>> detector = GroupwiseDetector(by=lambda day: day.day_of_week < 5).fit(X)
    >>> print(days[detector.score_samples(X).argmin()].date())
    2024-04-01
    """

    _constraints = {
        "detector": estimator_with("decision_function", "a detector such as OutlierScreen()")
        | NONE,
        "by": Constraint(_is_grouping, "a level of the index, a list of levels, a dict, a function")
        | NONE,
    }

    def __init__(self, detector: Any = None, *, by: Any = None) -> None:
        self.detector = detector
        self.by = by

    def fit(self, X: CurvesLike, y: object = None, *, groups: Any = None) -> Self:
        """Fit a copy of the detector on each group.

        Parameters
        ----------
        {groups}
            It is passed on to the detector, and has nothing to do with ``by``.

        {returns_fitted}
        """
        with self._fitting():
            X, template = in_memory(X), OutlierScreen() if self.detector is None else self.detector
            refuse_frozen(template, "each group needs a detector that is fitted on it")
            check_whole(template, X)
            self._by = _default_grouping(_row_labels(X)) if self.by is None else self.by
            if groups is not None:
                groups = encode_groups(groups, X, count_rows(X))
                self._check_replicates(template, groups)
            self.detectors_: dict[Any, Any] = {}
            for group, rows in self._rows_by_group(X).items():
                own = groups_for(template, None if groups is None else groups[rows])
                try:
                    self.detectors_[group] = clone(template).fit(take_rows(X, rows), **own)
                except TooFewCurvesError as error:
                    if self._by is None:
                        raise TooFewCurvesError(
                            f"{error} {_BY_OR_GROUPS * bool(own)}".strip()
                        ) from None
                    raise TooFewCurvesError(
                        f"Group {group!r} is too small: {error} Merge it with another or drop it."
                    ) from None
            self.offset_ = 0.0
            copy_input_attributes(next(iter(self.detectors_.values())), self)
        return self

    def score_samples(self, X: CurvesLike) -> Array:
        """Score each curve by the detector of its own group.

        Returns
        -------
        ndarray of shape (n_curves,)
            That detector's ``decision_function``, which is negative for an outlier.
        """
        scores, order = self._by_group("decision_function", X)
        return np.concatenate(scores)[order]

    @available_if(lambda self: self.detector is None or hasattr(self.detector, "explain"))
    def explain(self, X: CurvesLike) -> pd.DataFrame:
        """Say how, and where, each curve departs most from its own group.

        Returns
        -------
        DataFrame of shape (n_curves, n_columns)
            The table of the detector's ``explain``, with a column ``group`` added. The column
            ``score`` is that of ``score_samples`` here, so it is negative for an outlier.
        """
        tables, order = self._by_group("explain", X)
        for group, table in zip(self._rows_by_group(in_memory(X)), tables, strict=True):
            table["score"] -= self.detectors_[group].offset_
            table["group"] = [group] * len(table)
        table = pd.concat(tables).iloc[order]
        return table.reset_index(drop=True) if _row_labels(in_memory(X)) is None else table

    @available_if(lambda self: self.detector is None or hasattr(self.detector, "p_values"))
    def p_values(self, X: CurvesLike) -> Array:
        """Test whether each curve is like the training curves of its own group.

        Returns
        -------
        ndarray of shape (n_curves,)
            The p-values of each group's detector. A small one marks an outlier.
        """
        p_values, order = self._by_group("p_values", X)
        return np.concatenate(p_values)[order]

    def _check_replicates(self, template: Any, groups: Array) -> None:
        n, n_labels = len(groups), groups.max() + 1
        if self._by is None and n > n_labels * max(most_replicates(n), 3):
            warn(
                f"{self._name} fits one detector, and takes the {n} curves for replicates of "
                f"{n_labels} specimens. {_BY_OR_GROUPS}"
            )
        elif not groups_for(template, groups):
            warn_groups_unused(template)

    def _by_group(self, method: str, X: CurvesLike) -> tuple[list[Any], Array]:
        """The method's result for each group, and the order that puts their rows back."""
        self._check_fitted()
        X = in_memory(X)
        if self._by is None:
            result = getattr(self.detectors_[None], method)(X)
            return [result], np.arange(len(result))
        check_whole(next(iter(self.detectors_.values())), X, fitted=True)
        groups = self._rows_by_group(X)
        for group in groups.keys() - self.detectors_.keys():
            raise ValueError(
                f"Group {group!r} was not seen at fit, which had {list(self.detectors_)!s:.200}. "
                "Fit on curves of that group too, or leave them out."
            )
        results = [
            getattr(self.detectors_[g], method)(take_rows(X, rows)) for g, rows in groups.items()
        ]
        return results, np.argsort(np.concatenate(list(groups.values())))

    def _rows_by_group(self, X: CurvesLike) -> dict[Any, Array]:
        if self._by is None:
            return {None: np.arange(count_rows(X))}
        names = _row_labels(X)
        if names is None:
            raise ValueError(
                f"The 'by' parameter of {self._name} needs labels for the rows, and X has none. "
                "Pass a DataFrame. In a pipeline, call set_output(transform='pandas') so that the "
                "earlier steps keep the index."
            )
        keys = (
            names.map(self._by)
            if callable(self._by) or isinstance(self._by, dict)
            else _levels(names, self._by)
        )
        codes, groups = keys.factorize()
        if codes.min() < 0:
            raise ValueError(
                f"{curve_name(codes.argmin(), names)} has no group. Give it one, or drop it."
            )
        rows = rows_by_class(codes)
        return {plain_label(group): own for group, own in zip(groups.tolist(), rows, strict=True)}

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        if hasattr(self.detector, "__sklearn_tags__"):
            tags.input_tags = get_tags(self.detector).input_tags
        return tags


def _row_labels(X: CurvesLike) -> Any:
    """The labels of the rows as a pandas index, or None."""
    names = sample_names(X, find_fdata(X))
    if not isinstance(names, list):
        return names
    return pd.Index(names)


def _default_grouping(names: Any) -> int | None:
    """The first level of the index, if it repeats. Warn if ``pd.concat`` may have repeated it."""
    if names is None or 3 * len(labels := names.unique(0)) > len(names):
        return None
    is_numbering = names.nlevels == 1 and names.name is None and labels.dtype.kind in "iuf"
    # Kinds are few, and have many curves each. Row numbers are many, or count up in long runs.
    many = len(labels) ** 2 >= len(names)
    counts_up = is_numbering and len(labels) > 3 and (np.diff(names) == 1).mean() > 0.5
    are_moments = labels.inferred_type.startswith(("date", "time", "period"))
    tiny = len(names) < _FEW_FOR_A_KIND * len(labels)
    if counts_up or (many and (is_numbering or are_moments or tiny)):
        warn(
            f"GroupwiseDetector took the {len(labels)} labels of the index, from "
            f"{shown(labels[0])} to {shown(labels[-1])}, for groups. They look like row "
            "numbers or dates that pd.concat has repeated, or like specimens. Name the level of "
            "the groups with 'by', or call reset_index(drop=True) for one group."
        )
    return 0


def _levels(names: Any, by: Any) -> Any:
    try:
        levels = [names.get_level_values(level) for level in (by if isinstance(by, list) else [by])]
    except (KeyError, IndexError):
        raise ValueError(
            f"The 'by' parameter of GroupwiseDetector is {by!r}, but the levels of X's index are "
            f"{list(names.names)}. Move a column there with X.set_index(name, append=True)."
        ) from None
    return levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels)

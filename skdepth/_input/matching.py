"""Match new curves to known ones: the one check behind scoring, tests, records and merges."""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from .._core.typing import Array
from .curves import Curves
from .fda import with_channels
from .grid import Grid
from .labels import Labels, are_dates, as_numbers, only_count, other_unit, shown, span
from .warning import warn

ONE_GRID = "GridInterpolator brings curves to one grid."
OTHER_POINTS = (
    "If they are the same points, label them alike. Other points of one axis need a pipeline that "
    "begins with GridInterpolator, which interpolates by the labels but converts no units."
)
_CURES = {"points": OTHER_POINTS, "channels": "Select the same channels, or name them alike."}


class Layout(NamedTuple):
    """The points and channels of some curves. ``grid`` is None if any points will do."""

    grid: Grid | None
    labels: Labels
    n_channels: int

    @classmethod
    def of(cls, curves: Curves) -> Self:
        return cls(curves.grid, curves.labels, curves.n_channels)


def match(new: Layout, known: Layout, source: str | None) -> tuple[Array | None, Array | None]:
    """The orders that turn new points and channels into the known ones; None keeps the order.

    Other numbers of points or channels are an error, and other labels give a warning. Messages
    call the known curves ``source``. None stands for a merge, in which nothing can be reordered.
    """
    grid, own = known.grid, new.grid
    other_grid = grid is not None and own is not None and own is not grid and not grid.matches(own)
    if other_grid or new.n_channels != known.n_channels:
        raise ValueError(_other_shape(new, known, source, other_grid=other_grid))
    channels = _by_label(new.labels.channels, known.labels.channels, "channels", source)
    if grid is None or own is None:
        return None, channels
    given, fitted = new.labels.points, known.labels.points
    # An FDataGrid is sorted already. It can contradict only the numbers that headed a table.
    is_sorted = own.stated and own is not grid
    if is_sorted and (grid.stated or own.is_default or as_numbers(fitted) is None):
        return None, channels
    # Without labels to go by, columns come as they did in the FDataGrid that was fitted.
    unlabelled = grid.order if own is grid and source else None
    if unlabelled is not None and new.labels.points_only_count:
        return unlabelled, channels
    return _by_label(given, fitted, "points", source, unlabelled), channels


def conform(curves: Curves, known: Layout, source: str = "those given to fit") -> Curves:
    """The curves with their points and channels in the known order, and with the known labels."""
    points, channels = match(Layout.of(curves), known, source)
    values, labels, grid, fdata = curves.values, curves.labels, curves.grid, curves.fdata
    if channels is not None:
        values, labels = values[:, :, channels], replace(labels, channels=known.labels.channels)
        fdata = with_channels(fdata, channels)
    if points is not None:  # an FDataGrid could hold the points only in ascending order
        values, labels, fdata = values[:, points], labels.reordered(points), None
        grid = known.grid or grid
    labels = labels.filled_from(known.labels)
    return Curves(values, grid, curves.names, fdata, curves.flat, labels=labels)


def order_to_match(given: Array | None, fitted: Array | None) -> Array | None:
    """The order that turns the given labels into the fitted ones, or None if they differ."""
    if given is None or fitted is None or len(given) != len(fitted):
        return None
    if given.dtype == fitted.dtype and np.array_equal(given, fitted):
        return np.arange(len(given))
    new, known = as_numbers(given), as_numbers(fitted)
    if new is None or known is None or other_unit(given, fitted):
        new, known = (np.array([str(label) for label in side]) for side in (given, fitted))
        alike = np.array_equal(np.sort(new), np.sort(known))
    elif are_dates(given) and are_dates(fitted):
        alike = True  # other dates, such as next year's, are matched from first to last
    else:  # a thousandth of a step allows for labels that were rounded in a file
        step = np.diff(np.sort(known)).min(initial=np.abs(known).max())
        alike = np.abs(np.sort(new) - np.sort(known)).max() <= 1e-3 * step
    ranks = np.argsort(np.argsort(known, kind="stable"))
    return np.argsort(new, kind="stable")[ranks] if alike else None


def _by_label(
    given: Array | None,
    fitted: Array | None,
    what: str,
    source: str | None,
    otherwise: Array | None = None,
) -> Array | None:
    if given is None or fitted is None:
        return otherwise
    order = order_to_match(given, fitted)
    if order is None and (only_count(given) or only_count(fitted)):
        return otherwise
    if order is not None and not (np.diff(order) < 0).any():
        return None
    if source is None:
        raise ValueError(
            f"The {what} of one model are labelled {span(fitted)}, and those of the other "
            f"{span(given)}. Fit both on the same columns, in the same order."
        )
    if order is None:
        k = np.argmax(given.astype(str) != fitted.astype(str))
        warn(
            f"The {what} of X are labelled {span(given)}, but {source} {span(fitted)}. They were "
            f"matched by position, so {shown(given[k])} was taken for {shown(fitted[k])}. "
            f"{_CURES[what]}"
        )
    return otherwise if order is None else order


def _other_shape(new: Layout, known: Layout, source: str | None, *, other_grid: bool) -> str:
    if source is None:
        return "Only depths that share the same grid and channels can merge."
    if other_grid and new.grid and known.grid:
        swapped = (new.n_channels, known.n_channels) == (len(known.grid.cells), len(new.grid.cells))
        cure = "Channels go last: use X.transpose(0, 2, 1)." if swapped else ONE_GRID
        return f"The curves lie on {new.grid}, but {source} on {known.grid}. {cure}"
    these, those = (
        "" if names is None else f" {names.tolist()!s:.200}"
        for names in (new.labels.channels, known.labels.channels)
    )
    return (
        f"The curves have {new.n_channels} channel(s){these}, but {source} {known.n_channels}"
        f"{those}. Pass the same channels, on the last axis."
    )

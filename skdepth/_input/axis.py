"""Headers that are numbers, read as the axis along which curves were measured."""

from dataclasses import replace
from datetime import datetime, time, timedelta

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._core.typing import Array
from .curves import Curves
from .grid import Grid
from .labels import Labels, are_dates, as_numbers, other_unit, shown, span, suffix_of

# A step is a gap if it is this many times those around it, so that two points or more are missing.
# Labels that were rounded to whole numbers have steps of 1 and 2, and no gap.
_GAP = 2.5
# A gap of more steps than this is hardly part of a plan of sampling.
_WIDE = 5
# An axis is uneven if its longest step is this many times its shortest.
_UNEVEN = 1.5
_DAY = 86_400
# This many curves show how far apart they run.
_ROWS_SEEN = 20


def axis_of(labels: Labels) -> Array | None:
    """The points' places, if their labels are distinct numbers or durations.

    Dates are no axis, since those of new curves are other dates. Nor are the 0, 1, 2 that pandas
    gives to unlabelled columns, unless they have a name.
    """
    if labels.points is None or (labels.points_only_count and labels.axis is None):
        return None
    places = as_numbers(labels.points)
    if places is None or are_dates(labels.points) or len(np.unique(places)) < len(places):
        return None
    return None if _passes_midnight(places) else places


def _passes_midnight(places: Array) -> bool:
    """Whether these rise but for one step back, after which they stay below the first."""
    return len(places) > 3 and (np.diff(places) <= 0).sum() == 1 and places[-1] < places[0]


def are_alike(one: Array, other: Array | None) -> bool:
    """Whether two axes may be in one unit."""
    if other is None:
        return True
    return are_durations(one) == are_durations(other) and not other_unit(one, other)


def is_monotone(values: Array) -> bool:
    return bool((values[1:] > values[:-1]).all() or (values[1:] < values[:-1]).all())


def on_axis(curves: Curves, places: Array) -> Curves:
    """A table's curves on the grid of these places, as if they had come in an ``FDataGrid``."""
    grid = Grid.from_points([places])
    values = curves.values if grid.order is None else curves.values[:, grid.order]
    return replace(curves, values=values, grid=grid, labels=curves.labels.reordered(grid.order))


def are_durations(labels: Array | None) -> bool:
    if labels is None:
        return False
    return labels.dtype.kind == "m" or isinstance(labels[0], time | timedelta)


def labels_at(places: Array, like: Array) -> Array:
    """Labels for these places, of the kind that ``as_numbers`` read from ``like``."""
    if isinstance(like[0], datetime):
        return np.array([datetime.fromtimestamp(place, like[0].tzinfo) for place in places])
    if are_dates(like) or are_durations(like):
        kind = "M" if are_dates(like) else "m"
        # Dates lie so far from zero that a float holds no more than their microseconds.
        unit, per_second = ("us", 1e6) if are_dates(like) else ("ns", 1e9)
        return np.rint(places * per_second).astype(np.int64).view(f"{kind}8[{unit}]")
    texts = [f"{place:.15g}" for place in places]  # without the error of the last digit
    if isinstance(like[0], str):
        return np.array([text + suffix_of(like[:1]) for text in texts], object)
    numbers = np.array(texts, float)
    return numbers.astype(np.int64) if (numbers % 1 == 0).all() else numbers


def gaps_in(places: Array) -> Array:
    """Which steps of an axis cross a stretch that was left out.

    Gaps are a few long steps inside an axis that is regular otherwise. An axis whose steps vary
    all along, or that ends in a long one, is uneven and has none.
    """
    steps = np.abs(np.diff(places))
    if len(steps) < 5 or steps.max() <= _GAP * steps.min() or not is_monotone(places):
        return np.zeros(len(steps), bool)
    ratios = steps / np.median(sliding_window_view(np.pad(steps, 2, "reflect"), 5), axis=1)
    gaps = ratios > _GAP
    regular = ratios.min() >= 1 / _GAP and 5 * gaps.sum() <= len(steps)
    return gaps & (regular and not (gaps[0] or gaps[-1]))


def spread_over(places: Array, n_points: int) -> Array:
    """Evenly spaced points over an ascending axis, of which none falls in a gap."""
    gaps = gaps_in(places)
    if not gaps.any():
        return np.linspace(places[0], places[-1], n_points)
    measured = np.r_[0, np.where(gaps, 0, np.diff(places)).cumsum()]
    return np.interp(np.linspace(0, measured[-1], n_points), measured, places)


def are_working_days(labels: Array, steps: Array) -> bool:
    """Whether the labels are dates that skip no more than weekends and holidays."""
    return are_dates(labels) and np.median(steps) == _DAY and steps.max() <= 5 * _DAY


def doubt_about_axis(values: Array, labels: Labels, *, interpolating: bool) -> str | None:
    """A message if the labels are out of order, or show a spacing that will be ignored."""
    points, places = labels.points, as_numbers(labels.points)
    if points is None or places is None or len(places) < 3:
        return None
    steps = np.diff(places)
    descending = np.median(steps) < 0
    steps = -steps if descending else steps
    # A file's header arrives as text, and so does a first curve that was taken for one.
    bare_text = isinstance(points[0], str) and not suffix_of(points)
    lost = " If the file has no header, read it with header=None." if bare_text else ""
    forward = steps[steps > 0]
    even = len(forward) > 0 and forward.max() <= _UNEVEN * forward.min()
    # One step back may be a clock that passes midnight, or a second detector that overlaps.
    may_step_back = even or _passes_midnight(places)
    if (steps <= 0).sum() > may_step_back or (steps == 0).any():
        return (
            f"The points of X are labelled {', '.join(map(shown, points[:4]))} and so on, which "
            f"are not in order. Sort the columns by their numbers.{lost}"
        )
    if bare_text and _is_like_a_curve(places, values):
        return f"The headers of X, {span(points)}, look like one of its curves.{lost}"
    if even or are_working_days(points, forward):
        return None
    is_axis = is_monotone(places) and not are_dates(points)
    if interpolating and is_axis:
        return None
    if (gaps := gaps_in(places)).any():
        return (
            f"The points of X leave a gap from {span(points[gaps.argmax() :][:2])}, as where a "
            "band was removed. The gap carries no weight, but methods that follow the points in "
            f"order take its two sides for neighbours.{lost} If no column was lost by mistake, "
            "call warnings.filterwarnings('ignore', 'The points of X leave a gap')."
        )
    size = round(np.ptp(places) / np.quantile(forward, 0.1, method="lower")) + 1
    refine = f"put GridInterpolator(n_points={size}) first, or " if is_axis else ""
    return (
        f"The points of X are labelled {span(points)} in uneven steps, but count as evenly "
        f"spaced.{lost} To weigh them by their labels, {refine}in place of a DataFrame pass "
        f"{_as_fdatagrid(points, values.ndim, '[::-1]' if descending else '')}."
    )


def _is_like_a_curve(places: Array, values: Array) -> bool:
    """Whether headers that are not evenly spaced run as close to the curves as those do."""
    steps, rows = np.abs(np.diff(places)), values[:_ROWS_SEEN]
    if values.ndim > 2 or len(rows) < 3 or np.ptp(steps) <= 0.02 * steps.mean():
        return False
    usual = np.median(rows, axis=0)
    spread = np.abs(rows - usual).mean()
    return np.abs(places - usual).mean() <= 4 * spread < np.ptp(places) / 2


def doubt_about_weights(grid: Grid) -> str | None:
    """A message if the two sides of a gap in a stated grid take much of the weight."""
    if grid.even or len(grid.axes) > 1:
        return None
    places = grid.axes[0]
    lengths = np.diff(places) * gaps_in(places)
    if lengths.sum() <= np.ptp(places) / 4 or lengths.max() <= _WIDE * np.median(np.diff(places)):
        return None
    k = lengths.argmax()
    return (
        f"The grid of X leaves a gap from {span(places[k : k + 2])}. A point weighs as much as the "
        f"stretch around it, so those two have {grid.weights[k : k + 2].sum():.0%} of the weight. "
        "If a band was removed, pass X.data_matrix, whose points weigh alike."
    )


def _as_fdatagrid(points: Array, ndim: int, turn: str) -> str:
    """The code that makes an ``FDataGrid`` of a DataFrame. scikit-fda needs it to ascend."""
    index = "X.columns" if ndim == 2 else "X.columns.unique(1)"
    values = "X.to_numpy()" if ndim == 2 else "np.dstack([X[c] for c in X.columns.unique(0)])"
    place = "label"
    if isinstance(points[0], time):
        place = "pd.Timedelta(str(label)).total_seconds()"
    elif are_dates(points) or are_durations(points):
        place = f"(label - min({index})).total_seconds()"
    elif isinstance(points[0], str):
        place += f".removesuffix({suffix!r})" if (suffix := suffix_of(points)) else ""
        place += ".replace(',', '.')" if any("," in str(label) for label in points) else ""
        place = f"float({place})"
    columns = turn.replace("[", "[:, ")
    grid = f"{index}{turn}" if place == "label" else f"[{place} for label in {index}{turn}]"
    return f"skfda.FDataGrid({values}{columns}, {grid})"

"""Read the curves that a display draws, with their names and axis labels."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .._core.estimator import is_overridden
from .._core.params import Constraint
from .._core.typing import Array, CurvesLike
from .._input.axis import are_durations, axis_of, is_monotone, labels_at
from .._input.containers import in_memory, to_pandas
from .._input.curves import Curves
from .._input.estimator import CurveEstimator
from .._input.fda import find_fdata
from .._input.foreign import as_input, takes_gaps
from .._input.labels import Labels, as_numbers, unit_of
from .._input.reading import read_curves, sample_names
from .._input.tables import is_frame
from ..outliers._groupwise import GroupwiseDetector
from ..preprocessing import GridInterpolator


@dataclass(frozen=True)
class Sample:
    """The curves to draw, with their names and axis labels."""

    values: Array
    points: Array
    names: list[str]
    x_label: str
    channel_names: list[str]
    point_names: list[str] | None = None
    descends: bool = False


def instance_of(*classes: type) -> Constraint:
    """The rule that an estimator is of one of these classes."""
    return Constraint(
        lambda v: isinstance(v, classes), " or ".join(cls.__name__ for cls in classes)
    )


def read_sample(
    estimator: Any, X: CurvesLike, kind: Constraint, display: str
) -> tuple[Any, Curves, Sample]:
    """The estimator, or a pipeline's last step, and the curves as it sees them."""
    given = in_memory(X)
    X = as_last_step_sees(estimator, given)
    earlier = [step for _, step in getattr(estimator, "steps", [])[:-1]]
    estimator = estimator[-1] if hasattr(estimator, "steps") else estimator
    if not kind.allows(estimator):
        hint = " Plot one group's curves by its detectors_[group]." * isinstance(
            estimator, GroupwiseDetector
        )
        raise TypeError(
            f"{display} needs a fitted {kind.text}, not {type(estimator).__name__}.{hint}"
        )
    curves = read_for(estimator, X)
    labelled = curves if X is given else _labelled_as(to_pandas(given), curves, earlier)
    return estimator, curves, describe(labelled)


def as_last_step_sees(estimator: Any, X: CurvesLike) -> CurvesLike:
    """``X`` after all steps of a pipeline but the last."""
    has_earlier_steps = hasattr(estimator, "steps") and len(estimator) > 1
    return estimator[:-1].transform(X) if has_earlier_steps else in_memory(X)


def read_for(estimator: Any, X: CurvesLike) -> Curves:
    """``X`` as the estimator reads it, or as any would if it is not one of ours."""
    if isinstance(estimator, CurveEstimator) and not is_overridden(estimator, "fit"):
        return estimator.read_curves(X)
    inner = getattr(estimator, "detector_", None)
    if isinstance(estimator, GroupwiseDetector):
        inner = next(iter(getattr(estimator, "detectors_", {}).values()), None)
    if isinstance(inner, CurveEstimator):
        return read_for(inner, X)
    if inner is not None and hasattr(inner, "steps") and takes_gaps(inner):
        return read_for(inner[-1], as_last_step_sees(inner, X))
    return read_curves(X, gaps=takes_gaps(estimator))


def _labelled_as(given: CurvesLike, curves: Curves, steps: list[Any]) -> Curves:
    """Give back to curves the labels that the earlier steps of a pipeline dropped."""
    labels, own = curves.labels, Labels.of(given.columns) if is_frame(given) else Labels()
    grids = [step.grid_ for step in steps if isinstance(step, GridInterpolator)]
    if labels.points_only_count:
        if grids and not np.array_equal(grids[-1], range(len(grids[-1]))):
            moved = any(getattr(step, "rescale", False) for step in steps) or axis_of(own) is None
            like = grids[-1] if moved or own.points is None else own.points
            own = Labels(labels_at(grids[-1], like), axis=None if moved else own.axis)
        if own.points is not None and len(own.points) == curves.n_points:
            labels = replace(own, channels=labels.channels)
    return replace(curves, names=sample_names(given, find_fdata(given)), labels=labels)


def describe(curves: Curves) -> Sample:
    """The curves' values, with their names, axis labels and horizontal positions."""
    labels, p = curves.labels, curves.n_channels
    points, point_names = horizontal_axis(curves.locations)
    as_given = points[np.argsort(curves.positions)]
    channels = [f"channel {c}" if p > 1 else "" for c in range(p)]
    return Sample(
        curves.values.copy(),
        points,
        as_text(range(len(curves)) if curves.names is None else curves.names),
        _axis_title(curves),
        channels if labels.channels is None else as_text(labels.channels),
        point_names,
        descends=point_names is None and bool((np.diff(as_given) < 0).all()) and len(points) > 1,
    )


def _axis_title(curves: Curves) -> str:
    labels = curves.labels
    if labels.points is None or labels.points_only_count or curves.fdata is not None:
        return labels.axis or "grid point"
    unit = "" if as_numbers(labels.points) is None else unit_of(labels.points)
    if labels.axis and unit and unit not in labels.axis.replace("(", " ").strip(")").split():
        return f"{labels.axis} ({unit})"
    return labels.axis or unit


def horizontal_axis(locations: Array) -> tuple[Array, list[str] | None]:
    """Where to draw each point, and its name unless the place itself is the name."""
    places = as_numbers(locations)
    is_number = locations.dtype.kind in "iuf" or isinstance(locations[0], str | float | int)
    if places is not None and is_monotone(places):
        if is_number:
            return places, None
        if are_durations(locations) and len(places) > 1:  # these count in their usual steps
            return (places - places[0]) / np.median(np.diff(places)), as_text(locations)
    return np.arange(len(locations)), as_text(locations)


def as_text(labels: Any) -> list[str]:
    """Labels as text. Dates lose a time of midnight, and times lose seconds of 0."""
    kind = getattr(getattr(labels, "dtype", None), "kind", "O")
    if kind in "mM":
        labels = pd.Index(labels)
    texts = [str(label) for label in labels]
    # Each pattern is dropped only if every label has it, so that they stay alike and distinct.
    for pattern in (r"(?<=:\d\d)[+-]\d\d:\d\d$", "^0 days ", r"(?<=\d\d:\d\d):00$", " 00:00$"):
        if not isinstance(labels[0], str) and all(re.search(pattern, text) for text in texts):
            texts = [re.sub(pattern, "", text) for text in texts]
    return texts


def scores_of(detector: Any, curves: Curves) -> Array:
    """The detector's ``score_samples``, which a user may have written for plain input."""
    plain = is_overridden(detector, "score_samples")
    return detector.score_samples(as_input(detector, curves) if plain else curves)

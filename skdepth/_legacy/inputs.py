"""What earlier releases kept of their input: labels, grids and clocks."""

from .._input.labels import Labels
from .._saved import State, migration
from ..preprocessing._schedule import Schedule


@migration(1, "CurveEstimator")
def _label_the_points(estimator: State) -> None:
    if "format_version_" in estimator:
        estimator["_labels"] = Labels(estimator.get("feature_names_in_"))


@migration(2, "GridInterpolator")
def _go_by_position_and_by_a_schedule(interpolator: State) -> None:
    if "grid_" in interpolator:
        kept = interpolator["n_points"] is None and not interpolator["rescale"]
        points = interpolator["_labels"].points if kept else None
        interpolator |= {"_by_headers": False, "_points": points}
        if clock := interpolator.setdefault("_clock", None):  # format 1 had none
            cycle, phase = clock
            interpolator["_clock"] = Schedule(cycle, phase, float(interpolator["grid_"][-1]))

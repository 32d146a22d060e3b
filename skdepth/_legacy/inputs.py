"""What earlier releases kept of their input: labels, grids and clocks."""

from .._input.labels import Labels
from .._saved import State, migration


@migration(1, "CurveEstimator")
def _label_the_points(estimator: State) -> None:
    if "format_version_" in estimator:
        estimator["_labels"] = Labels(estimator.get("feature_names_in_"))


@migration(1, "GridInterpolator")
def _have_no_clock(interpolator: State) -> None:
    interpolator["_clock"] = None

"""The classifiers of earlier releases."""

import numpy as np

from .._saved import State, migration
from ..classification._curve.examples import Examples
from ..classification._curve.experts import DistanceExpert, IntervalExpert


@migration(1, "StackedClassifier")
def _mark_the_default_final(classifier: State) -> None:
    classifier["_final_is_default"] = (
        "classifier_" in classifier and classifier["classifier"] is None
    )


@migration(1, "View")
def _keep_only_the_stencils(view: State) -> None:
    if "derivative" in view:
        (view["stencils"],) = vars(view.pop("derivative"))["_stencils"]


@migration(2, "CurveClassifier")
def _gather_the_examples(classifier: State) -> None:
    """It kept no left-out votes, and its evidence tried every rival curve on every stretch."""
    if "_example_codes" in classifier:
        values, codes = classifier["_examples"], classifier.pop("_example_codes")
        classifier["_examples"] = Examples(values, codes, np.arange(len(codes)), np.empty(0), 1)
        classifier["channel_weights_"] = np.full(values.shape[2], 1 / values.shape[2])


@migration(2, "Panel")
def _use_every_channel(panel: State) -> None:
    panel["channels"] = np.arange(len(panel["units"].unit))


@migration(2, "IntervalExpert")
def _arrange_the_ranks(expert: State) -> None:
    expert["landmarks"] = IntervalExpert.arrange(expert["landmarks"])


@migration(2, "DistanceExpert")
def _arrange_the_curves(expert: State) -> None:
    expert["landmarks"] = DistanceExpert.arrange(expert["landmarks"])

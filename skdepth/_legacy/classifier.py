"""The classifiers of earlier releases."""

from .._saved import State, migration


@migration(1, "StackedClassifier")
def _mark_the_default_final(classifier: State) -> None:
    classifier["_final_is_default"] = (
        "classifier_" in classifier and classifier["classifier"] is None
    )


@migration(1, "View")
def _keep_only_the_stencils(view: State) -> None:
    if "derivative" in view:
        (view["stencils"],) = vars(view.pop("derivative"))["_stencils"]

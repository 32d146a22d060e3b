"""The depths and detectors of earlier releases, and how they knew their training curves."""

from .._saved import RENAMED, State, migration

RENAMED[1, "Members"] = "HashedMembers"


@migration(1, "ConformalOutlierDetector", "MaximumDepthClassifier")
def _know_no_training_curves(estimator: State) -> None:
    estimator["_members"] = None


@migration(1, "OutliergramOutlierDetector")
def _know_no_left_out_indices(detector: State) -> None:
    detector["_member_indices"] = None


@migration(1, "CurveTransformer")
def _forget_the_share_of_work(depth: State) -> None:
    depth.pop("_share_of_work", None)


@migration(1, "NeighborDepth")
def _keep_rows_and_rough_tiles(depth: State) -> None:
    if "_tiles" in depth:
        tiles = depth.pop("_tiles")
        rows = tiles.transpose(0, 2, 1).reshape(-1, tiles.shape[1])[: depth["n_samples_fit_"]]
        depth.update(_rows=rows.copy(), _rough_tiles=tiles.clip(-1e15, 1e15).astype("float32"))

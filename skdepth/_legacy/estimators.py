"""The depths and detectors of earlier releases."""

from .._saved import State, migration


@migration(1, "CurveTransformer")
def _forget_the_share_of_work(depth: State) -> None:
    depth.pop("_share_of_work", None)


@migration(1, "NeighborDepth")
def _keep_rows_and_rough_tiles(depth: State) -> None:
    if "_tiles" in depth:
        tiles = depth.pop("_tiles")
        rows = tiles.transpose(0, 2, 1).reshape(-1, tiles.shape[1])[: depth["n_samples_fit_"]]
        depth.update(_rows=rows.copy(), _rough_tiles=tiles.clip(-1e15, 1e15).astype("float32"))

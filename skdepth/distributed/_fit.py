"""Fit an estimator on a Dask array that no worker can hold."""

import copy
import math
from functools import reduce
from typing import Any

import dask
import numpy as np
import pandas as pd
from sklearn.base import clone, is_classifier
from sklearn.utils.validation import has_fit_parameter

from .._core.estimator import is_customised, require_curves
from .._core.params import NONE, check_params, estimator_with, generator, whole
from .._core.typing import Array, Seed
from .._core.wrapped import is_frozen, refuse_frozen
from .._input.classes import encode_classes, rows_by_class
from .._input.containers import library_of
from ..depth._class_depths import ClassDepths
from ._apply import apply_to_blocks
from ._blocks import (
    block_edges,
    count_shuffles,
    gather,
    in_whole_rows,
    is_table,
    row_blocks,
    warn_if_shuffled,
)

_CONSTRAINTS = {"estimator": estimator_with("fit", "an estimator"), "max_samples": whole(1) | NONE}
# Quantiles and spreads of this many curves err by about a hundredth of a spread.
_MOST_CURVES = 20_000
# Of long curves the sample holds about this many readings, 128 MB, but at least 200 curves.
_MOST_READINGS, _FEWEST_CURVES = 16_000_000, 200
# A rare class gets at least this share of what it would get if all classes were equally large.
_RARE_SHARE = 0.25
_LABEL = "skdepth label"


def fit(
    estimator: Any, X: Any, y: Any = None, *, max_samples: int | None = None, random_state: Seed = 0
) -> Any:
    """Fit a copy of an estimator on a Dask array or DataFrame.

    The result is **exact** for the estimators that have ``partial_fit``: the Mahalanobis
    :class:`~skdepth.DirectionalOutlyingness`, :class:`~skdepth.IntegratedDepth` and
    :class:`~skdepth.VOMClassifier`. Each block is fitted where it lies, and the fits are merged.

    Any other estimator or pipeline is fitted on a **sample**, which is drawn across all blocks,
    and for a classifier from each class. One of our detectors then scores all of ``X``, and sets
    its threshold from those scores.

    Parameters
    ----------
    estimator : estimator
        It is left unchanged.
    X : Dask array or DataFrame of shape (n_curves, n_points) or (n_curves, n_points, n_channels)
        The curves, in any chunks.
    y : array-like or Dask array of shape (n_curves,), default=None
        The labels, which must fit in memory.
    max_samples : int, default=None
        The size of the sample. None is 20,000 curves, or fewer if they would take over 128 MB.
    random_state : int, RandomState or None, default=0
        Seeds the sample, which does not depend on the chunks.

    Returns
    -------
    estimator
        The fitted copy, an ordinary one that is ready for :func:`apply`.

    See Also
    --------
    apply : Scores or predicts a Dask array with the result.

    Examples
    --------
    >>> import dask.array as da
    >>> from skdepth import DirectionalOutlyingness
    >>> from skdepth.distributed import fit
    >>> X = da.from_array([[-1, -1], [0, 0], [1, 1]], chunks=1)
    >>> fit(DirectionalOutlyingness(), X).transform([[2, 2]])
    array([[4., 0.]])
    """
    check_params(
        "fit", _CONSTRAINTS, estimator=estimator, max_samples=max_samples, random_state=random_state
    )
    refuse_frozen(estimator, "it is fitted already")
    X = in_whole_rows(X)
    blocks = row_blocks(X)
    if y is not None:
        blocks, y = _sorted_by_label(X, y, blocks) or (blocks, _in_memory(y, X, blocks))
    edges = block_edges(X, blocks)
    if y is not None and len(y) != edges[-1]:
        raise ValueError(f"X has {edges[-1]} curves but y has {len(y)}. Give one label for each.")
    can_merge = hasattr(estimator, "merge") and hasattr(estimator, "partial_fit")
    exact = can_merge and not is_customised(estimator)
    name, codes = type(estimator).__name__, np.zeros(edges[-1], int)
    if is_classifier(estimator) or isinstance(estimator, ClassDepths):
        codes = encode_classes(y, edges[-1], 2 if exact else 1, name)[1]
    if exact:
        require_curves(edges[-1], 2, name)
        return _fit_exactly(estimator, blocks, edges, y)
    size = np.clip(_MOST_READINGS // math.prod(X.shape[1:]), _FEWEST_CURVES, _MOST_CURVES)
    rows = _draw(codes, max_samples or int(size), generator(random_state))
    fitted = _fit_on_sample(estimator, gather(blocks, edges, rows), y, rows, codes)
    last = fitted.steps[-1][1] if hasattr(fitted, "steps") else fitted
    if hasattr(last, "fit_threshold") and not is_frozen(last):
        last.fit_threshold(apply_to_blocks(fitted, "score_samples", X, blocks).compute())
    return fitted


def _sorted_by_label(X: Any, y: Any, blocks: list[Any]) -> tuple[list[Any], Array] | None:
    """Blocks and labels that match each time, if they are columns of one shuffled table."""
    is_column = library_of(y).startswith("dask") and hasattr(y, "index")
    if not (is_table(X) and is_column and (n_shuffles := count_shuffles(blocks))):
        return None
    joined = row_blocks(X.assign(**{_LABEL: y[y.columns[0]] if y.ndim == 2 else y}))
    if count_shuffles(joined) != n_shuffles:
        return None
    blocks = [block.sort_values([_LABEL, X.columns[0]]) for block in joined]
    labels = dask.compute(*(block[_LABEL] for block in blocks))
    return [block.drop(columns=_LABEL) for block in blocks], np.asarray(pd.concat(labels))


def _in_memory(y: Any, X: Any, blocks: list[Any]) -> Array:
    """The labels, which are matched with the curves by position."""
    warn_if_shuffled(blocks, "y")
    y = dask.compute(y)[0]
    if is_table(X) and hasattr(y, "iloc"):
        rows = X.index.compute()
        if not rows.equals(y.index) and rows.isin(y.index).all() and y.index.isin(rows).all():
            raise ValueError(
                "X and y have the same rows in different orders, as when Dask's from_pandas "
                "has sorted X. Pass y.loc[X.index.compute()] to match them by their index, or "
                "y.to_numpy() to match them by position."
            )
    return np.asarray(y)


def _fit_exactly(estimator: Any, blocks: list[Any], edges: Array, y: Array | None) -> Any:
    template = dask.delayed(clone(estimator), traverse=False)
    fits = [
        dask.delayed(_fit_block)(template, block, None if y is None else y[start:stop], start)
        for block, start, stop in zip(blocks, edges, edges[1:], strict=False)
        if stop > start
    ]
    while len(fits) > 1:
        fits = [dask.delayed(_merge)(fits[k : k + 8]) for k in range(0, len(fits), 8)]
    return fits[0].compute()


def _fit_block(template: Any, block: Any, y: Array | None, start: int) -> Any:
    try:
        return clone(template).partial_fit(block, y)
    except ValueError as error:
        raise ValueError(f"In the block that starts at curve {start}: {error}") from None


def _merge(fits: list[Any]) -> Any:
    # Dask may run a task again after losing a worker, so its inputs must stay as they are.
    return reduce(lambda total, other: total.merge(other), fits[1:], copy.deepcopy(fits[0]))


def _draw(codes: Array, size: int, rng: np.random.Generator) -> Array:
    """Ascending rows, about ``size`` in all, from each class in proportion to its own size."""
    classes, chosen = rows_by_class(codes), []
    for own in classes:
        wanted = max(size * len(own) / len(codes), _RARE_SHARE * size / len(classes))
        chosen.append(rng.choice(own, min(len(own), math.ceil(wanted)), replace=False))
    return np.sort(np.concatenate(chosen))


def _fit_on_sample(estimator: Any, sample: Any, y: Array | None, rows: Array, codes: Array) -> Any:
    options, counts = {}, np.bincount(codes[rows])
    if len(counts) > 1 and len(rows) < len(codes) and has_fit_parameter(estimator, "sample_weight"):
        # Rare classes were drawn more often than they occur, which these weights undo.
        stands_for = (np.bincount(codes) / counts)[codes[rows]]
        options["sample_weight"] = stands_for * len(rows) / len(codes)
    try:
        return clone(estimator).fit(sample, None if y is None else y[rows], **options)
    except ValueError as error:
        raise ValueError(f"In a sample of {len(rows)} of the curves: {error}") from None

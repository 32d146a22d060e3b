"""Derivatives as further channels."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from .._core.estimator import is_customised
from .._core.params import FLAG, Constraint, is_whole, whole
from .._core.typing import Array, CurvesLike
from .._input.curves import Curves
from .._kernels.stencils import apply_stencils
from .._stats.spread import channel_spreads, rounding_error
from .._stats.stencils import stencils
from ._base import CurvePreprocessor, index_for


def _are_orders(value: Any) -> bool:
    if not isinstance(value, list | tuple | range) and getattr(value, "ndim", 0) != 1:
        return False
    valid = all(is_whole(order) and order >= 0 for order in value)
    return valid and 0 < len(value) == len(set(value))


class AddDerivatives(CurvePreprocessor):
    """Stacks curves and their derivatives as channels.

    A derivative is that of a least-squares polynomial through the nearest points: the
    Savitzky-Golay filter, extended to uneven grids. The polynomial is a parabola, or of
    the derivative's order if that is higher.

    The result has shape (curves, points, len(orders) * channels), all channels of the
    first order coming first. It is an ``FDataGrid`` for scikit-fda data.

    Parameters
    ----------
    orders : sequence of int, default=(0, 1)
        The derivatives to keep. 0 is the curve itself, which is never smoothed.
    smooth : bool, default=True
        False takes finite differences, which amplify noise.
    window : int, default=11
        The number of points that smoothing uses, at most the whole grid.
    use_grid : bool, default=True
        Differentiate with respect to the grid; that of a plain array spans [0, 1].
        False treats the points as one unit apart.
    scale : bool, default=True
        Multiply each channel so that it varies between curves as much as the input's
        first varying channel does. Otherwise the units decide which channel counts.

    Attributes
    ----------
    scale_ : ndarray of shape (n_output_channels,)
        The multipliers.
    {input_attributes}

    See Also
    --------
    GridInterpolator : Brings curves to one grid first.
    scipy.signal.savgol_filter : The same filter on an even grid.

    References
    ----------
    {savitzky_1964}

    Examples
    --------
    >>> from skdepth import AddDerivatives
    >>> step = AddDerivatives(use_grid=False, scale=False)
    >>> step.fit_transform([[0, 1, 4, 9]]).round(6)[0, 1:]
    array([[1., 2.],
           [4., 4.],
           [9., 6.]])
    """

    _needs_ordered_points = True
    _constraints = {
        "orders": Constraint(_are_orders, "a sequence of distinct integers of at least 0"),
        "smooth": FLAG,
        "window": whole(3),
        "use_grid": FLAG,
        "scale": FLAG,
    }

    def __init__(
        self,
        orders: Sequence[int] = (0, 1),
        *,
        smooth: bool = True,
        window: int = 11,
        use_grid: bool = True,
        scale: bool = True,
    ) -> None:
        self.orders = orders
        self.smooth = smooth
        self.window = window
        self.use_grid = use_grid
        self.scale = scale

    def fit(self, X: CurvesLike, y: object = None) -> Self:
        """Learn the grid and the scale of each channel.

        {returns_fitted}
        """
        self._fit(X)
        return self

    def fit_transform(self, X: CurvesLike, y: object = None) -> Any:
        """Fit, and stack the curves and their derivatives as channels.

        Returns
        -------
        ndarray or FDataGrid of shape (n_curves, n_points, n_orders * n_channels)
            The same as ``fit(X).transform(X)``.
        """
        if is_customised(self):
            return self.fit(X).transform(X)
        return self._result(*self._fit(X), X)

    def _fit(self, X: CurvesLike) -> tuple[Curves, list[Array]]:
        with self._fitting_on(X) as curves:
            if curves.n_points <= max(self.orders):
                raise ValueError(
                    f"A derivative of order {max(self.orders)} needs {max(self.orders) + 1} grid "
                    f"points, but X has {curves.n_points} feature(s). Lower 'orders'."
                )
            points = curves.grid.axes[0] if self.use_grid else np.arange(float(curves.n_points))
            window = self.window if self.smooth else 3
            self._stencils = [stencils(points, k, window) if k else None for k in self.orders]
            self.scale_ = np.ones(len(self.orders) * curves.n_channels)
            layers = self._layers(curves)
            if self.scale and len(curves) > 1:
                self.scale_ = self._like_scales(curves, layers)
        return curves, layers

    def transform(self, X: CurvesLike) -> Any:
        """Stack the curves and their derivatives as channels.

        Returns
        -------
        ndarray or FDataGrid of shape (n_curves, n_points, n_orders * n_channels)
            All channels of the first of the ``orders``, then those of the second, and so on.
        """
        curves = self.read_curves(X)
        return self._result(curves, self._layers(curves), X)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Name the output.

        Returns
        -------
        ndarray of shape (1,)
            The one name "curves", because curves with channels are not a table of numbers.
        """
        self._check_fitted()
        return self._names_out(["curves"], input_features)

    def _layers(self, curves: Curves) -> list[Array]:
        """The unscaled derivatives of each order."""
        values = curves.values
        return [values if s is None else apply_stencils(values, *s) for s in self._stencils]

    def _result(self, curves: Curves, layers: list[Array], X: CurvesLike) -> Any:
        values = np.empty((len(curves), curves.n_points, len(self.scale_)))
        for k, scale in enumerate(self.scale_):
            layer, channel = divmod(k, curves.n_channels)
            np.multiply(layers[layer][:, :, channel], scale, out=values[:, :, k])
        self._finite(values)
        result = values if curves.fdata is None else curves.like_input(values, curves.names)
        return self._as_asked(result, index_for(X, curves.names, result))

    def _gains(self) -> list[float]:
        """How much each order can amplify an error in the readings."""
        return [1 if s is None else np.abs(s[1]).sum(axis=1).max() for s in self._stencils]

    def _like_scales(self, curves: Curves, layers: list[Array]) -> Array:
        channels = curves.values.transpose(2, 0, 1)
        noise = rounding_error(np.array([max(c.max(), -c.min()) for c in channels]))
        inputs = channel_spreads(curves)
        outputs = np.concatenate(
            [
                inputs if layer is curves.values else channel_spreads(curves.with_values(layer))
                for layer in layers
            ]
        )
        target = next(iter(inputs[inputs > noise]), 1.0)
        # A channel that varies by rounding alone must not be blown up.
        return target / np.where(outputs > np.outer(self._gains(), noise).ravel(), outputs, target)

"""The warning about doubtful input."""

import inspect
import warnings

_LIBRARIES = ("skdepth", "sklearn", "joblib", "contextlib")


class InputWarning(UserWarning):
    """The input was accepted, but looks like a mistake.

    The message names the likely cause and a cure. If the input is what you meant, silence it with
    ``warnings.filterwarnings("ignore", category=skdepth.InputWarning)``.

    See Also
    --------
    curves_from_series, curves_from_table : Reshape the logs and long tables that often cause it.
    """

    __module__ = "skdepth"


def warn(message: str | None) -> None:
    """Issue an ``InputWarning``, if there is a message, that points to the caller's own line."""
    if message is None:
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)

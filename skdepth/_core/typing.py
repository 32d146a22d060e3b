"""Type aliases shared by the whole package."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# Whatever ``read_curves`` takes. Naming the types would mean importing scikit-fda.
CurvesLike: TypeAlias = Any

Seed: TypeAlias = int | np.random.RandomState | None

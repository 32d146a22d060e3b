"""Fit, score and rank Dask arrays. This only splits the work; the kernels are the same.

It needs the ``dask`` extra, and runs on whichever Dask scheduler is current.
"""

from importlib.util import find_spec

if find_spec("dask") is None:
    raise ImportError(
        "skdepth.distributed needs Dask. In skdepth's folder, run: pip install '.[dask]'"
    )

from ._apply import apply
from ._fit import fit
from ._sample_depth import sample_depth

__all__ = ["apply", "fit", "sample_depth"]

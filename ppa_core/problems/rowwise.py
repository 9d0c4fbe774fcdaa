"""Reductions with one result for each run: an array for the rows of a batch, a float for a single vector.

On a short vector NumPy's call costs several times the arithmetic, so there BLAS is called directly.
"""

import numpy as np
from scipy.linalg.blas import dasum, ddot, idamax

from ..basics import Array, PerRun

_SHORT = 10_000  # entries; on more, SciPy's BLAS wakes threads of its own, which compete with NumPy's


def dot(u: Array, v: Array) -> PerRun:
    """uᵀv, for arrays of one shape."""
    return ddot(u, v) if u.ndim == 1 and 0 < len(u) <= _SHORT else np.vecdot(u, v)


def abs_sum(v: Array) -> PerRun:
    """‖v‖₁."""
    return dasum(v) if v.ndim == 1 and 0 < len(v) <= _SHORT else np.abs(v).sum(axis=-1)


def abs_max(v: Array) -> PerRun:
    """‖v‖∞. It may pass over a NaN."""
    return abs(v.item(idamax(v))) if v.ndim == 1 and 0 < len(v) <= _SHORT else np.abs(v).max(axis=-1, initial=0)

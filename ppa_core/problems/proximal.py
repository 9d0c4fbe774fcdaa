"""Proximal operators."""

import numpy as np

from ..basics import Array, PerRun


def soft_threshold(v: Array, threshold: PerRun) -> Array:
    """argmin threshold·‖x‖₁ + ½‖x − v‖²."""
    shrunk: Array = v - np.minimum(np.maximum(v, -threshold), threshold)
    return shrunk

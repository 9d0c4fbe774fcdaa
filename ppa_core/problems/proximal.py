"""The ℓ₁ norm's proximal operator."""

import numpy as np

from ..basics import Array, PerRun
from .block import Block


def soft_threshold(v: Array, threshold: PerRun) -> Array:
    """argmin threshold·‖x‖₁ + ½‖x − v‖²."""
    return v - np.minimum(np.maximum(v, -threshold), threshold)


class _L1:
    """A class and not a closure, so that a problem can be pickled."""

    def __init__(self, nu: float) -> None:
        self.nu = nu

    def value(self, x: Array) -> float:
        return self.nu * float(np.abs(x).sum())

    def minimize(self, v: Array, weight: float) -> Array:
        return soft_threshold(v, self.nu / weight)


def l1_block(nu: float) -> Block:
    """ν‖x‖₁, with the identity as its matrix."""
    l1 = _L1(nu)
    return Block(1, l1.value, l1.minimize)

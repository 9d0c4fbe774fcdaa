"""What the modifiers need to know of each method: how to change its penalty, and in which norm its steps shrink."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..basics import Array
from ..methods import ADMM, PPPA, Method
from ..parameters import LARGEST

_PPPA_PENALTIES = 1e-22, 1e22  # well within what its parameters can express


def with_penalty_times(method: Method, factor: float) -> Method | None:
    """The same damping, coupling and relaxation; None if rounding or a limit would cost the method its guarantee.

    P-PPA keeps τ, ε, σs and ρs, and with them the region's conditions.
    """
    penalty = method.penalty * factor
    changes: dict[str, Any] = {"penalty": penalty}
    low, high, largest = 0.0, math.inf, math.inf
    if isinstance(method, PPPA):
        changes = {"sigma": method.sigma * factor, "rho": method.rho * factor, "s": method.s / factor}
        (low, high), largest = _PPPA_PENALTIES, LARGEST
    if not low < penalty < high or max(map(abs, changes.values())) > largest:
        return None
    changed = replace(method, **changes)
    return None if changed.undefined() or (changed.violation() and not method.violation()) else changed


def step_metric(method: Method) -> Array:
    """The matrix L for which ‖L·(AΔx, BΔy, Δλ)‖ is a step's length. λ is the multiplier that the method carries.

    For P-PPA and R-PPA this is the G-norm, in which a plain step is never longer than the one before it. So it is for
    ADMM with α = 1. Outside the region G is indefinite, and its negative part is left out.
    """
    root = math.sqrt(method.penalty)
    if isinstance(method, ADMM):
        return np.array([[0, root, 0], [0, 0, 1 / root / math.sqrt(abs(method.step) or 1)]])
    if not isinstance(method, PPPA):
        return np.array([[0, -root, 1 / root]])
    # G as a sum of squares: with λ̄ for λ, its part in the multiplier is ‖τλ̄ + βAx + βκBy‖²/β.
    kappa, (_, a, b, _) = method.effective().kappa, method.knobs()
    sizes, axes = np.linalg.eigh([[a, -kappa], [-kappa, b]])
    damping = root * np.sqrt(np.maximum(sizes, 0))[:, None] * axes.T
    return np.vstack([[root, root * kappa, method.tau / root], np.pad(damping, ((0, 0), (0, 1)))])

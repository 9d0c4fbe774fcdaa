"""How far a pair of solved subproblems is from optimal, with every entry judged at its own scale.

Each solution is optimal for a multiplier of its own. The pair solves the problem when it is feasible and the two
multipliers agree, whichever method produced it. Whole-vector norms would let one huge entry hide all the others.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..basics import TINY, Array

_ROUNDING = 1e-14  # of the numbers that an entry is computed from
_VANISHED = 1e-4  # of its peak: the scale of a row in which everything tends to zero
_STALL = 20  # judgements without progress, after which a jittering residual may be put down to rounding


@dataclass(frozen=True, eq=False)
class Subproblem:
    """A solved subproblem: its target v, its weight, and its matrix times the solution."""

    target: Array
    weight: float
    image: Array

    def multiplier(self) -> Array:
        return self.weight * (self.target - self.image)


Pair = tuple[Subproblem, Subproblem]


class EntryJudge:
    """One run's judge. It remembers the step before, to tell an entry that tends to zero from one that is small.

    Two sides of an equation agree when they differ by little against their own size. Sides that tend to zero never
    do. Ax and By then pass when they are small against their own peak, and still falling. A multiplier passes when the
    movement that it will yet cause, by the curvature just seen, is small against its entry of Ax or By.
    """

    def __init__(self, c: Array) -> None:
        self._c = c
        self._now: Pair | None = None
        self._before: Pair | None = None
        self._size, self._peak, self._ceiling = np.zeros_like(c), np.zeros_like(c), np.ones_like(c)
        self._decay = np.zeros((4, *c.shape))
        self._best, self._stalled, self._least_weight = math.inf, 0, math.inf

    def note(self, pair: Pair) -> None:
        """Called after each step."""
        size = np.maximum(np.abs(pair[0].image), np.abs(pair[1].image))
        if self._before is None:  # later an extrapolation may throw a row far from its own scale
            self._ceiling = np.maximum(self._ceiling, 10 * size)
        self._peak = np.clip(np.minimum(size, self._size), self._peak, self._ceiling)
        self._before, self._now, self._size = self._now, pair, size
        self._least_weight = min(self._least_weight, max(pair[0].weight, pair[1].weight))

    def error(self) -> float:
        """For the tolerance: the worst entry may be ten times further off than that, as it may in a norm of 100."""
        assert self._now is not None
        sides, earlier = _sides(self._now), _sides(self._before or self._now)
        gaps = self._gaps(sides)
        scales = np.array([np.maximum(self._size, np.abs(self._c)), np.abs(sides[2:]).max(axis=0)])
        errors = np.minimum(np.abs(gaps) / (scales + TINY), self._if_vanishing(self._now, sides, earlier, scales))
        worst = float(errors.max())
        self._best, self._stalled = (worst, 0) if worst < self._best / 2 else (self._best, self._stalled + 1)
        if self._stalled >= _STALL:
            # Where a block mixes its entries, a small one cannot be more exact than the rounding of a typical one.
            typical = [np.full_like(scale, np.quantile(scale, 0.5, method="lower")) for scale in scales]
            jittering = np.abs(gaps - self._gaps(earlier)) >= 0.01 * np.abs(gaps)
            worst = float(np.where(jittering & (np.abs(gaps) <= 10 * _ROUNDING * np.array(typical)), 0, errors).max())
        return worst * max(0.1, min(worst, 1))

    def _if_vanishing(self, pair: Pair, sides: Array, earlier: Array, scales: Array) -> Array:
        """Each entry's error in the constraint and in the multipliers, if both of its sides tend to zero."""
        sizes, unit = np.abs(sides), np.maximum(np.minimum(scales[0], 1), _VANISHED * np.minimum(self._peak, 1))
        # A penalty that has grown makes every step short, which is no sign of having arrived.
        duals = (self._least_weight * np.maximum(np.abs(part.image), unit) for part in pair)
        reach = np.array([10 * self._peak, 10 * self._peak, *duals])
        change = np.abs(sides - earlier)
        rounding = np.array([_ROUNDING / 10 * part.weight * np.abs(part.image) for part in pair])
        falling = np.where(sizes[:2] <= 1e-3 * self._peak, 1000 * change[:2] / (sizes[:2] + TINY), 0)
        stiffness = 10 * (change[2:] - rounding) / (self._least_weight * change[:2] + TINY)
        # An oscillating entry nearly stands still at its turning points, so the evidence is remembered for a while.
        self._decay = np.where(change > 0, np.clip([*falling, *stiffness], 0.7 * self._decay, 1), 0)
        errors = np.maximum(sizes - _ROUNDING * reach, 0) / (reach * self._decay + TINY)
        return np.array([np.where(self._c == 0, errors[:2].max(axis=0), np.inf), errors[2:].max(axis=0)])

    def _gaps(self, sides: Array) -> Array:
        return np.array([sides[0] + sides[1] - self._c, sides[2] - sides[3]])


def _sides(pair: Pair) -> Array:
    """Ax, By and the two multipliers."""
    return np.array([pair[0].image, pair[1].image, pair[0].multiplier(), pair[1].multiplier()])

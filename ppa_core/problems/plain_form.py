"""The form in which any two-block problem runs."""

import math
from collections.abc import Sequence

import numpy as np

from ..basics import TINY, Array, larger, real_array
from ..form import Form, Iterate, Start
from .block import Block, total
from .residuals import EntryJudge, Subproblem

_VANISHED = 1e-4  # of their peak; Ax and By that tend to zero are measured against this much
_OVERWHELMING = 1e15
_PROBE = 1e-6  # a weight at which a subproblem all but minimises its block alone


class PlainForm(Form):
    """Vectors as they are, and subproblems by the blocks' own functions."""

    c: Array

    def __init__(self, f: Block, g: Block, c: Array) -> None:
        self.blocks, self.c, self.c_norm = {"f": f, "g": g}, c, self.norm(c)
        self.solved: dict[str, Subproblem] = {}
        self._peak, self._entries = TINY, EntryJudge(c)

    def first(self, start: Start | None, runs: int | None = None) -> Iterate:
        shapes: Sequence[tuple[int, ...]] = [block.variable_shape(self.c.shape) for block in self.blocks.values()]
        return self.at(*(start or (np.zeros(shapes[0]), np.zeros(shapes[1]), np.zeros_like(self.c))))

    def at(self, x: Array, y: Array, lam: Array) -> Iterate:
        Ax, By = self.blocks["f"].apply(x), self.blocks["g"].apply(y)
        return Iterate(x, y, lam, Ax, By, self.residual(Ax, By))

    def minimize_x(self, v: Array, weight: float) -> tuple[Array, Array]:
        self.x_solved, Ax = self._minimize("f", v, weight)
        self._note("f", Subproblem(v, weight, Ax))
        return self.x_solved, Ax

    def minimize_y(self, v: Array, weight: float) -> tuple[Array, Array]:
        self.y_solved, By = self._minimize("g", v, weight)
        self._note("g", Subproblem(v, weight, By))
        self._entries.note((self.solved["f"], self.solved["g"]))
        return self.y_solved, By

    def _note(self, name: str, solved: Subproblem) -> None:
        self.solved[name], self._peak = solved, max(self._peak, self.norm(solved.image))

    def _minimize(self, name: str, v: Array, weight: float) -> tuple[Array, Array]:
        if not math.isfinite(self.norm(v)):
            raise FloatingPointError  # the run has diverged; a factorisation would raise something less clear
        block = self.blocks[name]
        # Copies both ways, as a user's function may work in place or reuse its output.
        point, shape = (
            real_array(f"{name}.minimize's result", block.minimize(v.copy(), weight)).copy(),
            block.variable_shape(self.c.shape),
        )
        if point.shape != shape:
            raise ValueError(f"{name}.minimize returned shape {point.shape}, but its matrix and c need {shape}")
        return point, block.apply(point)

    def within_sets(self, w: Iterate) -> tuple[Array, Array]:
        return self._within("f", w.x, w.Ax, self.x_solved), self._within("g", w.y, w.By, self.y_solved)

    def _within(self, name: str, point: Array, image: Array, solved: Array) -> Array:
        """Only its subproblem knows a block's set. At an overwhelming weight it projects on it."""
        if point is solved:
            return point
        try:
            projected, _ = self._minimize(name, image, _OVERWHELMING * self.solved[name].weight)
        except (np.linalg.LinAlgError, FloatingPointError):
            return solved
        return projected if self.norm(projected - point) <= 1e-10 * self.norm(point) else solved

    def residual(self, Ax: Array, By: Array) -> Array:
        return Ax + By - self.c

    def norm(self, v: Array) -> float:
        return math.sqrt(np.vdot(v, v))

    def finite(self, w: Iterate) -> bool:
        return math.isfinite(self.norm(w.y))

    def objective(self, w: Iterate) -> float:
        return total(self.blocks["f"].evaluate(w.x), self.blocks["g"].evaluate(w.y))

    def optimality(self, tol: float) -> float:
        """The primal and dual residuals, as whole vectors and then entry by entry."""
        whole = self._by_norms(tol)
        return float(larger(whole, self._entries.error())) if whole <= tol else whole

    def _by_norms(self, tol: float) -> float:
        f, g = self.solved["f"], self.solved["g"]
        size = max(self.norm(f.image), self.norm(g.image), self.c_norm, _VANISHED * self._peak)
        primal = self.norm(self.residual(f.image, g.image)) / size
        if not primal <= tol:
            return primal
        f_multiplier, g_multiplier = f.multiplier(), g.multiplier()
        pull = max(self.norm(f_multiplier), self.norm(g_multiplier), TINY)
        dual = self.norm(f_multiplier - g_multiplier) / pull
        # Multipliers that tend to zero never agree to a ratio. Small ones may also just mean short steps,
        # so it is tested directly whether each block is at its own minimum.
        if dual > primal and pull <= min(tol, 1e-3) * max(f.weight, g.weight) * size:
            dual = min(dual, max(map(self._way_to_minimum, self.solved)) / size)
        return max(primal, dual)

    def _way_to_minimum(self, name: str) -> float:
        solved = self.solved[name]
        return self.norm(self._minimize(name, solved.image, _PROBE * min(solved.weight, 1))[1] - solved.image)

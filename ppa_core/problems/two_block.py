"""The general two-block problem, and the plain form in which any such problem runs."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from ..basics import TINY, Array, Progress, finite_array, frozen, silent
from .form import Form, Iterate, Start

_RANK_CELLS = 4_000_000  # the largest matrix whose rank is computed


@dataclass(frozen=True, eq=False)
class Block:
    """One term of the objective, with its matrix in the constraint.

    `A` is a number (that multiple of the identity), an array, a sparse matrix or a LinearOperator.
    `minimize(v, weight)` returns the argmin over the block's set of value(x) + weight/2 ‖Ax − v‖².
    """

    A: Any
    value: Callable[[Array], float]
    minimize: Callable[[Array, float], Array]

    def __post_init__(self) -> None:
        for name in ("value", "minimize"):
            if not callable(getattr(self, name)):
                raise ValueError(f"a Block's {name} must be a function, got {getattr(self, name)!r:.40}")
        matrix = self.A
        if scipy.sparse.issparse(matrix):
            matrix = scipy.sparse.csr_array(matrix, copy=True)
            matrix.data = finite_array("A.data", matrix.data)
        elif not isinstance(matrix, LinearOperator):
            matrix = frozen(finite_array("A", matrix).copy())
        if matrix.ndim not in (0, 2):
            raise ValueError(f"a Block's matrix must be a number or have two dimensions, got shape {matrix.shape}")
        object.__setattr__(self, "A", matrix if matrix.ndim else float(matrix))

    def apply(self, x: Array) -> Array:
        return self.A * x if isinstance(self.A, float) else np.asarray(self.A @ x)

    def variable_shape(self, constraint: tuple[int, ...]) -> tuple[int, ...]:
        return constraint if isinstance(self.A, float) else (self.A.shape[1], *constraint[1:])

    @cached_property
    def full_column_rank(self) -> bool | None:
        """None when the matrix is too large to tell."""
        if isinstance(self.A, float):
            return self.A != 0
        rows, columns = self.A.shape
        if columns > rows:
            return False
        if rows * columns > _RANK_CELLS:
            return None
        dense = self.A if isinstance(self.A, np.ndarray) else self.apply(np.eye(columns))
        return bool(np.linalg.matrix_rank(dense) == columns)


class TwoBlockProblem:
    """Minimise f(x) + g(y) subject to Ax + By = c. With a matrix c, the variables are matrices."""

    measure = "KKT residual"  # what stop="optimality" compares with the tolerance
    batches = False  # whether its form takes many runs at once
    zero_is_optimal = False  # known in advance; IRE then says nothing
    penalty_scale = 1.0  # the order of size of a sensible ADMM penalty

    def __init__(self, f: Block, g: Block, c: Any) -> None:
        if not (isinstance(f, Block) and isinstance(g, Block)):
            raise ValueError(f"f and g must be Blocks, got {type(f).__name__} and {type(g).__name__}")
        heights = {name: M.shape[0] for name, M in (("A", f.A), ("B", g.A)) if not isinstance(M, float)}
        c = finite_array("c", c)
        c = np.full(next(iter(heights.values()), 1), c) if c.ndim == 0 else c.copy()
        if c.size == 0 or (heights and c.ndim > 2):
            raise ValueError(f"c must be a vector or a matrix with entries, got shape {c.shape}")
        for name, height in heights.items():
            if height != len(c):
                raise ValueError(f"{name} has {height} rows but c has {len(c)}")
        self.f, self.g, self.c = f, g, frozen(c)
        self.x_shape, self.y_shape = f.variable_shape(c.shape), g.variable_shape(c.shape)

    def objective(self, x: Array, y: Array) -> float:
        return float(self.f.value(x) + self.g.value(y))

    def prepare(self, progress: Progress = silent) -> None:
        """Do now, with progress, the set-up that the first run would otherwise do."""

    def form(self, warm: bool = False) -> Form:
        """A fresh form for one run or batch; `warm` if it starts elsewhere than at zero."""
        return PlainForm(self)

    def checked_start(self, start: Any) -> Start:
        if not isinstance(start, tuple | list) or len(start) != 3:
            raise ValueError("start must be the three arrays (x, y, multiplier)")
        shapes = {"x": self.x_shape, "y": self.y_shape, "multiplier": self.c.shape}
        x, y, multiplier = arrays = [finite_array(f"start {n}", part) for n, part in zip(shapes, start, strict=True)]
        for (name, shape), array in zip(shapes.items(), arrays, strict=True):
            if array.shape != shape:
                raise ValueError(f"start {name} must have shape {shape}, got {array.shape}")
        return x, y, multiplier


class PlainForm(Form):
    """Vectors as they are, and subproblems by the blocks' own functions."""

    def __init__(self, problem: TwoBlockProblem) -> None:
        self.problem, self.c, self.c_norm = problem, problem.c, self.norm(problem.c)
        self.solved: dict[str, Subproblem] = {}
        self._peaks = {"primal": TINY, "dual": TINY}

    def first(self, start: Start | None, runs: int | None = None) -> Iterate:
        problem = self.problem
        return self.at(*(start or (np.zeros(problem.x_shape), np.zeros(problem.y_shape), np.zeros_like(problem.c))))

    def at(self, x: Array, y: Array, lam: Array) -> Iterate:
        Ax, By = self.problem.f.apply(x), self.problem.g.apply(y)
        return Iterate(x, y, lam, Ax, By, self.residual(Ax, By))

    def minimize_x(self, v: Array, weight: float) -> tuple[Array, Array]:
        self.x_solved, Ax = self._minimize("f", self.problem.f, self.problem.x_shape, v, weight)
        return self.x_solved, Ax

    def minimize_y(self, v: Array, weight: float) -> tuple[Array, Array]:
        self.y_solved, By = self._minimize("g", self.problem.g, self.problem.y_shape, v, weight)
        return self.y_solved, By

    def _minimize(
        self, name: str, block: Block, shape: tuple[int, ...], v: Array, weight: float
    ) -> tuple[Array, Array]:
        if not math.isfinite(self.norm(v)):
            raise FloatingPointError  # the run has diverged; a factorisation would raise something less clear
        # Copies both ways, as a user's function may work in place or reuse its output.
        point = np.array(block.minimize(v.copy(), weight), dtype=float)
        if point.shape != shape:
            raise ValueError(f"{name}.minimize returned shape {point.shape}, but its matrix and c need {shape}")
        image = block.apply(point)
        self.solved[name] = Subproblem(v, weight, image)
        return point, image

    def residual(self, Ax: Array, By: Array) -> Array:
        return Ax + By - self.c

    def norm(self, v: Array) -> float:
        return math.sqrt(np.vdot(v, v))

    def objective(self, w: Iterate) -> float:
        return float(self.problem.f.value(w.x) + self.problem.g.value(w.y))

    def optimality(self, tol: float) -> float:
        """The larger of the scaled primal and dual residuals.

        Each subproblem's solution is optimal for a multiplier of its own. The pair solves the problem when
        it is feasible and the two multipliers agree, whichever method produced it.
        """
        f, g = self.solved["f"], self.solved["g"]
        f_multiplier, g_multiplier = f.multiplier(), g.multiplier()
        return max(
            self._scaled("primal", self.residual(f.image, g.image), f.image, g.image, self.c_norm),
            self._scaled("dual", f_multiplier - g_multiplier, f_multiplier, g_multiplier, 0.0),
        )

    def _scaled(self, kind: str, residual: Array, left: Array, right: Array, floor: float) -> float:
        terms = max(self.norm(left), self.norm(right), floor)
        self._peaks[kind] = max(self._peaks[kind], terms)
        # Where the terms themselves tend to zero their ratio never does, so they are judged against their peak.
        return min(self.norm(residual) / max(terms, TINY), terms / self._peaks[kind])


@dataclass(frozen=True, eq=False)
class Subproblem:
    """A solved subproblem: its target v, its weight, and its matrix times the solution."""

    target: Array
    weight: float
    image: Array

    def multiplier(self) -> Array:
        return self.weight * (self.target - self.image)

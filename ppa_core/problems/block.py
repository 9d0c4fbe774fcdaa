"""One term of the objective."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from ..basics import Array, finite_array, frozen, real_array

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
    index: Any = field(default=None, init=False, repr=False)  # the labels of A's rows, if it was a pandas frame

    def __post_init__(self) -> None:
        for name in ("value", "minimize"):
            if not callable(getattr(self, name)):
                raise ValueError(f"a Block's {name} must be a function, got {getattr(self, name)!r:.40}")
        matrix = self.A
        object.__setattr__(self, "index", getattr(matrix, "index", None))
        if scipy.sparse.issparse(matrix):
            matrix = scipy.sparse.csr_array(matrix, copy=True)
            matrix.data = finite_array("A.data", matrix.data)
        elif not isinstance(matrix, LinearOperator):
            matrix = frozen(finite_array("A", matrix).copy())
        if matrix.ndim not in (0, 2):
            raise ValueError(f"a Block's matrix must be a number or have two dimensions, got shape {matrix.shape}")
        object.__setattr__(self, "A", matrix if matrix.ndim else float(matrix))

    def apply(self, x: Array) -> Array:
        return self.A * x if isinstance(self.A, float) else real_array("A's product", self.A @ x)

    def evaluate(self, x: Array) -> float:
        """A relaxed iterate can leave the term's domain, where NaN stands for the convex function's +∞."""
        value: Any = self.value(x)
        try:
            number = float(value if isinstance(value, float) else real_array("it", value).item())
        except (TypeError, ValueError):
            raise ValueError(f"a Block's value must return one real number, got {value!r:.40}") from None
        return math.inf if math.isnan(number) else number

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


def total(f_value: float, g_value: float) -> float:
    """f + g, where a point outside either term's domain has the value +∞ even if the other term is −∞."""
    return math.inf if math.inf in (f_value, g_value) else f_value + g_value

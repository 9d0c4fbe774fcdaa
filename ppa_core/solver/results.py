"""What a run returns."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from ..basics import Array
from ..methods import Method


class Status(StrEnum):
    CONVERGED = "converged"
    MAX_ITER = "max_iter"
    DIVERGED = "diverged"
    CANCELLED = "cancelled"

    @property
    def phrase(self) -> str:
        """The status as the verb of a sentence about a method."""
        return {"max_iter": "hit the limit", "cancelled": "was cancelled"}.get(self.value, self.value)


class Outcome(NamedTuple):
    """How a run ended. `error` is the stopping rule's measure at the end."""

    status: Status
    iterations: int
    error: float


@dataclass(frozen=True, eq=False)
class History:
    """Entry k − 1 of each array belongs to iteration k."""

    ire: Array  # ‖Ax + By − c‖ / max(‖Ax‖, ‖By‖, ‖c‖)
    drn: Array  # ‖yᵏ − yᵏ⁻¹‖
    objective: Array  # f(xᵏ) + g(yᵏ)
    seconds: Array  # spent in the method's steps so far; set-up, stopping tests and recording are left out
    penalty: Array  # β, which only an adaptive run changes


@dataclass(frozen=True, eq=False)
class Result:
    """The end of a run. `(x, y, multiplier)` can start another, of any method.

    A converged run gives its last subproblem solutions, which lie in X and Y and have exact zeros. Any other gives its
    last finite iterate. The two differ only under relaxation, and an unfinished run's x or y that this has taken out of
    its set is replaced by the subproblem's solution.
    """

    method: Method
    status: Status
    iterations: int
    x: Array
    y: Array
    multiplier: Array  # of the Lagrangian f + g − ⟨multiplier, Ax + By − c⟩; the paper's τλ
    objective: float
    optimality: float  # the measure of stop="optimality" at the end, whichever rule stopped the run
    history: History
    settled: int  # on a lasso, the iteration from which x kept its support and signs
    adapt: bool
    accelerate: bool
    final_method: Method  # `method`, with the penalty at which the run ended

    @property
    def seconds(self) -> float:
        return float(self.history.seconds[-1]) if self.iterations else 0.0

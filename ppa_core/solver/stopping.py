"""The three stopping rules."""

from dataclasses import dataclass

import numpy as np

from ..basics import TINY, PerRun, real, whole
from ..problems import TwoBlockProblem
from .optimum import optimum
from .stepping import Run

RULES = ("optimality", "paper", "ire")
PAPER_OBJECTIVE_TOL = 1e-8


@dataclass(frozen=True)
class Stopping:
    """The stopping arguments of `solve`, checked."""

    tol: float = 1e-8
    stop: str = "optimality"
    max_iter: int = 2000

    def __post_init__(self) -> None:
        object.__setattr__(self, "tol", real("tol", self.tol, 0))
        object.__setattr__(self, "max_iter", whole("max_iter", self.max_iter, 1))
        if self.stop not in RULES:
            raise ValueError(f"stop must be one of {', '.join(RULES)}, got {self.stop!r:.40}")

    @property
    def text(self) -> str:
        rule = {"optimality": "optimality", "paper": "the paper's rule", "ire": "IRE alone"}[self.stop]
        return f"Tol {self.tol:g} by {rule}"


class Judge:
    """A stopping rule applied to one problem: a run has converged when its error is at most `tol`."""

    def __init__(self, problem: TwoBlockProblem, stopping: Stopping) -> None:
        if not isinstance(problem, TwoBlockProblem):
            raise ValueError(f"problem must be a Lasso or a TwoBlockProblem, got {type(problem).__name__}")
        self.tol = stopping.tol
        # IRE is stuck at 1, or is 0/0, when the solution is zero.
        self.rule = "optimality" if problem.zero_is_optimal else stopping.stop
        self._best = optimum(problem).value if self.rule == "paper" else 0.0

    def error(self, run: Run, exact: bool = False, known: tuple[float, float] | None = None) -> PerRun:
        """Above `tol` this may be a lower bound, unless `exact`. `known` is (IRE, objective), if already computed."""
        if self.rule == "optimality":
            return run.form.optimality(np.inf if exact else self.tol)
        ire = known[0] if known else run.ire()
        if self.rule == "ire":
            return ire
        excess = ((known[1] if known else run.form.objective(run.w)) - self._best) / max(abs(self._best), TINY)
        return np.maximum(ire, excess / PAPER_OBJECTIVE_TOL * self.tol)

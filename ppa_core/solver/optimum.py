"""φ*, with an honest statement of how well it is known."""

import math
from dataclasses import dataclass
from time import monotonic
from weakref import WeakKeyDictionary

import numpy as np

from ..basics import Array, Progress, frozen, silent
from ..methods import ADMM
from ..problems import Lasso, TwoBlockProblem
from ..problems.form import Start
from ..problems.lasso.active_set import active_set_solution
from .stepping import Run

CERTIFIED_GAP = 1e-10
_AIM = 1e-12
_ROUND, _MOST_ITERATIONS, _MOST_SECONDS = 100, 30_000, 10.0

_known: WeakKeyDictionary[TwoBlockProblem, "Optimum"] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best solution found. `accuracy` is the problem's measure of optimality there."""

    value: float
    x: Array
    y: Array
    multiplier: Array
    accuracy: float
    certified: bool  # only a duality gap certifies; small residuals do not bound the objective


def optimum(problem: TwoBlockProblem, progress: Progress = silent) -> Optimum:
    """Solve the problem as well as a bounded effort allows. The answer is remembered while the problem lives."""
    if problem not in _known:
        with np.errstate(all="ignore"):
            found = (
                _lasso_optimum(problem, progress) if isinstance(problem, Lasso) else _reference(problem, None, progress)
            )
        _known[problem] = found
    return _known[problem]


def _lasso_optimum(problem: Lasso, progress: Progress) -> Optimum:
    def judged(x: Array) -> Optimum:
        gap, multiplier = problem.duality_gap(x), (problem.b - problem.D @ x) @ problem.D
        return Optimum(problem.objective(x), frozen(x), x, frozen(multiplier), gap, gap <= CERTIFIED_GAP)

    best = judged(active_set_solution(problem, progress))
    if best.certified:
        return best
    other = judged(_reference(problem, (best.x, best.y, best.multiplier), progress).x)
    return other if other.certified or other.value < best.value else best


def _reference(problem: TwoBlockProblem, start: Start | None, progress: Progress) -> Optimum:
    """A long run of ADMM whose penalty is reset to the ratio of dual to primal movement, ever less often."""
    penalty, began = problem.penalty_scale, monotonic()
    run = Run(problem.form(warm=True), ADMM(penalty), start)  # a warm form keeps its layout, so `mark` stays valid
    mark, next_reset, used = run.w, _ROUND, 0.0
    while used < 1:
        progress(used, "Computing the reference optimum")
        run.advance()
        if not run.healthy():
            raise ValueError("the problem has no reference optimum: ADMM does not stay finite on it")
        if run.form.optimality(_AIM) <= _AIM:
            break
        if run.iterations == next_reset:
            dual, primal = run.form.norm(run.w.lam - mark.lam), run.form.norm(run.w.By - mark.By)
            if dual > 0 and primal > 0:
                penalty *= math.sqrt(min(max(dual / primal / penalty, 0.01), 100))
            run.method, mark, next_reset = ADMM(penalty), run.w, next_reset + _ROUND + next_reset // 4
        used = max(run.iterations / _MOST_ITERATIONS, (monotonic() - began) / _MOST_SECONDS)
    x, y, multiplier = map(frozen, run.form.expand(run.w.x, run.w.y, run.w.lam))
    return Optimum(problem.objective(x, y), x, y, multiplier, float(run.form.optimality(math.inf)), certified=False)

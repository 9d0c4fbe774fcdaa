"""φ*, with an honest statement of how well it is known."""

import math
from dataclasses import dataclass
from time import monotonic
from weakref import WeakKeyDictionary

import numpy as np

from ..basics import Array, Indices, Progress, frozen, silent
from ..methods import ADMM
from ..problems import Lasso, TwoBlockProblem
from ..problems.form import Start
from ..problems.lasso.active_set import active_set_solution
from .criterion import Criterion
from .loop import iterate
from .results import Status
from .run import Run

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


class _PenaltyReset:
    """The modifier that moves a single ADMM run's penalty towards its ratio of dual to primal movement.

    It does so ever less often, so that the run has long stretches at one penalty in which to converge.
    """

    def __init__(self, penalty: float) -> None:
        self._penalty, self._due = penalty, _ROUND

    def restart(self, run: Run) -> None:
        self._mark = run.w

    def adjust(self, run: Run) -> None:
        if run.iterations < self._due:
            return
        dual, primal = run.form.norm(run.w.lam - self._mark.lam), run.form.norm(run.w.By - self._mark.By)
        if dual > 0 and primal > 0:
            self._penalty *= math.sqrt(min(max(dual / primal / self._penalty, 0.01), 100))
        self._due += _ROUND + self._due // 4
        run.switch_methods([ADMM(self._penalty)])

    def keep(self, rows: Indices) -> None:
        raise NotImplementedError("the reference run is never part of a batch")


def _reference(problem: TwoBlockProblem, start: Start | None, progress: Progress) -> Optimum:
    """A long run of ADMM with an adaptive penalty, bounded in iterations and in time."""
    penalty, began = problem.penalty_scale, monotonic()

    def out_of_time(run: Run) -> bool:
        used = max(run.iterations / _MOST_ITERATIONS, (monotonic() - began) / _MOST_SECONDS)
        progress(min(used, 1), "Computing the reference optimum")
        return used >= 1

    run = Run(problem.form(warm=True), [ADMM(penalty)], start)
    (outcome,) = iterate(run, Criterion("optimality", _AIM), _MOST_ITERATIONS, [out_of_time], [_PenaltyReset(penalty)])
    if outcome.status is Status.DIVERGED:
        raise ValueError("the problem has no reference optimum: ADMM does not stay finite on it")
    x, y, multiplier = map(frozen, run.form.expand(run.w.x, run.w.y, run.w.lam))
    return Optimum(problem.objective(x, y), x, y, multiplier, float(run.form.optimality(math.inf)), certified=False)

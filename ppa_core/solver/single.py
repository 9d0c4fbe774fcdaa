"""Run one method and record its history."""

import math
from array import array
from collections.abc import Callable
from typing import Any

import numpy as np

from ..basics import frozen
from ..methods import Method
from ..problems import TwoBlockProblem
from .automatic import Aids, automatic_method
from .loop import Observer, iterate
from .results import History, Result, Status
from .run import Run, check_method
from .stopping import Stopping


def solve(
    problem: TwoBlockProblem,
    method: Method | None = None,
    tol: float = 1e-8,
    stop: str = "optimality",
    max_iter: int = 2000,
    allow_infeasible: bool = False,
    *,
    start: tuple[Any, Any, Any] | None = None,
    callback: Callable[[int], object] | None = None,
    adapt: bool | None = None,
    accelerate: bool | None = None,
) -> Result:
    """Run `method` on `problem`. Not converging is a status, not an exception.

    method: without one, the run tunes itself: RP-PPA from next to the ADMM corner, with `adapt` and `accelerate`.
    stop: "optimality" is the relative duality gap on the lasso, and scaled primal and dual residuals
        elsewhere. "ire" is IRE ≤ tol. "paper" also asks that (f + g − φ*)/φ* ≤ 1e-8.
    start: (x, y, multiplier), as in a `Result`; zero by default.
    callback: called with the iteration's number after each one. Returning True ends the run with the status
        "cancelled". Raising `Cancelled` abandons it, and the exception reaches the caller.
    adapt: let the penalty adapt during the run. Like `accelerate`, it is off by default if a method is given.
    accelerate: use safeguarded Anderson acceleration. Every evaluation of the step counts as an iteration.
    """
    stopping = Stopping(tol, stop, max_iter)
    aids = Aids(*(method is None if wish is None else wish for wish in (adapt, accelerate)))
    if method is not None:
        check_method(method, allow_infeasible)
    criterion = stopping.criterion(problem)
    method = automatic_method(problem) if method is None else method
    first = None if start is None else problem.checked_start(start)
    run, recorder = Run(problem.form(warm=first is not None), [method], first), _Recorder()
    observers: list[Observer] = [recorder.record]
    if callback is not None:
        observers.append(lambda run: callback(run.iterations))
    (outcome,) = iterate(run, criterion, stopping.max_iter, observers, aids.modifiers())
    with np.errstate(all="ignore"):
        return _result(problem, method, aids, run, outcome.status, recorder)


class _Recorder:
    """The observer that keeps a single run's history."""

    def __init__(self) -> None:
        self._records = array("d")
        self._support: object = None
        self.settled = 0

    def record(self, run: Run) -> None:
        moved = run.form.norm(run.w.y - run.previous.y)
        self._records.extend((run.ire(), moved, run.objective(), run.seconds, run.method.penalty))
        if (support := run.form.support_mark()) != self._support:
            self._support, self.settled = support, run.iterations

    def history(self) -> History:
        return History(*frozen(np.array(self._records).reshape(-1, 5).T.copy()))


def _result(
    problem: TwoBlockProblem, method: Method, aids: Aids, run: Run, status: Status, recorder: _Recorder
) -> Result:
    form, history, diverged = run.form, recorder.history(), status is Status.DIVERGED
    w = run.previous if diverged else run.w
    if status is Status.CONVERGED:
        point = form.x_solved, form.y_solved
    else:
        point = (w.x, w.y) if diverged else form.within_sets(w)
    x, y, multiplier = form.expand(*point, run.method.multiplier(w))
    return Result(
        method,
        status,
        len(history.ire),
        x,
        y,
        multiplier,
        objective=problem.objective(x, y),
        optimality=math.inf if diverged else float(form.optimality(math.inf)),
        history=history,
        settled=recorder.settled,
        adapt=aids.adapt,
        accelerate=aids.accelerate,
        final_method=run.methods[0],
    )

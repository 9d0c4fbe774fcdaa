"""Run one method and record its history."""

import math
from array import array
from collections.abc import Callable
from typing import Any

import numpy as np

from ..basics import frozen
from ..methods import Method
from ..problems import TwoBlockProblem
from .loop import Observer, iterate
from .results import History, Result, Status
from .run import Run, check_method
from .stopping import Stopping


def solve(
    problem: TwoBlockProblem,
    method: Method,
    tol: float = 1e-8,
    stop: str = "optimality",
    max_iter: int = 2000,
    allow_infeasible: bool = False,
    *,
    start: tuple[Any, Any, Any] | None = None,
    callback: Callable[[int], object] | None = None,
) -> Result:
    """Run `method` on `problem`. Not converging is a status, not an exception.

    stop: "optimality" is the relative duality gap on the lasso, and scaled primal and dual residuals
        elsewhere. "ire" is IRE ≤ tol. "paper" also asks that (f + g − φ*)/φ* ≤ 1e-8.
    start: (x, y, multiplier), as in a `Result`; zero by default.
    callback: called with the iteration's number after each one. Returning True ends the run with the status
        "cancelled". Raising `Cancelled` abandons it, and the exception reaches the caller.
    """
    stopping = Stopping(tol, stop, max_iter)
    check_method(method, allow_infeasible)
    criterion = stopping.criterion(problem)
    first = None if start is None else problem.checked_start(start)
    run, recorder = Run(problem.form(warm=first is not None), [method], first), _Recorder()
    observers: list[Observer] = [recorder.record]
    if callback is not None:
        observers.append(lambda run: callback(run.iterations))
    (outcome,) = iterate(run, criterion, stopping.max_iter, observers)
    with np.errstate(all="ignore"):
        return _result(problem, method, run, outcome.status, recorder)


class _Recorder:
    """The observer that keeps a single run's history."""

    def __init__(self) -> None:
        self._records = array("d")
        self._support: object = None
        self.settled = 0

    def record(self, run: Run) -> None:
        self._records.extend((run.ire(), run.form.norm(run.w.y - run.previous.y), run.objective(), run.seconds))
        if (support := run.form.support_mark()) != self._support:
            self._support, self.settled = support, run.iterations

    def history(self) -> History:
        return History(*frozen(np.array(self._records).reshape(-1, 4).T.copy()))


def _result(problem: TwoBlockProblem, method: Method, run: Run, status: Status, recorder: _Recorder) -> Result:
    form, history, diverged = run.form, recorder.history(), status is Status.DIVERGED
    w = run.previous if diverged else run.w
    point = (w.x, w.y) if diverged else (form.x_solved, form.y_solved)
    x, y, multiplier = form.expand(*point, run.method.multiplier(w))
    measures = problem.objective(x, y), math.inf if diverged else float(form.optimality(math.inf))
    return Result(method, status, len(history.ire), x, y, multiplier, *measures, history, recorder.settled)

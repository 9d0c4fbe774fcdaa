"""Run one method and record its history."""

import math
from array import array
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np

from ..basics import frozen
from ..methods import Method
from ..problems import TwoBlockProblem
from .results import History, Result, Status
from .stepping import Run, check_method
from .stopping import Judge, Stopping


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
    callback: called with the iteration's number after each one. Returning True cancels the run.
    """
    stopping = Stopping(tol, stop, max_iter)
    check_method(method, allow_infeasible)
    judge = Judge(problem, stopping)
    first = None if start is None else problem.checked_start(start)
    records, seconds, status = array("d"), 0.0, Status.MAX_ITER
    with np.errstate(all="ignore"):
        run = Run(problem.form(warm=first is not None), method, first)
        while run.iterations < stopping.max_iter:
            began = perf_counter()
            run.advance()
            seconds += perf_counter() - began
            healthy = run.healthy()
            ire, drn = run.ire(), run.form.norm(run.w.y - run.previous.y)
            if not (healthy and math.isfinite(ire + drn)) or math.isnan(objective := run.form.objective(run.w)):
                status = Status.DIVERGED
                break
            records.extend((ire, drn, objective, seconds))
            cancelled = callback is not None and callback(run.iterations)
            if judge.error(run, known=(ire, objective)) <= stopping.tol:
                status = Status.CONVERGED
                break
            if cancelled:
                status = Status.CANCELLED
                break
        history = History(*frozen(np.array(records).reshape(-1, 4).T.copy()))
        return _result(problem, method, run, status, history)


def _result(problem: TwoBlockProblem, method: Method, run: Run, status: Status, history: History) -> Result:
    form, w = run.form, run.previous if status is Status.DIVERGED else run.w
    point = (form.x_solved, form.y_solved) if status is Status.CONVERGED else (w.x, w.y)
    x, y, multiplier = form.expand(*point, method.multiplier(w))
    optimality = math.inf if status is Status.DIVERGED else float(form.optimality(math.inf))
    return Result(method, status, len(history.ire), x, y, multiplier, problem.objective(x, y), optimality, history)

"""Other libraries' time over ours: above 1, we are faster."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import celer
import numpy as np
import pylops
import pyproximal
from sklearn import linear_model

from ppa_core import ADMM, PPPA, Lasso, solve

from .measure import best_times, report
from .solver import prepared

GAP = 1e-8


def fitter(model: Any, problem: Lasso) -> Callable[[], object]:
    """A fit with the loosest tolerance that reaches GAP by our own measure."""
    D, b = np.array(problem.D, order="F"), problem.b.copy()
    for tol in 10.0 ** -np.arange(4, 15, 0.5):
        fit = partial(model(alpha=problem.nu / len(b), fit_intercept=False, tol=tol, max_iter=100_000).fit, D, b)
        if problem.duality_gap(fit().coef_) <= GAP:
            return fit
    raise RuntimeError(f"{model} does not reach a gap of {GAP}")


def coordinate_descent(problem: Lasso) -> None:
    size = "{}×{}".format(*problem.D.shape)
    rivals = {
        "scikit-learn": fitter(partial(linear_model.Lasso, copy_X=False), problem),
        "celer": fitter(celer.Lasso, problem),
    }
    warm, cold, *theirs = best_times(
        lambda: solve(problem, PPPA(), GAP),
        lambda: solve(Lasso.adopting(problem.D, problem.b, problem.nu), PPPA(), GAP),
        *rivals.values(),
        repeats=2,
    )
    for name, seconds in zip(rivals, theirs, strict=True):
        report(f"{name} to a gap of 1e-8, {size}, prepared", seconds / warm, f"{seconds:.3f} s against {warm:.3f} s")
        report(f"{name} to a gap of 1e-8, {size}, with set-up", seconds / cold, f"{seconds:.3f} s against {cold:.3f} s")


def pyproximal_admm(problem: Lasso) -> None:
    method = ADMM(1, 1)
    result, zero = solve(problem, method, GAP), np.zeros(problem.x_shape)
    squares = pyproximal.L2(pylops.MatrixMult(problem.D), problem.b, densesolver="factorize")

    def admm() -> Any:
        return pyproximal.optimization.primal.ADMM(pyproximal.L1(problem.nu), squares, zero, 1.0, result.iterations)

    difference = np.abs(admm()[0] - result.x).max()  # this also computes and keeps its factor
    ours, theirs = best_times(lambda: solve(problem, method, GAP), admm, repeats=2)
    detail = f"{theirs:.2f} s against {ours:.3f} s; x differs by {difference:.0e}"
    report("PyProximal's ADMM, {} iterations, {}×{}".format(result.iterations, *problem.D.shape), theirs / ours, detail)


def main() -> None:
    with warnings.catch_warnings(action="ignore"):
        pyproximal_admm(medium := prepared(1000, 4000))
        coordinate_descent(medium)
        coordinate_descent(prepared(1800, 20000))

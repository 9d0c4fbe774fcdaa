"""Seconds to a duality gap of 1e-8, by our own measure, beside other libraries."""

import multiprocessing
import warnings
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from time import process_time
from typing import Any

import celer
import numpy as np
import osqp
import pylops
import pyproximal
import scs
from scipy import sparse
from sklearn import linear_model

from ppa_core import ADMM, PPPA, Lasso, solve
from ppa_core.basics import Array
from ppa_core.methods import Method

from .measure import best_times, report, report_ratios
from .solver import THREE_SEEDS, prepared

GAP = 1e-8
TOLERANCES = 10.0 ** -np.arange(3, 15)
Fit = Callable[[Lasso, float], Array]  # the coefficients, at a tolerance in the library's own sense


def ours(method: Method | None, set_up: bool, problem: Lasso, _: float) -> Array:
    if set_up:
        problem = Lasso.adopting(problem.D, problem.b, problem.nu)
    return solve(problem, method, GAP, max_iter=10**6).x


def coordinate_descent(model: Any, problem: Lasso, tol: float) -> Array:
    estimator = model(alpha=problem.nu / len(problem.b), fit_intercept=False, tol=tol, max_iter=10**6)
    return estimator.fit(problem.D, problem.b).coef_


def dual_program(problem: Lasso) -> tuple[Any, Array, Any]:
    """P, q and Dᵀ for: minimise ½‖θ‖² − bᵀθ subject to |Dᵀθ| ≤ ν. The constraints' multipliers are the coefficients."""
    return sparse.identity(len(problem.b), format="csc"), -problem.b, sparse.csc_matrix(problem.D.T)


def by_osqp(problem: Lasso, tol: float) -> Array:
    solver, bound = osqp.OSQP(), np.full(problem.x_shape, problem.nu)
    settings = {"eps_abs": tol, "eps_rel": tol, "max_iter": 10**6, "polishing": True, "verbose": False}
    solver.setup(*dual_program(problem), -bound, bound, **settings)
    return solver.solve(raise_error=False).y


def by_scs(problem: Lasso, tol: float) -> Array:
    """Its box cone holds (t, s) with |s| ≤ νt, and the first row sets t to 1."""
    (P, q, Dt), bound = dual_program(problem), np.full(problem.x_shape, problem.nu)
    A = sparse.vstack([sparse.csc_matrix((1, len(q))), Dt], format="csc")
    data, cone = {"P": P, "c": q, "A": A, "b": np.r_[1, 0 * bound]}, {"bl": -bound, "bu": bound}
    return scs.solve(data, cone, eps_abs=tol, eps_rel=tol, max_iters=10**6, verbose=False)["y"][1:]


FITS: dict[str, Fit] = {
    "auto, prepared": partial(ours, None, False),
    "auto, with set-up": partial(ours, None, True),
    "P-PPA, prepared": partial(ours, PPPA(), False),
    "P-PPA, with set-up": partial(ours, PPPA(), True),
    "scikit-learn": partial(coordinate_descent, partial(linear_model.Lasso, copy_X=False)),
    "celer": partial(coordinate_descent, celer.Lasso),
    "OSQP": by_osqp,
    "SCS": by_scs,
}


def tighten(fit: Fit, problem: Lasso, pipe: Connection) -> None:
    """Send the processor time and the gap of each fit, until a tolerance reaches GAP. A quick fit is timed again."""

    def timed(tol: float) -> tuple[float, float]:
        began = process_time()
        x = fit(problem, tol)
        return process_time() - began, problem.duality_gap(x)

    for data in (problem.D, problem.b):  # this process's own copies; compiled code refuses read-only arrays
        data.setflags(write=True)
    for tol in TOLERANCES:
        pipe.send(measured := timed(tol))
        if measured[1] <= GAP:
            for _ in range(2 * (measured[0] < 1)):
                pipe.send(timed(tol))
            return


def race(fit: Fit, problem: Lasso, limit: float) -> tuple[float, str]:
    """The seconds at the loosest tolerance that reaches GAP. A fit that takes over `limit` seconds is ended."""
    context = multiprocessing.get_context("fork")
    reader, writer = context.Pipe(duplex=False)
    process, fits = context.Process(target=tighten, args=(fit, problem, writer)), []
    process.start()
    writer.close()
    try:
        while reader.poll(limit):
            fits.append(reader.recv())
        reason = f"in {limit} s"
    except EOFError:
        process.join()
        reason = "as it failed" if process.exitcode else "at any tolerance"
    finally:
        process.kill()
        process.join()
    if reached := [seconds for seconds, gap in fits if gap <= GAP]:
        return min(reached), "s"
    return np.inf, f"did not reach it {reason}" + (f"; best gap {min(gap for _, gap in fits):.0e}" if fits else "")


def table(rows: int, features: int, limit: float = 8, left_out: tuple[str, ...] = (), **options: Any) -> None:
    """A library that does not reach the gap on one seed is not tried on the next."""
    print(f" {rows}×{features}", *(f"{key} {value}" for key, value in options.items()), sep=", ", flush=True)
    found: dict[str, list[tuple[float, str]]] = {name: [] for name in FITS if name not in left_out}
    for seed in THREE_SEEDS:
        problem = Lasso.generate(rows, features, seed=seed, **options)
        problem.prepare()
        for name, races in found.items():
            if all(seconds < np.inf for seconds, _ in races):
                races.append(race(FITS[name], problem, limit))
    for name, races in found.items():
        worst, remark = max(races)
        report(
            name, float(np.median([seconds for seconds, _ in races])), f"worst of {len(races)}: {worst:.3g} {remark}"
        )
    for rival in ("scikit-learn", "celer") if features >= 20000 else ():
        pairs = [(theirs[0], ours[0]) for theirs, ours in zip(found[rival], found["auto, prepared"], strict=False)]
        report_ratios(f"{rival} over auto, prepared", pairs, at_least=1)


def pyproximal_admm(problem: Lasso) -> tuple[float, float, float]:
    """Its seconds and ours for the same iterations, and how far the results differ."""
    method = ADMM(1, 1)
    result, zero = solve(problem, method, GAP), np.zeros(problem.x_shape)
    squares = pyproximal.L2(pylops.MatrixMult(problem.D), problem.b, densesolver="factorize")

    def admm() -> Any:
        return pyproximal.optimization.primal.ADMM(pyproximal.L1(problem.nu), squares, zero, 1.0, result.iterations)

    difference = np.abs(admm()[0] - result.x).max()  # this also computes and keeps its factor
    ours, theirs = best_times(lambda: solve(problem, method, GAP), admm, repeats=2)
    return theirs, ours, difference


def main() -> None:
    with warnings.catch_warnings(action="ignore"):
        table(300, 1200)
        table(300, 1200, nu_ratio=0.01, correlation=0.99)
        table(1000, 4000)
        table(1800, 20000, 30, ("OSQP", "SCS", "P-PPA, with set-up"))  # too large for the first two
        found = [pyproximal_admm(prepared(1000, 4000, seed=seed)) for seed in THREE_SEEDS]
    report_ratios("PyProximal's ADMM over ours, 1000×4000", [figures[:2] for figures in found])
    report("  the largest difference between their x", max(figures[2] for figures in found), "")

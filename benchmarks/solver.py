"""One run of P-PPA against the paper's recipe and against the dense form; set-up, memory and scaling."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from itertools import count

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from ppa_core import PPPA, Lasso, Result, solve
from ppa_core.problems.form import Form
from ppa_core.problems.lasso.dense import DenseForm

from .measure import best_times, report

TOL = 1e-10
SHAPES = [(100, 2500), (360, 720), (300, 1200), (500, 1000), (600, 700), (1000, 2000), (2000, 300), (20, 20000)]
SMALL_NU = [(300, 1200, 0.001), (700, 1500, 0.01), (100, 10000, 0.003)]
_nudges = count(1)


class AlwaysDense(Lasso):
    def form(self, warm: bool = False) -> Form:
        return DenseForm(self.basis(), self.nu)


def run(problem: Lasso) -> Result:
    """Parameters that no earlier run has had, so nothing could be remembered."""
    return solve(problem, PPPA(sigma=0.8 + 1e-6 * next(_nudges)), TOL, "ire")


def cholesky_loop(problem: Lasso) -> Callable[[], int]:
    """The paper's recipe, with its factor computed now. The loop returns its count."""
    point, D, nu = PPPA(), problem.D, problem.nu
    s, tau, epsilon, sigma_bar, rho_bar = point.s, point.tau, point.epsilon, point.sigma_bar, point.rho_bar
    factor, Dt_b = cho_factor(D @ D.T / rho_bar + np.eye(len(D))), D.T @ problem.b

    def loop() -> int:
        x = y = lam = np.zeros(D.shape[1])
        for k in count(1):
            v = x + tau / sigma_bar * lam
            x_new = np.sign(v) * np.maximum(np.abs(v) - nu / sigma_bar, 0)
            q = Dt_b + rho_bar * y - tau * (lam - (tau - epsilon) / s * (2 * x_new - x - y))
            y_new = q / rho_bar - D.T @ cho_solve(factor, D @ q, check_finite=False) / rho_bar**2
            lam = lam - tau / s * (2 * x_new - x - y_new) + epsilon / s * (y_new - y)
            x, y = x_new, y_new
            if np.linalg.norm(x - y) <= TOL * max(np.linalg.norm(x), np.linalg.norm(y)):
                return k
        raise AssertionError

    return loop


def prepared(rows: int, features: int, nu_ratio: float = 0.12) -> Lasso:
    problem = Lasso.generate(rows, features, nu_ratio=nu_ratio)
    problem.prepare()
    return problem


def against_the_paper(rows: int, features: int, target: float, repeats: int) -> None:
    problem = prepared(rows, features)
    loop = cholesky_loop(problem)
    (first,) = best_times(partial(run, problem), repeats=1)
    theirs, ours = best_times(loop, partial(run, problem), repeats=repeats)
    counts = f"{run(problem).iterations} and {loop()} iterations"
    detail = f"{ours:.3f} s (first run {first:.3f} s) against {theirs:.2f} s; {counts}"
    report(f"speed-up over the Cholesky loop, {rows}×{features}", theirs / ours, detail, at_least=target)


def against_the_dense_form() -> None:
    for rows, features, nu_ratio in [(*shape, 0.12) for shape in SHAPES] + SMALL_NU:
        problem = prepared(rows, features, nu_ratio)
        dense = AlwaysDense.adopting(problem.D, problem.b, problem.nu)
        ours, theirs = best_times(partial(run, problem), partial(run, dense))
        what = f"time over the dense form's, {rows}×{features}, ν/ν_max {nu_ratio:g}"
        report(what, ours / theirs, f"{ours:.3f} s against {theirs:.3f} s", at_most=1.2)


def set_up() -> None:
    data = Lasso.generate(1800, 20000)
    ours, theirs = best_times(
        lambda: Lasso.adopting(data.D, data.b, data.nu).prepare(),
        lambda: cho_factor(data.D @ data.D.T + np.eye(1800)),
        repeats=2,
    )
    report("set-up over DDᵀ and Cholesky, 1800×20000", ours / theirs, f"{ours:.2f} s against {theirs:.2f} s", at_most=3)


def memory() -> None:
    tracemalloc.start()
    problem = prepared(2000, 26000)
    solve(problem, PPPA(), TOL, "paper")
    peak, size = tracemalloc.get_traced_memory()[1], problem.D.nbytes
    tracemalloc.stop()
    report("peak memory over D's size, 2000×26000", peak / size, f"{peak / 1e6:.0f} MB, D included", at_most=3)


def scaling() -> None:
    narrow, wide = best_times(*(partial(run, prepared(1000, features)) for features in (4000, 40000)), repeats=3)
    report("time at 1000×40000 over 1000×4000", wide / narrow, f"{wide:.3f} s against {narrow:.3f} s", at_most=10)


def main() -> None:
    against_the_paper(1000, 4000, 10, repeats=5)
    against_the_paper(1800, 20000, 15, repeats=2)
    against_the_dense_form()
    set_up()
    memory()
    scaling()

"""The paper's inequalities, over random admissible parameters."""

import numpy as np
from hypothesis import given
from numpy.testing import assert_allclose

from ppa_core import PPPA
from ppa_core.studies import lesson, theory

from .helpers import Quadratic, admissible_points, explicit_g, seeds

points = admissible_points() | admissible_points(relaxed=True)


@given(points, seeds)
def test_the_g_norm_is_that_of_the_explicit_matrix(point, seed):
    data = Quadratic(seed)
    w = np.random.default_rng(seed).normal(size=12)
    x, y, lam = (part[None] for part in np.split(w, data.cuts))
    assert_allclose(
        theory.g_square(data.problem(), point, x, y, point.tau * lam), w @ explicit_g(point, data.A, data.B) @ w
    )


@given(points, seeds)
def test_the_g_distance_falls_by_at_least_the_lemma_s_amount(small, point, seed):
    for problem in (small, Quadratic(seed % 5).problem()):
        run = theory.contraction(problem, point, 30)
        assert (run.promised >= 0).all()
        assert (run.fall >= run.promised - 1e-9 * run.distance[0]).all()


def test_the_relaxed_factor_is_gamma_times_two_minus_gamma(small):
    plain, relaxed = (theory.contraction(small, PPPA(gamma=gamma), 3) for gamma in (1, 1.5))
    assert_allclose(relaxed.promised[0], 1.5 * 0.5 * plain.promised[0])


@given(points, seeds)
def test_the_ergodic_gap_lies_between_zero_and_its_bound(small, point, seed):
    for problem in (small, Quadratic(seed % 5).problem()):
        run = theory.ergodic(problem, point, 40)
        assert (run.average >= -1e-9).all()
        assert (run.average <= run.bound).all()


def test_the_ergodic_gap_is_the_theorem_s_left_side():
    data, point = Quadratic(2), PPPA()
    problem, best = data.problem(), np.concatenate(data.solution(point.tau))
    run = theory.path(problem, point, 5)
    mean = np.hstack([run.x, run.y, run.multiplier / point.tau])[1:].mean(axis=0)
    (x, y, lam), AB = np.split(best, data.cuts), np.hstack([data.A, data.B])
    J = point.tau * np.concatenate([-AB.T @ lam, AB @ best[:7] - data.c])
    gap = problem.objective(*np.split(mean, data.cuts)[:2]) - problem.objective(x, y) + (mean - best) @ J
    found = theory.ergodic(problem, point, 5)
    assert_allclose([found.average[-1], found.bound[-1]], [gap, best @ explicit_g(point, data.A, data.B) @ best / 10])


@given(admissible_points())
def test_the_worked_iteration_obeys_the_lines_shown(point):
    step, problem = lesson.worked_iteration(point, 3), lesson.two_variables()
    (_, _, s, tau, epsilon), (x, y, lam), (x1, y1, lam1) = point.five, step.before[:3], step.after[:3]
    u, v, D = step.x_target, step.y_target, problem.D
    lines = [
        (u, x + tau / point.sigma_bar * lam),
        (x1, np.sign(u) * np.maximum(np.abs(u) - problem.nu / point.sigma_bar, 0)),
        (step.lam_half, lam - (tau - epsilon) / s * (2 * x1 - x - y)),
        (v, y - tau / point.rho_bar * step.lam_half),
        (y1, np.linalg.solve(D.T @ D + point.rho_bar * np.eye(2), D.T @ problem.b + point.rho_bar * v)),
        (lam1, lam - tau / s * (x1 - y1 + x1 - x) + epsilon / s * (y1 - y)),
    ]
    assert_allclose(*zip(*lines, strict=True), atol=1e-10)

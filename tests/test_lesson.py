"""Each "try this" shows what its text claims."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ppa_core import ADMM, PPPA, solve
from ppa_core.frames.lesson_text import SECTIONS
from ppa_core.studies import lesson, theory
from ppa_core.studies.lesson import PrintedRelaxation, small_lasso, two_variables
from ppa_core.workspace.settings import OPTIONS, Settings


def count(point, problem=None, tol=1e-8):
    result = solve(problem or small_lasso(), point, tol, max_iter=1000, allow_infeasible=True)
    return result.iterations if result.status == "converged" else result.status


def damping(settings):
    return count(settings.point, two_variables(), 1e-4) / count(PPPA(), two_variables(), 1e-4)


def first_step(settings):
    step = lesson.worked_iteration(settings.point, settings.iteration)
    return not step.x_target.any() and not step.after.x.any() and step.after.y.all()


def no_half_step(settings):
    step = lesson.worked_iteration(settings.point, settings.iteration)
    return step.before.lam.any() and np.allclose(step.lam_half, step.before.lam)


def spiral(settings):
    run = theory.contraction(two_variables(), settings.point, 40)
    return np.count_nonzero(np.diff(run.euclidean) > 0) >= 5 and (run.fall > 0).all()


def outside(settings):
    run = theory.contraction(two_variables(), settings.point, 40)
    return run.distance[-1] < 0 and run.euclidean[-1] > 1e6 * run.euclidean[0]


def under_the_bound(settings):
    run = theory.ergodic(small_lasso(), settings.point, 400)
    return (run.average < run.bound).all() and run.last[-1] < 1e-6 * run.average[-1]


def larger_g(settings):
    ours, default = (theory.ergodic(small_lasso(), point, 400) for point in (settings.point, PPPA()))
    return (ours.bound > default.bound).all() and (ours.average > default.average)[10:].all()


def printed(settings):
    return count(PrintedRelaxation(**vars(settings.point)))


def merged(settings):
    run = solve(small_lasso(), lesson.towards_corner(settings.point, settings.corner), allow_infeasible=True)
    ys = lesson.y_first_admm(small_lasso(), ADMM(settings.point.effective().beta, 1), run.iterations)
    return np.allclose(run.history.drn, np.linalg.norm(np.diff(ys, axis=0), axis=1), rtol=1e-5, atol=0)


def same_run(settings):
    twin = lesson.twin(settings.point, settings.scale)
    assert_allclose(solve(small_lasso(), twin).y, solve(small_lasso(), settings.point).y, atol=1e-13)
    return twin.s == 16 * settings.point.s


CLAIMS = {
    "Heavy damping": lambda settings: damping(settings) > 3,
    "Light damping": lambda settings: damping(settings) < 1 / 3,
    "The first step": first_step,
    "ε = τ": no_half_step,
    "A spiral": spiral,
    "Step outside": outside,
    "The paper's default": under_the_bound,
    "A larger G": larger_g,
    "γ = 1.2": lambda settings: abs(printed(settings) / count(settings.point) - 1) < 0.02,
    "γ = 1.7": lambda settings: count(settings.point) < count(PPPA()) * 2 / 3 and printed(settings) == "diverged",
    "At the corner": merged,
    "A distant twin": same_run,
}


@pytest.mark.parametrize("experiment", [e for s in SECTIONS.values() for e in s.experiments], ids=lambda e: e.label)
def test_the_claim_holds(experiment):
    settings = Settings().changed(experiment.settings)
    assert CLAIMS[experiment.label](settings)
    assert settings.point.feasibility().ok == (experiment.label != "Step outside")


def test_every_section_has_its_link():
    assert list(SECTIONS) == list(OPTIONS["section"].choices)

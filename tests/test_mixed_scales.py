"""A huge entry must not hide the error in the others, and entries that tend to zero must not block convergence."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from ppa_core import ADMM, PPPA, RPPA, Block, TwoBlockProblem, solve

METHODS = [PPPA(), PPPA(gamma=1.2), ADMM(), RPPA(), None]
every_method = pytest.mark.parametrize("method", METHODS, ids=["P-PPA", "RP-PPA", "ADMM", "R-PPA", "auto"])


def quadratic(centre, curvature=1.0, sign=1):
    return Block(
        sign,
        lambda x: np.sum(curvature * (x - centre) ** 2) / 2,
        lambda v, weight: (curvature * centre + weight * sign * v) / (curvature + weight),
    )


def box(low, high, sign=1):
    return Block(sign, lambda x: 0.0, lambda v, weight: np.clip(sign * v, low, high))


def absolute(prices):
    def minimize(v, weight):
        return -np.sign(v) * np.maximum(np.abs(v) - prices / weight, 0)

    return Block(-1, lambda y: np.sum(prices * np.abs(y)), minimize)


@every_method
@pytest.mark.parametrize("big", [10, 1e5, 1e9, 1e12, 1e20, 1e30])
def test_a_huge_bound_gives_the_answer_or_does_not_converge(method, big):
    result = solve(TwoBlockProblem(quadratic(np.array([3.0, 2.0])), box(0, np.inf), [1, big]), method, max_iter=600)
    assert result.status == "converged" or big > 1e5
    if result.status == "converged":
        assert_allclose([*result.x, result.objective], [1, 2, 2], rtol=1e-6)


@every_method
@pytest.mark.parametrize("big", [1, 1e9, 1e20])
@pytest.mark.parametrize("tol", [1e-2, 1e-8])
def test_an_infeasible_problem_never_converges(method, big, tol):
    f, g = box([big, 1], [big, np.inf]), box(-np.inf, [np.inf, 0], -1)
    assert solve(TwoBlockProblem(f, g, np.zeros(2)), method, tol, max_iter=400).status != "converged"


def drawn(kind, stream):
    """A separable problem whose rows span twenty decades, with its solution and each row's own scale."""
    scales = 10 ** stream.permutation(np.linspace(-10, 10, 7))
    centre, other = scales * stream.randn(7), scales * np.abs(stream.randn(7))
    curvature = 10 ** stream.uniform(-0.7, 0.7, 7)
    f, zero = quadratic(centre, curvature), np.zeros(7)
    if kind == "shrink":
        solution = np.sign(centre) * np.maximum(np.abs(centre) - other / curvature, 0)
        return TwoBlockProblem(f, absolute(other), zero), solution, scales
    if kind == "clip":
        return TwoBlockProblem(f, box(0, other, -1), zero), np.clip(centre, 0, other), scales
    if kind == "slack":
        return TwoBlockProblem(f, box(0, np.inf), other), np.minimum(centre, other), scales
    # Some rows have a zero solution, and some a zero multiplier.
    second = np.choose(np.arange(7) % 3, [other, -curvature * centre, centre])
    return TwoBlockProblem(f, quadratic(second, 1, -1), zero), (curvature * centre + second) / (curvature + 1), scales


@settings(max_examples=60)
@given(st.sampled_from(["shrink", "clip", "slack", "smooth"]), st.sampled_from(METHODS), st.integers(0, 10_000))
def test_entries_over_twenty_decades_all_converge_at_their_own_scale(kind, method, seed):
    problem, solution, scales = drawn(kind, np.random.RandomState(seed))
    result = solve(problem, method, max_iter=5000)
    assert result.status == "converged"
    assert_allclose(result.x / scales, solution / scales, atol=1e-5, rtol=0)


@every_method
def test_a_row_that_barely_moves_is_not_taken_for_settled(method):
    """Its curvature is a hundred times what rounding hides at the penalty reached, which adapting takes to 7,000."""
    curvature = np.array([1, 1e-12 if method else 1e-8])
    problem = TwoBlockProblem(quadratic(np.array([3.0, 2.0]), curvature), box(-9, [1, 9], -1), np.zeros(2))
    result = solve(problem, method, max_iter=500, start=(np.ones(2), np.ones(2), np.zeros(2)))
    assert result.status != "converged" or result.x[1] == pytest.approx(2, rel=1e-5)


@every_method
def test_rows_in_which_everything_tends_to_zero_converge(method):
    problem = TwoBlockProblem(quadratic(np.array([0.0, 0.0, 4.0])), box(0, np.inf), [0, 5, 1])
    result = solve(problem, method, start=(np.ones(3), np.ones(3), np.ones(3)))
    assert result.status == "converged"
    assert_allclose(result.x, [0, 0, 1], atol=1e-7)
    assert solve(problem, method, start=(result.x, result.y, result.multiplier)).status == "converged"


@pytest.mark.parametrize("method", [PPPA(gamma=1.6), RPPA(1, 1.9)])
@pytest.mark.parametrize("limit", [1, 2, 5])
def test_a_relaxed_run_at_the_limit_stays_in_its_sets(method, limit):
    result = solve(TwoBlockProblem(box(1, 2), box(0, 1.5, -1), np.zeros(3)), method, 0, max_iter=limit)
    assert 1 <= result.x.min() <= result.x.max() <= 2
    assert 0 <= result.y.min() <= result.y.max() <= 1.5


@every_method
@pytest.mark.parametrize("size", [1e-6, 1, 1e4])
def test_the_paper_s_rule_ends_when_the_optimum_is_zero(method, size):
    centre = size * np.array([1.0, -2.0, 0.3])
    result = solve(TwoBlockProblem(quadratic(centre), box(-9 * size, 9 * size, -1), np.zeros(3)), method, stop="paper")
    assert result.status == "converged"
    assert_allclose(result.x, centre, rtol=1e-3)

"""Maps, sweeps and the tuner."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppa_core import ADMM, PPPA, Lasso, solve
from ppa_core.methods import PAPER_METHODS
from ppa_core.models.catalogue import MODELS, Recipe
from ppa_core.parameters import SYMBOLS
from ppa_core.solver import Outcome, Status, Stopping, solve_many
from ppa_core.studies.repeats import Counts, sweep
from ppa_core.studies.search_space import search_space
from ppa_core.studies.slices import Axis, Slice, blank_map, measure_next
from ppa_core.studies.tuning import tune


def complete(problem, known, stopping):
    while known.pending:
        known = measure_next(problem, known, stopping)
    return known


def encloses(xs, ys, x, y):
    """By counting the polygon's edges that a ray upwards crosses."""
    crossing = np.flatnonzero((xs[:-1] <= x) != (xs[1:] <= x))
    heights = ys[crossing] + np.diff(ys)[crossing] * (x - xs[crossing]) / np.diff(xs)[crossing]
    return np.count_nonzero(heights > y) % 2 == 1


@pytest.mark.parametrize(("across", "up"), list(permutations(SYMBOLS, 2)))
@pytest.mark.parametrize("point", [PPPA(), PPPA(0.34, 0.34, 3, 3, 0)], ids=["default", "corner"])
def test_the_outline_encloses_exactly_the_admissible_points(point, across, up, rng):
    plane = Slice.through(point, across, up)
    outline = plane.outline()
    for x, y in zip(*(rng.choice(axis.spaced(200)[1:-1], 40) for axis in (plane.across, plane.up)), strict=True):
        assert encloses(*outline, x, y) == plane.at(x, y).feasibility().ok


def test_the_eigenvalue_map_is_g0_cell_by_cell():
    plane = Slice.through(PPPA(), "s", "epsilon")
    expected = [
        [plane.at(x, y).feasibility().eigenvalues[0] for x in plane.across.values(5)] for y in plane.up.values(5)
    ]
    np.testing.assert_allclose(plane.smallest_eigenvalues(5), expected)


@given(st.sampled_from(list(SYMBOLS)), st.floats(1e-20, 1e20), st.sampled_from([-1, 1]))
def test_a_window_holds_its_point(name, size, sign):
    axis = Axis.around(name, value := size * (1 if name in ("sigma", "rho", "s") else sign))
    assert axis.low - 0.01 * abs(axis.low) <= value <= 1.01 * axis.high


def test_a_map_has_the_counts_of_its_runs_and_tells_the_three_ends_apart(small):
    plane, stopping = Slice.through(PPPA(), "sigma", "epsilon"), Stopping(max_iter=400)
    first = measure_next(small, blank_map(plane, 9, outside=True), stopping)
    assert set(first.outcomes) == {(i, j) for i in (0, 4, 8) for j in (0, 4, 8)}
    full = complete(small, first, stopping)
    runs = {cell: solve(small, full.point(cell), max_iter=400, allow_infeasible=True) for cell in full.outcomes}
    assert {cell: o[:2] for cell, o in full.outcomes.items()} == {c: (r.status, r.iterations) for c, r in runs.items()}
    assert {run.status for run in runs.values()} == {"converged", "max_iter", "diverged"}
    assert runs[full.best].iterations == min(run.iterations for run in runs.values() if run.status == "converged")
    inside = blank_map(plane, 9).with_cells_of(full)
    assert not inside.pending
    assert set(inside.outcomes) == {cell for cell in runs if full.point(cell).feasibility().ok}


def test_a_sweep_is_its_runs_over_the_seeds():
    first = Recipe.of(rows=30, features=60, nonzeros=3)
    sources = [first, *first.others(2)]
    result = sweep(sources, PPPA(), Axis.around("sigma", 0.8), ADMM(), Stopping())
    assert 37.25 / 51 < (value := min(result.counts)) < 0.74
    problems = [Lasso.generate(30, 60, 3, seed) for seed in range(3)]
    assert result.counts[value].iterations == [solve(problem, PPPA(sigma=value)).iterations for problem in problems]
    assert result.admm.iterations == [solve(problem, ADMM()).iterations for problem in problems]


def test_a_run_that_failed_never_counts_as_a_fast_one():
    done, capped, lost = (
        Outcome(Status.CONVERGED, 90, 0),
        Outcome(Status.MAX_ITER, 500, 1),
        Outcome(Status.DIVERGED, 7, 1),
    )
    assert [str(Counts(runs)) for runs in [(done,), (done, done, capped), (lost,)]] == [
        "90",
        "90 (90–> 500)",
        "diverged",
    ]


@given(st.floats(-20, 20), st.floats(-3, 1.5), st.floats(-3, 1.5), st.floats(-0.95, 0.95), st.floats(0.5, 1.98))
def test_every_trial_is_admissible_after_rounding(beta, a, b, slant, gamma):
    point = search_space(PPPA(gamma=1.2)).decode(np.array([beta, a, b, slant, gamma]))
    assert point.feasibility().ok
    assert point.effective().beta == pytest.approx(10**beta, rel=0.01)


def test_the_tuner_matches_the_corner_and_beats_the_default_threefold(default):
    best = tune(default, "P-PPA", Stopping())
    corner = solve_many(default, [PPPA(b, b, 1 / b, 1, 0) for b in np.geomspace(0.5, 10, 96)], Stopping(max_iter=150))
    assert best.outcome.iterations == solve(default, best.method).iterations
    assert best.outcome.iterations <= 1.1 * min(outcome.iterations for outcome in corner)
    assert best.outcome.iterations <= solve(default, PPPA()).iterations / 3
    assert best.trials <= 240


@pytest.mark.parametrize("name", PAPER_METHODS)
def test_tuning_is_deterministic_and_never_worse_than_the_paper(small, name):
    first, second = (tune(small, name, Stopping(), budget=72, seed=5) for _ in range(2))
    assert (first, first.method.name) == (second, name)
    assert first.outcome.iterations <= solve(small, PAPER_METHODS[name]).iterations


def test_the_tuner_makes_progress_when_nothing_converges(small):
    best = tune(small, "P-PPA", Stopping(max_iter=15))
    assert best.outcome.status == "max_iter"
    assert solve(small, best.method).iterations < solve(small, PPPA()).iterations / 2


def test_the_tuner_follows_the_data_s_scale(small):
    huge = Lasso(1e4 * small.D, small.b, 1e4 * small.nu)
    assert tune(huge, "ADMM", Stopping(max_iter=200), budget=72).outcome.iterations < 70


def test_tuning_is_cancelled_by_its_progress(small):
    def impatient(fraction, text):
        if fraction > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tune(small, "ADMM", Stopping(), progress=impatient)


@pytest.mark.parametrize("kind", list(MODELS)[1:])
def test_maps_and_the_tuner_work_on_every_model(kind):
    sizes = {"rows": 20, "features": 40, "nonzeros": 2, "observations": 40, "predictors": 3, "samples": 40, "side": 10}
    problem, stopping = Recipe.of(kind, **sizes).build().problem, Stopping(1e-4, max_iter=400)
    assert complete(problem, blank_map(Slice.through(PPPA(), "sigma", "rho"), 5), stopping).best
    assert tune(problem, "RP-PPA", stopping, budget=48).outcome.iterations < solve(problem, PPPA(), 1e-4).iterations

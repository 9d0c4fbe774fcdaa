"""Tune any of the four methods by one yardstick: iterations to the stopping rule, within a budget of trials."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import differential_evolution
from scipy.stats import qmc

from ..basics import Array, Progress, portion, significant, silent, whole
from ..methods import ADMM, PAPER_METHODS, PPPA, RPPA, Method
from ..problems import TwoBlockProblem
from ..solver import Outcome, Status, Stopping, solve_many

BUDGET = 240
POPULATION = 24
MIN_BUDGET, MAX_BUDGET = 2 * POPULATION, 100 * POPULATION
_DECADES = (-4.0, 3.0)  # of the first ladder of penalties, about the problem's scale
_ROOM, _SLANT, _GAMMA, _STEP = (-3.0, 1.5), (-0.95, 0.95), (0.5, 1.98), (0.5, 1.618)

# For each method, the bounds of its coordinates after log₁₀β, and their values on the ladder.
_COORDINATES: dict[str, list[tuple[tuple[float, float], float]]] = {
    "P-PPA": [(_ROOM, -3), (_ROOM, -3), (_SLANT, 0)],
    "RP-PPA": [(_ROOM, -3), (_ROOM, -3), (_SLANT, 0), (_GAMMA, 1.6)],
    "ADMM": [(_STEP, 1.5)],
    "R-PPA": [(_GAMMA, 1.6)],
}


@dataclass(frozen=True)
class Tuned:
    """The best setting tried, and how its run ends. If none converged, it is the one that came closest."""

    method: Method
    outcome: Outcome
    trials: int


def decode(name: str, coordinates: Array) -> Method:
    """The method at a point of the search box, in round numbers. Every such point is admissible.

    P-PPA's region is σ̄ = β(1+a), ρ̄ = β(1+b) and κ = u√(ab) with a, b > 0 and |u| < 1. Its coordinates are
    the logarithms of β, a and b, then u. They are realised with τ = 1, where σ̄ = σ, ρ̄ = ρ, β = 1/s and κ = ε.
    """
    beta, *rest = 10 ** float(coordinates[0]), *map(float, coordinates[1:])
    if name in ("ADMM", "R-PPA"):
        return (ADMM if name == "ADMM" else RPPA)(significant(beta, 3), round(rest[0], 3))
    s, a, b = significant(1 / beta, 3), 10 ** rest[0], 10 ** rest[1]
    # σ and ρ are rounded up and ε towards zero, each of which moves into the region.
    sigma, rho = (significant((1 + room) / s, 4, math.ceil) for room in (a, b))
    epsilon = math.trunc(1e4 * rest[2] * math.sqrt(a * b)) / 1e4
    return PPPA(sigma, rho, s, 1, epsilon, round(rest[3], 2) if name == "RP-PPA" else 1)


def projected_iterations(outcome: Outcome, tol: float) -> float:
    """The count at which a run would reach `tol` at its mean rate so far, so that unfinished runs can be ranked."""
    if not math.isfinite(outcome.error):
        return 1e30
    if outcome.status is Status.CONVERGED:
        # Of equal counts the smaller error wins, but never over a smaller count.
        return outcome.iterations - 0.5 * (1 - outcome.error / max(tol, 1e-300))
    return outcome.iterations * _gain(tol) / _gain(outcome.error) + 0.5


def _gain(error: float) -> float:
    """1 + log(1/error), continued so that it stays positive and falling above 1."""
    return 1 - math.log(max(error, 1e-300)) if error < 1 else 1 / (1 + math.log(error))


class _Trials:
    """Runs trials, stopping each once it has used as many iterations as the best so far."""

    def __init__(self, problem: TwoBlockProblem, stopping: Stopping, budget: int, progress: Progress) -> None:
        self.problem, self.stopping, self.budget, self.progress = problem, stopping, budget, progress
        self.count = 0
        self.best: tuple[tuple[bool, float], Method, Outcome] | None = None

    def scores(self, methods: list[Method]) -> Array:
        text = f"Tuning {methods[0].name}: {self.count} of {self.budget} trials"
        progress = portion(self.progress, self.count // POPULATION, self.budget // POPULATION, text)
        outcomes = solve_many(self.problem, methods, self.stopping, progress, race=True)
        scores = [projected_iterations(outcome, self.stopping.tol) for outcome in outcomes]
        for method, outcome, score in zip(methods, outcomes, scores, strict=True):
            rank = (outcome.status is not Status.CONVERGED, score)
            if self.best is None or rank < self.best[0]:
                self.best = rank, method, outcome
                if outcome.status is Status.CONVERGED:
                    self.stopping = replace(self.stopping, max_iter=outcome.iterations)
        self.count += len(methods)
        return np.array(scores)


def tune(
    problem: TwoBlockProblem,
    name: str,
    stopping: Stopping,
    budget: int = BUDGET,
    seed: int = 0,
    progress: Progress = silent,
) -> Tuned:
    """Try the paper's setting and a ladder of penalties, then refine the best rung by differential evolution."""
    if name not in _COORDINATES:
        raise ValueError(f"the method must be one of {', '.join(_COORDINATES)}, got {name!r:.40}")
    trials = _Trials(problem, stopping, whole("budget", budget, MIN_BUDGET, MAX_BUDGET), progress)
    bounds, on_ladder = zip(*_COORDINATES[name], strict=True)
    centre = min(max(math.log10(problem.penalty_scale), -16), 16)
    # From the middle outwards: where runs go one by one, a good early one cuts the others short.
    ladder = sorted(np.linspace(*_DECADES, POPULATION - 1) + centre, key=lambda rung: abs(rung - centre))
    scores = trials.scores([PAPER_METHODS[name], *(decode(name, np.array([rung, *on_ladder])) for rung in ladder)])
    start = np.array([ladder[scores[1:].argmin()], *on_ladder])
    low, high = np.array([(start[0] - 0.6, start[0] + 0.6), *bounds]).T
    population = qmc.scale(qmc.LatinHypercube(len(start), rng=seed).random(POPULATION), low, high)
    near = POPULATION // 2
    population[:near] = start + (population[:near] - start) * [0.5, *[0.2] * len(bounds)]
    differential_evolution(
        lambda columns: trials.scores([decode(name, column) for column in columns.T]),
        list(zip(low, high, strict=True)),
        maxiter=budget // POPULATION - 2,
        init=population,
        mutation=(0.3, 0.8),
        recombination=0.9,
        tol=0,
        polish=False,
        updating="deferred",
        vectorized=True,
        rng=seed,
    )
    assert trials.best is not None
    return Tuned(trials.best[1], trials.best[2], trials.count)


def tune_all(
    problem: TwoBlockProblem, stopping: Stopping, budget: int = BUDGET, seed: int = 0, progress: Progress = silent
) -> dict[str, Tuned]:
    return {
        name: tune(problem, name, stopping, budget, seed, portion(progress, index, len(PAPER_METHODS)))
        for index, name in enumerate(PAPER_METHODS)
    }

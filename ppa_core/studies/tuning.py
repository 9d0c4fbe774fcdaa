"""Tune any of the four methods by one yardstick: iterations to the stopping rule, within a budget of trials."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import differential_evolution
from scipy.stats import qmc

from ..basics import Array, Progress, portion, silent, whole
from ..methods import PAPER_METHODS, Method
from ..problems import TwoBlockProblem
from ..solver import Outcome, Status, Stopping, solve_many
from .search_space import search_space

BUDGET = 240
POPULATION = 24
MIN_BUDGET, MAX_BUDGET = 2 * POPULATION, 100 * POPULATION
_DECADES = (-4.0, 3.0)  # of the first ladder of penalties, about the problem's scale


@dataclass(frozen=True)
class Tuned:
    """The best setting tried, and how its run ends. If none converged, it is the one that came closest."""

    method: Method
    outcome: Outcome
    trials: int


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
        outcomes = solve_many(self.problem, methods, self.stopping, progress, prune=True)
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
    if name not in PAPER_METHODS:
        raise ValueError(f"the method must be one of {', '.join(PAPER_METHODS)}, got {name!r:.40}")
    untuned = PAPER_METHODS[name]
    space = search_space(untuned)
    trials = _Trials(problem, stopping, whole("budget", budget, MIN_BUDGET, MAX_BUDGET), progress)
    bounds = [(coordinate.low, coordinate.high) for coordinate in space.coordinates]
    on_ladder = [coordinate.on_ladder for coordinate in space.coordinates]
    centre = min(max(math.log10(problem.penalty_scale), -16), 16)
    # From the middle outwards: where runs go one by one, a good early one cuts the others short.
    ladder = sorted(np.linspace(*_DECADES, POPULATION - 1) + centre, key=lambda rung: abs(rung - centre))
    scores = trials.scores([untuned, *(space.decode(np.array([rung, *on_ladder])) for rung in ladder)])
    start = np.array([ladder[scores[1:].argmin()], *on_ladder])
    low, high = np.array([(start[0] - 0.6, start[0] + 0.6), *bounds]).T
    population = qmc.scale(qmc.LatinHypercube(len(start), rng=seed).random(POPULATION), low, high)
    near = POPULATION // 2
    population[:near] = start + (population[:near] - start) * [0.5, *[0.2] * len(bounds)]
    differential_evolution(
        lambda columns: trials.scores([space.decode(column) for column in columns.T]),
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

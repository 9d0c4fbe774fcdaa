"""Count iterations for many parameter sets, as matrix products where the problem allows it."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..basics import Progress, silent
from ..methods import Method
from ..problems import TwoBlockProblem
from .results import Status
from .stepping import Run, check_method
from .stopping import Judge, Stopping

_MOST_RUNS = 48  # in one batch: beyond this its vectors fall out of the cache
_MOST_NUMBERS = 2_000_000  # in one of a batch's dense arrays


class Outcome(NamedTuple):
    """How a run ended. `error` is the stopping rule's measure at the end."""

    status: Status
    iterations: int
    error: float


def solve_many(
    problem: TwoBlockProblem,
    methods: Sequence[Method],
    stopping: Stopping,
    progress: Progress = silent,
    race: bool = False,
) -> list[Outcome]:
    """The status and count that `solve` would give each method, admissible or not, in bounded memory.

    In a `race`, a run is stopped, as having hit the limit, once another has converged in fewer iterations.
    """
    for method in methods:
        check_method(method, allow_infeasible=True)
    judge, limit = Judge(problem, stopping), stopping.max_iter
    outcomes: dict[int, Outcome] = {}
    for indices in _batches(problem, methods):
        with np.errstate(all="ignore"):
            run = Run(problem.form(), [methods[i] for i in indices] if len(indices) > 1 else methods[indices[0]])
            while indices:
                progress(len(outcomes) / len(methods), f"{len(outcomes)} of {len(methods)} runs done")
                ended, limit = _step(run, judge, limit, race)
                if ended:
                    outcomes.update({indices[row]: outcome for row, outcome in ended.items()})
                    going = [row for row in range(len(indices)) if row not in ended]
                    if indices := [indices[row] for row in going]:
                        run.keep(np.array(going))
    return [outcomes[index] for index in range(len(methods))]


def _step(run: Run, judge: Judge, limit: int, race: bool) -> tuple[dict[int, Outcome], int]:
    """Advance once. Returns the rows that ended, and the iteration limit from now on."""
    run.advance()
    k, healthy = run.iterations, np.atleast_1d(run.healthy())
    errors = np.atleast_1d(judge.error(run, exact=k >= limit)) if healthy.any() else np.full(len(healthy), np.inf)
    converged = healthy & (errors <= judge.tol)
    if race and k < limit and converged.any():
        limit, errors = k, np.atleast_1d(judge.error(run, exact=True))
    ended = {}
    for row in np.flatnonzero(converged | ~healthy | (k >= limit)).tolist():
        if healthy[row]:
            ended[row] = Outcome(Status.CONVERGED if converged[row] else Status.MAX_ITER, k, float(errors[row]))
        else:
            ended[row] = Outcome(Status.DIVERGED, k - 1, math.inf)
    return ended, limit


def _batches(problem: TwoBlockProblem, methods: Sequence[Method]) -> Iterator[list[int]]:
    """Methods of one class, in even batches. Those without a guarantee go apart, as they may force the dense form."""
    most = max(1, min(_MOST_RUNS, _MOST_NUMBERS // problem.c.size)) if problem.batches else 1
    groups: dict[tuple[type, bool], list[int]] = {}
    for index, method in enumerate(methods):
        groups.setdefault((type(method), method.violation() is None), []).append(index)
    for group in groups.values():
        yield from (part.tolist() for part in np.array_split(group, math.ceil(len(group) / most)))

"""Count iterations for many parameter sets, as matrix products where the problem allows it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..basics import Progress, silent
from ..methods import Method
from ..problems import TwoBlockProblem
from .loop import iterate
from .results import Outcome, Status
from .run import Run, check_method
from .stopping import Stopping

_MOST_RUNS = 48  # in one batch: beyond this its vectors fall out of the cache
_MOST_NUMBERS = 2_000_000  # in one of a batch's dense arrays


def solve_many(
    problem: TwoBlockProblem,
    methods: Sequence[Method],
    stopping: Stopping,
    progress: Progress = silent,
    prune: bool = False,
) -> list[Outcome]:
    """The status and count that `solve` would give each method, admissible or not, in bounded memory.

    With `prune`, a run is stopped, as having hit the limit, once another has converged in fewer iterations.
    """
    for method in methods:
        check_method(method, allow_infeasible=True)
    criterion = stopping.criterion(problem, lambda fraction, text: progress(0, text))
    limit = stopping.max_iter
    outcomes: dict[int, Outcome] = {}
    waiting = len(methods)  # in batches not yet begun

    def report(run: Run) -> None:
        done = len(methods) - waiting - len(run.rows)
        progress(done / len(methods), f"{done} of {len(methods)} runs done")

    for indices in _batches(problem, methods):
        waiting -= len(indices)
        run = Run(problem.form(), [methods[index] for index in indices])
        report(run)
        ended = iterate(run, criterion, limit, [report], prune=prune)
        outcomes.update(zip(indices, ended, strict=True))
        if prune:
            limit = min([limit, *(outcome.iterations for outcome in ended if outcome.status is Status.CONVERGED)])
    return [outcomes[index] for index in range(len(methods))]


def _batches(problem: TwoBlockProblem, methods: Sequence[Method]) -> Iterator[list[int]]:
    """Methods of one class, in even batches. Those without a guarantee go apart, as they may force the dense form."""
    most = max(1, min(_MOST_RUNS, _MOST_NUMBERS // problem.c.size)) if problem.batches else 1
    groups: dict[tuple[type, bool], list[int]] = {}
    for index, method in enumerate(methods):
        groups.setdefault((type(method), method.violation() is None), []).append(index)
    for group in groups.values():
        yield from (part.tolist() for part in np.array_split(group, math.ceil(len(group) / most)))

"""Maps and tuning on the default problem."""

import tracemalloc
from functools import partial

from ppa_core import PPPA, Lasso, solve
from ppa_core.solver import Stopping
from ppa_core.studies.slices import IterationMap, Slice, blank_map, measure_next
from ppa_core.studies.tuning import tune_all

from .measure import best_times, report
from .solver import prepared

PLANE = Slice.through(PPPA(), "sigma", "rho")


def full_map(problem: Lasso, size: int, outside: bool) -> IterationMap:
    known = blank_map(PLANE, size, outside)
    while known.pending:
        known = measure_next(problem, known, Stopping())
    return known


def maps(problem: Lasso, outside: bool) -> None:
    measured, singles = full_map(problem, 21, outside), {}

    def one_by_one() -> None:
        for cell in measured.outcomes:
            singles[cell] = solve(problem, measured.point(cell), allow_infeasible=True).iterations

    first = partial(measure_next, problem, blank_map(PLANE, 21, outside), Stopping())
    coarse, batched, alone = best_times(first, partial(full_map, problem, 21, outside), one_by_one, repeats=2)
    same = sum(singles[cell] == outcome.iterations for cell, outcome in measured.outcomes.items())
    detail = f"coarse in {coarse:.2f} s, whole in {batched:.2f} s, against {alone:.1f} s; {same} counts the same"
    report(f"speed-up of a 21×21 map, {len(singles)} cells run", alone / batched, detail, at_least=4)


def peak_memory(problem: Lasso, size: int) -> int:
    tracemalloc.start()
    full_map(problem, size, outside=False)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    problem = prepared(300, 1200)
    maps(problem, outside=False)
    maps(problem, outside=True)
    small, large = peak_memory(problem, 21), peak_memory(problem, 61)
    report(
        "peak memory of a 61×61 map over a 21×21 one",
        large / small,
        f"{large / 1e6:.1f} MB against {small / 1e6:.1f} MB",
    )
    runs, tuning = best_times(
        lambda: [solve(problem, PPPA()) for _ in range(20)], lambda: tune_all(problem, Stopping()), repeats=3
    )
    report("tuning all four methods, in default runs", 20 * tuning / runs, f"{tuning:.2f} s", at_most=150)

"""Timing and reporting."""

from collections.abc import Callable, Sequence
from statistics import median
from time import perf_counter


def best_times(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """The least time of each job. They take turns, so that a busy spell slows all of them alike."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(repeats):
        for job, taken in zip(jobs, times, strict=True):
            began = perf_counter()
            job()
            taken.append(perf_counter() - began)
    return [min(taken) for taken in times]


def report(what: str, value: float, detail: str, at_least: float | None = None, at_most: float | None = None) -> None:
    """Print one figure, and whether it meets its target if it has one."""
    verdict = ""
    if at_least is not None:
        verdict = f"≥ {at_least:g} {'met' if value >= at_least else 'MISSED'}"
    if at_most is not None:
        verdict = f"≤ {at_most:g} {'met' if value <= at_most else 'MISSED'}"
    print(f"  {what:<58} {value:>8.3g}  {verdict:<13} {detail}", flush=True)


def report_seeds(
    what: str, values: Sequence[float], detail: str = "", at_least: float | None = None, at_most: float | None = None
) -> None:
    """The median over seeds, against its target, and the worst. Larger is better unless there is an `at_most`."""
    worst = min(values) if at_most is None else max(values)
    report(what, median(values), f"worst of {len(values)}: {worst:.3g}; {detail}".rstrip("; "), at_least, at_most)


def report_ratios(
    what: str,
    pairs: Sequence[Sequence[float]],
    unit: str = "s",
    at_least: float | None = None,
    at_most: float | None = None,
) -> None:
    """Of a numerator and a denominator for each seed."""
    above, below = (median(side) for side in zip(*pairs, strict=True))
    report_seeds(what, [a / b for a, b in pairs], f"{above:.3g} {unit} over {below:.3g} {unit}", at_least, at_most)

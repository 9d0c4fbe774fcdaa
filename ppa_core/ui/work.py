"""Problems and results, computed once for everyone who asks for the same."""

from collections.abc import Callable, Hashable
from functools import cache
from typing import NamedTuple, TypeVar

from ..basics import Progress
from ..methods import Method
from ..models.instance import Instance, Source
from ..problems import TwoBlockProblem
from ..readers.dataset import FileSource
from ..solver import Result, Stopping, optimum, solve
from ..studies.repeats import Builder
from ..studies.tuning import Tuned, tune
from .cache import Cache, environment_number
from .jobs import job

Value = TypeVar("Value")
LARGE = 100_000_000  # bytes from which building a problem is a heavy job


class Caches(NamedTuple):
    """Apart, so that one visitor's large problem does not push out the small ones of a whole class."""

    large: Cache
    small: Cache
    results: Cache


@cache
def caches() -> Caches:
    budget = environment_number("PPA_CACHE_MB", 1500) * 1e6
    return Caches(Cache(0.78 * budget), Cache(0.2 * budget), Cache(0.02 * budget))


def reserve(nbytes: int) -> None:
    """Wait for a turn, and make room, before that much memory is taken."""
    if nbytes > LARGE:
        job().take_turn()
        job().holds_memory = True
        caches().large.make_room(nbytes)


def instance(source: Source, progress: Progress | None = None) -> Instance:
    """Prepared, so that any run can start at once."""
    watch = progress or job()

    def build() -> Instance:
        reserve(source.nbytes)
        built = source.build(watch)
        built.problem.prepare(watch)
        job().holds_memory = False
        return built

    pool = caches().large if source.nbytes > LARGE else caches().small
    return pool.get(_key(source), build, lambda built: source.nbytes, job().waiting)


def problem(source: Source, progress: Progress | None = None) -> TwoBlockProblem:
    return instance(source, progress).problem


def remembered(
    source: Source | None,
    key: Hashable,
    compute: Callable[[], Value],
    size: Callable[[Value], int] = lambda value: 50_000,
) -> Value:
    return caches().results.get((_key(source), key), compute, size, job().waiting)


def _key(source: Source | None) -> Hashable:
    """A key must not keep a visitor's data alive."""
    return (source.fingerprint, source.nu_ratio) if isinstance(source, FileSource) else source


class Reference(NamedTuple):
    value: float
    accuracy: float
    certified: bool
    measure: str


def reference(source: Source) -> Reference:
    """φ*, and how well it is known."""

    def compute() -> Reference:
        best = optimum(built := problem(source), job())
        return Reference(best.value, best.accuracy, best.certified, built.measure)

    return remembered(source, "optimum", compute, lambda found: 1000)


def ready(source: Source, stopping: Stopping, progress: Progress | None = None) -> TwoBlockProblem:
    """The problem, with φ* computed now, where it can be cancelled, if the rule is going to need it."""
    built = problem(source, progress)
    if stopping.stop == "paper":
        optimum(built, progress or job())
    return built


def builder(stopping: Stopping) -> Builder:
    return lambda source, progress: ready(source, stopping, progress)


def run(source: Source, method: Method, stopping: Stopping) -> Result:
    def compute() -> Result:
        watch, text = job(), f"Running {method.name}"
        return solve(
            ready(source, stopping),
            method,
            **vars(stopping),
            allow_infeasible=True,
            callback=lambda k: watch(k / stopping.max_iter, f"{text}: iteration {k:,}"),
        )

    return remembered(source, (method, stopping), compute, result_bytes)


def result_bytes(result: Result) -> int:
    return 3000 + result.x.nbytes + result.y.nbytes + result.multiplier.nbytes + 32 * result.iterations


def tuned(source: Source, name: str, stopping: Stopping, budget: int, progress: Progress | None = None) -> Tuned:
    def compute() -> Tuned:
        return tune(ready(source, stopping), name, stopping, budget, progress=progress or job())

    return remembered(source, ("tuned", name, stopping, budget), compute, lambda found: 2000)

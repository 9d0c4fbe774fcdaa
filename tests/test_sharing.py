"""What visitors share: the cache, the places for heavy jobs, and the problems themselves."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from ppa_core.ui.cache import Cache, environment_number
from ppa_core.ui.queues import Lane, Turns

from ppa_core import PPPA, Lasso, solve
from ppa_core.solver import optimum


def fetch(cache, key, compute=None, waiting=None):
    return cache.get(key, compute or (lambda: key), len, waiting)


def test_the_cache_drops_the_least_recently_used_to_stay_in_its_bytes():
    cache = Cache(6)
    for key in ("aa", "bb", "cc", "aa", "dd"):
        fetch(cache, key)
    assert cache.nbytes == 6
    assert [fetch(cache, key, lambda: "") for key in ("aa", "cc", "bb")] == ["aa", "cc", ""]
    fetch(cache, "far too large")
    assert cache.nbytes == len("far too large")


@pytest.mark.parametrize(("cancelled", "expected"), [(False, "first"), (True, "second")])
def test_a_key_is_computed_once_and_a_waiter_takes_over_from_a_cancelled_job(cancelled, expected):
    cache, started, waited = Cache(100), Event(), Event()

    def slow():
        started.set()
        assert waited.wait(30)
        if cancelled:
            raise InterruptedError
        return "first"

    with ThreadPoolExecutor() as pool:
        pool.submit(fetch, cache, "key", slow)
        assert started.wait(30)
        assert fetch(cache, "key", lambda: "second", waited.set) == expected


def test_places_are_bounded_and_given_in_order():
    turns = Turns(1)
    assert [turns.ahead_of(ticket) for ticket in "abcd"] == [None, 0, 1, 2]
    turns.leave("b", had_place=False)
    turns.leave("a", had_place=True)
    assert [turns.ahead_of(ticket) for ticket in "dcd"] == [1, None, 0]


def test_the_lane_lets_one_in_at_a_time():
    lane, inside, seen = Lane(lease=60), [], []

    def visit(number):
        with lane.entered():
            inside.append(number)
            Event().wait(0.005)
            seen.append(len(inside))
            inside.remove(number)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(visit, range(16)))
    assert seen == [1] * 16


def test_the_lane_passes_one_who_stays_too_long():
    lane = Lane(lease=0.01)

    def visit():
        with lane.entered():
            return "in"

    with ThreadPoolExecutor() as pool, lane.entered():
        assert pool.submit(visit).result(30) == "in"


def test_a_bad_server_setting_is_named(monkeypatch):
    monkeypatch.setenv("PPA_CACHE_MB", "lots")
    with pytest.raises(ValueError, match="PPA_CACHE_MB"):
        environment_number("PPA_CACHE_MB", 1)


def test_threads_can_share_a_problem_from_its_first_use():
    methods = [PPPA(sigma) for sigma in (0.8, 1, 2, 3, 4, 5)]
    alone, shared = (Lasso.generate(400, 7000) for _ in range(2))  # wide enough to rotate columns on demand
    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(lambda method: solve(shared, method, 1e-5), methods))
    assert [run.iterations for run in together] == [solve(alone, method, 1e-5).iterations for method in methods]


def test_a_dropped_problem_is_freed_without_the_cycle_collector():
    problem = Lasso.generate()
    solve(problem, PPPA(), stop="paper")
    best, data = optimum(problem), weakref.ref(problem.basis())
    gc.disable()
    try:
        del problem
        assert (data(), best.certified) == (None, True)
    finally:
        gc.enable()

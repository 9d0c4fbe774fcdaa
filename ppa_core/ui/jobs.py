"""Work on a visitor's behalf: it shows progress, stops when superseded, and takes turns when it is heavy."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from threading import local
from time import monotonic, thread_time

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from .cache import environment_number
from .queues import Turns

_QUIET, _REFRESH = 0.4, 0.15  # seconds before the bar appears, and between its updates
_LIGHT = 1.0  # seconds of processor time after which any job is a heavy one
_TURN = 8.0  # seconds after which a heavy job lets those who wait go first
_rerun = local()  # each rerun has a thread of its own


@cache
def turns() -> Turns:
    return Turns(environment_number("PPA_HEAVY_JOBS", 2))


class Job:
    """The `Progress` of one rerun."""

    def __init__(self, bar: DeltaGenerator, when_slow: Callable[[], None]) -> None:
        self._when_slow = when_slow
        self._bar, self._due, self._checked, self._used = bar, monotonic() + _QUIET, 0.0, thread_time()
        self._placed: float | None = None  # when it took its place among the heavy jobs
        self._visible, self.holds_memory = False, False

    def __call__(self, fraction: float, text: str) -> None:
        if (now := monotonic()) - self._checked < 0.005:
            return
        self._checked = now
        self._show(fraction, text)
        # Giving way would let more large problems into memory than there are places.
        if self._placed and now - self._placed > _TURN and turns().queue and not self.holds_memory:
            self.give_way()
        if thread_time() - self._used > _LIGHT:
            self.take_turn()

    def _show(self, fraction: float, text: str) -> None:
        st.session_state.get("visit")  # a superseded or abandoned rerun is stopped where it touches its state
        if monotonic() > self._due:
            if not self._visible:
                self._when_slow()
            self._bar.progress(min(max(float(fraction), 0.0), 1.0), text)
            self._due, self._visible = monotonic() + _REFRESH, True

    def take_turn(self) -> None:
        while self._placed is None:
            if (ahead := turns().ahead_of(self)) is None:
                self._placed = monotonic()
            else:
                self._show(
                    0, f"Waiting for a turn: the server is busy with heavy jobs, and {ahead} more are ahead of yours"
                )

    def give_way(self) -> None:
        turns().leave(self, had_place=self._placed is not None)
        self._placed, self.holds_memory = None, False

    def waiting(self) -> None:
        """For a result that another rerun is computing, and which may need this job's place."""
        self.give_way()
        self._show(0, "Waiting for the same result, which is already being computed")

    def clear(self) -> None:
        if self._visible:
            self._bar.empty()
            self._visible = False


def job() -> Job:
    return _rerun.job


@contextmanager
def running_job(when_slow: Callable[[], None]) -> Iterator[None]:
    _rerun.job = current = Job(st.container(key="progress").empty(), when_slow)
    try:
        yield
        current.clear()
    finally:
        current.give_way()
        del _rerun.job

"""One visitor's frames during a drag: always for their newest request, and the checks first when runs are slow."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from threading import Condition
from typing import NamedTuple

from ..basics import Cancelled
from ..frames import frame
from ..frames.parts import Drawing, encoded
from ..frames.work import Work
from ..workspace.state import State
from .jobs import Job
from .work import SharedWork

SLOW = 0.15  # seconds of processor time after which the checks no longer wait for the runs
SUPERSEDED = 0.4  # and after which a run is given up for a newer request; a shorter one is worth finishing
GUIDES_SHARE = 0.15  # of the frames' processor time, which the predictions may add while the hand keeps moving
AT_REST = 0.08  # seconds without a request, after which they are brought up to date whatever they cost


class Request(NamedTuple):
    page: str
    state: State


class Painter:
    """`ask` may be called from any thread. `paint` runs in a worker until no request is left."""

    def __init__(self, send: Callable[[str], None]) -> None:
        self._send, self._lock = send, Condition()
        self._waiting: Request | None = None
        self._checked: Request | None = None  # the latest whose checks have gone ahead
        self._unguided: Request | None = None  # the latest whose results have gone without their guides
        self._allowance = 0.0  # seconds that guides may take now
        self._busy = self._closed = False

    def ask(self, request: Request) -> bool:
        """Replaces any request that has not been started. Returns whether `paint` must be called."""
        with self._lock:
            self._waiting, idle, self._busy = request, not self._busy, True
            self._lock.notify()
            return idle

    def close(self) -> None:
        with self._lock:
            self._closed, self._waiting, self._unguided = True, None, None

    def paint(self) -> None:
        while True:
            with self._lock:
                if self._unguided and self._allowance < 0:
                    self._lock.wait_for(lambda: self._waiting, AT_REST)
                due = self._unguided if self._allowance >= 0 or self._waiting is None else None
                if due is None and self._waiting is None:
                    self._busy, self._checked = False, None
                    return
                self._unguided = None
            if due:
                self._paint_guides(due)
            else:
                self._paint_newest()

    def _paint_guides(self, request: Request) -> None:
        def watch(fraction: float, text: str) -> None:
            if self._closed or (self._waiting and (job.seconds > SLOW or job.is_waiting)):
                raise Cancelled

        with Job(watch) as job, suppress(Cancelled, ValueError, MemoryError):  # the rerun on release reports a fault
            self._send(_message(request.state, _drawn(frame(*request).guides, request.state, SharedWork(job))))
        self._allowance = -min(job.seconds, SUPERSEDED)

    def _paint_newest(self) -> None:
        checking = True  # the checks' own work is neither interrupted nor cancelled

        def watch(fraction: float, text: str) -> None:
            if self._closed:
                raise Cancelled
            if request and not checking and (job.seconds > SLOW or job.is_waiting):
                send_checks(self._waiting or request)
                if self._waiting and (job.seconds > SUPERSEDED or job.is_waiting):
                    raise Cancelled

        def send_checks(newest: Request) -> None:
            nonlocal checking
            if newest is not self._checked:
                checking, self._checked = True, newest
                self._send(_message(newest.state, _drawn(frame(*newest).checks, newest.state, work)))
                checking = False

        with Job(watch) as job:
            with self._lock:  # taken only now, as a newer one may have come during the wait for a turn
                request, self._waiting = self._waiting, None
            if request is None:
                return
            work, (checks, results, guides) = SharedWork(job), frame(*request)
            try:
                parts = _drawn(checks, request.state, work)
                checking = False
                drawn = _drawn(results, request.state, work)
                overtaken = self._checked is not None and self._checked.state.stamp > request.state.stamp
                self._send(_message(request.state, drawn if overtaken else parts | drawn))
                self._unguided = request if guides else None
                self._allowance += GUIDES_SHARE * job.seconds
            except Cancelled:
                pass
            except (ValueError, MemoryError) as error:
                self._send(refusal(str(error) or "the server has too little memory for this", request.state.stamp))


def refusal(reason: str, stamp: int | None = None) -> str:
    return json.dumps({"stamp": stamp, "error": reason})


def _drawn(drawings: Mapping[str, Drawing], state: State, work: Work) -> dict[str, str]:
    return {name: encoded(draw(state, work)) for name, draw in drawings.items()}


def _message(state: State, parts: Mapping[str, str]) -> str:
    return json.dumps({"stamp": state.stamp, "parts": parts})

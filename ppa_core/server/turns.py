"""Two ways for jobs to take turns: a few places for heavy ones, and a round robin for the rest."""

from collections import deque
from threading import Condition, Event, Lock
from time import monotonic


class Places:
    """A bounded number of places, given out in order of arrival."""

    def __init__(self, places: int) -> None:
        self.free = places
        self.queue: deque[object] = deque()
        self._changed = Condition()

    def ahead_of(self, ticket: object) -> int | None:
        """Wait briefly for a place. Returns None once it is taken, else how many are ahead in the queue."""
        with self._changed:
            if ticket not in self.queue:
                self.queue.append(ticket)
            if not self._changed.wait_for(lambda: self.queue.index(ticket) < self.free, 0.1):
                return self.queue.index(ticket)
            self.queue.remove(ticket)
            self.free -= 1
            return None

    def leave(self, ticket: object, had_place: bool) -> None:
        with self._changed:
            if ticket in self.queue:
                self.queue.remove(ticket)
            self.free += had_place
            self._changed.notify_all()


class RoundRobin:
    """One job at a time, in order of arrival, but none is waited for longer than `lease` seconds.

    Short jobs are mostly Python. Run side by side, they spend more time passing the interpreter's lock
    back and forth than working, and a full class brings the server to a crawl.
    """

    def __init__(self, lease: float) -> None:
        self._lease, self._since = lease, 0.0  # when the first in the queue got there
        self._queue: deque[Event] = deque()  # an event each, so that a change of turn wakes one thread
        self._lock = Lock()

    def __len__(self) -> int:
        return len(self._queue)

    def enter(self) -> Event:
        """Wait for a turn. The ticket is for `leave`."""
        with self._lock:
            self._queue.append(ticket := Event())
            if len(self._queue) == 1:
                self._begin_turn()
        while not ticket.wait(max(self._since + self._lease - monotonic(), 0.001)):
            with self._lock:
                if not ticket.is_set() and monotonic() >= self._since + self._lease:
                    self._queue.popleft()
                    self._begin_turn()
        return ticket

    def leave(self, ticket: Event) -> None:
        with self._lock:
            if self._queue and self._queue[0] is ticket:
                self._queue.popleft()
                self._begin_turn()

    def _begin_turn(self) -> None:
        self._since = monotonic()
        if self._queue:
            self._queue[0].set()

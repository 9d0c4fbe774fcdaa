"""Two ways for reruns to take turns."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Condition
from time import monotonic


class Turns:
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


class Lane:
    """One at a time, in order of arrival, but nobody is waited for longer than `lease` seconds.

    Short reruns are mostly Python. Run side by side, they spend more time passing the interpreter's lock
    back and forth than working, and a full class brings the server to a crawl.
    """

    def __init__(self, lease: float) -> None:
        self._lease, self._since = lease, 0.0  # when the first in the queue got there
        self._queue: deque[object] = deque()
        self._changed = Condition()

    @contextmanager
    def entered(self) -> Iterator[None]:
        with self._changed:
            self._queue.append(ticket := object())
            self._since = self._since if len(self._queue) > 1 else monotonic()
            while ticket in self._queue and self._queue[0] is not ticket:
                if (left := self._since + self._lease - monotonic()) > 0:
                    self._changed.wait(left)
                else:
                    self._advance()
        try:
            yield
        finally:
            with self._changed:
                if self._queue and self._queue[0] is ticket:
                    self._advance()

    def _advance(self) -> None:
        self._queue.popleft()
        self._since = monotonic()
        self._changed.notify_all()

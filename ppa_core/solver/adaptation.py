"""A penalty that adapts during a run. It is not in the paper; docs/self-tuning.md says what is proved."""

from ..basics import Indices
from .geometry import with_penalty_times
from .run import Run

_FIRST, _PERIOD = 3, 10  # the iteration of the first look, and those between looks, plus one for each change so far
_LEAST_FACTOR = 2.0  # of a change
_FIRST_MOST, _LAST_MOST, _CALMING = 100.0, 3.0, 0.7  # its greatest factor shrinks, as late swings undo progress
MOST_CHANGES = 50  # after which the run is an ordinary one, to which the convergence theorem applies
_RANGE = 1e-22, 1e22  # of the penalty, so that P-PPA's parameters stay within their limits


class AdaptivePenalty:
    """The modifier that sets a single run's β to ‖Δ(multiplier)‖ / ‖BΔy‖ over its latest step.

    That is McCann and Wohlberg's rule. Damping, coupling and relaxation stay as they are.
    """

    def __init__(self) -> None:
        self._changes, self._due = 0, _FIRST

    def restart(self, run: Run) -> None:
        """It keeps no vectors."""

    def adjust(self, run: Run) -> None:
        if run.iterations < self._due or self._changes == MOST_CHANGES:
            return
        self._due = run.iterations + _PERIOD + self._changes
        method, w, previous = run.method, run.w, run.previous
        dual = run.form.norm(method.multiplier(w) - method.multiplier(previous))
        primal = method.penalty * run.form.norm(w.By - previous.By)
        if dual <= _LEAST_FACTOR * primal and primal <= _LEAST_FACTOR * dual:
            return
        most = max(_FIRST_MOST * _CALMING**self._changes, _LAST_MOST)
        factor = most if dual > most * primal else max(float(dual / primal), 1 / most)
        if _RANGE[0] < factor * method.penalty < _RANGE[1] and (changed := with_penalty_times(method, factor)):
            self._changes += 1
            run.switch_methods([changed])

    def keep(self, rows: Indices) -> None:
        raise NotImplementedError("a self-tuning run is never part of a batch")

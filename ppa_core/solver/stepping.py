"""A method in motion: the one place that takes steps and notices divergence."""

from collections.abc import Sequence

import numpy as np

from ..basics import Indices, PerRun
from ..methods import Method, stack
from ..problems.form import Form, Iterate, Outgrown, Start

_GROWTH = 1e8  # of ‖r‖ over the size of the first iterates, in a run without a guarantee
_OVERFLOW = 1e140  # squares are still finite


def check_method(method: Method, allow_infeasible: bool) -> None:
    if not isinstance(method, Method):
        raise ValueError(f"method must be a PPPA, ADMM or RPPA, got {method!r:.40}")
    if reason := method.undefined():
        raise ValueError(f"{method.name} is undefined: {reason}")
    if not allow_infeasible and (reason := method.violation()):
        raise ValueError(f"{method.name}'s parameters are not admissible: {reason}")


class Run:
    """One run or, given a list of methods of one class, a batch with a row for each.

    Step it under `np.errstate(all="ignore")`: overflow is reported by `healthy`, not by warnings.
    """

    def __init__(self, form: Form, methods: Method | Sequence[Method], start: Start | None = None) -> None:
        self._methods = [methods] if isinstance(methods, Method) else list(methods)
        self.form, self.method, self.iterations = form, stack(self._methods), 0
        growth = np.array([_GROWTH if method.violation() else np.inf for method in self._methods])
        single = isinstance(methods, Method)
        self.w = self.previous = self.method.begin(form.first(start, None if single else len(growth)))
        self._growth: PerRun = growth[0] if single else growth
        self._limit: PerRun = np.zeros_like(self._growth)
        self.r_norm: PerRun = 0.0

    def advance(self) -> None:
        while True:
            try:
                self.previous, self.w = self.w, self.method.advance(self.form, self.w)
                break
            except Outgrown:
                self.form, self.w = self.form.widen(self.w)
            except FloatingPointError:
                self.previous, self.w = self.w, self.w._replace(r=self.w.r * np.nan)
                break
        self.iterations += 1

    def healthy(self) -> PerRun:
        """Measure ‖r‖ after a step; False where the run has diverged."""
        norm = self.form.norm
        self.r_norm = norm(self.w.r)
        if self.iterations <= 2:
            size = np.maximum(norm(self.w.Ax), norm(self.w.By)) + self.form.c_norm
            # fmin passes over the NaN of 0 × ∞, leaving a guaranteed run the overflow limit alone.
            self._limit = np.maximum(self._limit, np.fmin(self._growth * size, _OVERFLOW))
        return self.r_norm <= self._limit

    def ire(self) -> PerRun:
        return self.form.ire(self.w, self.r_norm)

    def keep(self, rows: Indices) -> None:
        """Go on with only these rows of the batch."""
        self._methods = [self._methods[row] for row in rows]
        self.method, self.w = stack(self._methods), Iterate(*(part[rows] for part in self.w))
        self._growth, self._limit = self._growth[rows], self._limit[rows]
        self.form.keep(rows)

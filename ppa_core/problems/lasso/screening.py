"""Prove |pⱼ + wⱼᵀa| ≤ ν for most columns of W without reading them."""

import numpy as np

from ...basics import TINY, Array, Indices, any_run
from ..rowwise import abs_max, dot
from .eigenbasis import Eigenbasis

_DIRECTIONS = 48  # passes remembered
_REMEMBER_FROM = 1_000_000  # cells; on a smaller D a pass is cheaper than the bookkeeping
_DOUBT = 200  # a pass is made when more than one column in this many is in doubt
NO_COLUMNS: Indices = np.empty(0, np.intp)


class Screen:
    """Finds the columns, not yet watched, where p + Wᵀa may exceed ν. Arrays have a row for each run.

    Three tests, each dearer than the last, and each a proof by Cauchy–Schwarz:

    1. (a, p) is within a safe radius of the last pair screened;
    2. a is close to the span of earlier passes, whose correlations are remembered;
    3. a pass over D in single precision, with its rounding error bounded.

    Everything is measured for columns divided by their lengths.
    """

    def __init__(self, basis: Eigenbasis, nu: float) -> None:
        self._basis, self._nu = basis, nu * (1 - 1e-6)
        self._inverse_lengths = 1 / basis.column_scales
        self._limits = (self._nu * self._inverse_lengths).astype(np.float32)  # infinite while a column is watched
        self._p_scale = 0.0
        # The worst error of a single-precision dot product of unit vectors, in any order of summation.
        self._rounding = (basis.rows + _DIRECTIONS + 8) * float(np.finfo(np.float32).eps)
        room = min(_DIRECTIONS, basis.rows // 4) if basis.rows * basis.features >= _REMEMBER_FROM else 0
        self._directions = np.empty((room, basis.rows))
        self._correlations = np.empty((room, basis.features), np.float32)
        self._known = self.passes = 0
        self._pair: Array = np.empty((0, 0))  # the last one screened
        self._radii: Array = np.empty(0)

    def newcomers(self, pair: Array, stored: Indices) -> Indices:
        """The columns to watch from now on. `pair` is [a, p], with p's entries for the columns `stored`."""
        split = self._basis.rows
        if pair.shape == self._pair.shape:
            drift = pair - self._pair
            a_drift, p_drift = drift[..., :split], drift[..., split:]
            moved = dot(a_drift, a_drift) ** 0.5 + abs_max(p_drift) * self._p_scale > self._radii[()]
            if not any_run(moved):
                return NO_COLUMNS
        else:
            self._pair, self._radii = np.empty_like(pair), np.empty(pair.shape[:-1])
            moved, self._p_scale = np.ones(pair.shape[:-1], bool), self._inverse_lengths[stored].max(initial=0)
        self._pair[moved] = rows = pair[moved]  # a single run's one flag selects its vector as one row
        slack = self._slack(rows[:, :split], rows[:, split:] * self._inverse_lengths[stored], stored)
        found = (slack.min(axis=0) < 0).nonzero()[0]
        self._limits[found] = slack[:, found] = np.inf
        self._radii[moved] = slack.min(axis=1)
        return found

    def release(self, columns: Indices) -> None:
        """Stop watching these columns."""
        self._limits[columns] = self._nu * self._inverse_lengths[columns]
        self._radii[...] = -1

    def suspects(self, a: Array) -> Indices:
        """The columns not watched where |wⱼᵀa| may exceed ν."""
        return np.flatnonzero(self._slack(a, a[:, :0], NO_COLUMNS).min(axis=0) < 0)

    def keep(self, rows: Indices) -> None:
        self._pair, self._radii = self._pair[rows], self._radii[rows]

    def _slack(self, a: Array, p: Array, stored: Indices) -> Array:
        """For each run and column, a lower bound on how far (a, p) may move before the column exceeds ν."""
        error = self._rounding * np.abs(p).max(axis=1, initial=0)
        if not self._known:
            estimate, rounding = self._pass(a)
            estimate[:, stored] += p
            return self._below_limits(estimate, error + rounding)
        directions = self._directions[: self._known]
        weights = a @ directions.T
        rest = a - weights @ directions
        estimate = weights.astype(np.float32) @ self._correlations[: self._known]
        estimate[:, stored] += p
        error += self._rounding * np.abs(weights).sum(axis=1)
        slack = self._below_limits(estimate, error + np.sqrt(np.vecdot(rest, rest)))
        # A column beyond doubt must be watched whatever a pass would say.
        negative = (slack.min(axis=0) < 0).nonzero()[0]
        doubtful = (slack[:, negative] < 0) & (np.abs(estimate[:, negative]) < self._limits[negative])
        if np.count_nonzero(doubtful.any(axis=0)) > len(self._limits) // _DOUBT:
            vague = doubtful.any(axis=1)
            correction, rounding = self._pass(rest[vague])
            slack[vague] = self._below_limits(estimate[vague] + correction, error[vague] + rounding)
        return slack

    def _below_limits(self, estimate: Array, error: Array) -> Array:
        slack: Array = self._limits - np.abs(estimate)
        slack -= error.astype(np.float32)[:, None]
        return slack

    def _pass(self, a: Array) -> tuple[Array, Array]:
        """The unit columns' correlations with each row, and a bound on their error."""
        lengths = np.sqrt(np.vecdot(a, a))
        longest = lengths.argmax()
        if lengths[longest] == 0:
            return np.zeros((len(a), len(self._limits)), np.float32), lengths
        self.passes += 1
        units = a / np.maximum(lengths, TINY)[:, None]
        correlations = self._basis.rough_correlations(units)
        if len(self._directions):
            self._known %= len(self._directions)  # when full, start afresh
            self._directions[self._known], self._correlations[self._known] = units[longest], correlations[longest]
            self._known += 1
        correlations *= lengths.astype(np.float32)[:, None]
        return correlations, self._rounding * lengths

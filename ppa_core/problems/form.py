"""What a method and the driver need from a problem, whatever its vectors are stored as."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..basics import TINY, Array, Indices, PerRun

Start = tuple[Array, Array, Array]


class Iterate(NamedTuple):
    """(x, y, λ), with the products that a step would otherwise compute twice, and r = Ax + By − c."""

    x: Array
    y: Array
    lam: Array
    Ax: Array
    By: Array
    r: Array


class Outgrown(Exception):
    """The form cannot hold the next iterate: call `widen`, then repeat the step."""


class Form(ABC):
    """One run's private view of a problem. The problem itself is never changed.

    In a batch each vector has a row for each run, and so have weights and norms.
    """

    c: Array | float = 0.0
    c_norm: float = 0.0
    # The latest solutions of the two subproblems. Unlike a relaxed iterate, they lie in X and Y.
    x_solved: Array
    y_solved: Array

    @abstractmethod
    def first(self, start: Start | None, runs: int | None = None) -> Iterate:
        """The first iterate, zero unless `start` is given; with `runs`, a batch of that many."""

    @abstractmethod
    def at(self, x: Array, y: Array, lam: Array) -> Iterate: ...

    @abstractmethod
    def minimize_x(self, v: Array, weight: PerRun) -> tuple[Array, Array]: ...

    @abstractmethod
    def minimize_y(self, v: Array, weight: PerRun) -> tuple[Array, Array]: ...

    @abstractmethod
    def residual(self, Ax: Array, By: Array) -> Array: ...

    @abstractmethod
    def norm(self, v: Array) -> PerRun: ...

    @abstractmethod
    def objective(self, w: Iterate) -> PerRun:
        """f(x) + g(y)."""

    @abstractmethod
    def optimality(self, tol: float) -> PerRun:
        """How far the latest subproblem solutions are from optimal. Above `tol`, a lower bound will do."""

    def ire(self, w: Iterate, r_norm: PerRun) -> PerRun:
        """The paper's IRE, ‖r‖ / max(‖Ax‖, ‖By‖, ‖c‖), with 0/0 read as 0."""
        return r_norm / np.maximum(np.maximum(self.norm(w.Ax), self.norm(w.By)), max(self.c_norm, TINY))

    def expand(self, *vectors: Array) -> list[Array]:
        """The ordinary arrays that these vectors stand for."""
        return list(vectors)

    def keep(self, rows: Indices) -> None:  # noqa: B027
        """Forget every run of the batch but these."""

    def widen(self, w: Iterate) -> tuple["Form", Iterate]:
        """After `Outgrown`: a roomier form, and the same iterate in it."""
        return self, w

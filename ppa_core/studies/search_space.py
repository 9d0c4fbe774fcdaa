"""Where the tuner looks: for each method, a box of coordinates in which every point is admissible."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ..basics import Array, significant
from ..methods import ADMM, PPPA, RPPA, Method


class Coordinate(NamedTuple):
    low: float
    high: float
    on_ladder: float  # its value while the ladder of penalties is tried


_ROOM, _SLANT = Coordinate(-3.0, 1.5, -3), Coordinate(-0.95, 0.95, 0)
_GAMMA, _STEP = Coordinate(0.5, 1.98, 1.6), Coordinate(0.5, 1.618, 1.5)


class SearchSpace(NamedTuple):
    """A point is log₁₀β followed by `coordinates`. `build` takes β and the rest, and rounds them into a method."""

    coordinates: tuple[Coordinate, ...]
    build: Callable[..., Method]

    def decode(self, point: Array) -> Method:
        return self.build(10 ** float(point[0]), *map(float, point[1:]))


def search_space(method: Method) -> SearchSpace:
    """The space of the methods of this one's kind."""
    match method:
        case PPPA(gamma=1):
            return SearchSpace((_ROOM, _ROOM, _SLANT), _pppa)
        case PPPA():
            return SearchSpace((_ROOM, _ROOM, _SLANT, _GAMMA), _pppa)
        case ADMM():
            return SearchSpace((_STEP,), lambda beta, step: ADMM(significant(beta, 3), round(step, 3)))
        case RPPA():
            return SearchSpace((_GAMMA,), lambda beta, gamma: RPPA(significant(beta, 3), round(gamma, 3)))


def _pppa(beta: float, log_a: float, log_b: float, u: float, gamma: float = 1) -> PPPA:
    """P-PPA's region is σ̄ = β(1+a), ρ̄ = β(1+b) and κ = u√(ab) with a, b > 0 and |u| < 1.

    It is realised with τ = 1, where σ̄ = σ, ρ̄ = ρ, β = 1/s and κ = ε.
    """
    s, a, b = significant(1 / beta, 3), 10**log_a, 10**log_b
    # σ and ρ are rounded up and ε towards zero, each of which moves into the region.
    sigma, rho = (significant((1 + room) / s, 4, math.ceil) for room in (a, b))
    epsilon = math.trunc(1e4 * u * math.sqrt(a * b)) / 1e4
    return PPPA(sigma, rho, s, 1, epsilon, round(gamma, 2))

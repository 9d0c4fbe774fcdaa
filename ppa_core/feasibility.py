"""Is a point in the paper's region, is G positive definite, and what would mend it?"""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TypeVar

from .basics import Array, significant
from .parameters import FIVE, LARGEST, SYMBOLS, Parameters, g0_eigenvalues

Point = TypeVar("Point", bound=Parameters)

_ROUNDING = 1e-14  # a margin this small, relative to its terms, counts as zero
_CLEARANCE = 0.01  # how far past the boundary a mend goes


class Location(StrEnum):
    INSIDE = "inside"
    BOUNDARY = "boundary"
    OUTSIDE = "outside"


@dataclass(frozen=True)
class Condition:
    """One strict inequality of the region. It holds when its margin is positive."""

    name: str
    substituted: str
    margin: float

    @property
    def ok(self) -> bool:
        return self.margin > 0


@dataclass(frozen=True, eq=False)
class Feasibility:
    """The region's conditions, and the eigenvalues of G₀ computed without them."""

    conditions: tuple[Condition, ...]
    eigenvalues: Array
    location: Location
    singular: bool  # G₀ is on the edge of the positive definite matrices, to rounding

    @property
    def ok(self) -> bool:
        return self.location is Location.INSIDE

    @property
    def positive_definite(self) -> bool:
        """Whether G₀ is. G is too when A and B have full column rank."""
        return bool(self.eigenvalues[0] > 0) and not self.singular


def conditions(point: Parameters) -> tuple[Condition, ...]:
    sigma, rho, s, tau, epsilon = point.five
    x_room, y_room, coupling = _room(sigma, s), _room(rho, s), (tau * epsilon) ** 2
    product = x_room * y_room
    terms = abs(sigma * s * y_room) + abs(rho * s * x_room) + coupling
    inverse = 1 / s if s else math.inf
    return (
        Condition("s > 0", _versus(s, 0), s),
        Condition("σ > 1/s", _versus(sigma, inverse, tie=x_room == 0), x_room / s if s else -math.inf),
        _strict("(σs−1)(ρs−1) > τ²ε²", product, coupling, terms),
        Condition("τ ≠ 0", f"{tau:g} {'≠' if tau else '='} 0", abs(tau)),
        Condition("0 < γ < 2", f"γ = {point.gamma:g}", min(point.gamma, 2 - point.gamma)),
    )


def admissible(point: Parameters) -> bool:
    return all(condition.ok for condition in conditions(point))


def feasibility(point: Parameters) -> Feasibility:
    checked = conditions(point)
    _, above_inverse, product, nonzero_tau, relaxation = checked
    # Without the test on ρ, σ = 1/s and ε = 0 would put any ρ on the boundary.
    closure = point.s > 0 and min(above_inverse.margin, product.margin, _room(point.rho, point.s)) >= 0
    if all(condition.ok for condition in checked):
        location = Location.INSIDE
    elif closure and nonzero_tau.ok and relaxation.margin >= 0:
        location = Location.BOUNDARY
    else:
        location = Location.OUTSIDE
    return Feasibility(checked, g0_eigenvalues(point), location, singular=closure and not product.ok)


def requirement(point: Parameters, name: str) -> str | None:
    """What one parameter must satisfy given the others, in words; None if it cannot mend the point alone."""
    interval, symbol = point.interval(name), SYMBOLS[name]
    if interval is None:
        return None
    if name == "gamma":
        return "γ must lie between 0 and 2"
    if name == "tau" and point.tau == 0:
        return "τ must not be 0"
    if name in ("tau", "epsilon"):
        return f"|{symbol}| must be below {interval.high:.4g}"
    return f"{symbol} must exceed {interval.low:.4g}"


def nearby_admissible(point: Point, prefer: str | None = None) -> Point:
    """An admissible point close to this one, in round numbers, moving one parameter where that is enough."""
    if not 0 < point.gamma < 2:
        point = replace(point, gamma=0.1 if point.gamma <= 0 else 1.9)
    if admissible(point):
        return point
    mends = {name: mend for name in FIVE if (mend := _moved_inside(point, name))}
    if prefer in mends:
        return mends[prefer]
    if mends:

        def change(name: str) -> float:
            old, new = getattr(point, name), getattr(mends[name], name)
            # Small changes tie, and then the first parameter in the paper's order moves.
            return float(max(abs(new - old) / max(abs(new), abs(old)), 0.2))

        return mends[min(mends, key=change)]
    s, tau = point.s if point.s > 1e-9 else 1.0, point.tau or 1.0
    floor = significant((1 + abs(tau * point.epsilon)) * (1 + 10 * _CLEARANCE) / s, 3, math.ceil)
    if floor > LARGEST:
        return type(point)(gamma=point.gamma)
    return replace(point, s=s, tau=tau, sigma=max(point.sigma, floor), rho=max(point.rho, floor))


def _moved_inside(point: Point, name: str) -> Point | None:
    interval, old = point.interval(name), getattr(point, name)
    if interval is None:
        return None
    if name in ("tau", "epsilon"):
        size = min(interval.high * (1 - _CLEARANCE), abs(old) or 1.0)
        new = math.copysign(significant(size, 3, math.floor), old)
    elif interval.low < LARGEST / 2:
        new = significant(interval.low * (1 + _CLEARANCE), 3, math.ceil)
    else:
        return None
    moved = replace(point, **{name: new})
    return moved if admissible(moved) else None


def _room(weight: float, s: float) -> float:
    room = weight * s - 1
    return room if abs(room) > _ROUNDING else 0.0


def _strict(name: str, left: float, right: float, terms: float) -> Condition:
    tie = abs(left - right) <= _ROUNDING * terms
    return Condition(name, _versus(left, right, tie), 0.0 if tie else left - right)


def _versus(left: float, right: float, tie: bool = False) -> str:
    """The true relation of two numbers, with enough digits to show it."""
    if tie or left == right:
        return f"{left + 0.0:.4g} = {right:.4g}"
    digits = next(n for n in range(4, 18) if f"{left:.{n}g}" != f"{right:.{n}g}")
    return f"{left + 0.0:.{digits}g} {'>' if left > right else '<'} {right:.{digits}g}"

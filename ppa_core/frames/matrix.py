"""G₀ with its numbers, and the four effective parameters."""

import math

import numpy as np

from ..workspace.state import State
from .markup import Markup, joined, line, number, tag
from .work import Work


def barred(letter: str) -> Markup:
    """A combining macron lands beside a Greek letter in many fonts."""
    return tag("span.ppa-bar" + ".tall" * (letter == "λ"), letter)


def numbers(state: State, work: Work) -> Markup:
    point = state.settings.point
    check = point.feasibility()
    if math.isnan(check.eigenvalues[0]):
        return tag("p", "G₀ is undefined at s = 0.")
    grid = tag("span.ppa-matrix", *(tag("span", number(entry)) for entry in point.g0().ravel().tolist()))
    eigenvalues = [0.0, *check.eigenvalues[1:]] if check.singular else check.eigenvalues.tolist()
    sizes = np.abs(eigenvalues).tolist()
    ratio = max(sizes) / min(sizes) if min(sizes) else math.inf
    condition = number(ratio) if math.isfinite(ratio) else "∞"
    facts = tag("p", f"Eigenvalues {', '.join(map(number, eigenvalues))}"), tag("p", f"Condition number {condition}")
    return line(tag("span", "Here G₀ ="), grid, tag("div", *facts))


def effective(state: State, work: Work) -> Markup:
    point = state.settings.point
    if not (point.s and point.tau):
        return tag("p", "They need s ≠ 0 and τ ≠ 0.")
    names = (barred("σ"), "σ + (τ²−1)/s"), (barred("ρ"), "ρ + (τ²−1)/s"), ("β", "τ²/s"), ("κ", "ε/τ")
    return equations([(*name, number(value)) for name, value in zip(names, point.effective(), strict=True)])


def equations(lines: list[tuple[str, str, str]]) -> Markup:
    """Name = formula = value, in aligned columns."""
    cells = (
        joined(tag("span", name), tag("span", "= ", form), tag("span", "= ", value)) for name, form, value in lines
    )
    return tag("div.ppa-equations", *cells)

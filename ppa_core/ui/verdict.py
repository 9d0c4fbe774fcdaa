"""The two live checks: the paper's region, and whether G is positive definite."""

import math
from dataclasses import replace

import streamlit as st

from ..feasibility import Condition, Feasibility, Location, requirement
from ..methods import PPPA
from ..models.instance import Source
from ..parameters import SYMBOLS
from . import state, work
from .text import literal

_PLACES = {
    Location.INSIDE: "Inside the paper's region",
    Location.BOUNDARY: "On the boundary",
    Location.OUTSIDE: "Outside the region",
}
_YES, _NO, _PARTLY = ":material/check_circle:", ":material/cancel:", ":material/warning:"


def verdict(source: Source) -> None:
    """Both checks side by side. They keep their height, so that the curves below stay put during a drag."""
    point = state.settings().point
    check = point.feasibility()
    left, right = st.container(key="verdict").columns([10, 9], gap="xsmall")
    first, second, product, *last = map(_condition, check.conditions)
    (left.success if check.ok else left.error)(
        f"**{_headline(point, check)}**  \n{first} &emsp; {second}  \n{product}  \n{' &emsp; '.join(last)}",
        icon=_YES if check.ok else _NO,
    )
    with right.container(gap="xsmall"):
        _definiteness(check, source)
        if check.ok:
            st.caption(
                "The paper's convergence theorem applies."
                if _deficient(source) is None
                else "The paper's proof then covers Ax and By, not x and y themselves."
            )
        else:
            with st.container(horizontal=True, vertical_alignment="center"):
                _remedies(point)


def brief_verdict(source: Source | None, offer_run: bool = True) -> None:
    """One line, for the pages where the checks are not the subject."""
    point = state.settings().point
    check = point.feasibility()
    with st.container(horizontal=True, vertical_alignment="center", key="brief"):
        definite = "positive definite" if check.positive_definite else "not positive definite"
        if source and check.positive_definite and (matrix := _deficient(source)):
            definite += f", but G is only semidefinite, as {matrix} lacks full column rank"
        colour, icon = ("green", _YES) if check.ok else ("red", _NO)
        st.markdown(f":{colour}[{icon} **{_headline(point, check)}**] · G₀ is {definite}")
        if not check.ok:
            _remedies(point, offer_run)


def runnable(point: PPPA) -> bool:
    return not point.undefined() and (not point.violation() or state.settings()["allow_infeasible"])


def why_not_run(point: PPPA) -> str:
    if reason := point.undefined():
        return f"{point.name} cannot be run: {reason}."
    return f"{point.name} is not run, as its parameters are not admissible. Mend them, or choose “Run anyway”."


def _condition(condition: Condition) -> str:
    text = literal(f"{condition.name}: {condition.substituted}")
    return f":material/check: {text}" if condition.ok else f":material/close: **{text}**"


def _mend(point: PPPA) -> dict[str, float]:
    mended = point.nearby_admissible(state.visit().moved)
    return {key: value for key, value in vars(mended).items() if value != getattr(point, key)}


def _headline(point: PPPA, check: Feasibility) -> str:
    if check.ok:
        return _PLACES[check.location]
    changed = [key for key in _mend(point) if key != "gamma"] or ["gamma"]
    advice = requirement(replace(point, gamma=1), changed[0]) if len(changed) == 1 else None
    return literal(f"{_PLACES[check.location]}: {advice or 'no one parameter can mend it'}")


def _remedies(point: PPPA, offer_run: bool = True) -> None:
    mend = _mend(point)
    values = ", ".join(f"{SYMBOLS[key]} = {value:g}" for key, value in mend.items())
    label = f"Mend: {values}" if len(mend) <= 2 else "Mend"
    st.button(label, key="mend", type="primary", help=f"Set {values}.", on_click=state.change, kwargs=mend)
    if offer_run:
        state.control("allow_infeasible", "toggle", disabled=bool(point.undefined()))


def _deficient(source: Source) -> str | None:
    """What keeps G from inheriting G₀'s definiteness."""
    if source.identity_blocks:
        return None
    problem = work.problem(source)
    ranks = {"A": problem.f.full_column_rank, "B": problem.g.full_column_rank}
    return next((name for name, full in ranks.items() if not full), None)


def _definiteness(check: Feasibility, source: Source) -> None:
    smallest = check.eigenvalues[0]
    detail = f"Smallest eigenvalue of G₀: {smallest:.4g}".replace(": -", ": −")
    if math.isnan(smallest):
        st.error("**G is undefined**  \nIts entries divide by s.", icon=_NO)
    elif check.singular:
        st.error("**G is singular, not positive definite**  \nSmallest eigenvalue of G₀: 0, to rounding", icon=_NO)
    elif not check.positive_definite:
        st.error(f"**G is not positive definite**  \n{detail}", icon=_NO)
    elif matrix := _deficient(source):
        st.warning(f"**G is only semidefinite: {matrix} lacks full column rank**  \n{detail}", icon=_PARTLY)
    else:
        st.success(f"**G is positive definite**  \n{detail}", icon=_YES)

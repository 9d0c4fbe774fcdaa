"""What several pages say and draw about a few runs."""

from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st

from ...methods import PPPA
from ...models.instance import Source
from ...plots import Curve
from ...plots.figure import STYLES
from ...plots.solution import solution
from ...solver import Result, Status
from .. import components, shell, state, work
from ..text import literal
from ..verdict import runnable, why_not_run

_FAR_FROM_OPTIMAL = 1e-3


@dataclass
class _Trail:
    scene: str
    current: Result | None = None
    before: Result | None = None
    dragging: bool = False


def scene(source: Source) -> str:
    """Runs with the same scene can share axes."""
    return f"{source!r} {state.settings().stopping}"


def ghost(source: Source, result: Result | None, page: str) -> list[Curve]:
    """The run from before the last move. A whole drag is one move."""
    now, key = state.visit(), f"trail_{page}"
    trail = now.memory.get(key)
    if trail is None or trail.scene != scene(source):
        trail = now.memory[key] = _Trail(scene(source))
    if (result and result.method) != (trail.current and trail.current.method):
        trail.before = trail.before if trail.dragging else trail.current or trail.before
        trail.current, trail.dragging = result, True
    trail.dragging &= now.dragging
    return [Curve.before(trail.before)] if trail.before else []


def outcome(result: Result) -> str:
    count = f"{result.iterations:,} iteration{'s' * (result.iterations != 1)}"
    verb = {Status.CONVERGED: "converged in", Status.MAX_ITER: "hit the limit of"}.get(result.status, "diverged after")
    return f"{result.method.name}{' (no guarantee)' if result.method.violation() else ''} {verb} {count}"


def comparison(ours: Result, admm: Result) -> str:
    text = f"{outcome(ours)}, and {outcome(admm)}"
    if ours.status is admm.status is Status.CONVERGED and ours.iterations != admm.iterations:
        fast, slow = sorted((ours, admm), key=lambda result: result.iterations)
        ratio = slow.iterations / fast.iterations
        margin = f"{ratio:.1f} times as many" if ratio >= 1.5 else f"{ratio - 1:.{0 if ratio > 1.01 else 1}%} more"
        return f"{text}: {slow.method.name} needed {margin}."
    return text + "."


def summary(curves: Sequence[Curve]) -> None:
    """One sentence on P-PPA, and RP-PPA if it ran, against ADMM, and whatever should temper it."""
    point, results = state.settings().point, [curve.result for curve in curves]
    admm = next(result for result in results if result.method.name == "ADMM")
    with st.container(horizontal=True, vertical_alignment="center", key="summary"):
        ours = [result for result in results if isinstance(result.method, PPPA)]
        text = ", ".join([*map(outcome, ours[:-1]), comparison(ours[-1], admm)]) if ours else outcome(admm) + "."
        st.markdown(f"**{literal(text)}** " + ("" if runnable(point) else literal(why_not_run(point))))
        offer_tuning(results)
        early = [r for r in results if r.status is Status.CONVERGED and r.optimality > _FAR_FROM_OPTIMAL]
        if early and state.settings()["stop"] != "optimality":
            st.markdown(
                f":orange[But {early[0].method.name} met this rule far from the solution: see the table below.]"
            )


def offer_tuning(results: Sequence[Result]) -> None:
    if any(result.status is Status.MAX_ITER for result in results):
        shell.link("tune", "Tune for this problem")


def solution_charts(source: Source, result: Result, height: int = 270) -> None:
    """It draws a diverged run's last iterate too, as that is what the method gave."""
    figures = solution(work.instance(source).picture(result.x, result.y), STYLES[result.method.name]["color"])
    what = "solution" if result.status is Status.CONVERGED else "last iterate"
    st.markdown(f"**{result.method.name}'s {what}**")
    components.charts("solution", figures, f"The {what}", height, scene=repr(source), minor=True)


def accuracy(source: Source) -> str:
    best = work.reference(source)
    if best.certified:
        return f"φ* = {best.value:.10g}, certified by a duality gap of {best.accuracy:.0e}."
    return (
        f"φ* ≈ {best.value:.10g} is the best value found, with a {best.measure} of {best.accuracy:.0e}. "
        "It is not certified, and objective errors near that size mean little."
    )

"""The Learn page: one section's text, its live figure, and its things to try."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import streamlit as st

from ...basics import Array
from ...methods import ADMM, PPPA, Method, settings_text
from ...plots import Curve, Figure
from ...plots import lesson as figures
from ...plots.convergence import DUAL_RESIDUAL, label, panel
from ...plots.counts import PRINTED, relaxation_figure
from ...plots.figure import INK, stroke
from ...problems import TwoBlockProblem
from ...solver import Result, Stopping, solve
from ...studies import lesson, theory
from ...studies.lesson import small_lasso, two_variables
from .. import components, state, work
from ..text import literal
from . import runs
from .lesson_text import SECTIONS
from .matrix import tex

_HEIGHT = 270
_DOTS = {"color": INK, "width": 2, "dash": "dot"}


def show(name: str) -> None:
    section, settings = SECTIONS[name], state.settings()
    st.markdown(f"**{section.title}.** {section.text}")
    st.latex(section.formula)
    st.caption(section.symbols, text_alignment="center")
    with st.container(horizontal=True, vertical_alignment="center", key="experiments"):
        for number, experiment in enumerate(section.experiments):
            text, key = f"Try this: {experiment.label}", f"try_{name}_{number}"
            st.button(text, key=key, on_click=state.change, kwargs=experiment.settings)
        claims = [e.claim for e in section.experiments if e.settings.items() <= settings.items()]
        st.markdown(f"**{claims[0]}**" if claims else "", width="stretch")
    if reason := settings.point.undefined():
        st.info(literal(f"There is nothing to draw, as the iteration is undefined: {reason}."))
    else:
        _FIGURES[name](settings.point)


def _draw(name: str, drawn: Sequence[Figure], height: int = _HEIGHT) -> None:
    components.charts(f"lesson_{name}", drawn, SECTIONS[name].title, height)


def _run(problem: TwoBlockProblem, method: Method, tol: float = 1e-8) -> Result:
    return solve(problem, method, tol, max_iter=1000, allow_infeasible=True)


def _splitting(point: PPPA) -> None:
    problem, methods = two_variables(), (point, state.settings().admm)
    _draw("splitting", [figures.paths_figure(problem, m.name, label(m), theory.path(problem, m, 80)) for m in methods])
    st.caption(literal("To a duality gap of 1e-4, " + runs.comparison(*(_run(problem, m, 1e-4) for m in methods))))


def _iteration(point: PPPA) -> None:
    def column(vector: Array) -> str:
        return rf"({tex(vector[0], 3)},\ {tex(vector[1], 3)})"

    left, right = st.columns([3, 2])
    with right:
        step = lesson.worked_iteration(point, k := state.control("iteration", "slider"))
        _draw("iteration", [figures.step_figure(two_variables(), step)], 260)
    before, after, bars = step.before, step.after, (tex(point.sigma_bar), tex(point.rho_bar))
    lines = [
        rf"u&=x+\tfrac{{\tau}}{{\bar\sigma}}\bar\lambda&&={column(step.x_target)}",
        rf"x^+&=\arg\min f+\tfrac{{\bar\sigma}}{{2}}\|\cdot-u\|^2&&={column(after.x)}",
        rf"\bar\lambda^{{1/2}}&=\bar\lambda-\tfrac{{\tau-\varepsilon}}{{s}}(2x^+-x-y)&&={column(step.lam_half)}",
        rf"v&=y-\tfrac{{\tau}}{{\bar\rho}}\bar\lambda^{{1/2}}&&={column(step.y_target)}",
        rf"y^+&=\arg\min g+\tfrac{{\bar\rho}}{{2}}\|\cdot-v\|^2&&={column(after.y)}",
        rf"r&=x^+-y^+&&={column(after.r)}",
        rf"\bar\lambda^+&=\bar\lambda-\tfrac{{\tau}}{{s}}(r+x^+-x)+\tfrac{{\varepsilon}}{{s}}(y^+-y)&&={column(after.lam)}",
    ]
    left.markdown(
        rf"After {k} iterations: $x={column(before.x)}$, $y={column(before.y)}$, $\bar\lambda={column(before.lam)}$, "
        rf"with $\bar\sigma={bars[0]}$ and $\bar\rho={bars[1]}$."
    )
    left.latex(r"\begin{alignedat}{2}" + r"\\[2pt]".join(lines) + r"\end{alignedat}")


def _contraction(point: PPPA) -> None:
    run = theory.contraction(two_variables(), point, 40)
    _draw("contraction", figures.contraction_figures(run))
    rises, negative = np.count_nonzero(np.diff(run.euclidean) > 0), np.count_nonzero(run.distance < 0)
    st.caption(
        f"On the two-variable lasso, in {len(run.fall)} steps: the Euclidean distance rose {rises} times; "
        f"the G-distance rose {np.count_nonzero(run.fall < 0)} times and was negative {negative} times."
    )


def _rate(point: PPPA) -> None:
    run = theory.ergodic(small_lasso(), point, 400)
    _draw("rate", [figures.ergodic_figure(run, floor=1e-14)])
    above = np.count_nonzero(run.average > run.bound)
    promise = "The theorem does not apply at this point. " if point.violation() else ""
    st.caption(f"{promise}The average's gap was above the bound in {above} of {len(run.bound)} iterations.")


def _relaxation(point: PPPA) -> None:
    counts = work.remembered(None, point.five, lambda: lesson.relaxation_counts(point, Stopping(max_iter=1000)))
    right, printed = (_run(small_lasso(), method) for method in (point, lesson.PrintedRelaxation(**vars(point))))
    curves = [Curve("as printed", printed, PRINTED), Curve("corrected", right, stroke("RP-PPA"))]
    current = panel(f"The runs at γ = {point.gamma:g}", DUAL_RESIDUAL, curves, [c.result.history.drn for c in curves])
    _draw("relaxation", [relaxation_figure(counts, point), current])
    ends = [f"{run.status.phrase} after {run.iterations} iterations" for run in (right, printed)]
    st.caption(f"At γ = {point.gamma:g} the corrected form {ends[0]}, and the printed form {ends[1]}.")


def _corner(point: PPPA) -> None:
    problem, point = small_lasso(), replace(point, gamma=1)
    left, right = st.columns(2)
    with left:
        moved = lesson.towards_corner(point, state.control("corner", "slider", step=0.01))
        admm = ADMM(point.effective().beta, 1)
        near = _run(problem, moved)
        steps = np.linalg.norm(np.diff(lesson.y_first_admm(problem, admm, near.iterations), axis=0), axis=1)
        steps = steps[: 1 + np.count_nonzero(steps >= near.history.drn.min(initial=1) / 2)]  # no further down
        name = f"ADMM (β = {admm.penalty:.4g}, α = 1)"
        _draw(
            "corner",
            [figures.steps_figure({"P-PPA": (near.history.drn, stroke("P-PPA")), name: (steps, stroke("ADMM"))})],
            230,
        )
        st.caption(f"P-PPA at {settings_text(moved, 4)}.")
    with right:
        other = lesson.twin(point, state.control("scale", "slider", step=0.05))
        ours, theirs = _run(problem, point), _run(problem, other)
        lines = {"P-PPA": (ours.history.drn, stroke("P-PPA")), "its twin": (theirs.history.drn, _DOTS)}
        components.charts("lesson_twin", [figures.steps_figure(lines)], "P-PPA and its twin", 230)
        st.caption(
            f"The twin has {settings_text(other, 4)}. The two final y differ by {np.abs(ours.y - theirs.y).max():.1g}."
        )


_FIGURES: dict[str, Callable[[PPPA], None]] = {
    "splitting": _splitting,
    "iteration": _iteration,
    "contraction": _contraction,
    "rate": _rate,
    "relaxation": _relaxation,
    "corner": _corner,
}

"""The Learn page: each section's live figures, and its things to try."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..basics import Array
from ..methods import ADMM, Method, settings_text
from ..plots import Curve, Figure
from ..plots import lesson as figures
from ..plots.convergence import DUAL_RESIDUAL, label, panel
from ..plots.counts import PRINTED, relaxation_figure
from ..plots.figure import INK, stroke
from ..problems import TwoBlockProblem
from ..solver import Result, Stopping, solve
from ..studies import lesson, theory
from ..studies.lesson import small_lasso, two_variables
from ..workspace.state import State
from .lesson_text import SECTIONS
from .markup import Markup, button, caption, joined, line, number, tag
from .matrix import barred, equations
from .parts import Charts, Drawing, Part
from .standings import Entrant, standings
from .tracks import plain_slider
from .work import Work

_HEIGHT = 270
_DOTS = {"color": INK, "width": 2, "dash": "dot"}
Parts = dict[str, Part]


def checks(section: str) -> dict[str, Drawing]:
    own: dict[str, dict[str, Drawing]] = {
        "iteration": {"iteration": lambda state, work: plain_slider(state.settings, "iteration", "k", 1)},
        "corner": {
            "corner": lambda state, work: plain_slider(state.settings, "corner", "", 0.01),
            "scale": lambda state, work: plain_slider(state.settings, "scale", "t", 0.05),
        },
    }
    return {"experiments": _experiments, **own.get(section, {})}


def results(section: str) -> dict[str, Drawing]:
    """A section's parts are computed together, as they tell of the same runs."""
    compute, names = _SECTIONS[section]

    def drawing(name: str) -> Drawing:
        def draw(state: State, work: Work) -> Part:
            if reason := state.settings.point.undefined():
                text = f"There is nothing to draw, as the iteration is undefined: {reason}."
                return tag("p.ppa-card.partly", text) if name == "figure" else Markup()
            return work.remembered(None, state.settings, lambda: compute(state, work), lambda _: 200_000)[name]

        return draw

    return {name: drawing(name) for name in names}


def _experiments(state: State, work: Work) -> Markup:
    experiments = SECTIONS[state.settings.section].experiments
    buttons = (button(f"Try this: {e.label}", f"try_{index}", e.settings) for index, e in enumerate(experiments))
    return line(*buttons, *[tag("b.grows", e.claim) for e in experiments if state.settings.has(e.settings)][:1])


def _charts(state: State, drawn: Sequence[Figure], height: int = _HEIGHT) -> Charts:
    return Charts(drawn, SECTIONS[state.settings.section].title, height)


def _run(work: Work, problem: TwoBlockProblem, method: Method, tol: float = 1e-8) -> Result:
    def watch(k: int) -> None:
        work.progress(k / 1000, f"Running {method.name}")

    def compute() -> Result:
        return solve(problem, method, tol, max_iter=1000, allow_infeasible=True, callback=watch)

    return work.remembered(None, (problem, method, tol), compute)


def _splitting(state: State, work: Work) -> Parts:
    problem, methods = two_variables(), (state.settings.point, state.settings.admm)
    drawn = [figures.paths_figure(problem, m.name, label(m), theory.path(problem, m, 80)) for m in methods]
    entrants = [Entrant(method.name, _run(work, problem, method, 1e-4)) for method in methods]
    outcome = standings(entrants, "KKT residual").details
    return {"figure": _charts(state, drawn), "caption": caption(f"To a duality gap of 1e-4, {outcome}")}


def _iteration(state: State, work: Work) -> Parts:
    def pair(vector: Array) -> str:
        return f"({number(vector[0], 3)}, {number(vector[1], 3)})"

    point, k = state.settings.point, state.settings.iteration
    step = lesson.worked_iteration(point, k)
    before, after, lam, sigma, rho = step.before, step.after, barred("λ"), barred("σ"), barred("ρ")
    half = joined(lam, tag("sup", "1/2"))
    start = tag(
        "p",
        *(f"After {k} iterations: x = {pair(before.x)}, y = {pair(before.y)}, ", lam, f" = {pair(before.lam)}, with "),
        *(sigma, f" = {number(point.sigma_bar)} and ", rho, f" = {number(point.rho_bar)}."),
    )
    lines = [
        ("u", joined("x + (τ/", sigma, ") ", lam), pair(step.x_target)),
        ("x⁺", joined("argmin f + (", sigma, "/2) ‖· − u‖²"), pair(after.x)),
        (half, joined(lam, " − (τ−ε)/s · (2x⁺ − x − y)"), pair(step.lam_half)),
        ("v", joined("y − (τ/", rho, ") ", half), pair(step.y_target)),
        ("y⁺", joined("argmin g + (", rho, "/2) ‖· − v‖²"), pair(after.y)),
        ("r", "x⁺ − y⁺", pair(after.r)),
        (joined(lam, "⁺"), joined(lam, " − (τ/s)(r + x⁺ − x) + (ε/s)(y⁺ − y)"), pair(after.lam)),
    ]
    drawn = _charts(state, [figures.step_figure(two_variables(), step)], 260)
    return {"figure": drawn, "caption": joined(start, equations(lines))}


def _contraction(state: State, work: Work) -> Parts:
    run = theory.contraction(two_variables(), state.settings.point, 40)
    rises, negative = np.count_nonzero(np.diff(run.euclidean) > 0), np.count_nonzero(run.distance < 0)
    text = (
        f"On the two-variable lasso, in {len(run.fall)} steps: the Euclidean distance rose {rises} times; "
        f"the G-distance rose {np.count_nonzero(run.fall < 0)} times and was negative {negative} times."
    )
    return {"figure": _charts(state, figures.contraction_figures(run)), "caption": caption(text)}


def _rate(state: State, work: Work) -> Parts:
    run = theory.ergodic(small_lasso(), state.settings.point, 400)
    above = np.count_nonzero(run.average > run.bound)
    promise = "The theorem does not apply at this point. " if state.settings.point.violation() else ""
    text = f"{promise}The average's gap was above the bound in {above} of {len(run.bound)} iterations."
    return {"figure": _charts(state, [figures.ergodic_figure(run, floor=1e-14)]), "caption": caption(text)}


def _relaxation(state: State, work: Work) -> Parts:
    point, stopping = state.settings.point, Stopping(max_iter=1000)
    counts = work.remembered(None, point.five, lambda: lesson.relaxation_counts(point, stopping, work.progress))
    right, printed = (_run(work, small_lasso(), method) for method in (point, lesson.PrintedRelaxation(**vars(point))))
    curves = [Curve("as printed", printed, PRINTED), Curve("corrected", right, stroke("RP-PPA"))]
    current = panel(f"The runs at γ = {point.gamma:g}", DUAL_RESIDUAL, curves, [c.result.history.drn for c in curves])
    ends = [f"{run.status.phrase} after {run.iterations} iterations" for run in (right, printed)]
    text = f"At γ = {point.gamma:g} the corrected form {ends[0]}, and the printed form {ends[1]}."
    return {"figure": _charts(state, [relaxation_figure(counts, point), current]), "caption": caption(text)}


def _corner(state: State, work: Work) -> Parts:
    problem, point = small_lasso(), replace(state.settings.point, gamma=1)
    moved, admm = lesson.towards_corner(point, state.settings.corner), ADMM(point.effective().beta, 1)
    near = _run(work, problem, moved)
    steps = np.linalg.norm(np.diff(lesson.y_first_admm(problem, admm, near.iterations), axis=0), axis=1)
    steps = steps[: 1 + np.count_nonzero(steps >= near.history.drn.min(initial=1) / 2)]  # no further down
    name = f"ADMM (β = {admm.penalty:.4g}, α = 1)"
    merging = figures.steps_figure({"P-PPA": (near.history.drn, stroke("P-PPA")), name: (steps, stroke("ADMM"))})
    other = lesson.twin(point, state.settings.scale)
    ours, theirs = _run(work, problem, point), _run(work, problem, other)
    twins = figures.steps_figure(
        {"P-PPA": (ours.history.drn, stroke("P-PPA")), "its twin": (theirs.history.drn, _DOTS)}
    )
    difference = np.abs(ours.y - theirs.y).max()
    return {
        "figure": _charts(state, [merging], 230),
        "caption": caption(f"P-PPA at {settings_text(moved, 4)}."),
        "twin": Charts([twins], "P-PPA and its twin", 230),
        "twin_caption": caption(f"The twin has {settings_text(other, 4)}. The two final y differ by {difference:.1g}."),
    }


_USUAL = ("figure", "caption")
_SECTIONS: dict[str, tuple[Callable[[State, Work], Parts], tuple[str, ...]]] = {
    "splitting": (_splitting, _USUAL),
    "iteration": (_iteration, _USUAL),
    "contraction": (_contraction, _USUAL),
    "rate": (_rate, _USUAL),
    "relaxation": (_relaxation, _USUAL),
    "corner": (_corner, (*_USUAL, "twin", "twin_caption")),
}

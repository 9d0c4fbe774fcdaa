"""The Explore page's runs, charts, table and downloads."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import streamlit as st

from ...methods import PAPER_METHODS, PPPA, Method
from ...models.instance import Source
from ...plots import Curve, convergence
from ...studies import exports
from .. import components, state, work
from ..text import download, literal, table
from ..verdict import runnable
from . import runs


def toolbar(source: Source) -> None:
    def relax() -> None:
        state.change(gamma=vars(PAPER_METHODS["RP-PPA"])["gamma"] if st.session_state["relaxed"] else 1.0)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(literal(source.title), width="stretch")
        st.session_state["relaxed"] = state.settings()["gamma"] != 1
        st.checkbox("RP-PPA", key="relaxed", on_change=relax, help="Also run P-PPA with the relaxation γ.")
        state.control("rppa")
        state.control("tuned_admm")
        state.control("axis", "buttons", label_visibility="collapsed")


def requested_runs(source: Source) -> list[Curve]:
    """Each is remembered by its own inputs, so a move recomputes only those that it affects."""
    settings = state.settings()
    points = dict.fromkeys([replace(settings.point, gamma=1), settings.point])
    methods: list[Method] = [*filter(runnable, points), settings.admm, *[settings.rppa] * settings["rppa"]]
    curves = [Curve.of(work.run(source, method, settings.stopping)) for method in methods]
    if settings["tuned_admm"]:
        best = work.tuned(source, "ADMM", settings.stopping, settings["budget"])
        curves.append(Curve.of(work.run(source, best.method, settings.stopping), tuned=True))
    return curves


def convergence_charts(source: Source, curves: Sequence[Curve], pinned: Sequence[Curve]) -> None:
    ours = [curve.result for curve in curves if isinstance(curve.result.method, PPPA)]
    ghost, against = runs.ghost(source, ours[-1] if ours else None, "explore"), state.settings()["axis"]
    figures = convergence([*curves, *pinned, *ghost], work.reference(source).value, against == "seconds")
    components.charts("curves", figures, "Convergence curves", scene=f"{runs.scene(source)} {against}")


def result_table(source: Source, curves: Sequence[Curve]) -> None:
    lines = [["Method", "Status", "Iterations", "Time", f"Final {work.reference(source).measure}", "Non-zeros in x"]]
    for curve in curves:
        result = curve.result
        status = result.status.phrase + ("\nno guarantee" if result.method.violation() else "")
        gap = f"{result.optimality:.1e}" if math.isfinite(result.optimality) else "–"
        figures = [f"{result.iterations:,}", f"{1000 * result.seconds:,.0f} ms", gap, f"{np.count_nonzero(result.x):,}"]
        lines.append([curve.label.partition(result.method.name)[0] + result.method.name, status, *figures])
    table(lines, "Results", numeric_from=2)
    st.caption(literal(f"Stopped at {state.settings().stopping.text}. {runs.accuracy(source)}"))


def downloads(source: Source, curves: Sequence[Curve]) -> None:
    stopping, results = state.settings().stopping, {curve.label: curve.result for curve in curves}
    methods = [result.method for result in results.values()]
    with st.container(horizontal=True):
        download("Histories (CSV)", "histories.csv", lambda: exports.histories_csv(results))
        download("Python script", "reproduce.py", lambda: exports.script(source, methods, stopping))

"""The Region page's map, and the run beside it."""

import streamlit as st

from ...models.instance import Source
from ...parameters import SYMBOLS
from ...plots import Curve
from ...plots.convergence import panel
from ...plots.region import eigenvalue_map, iteration_map
from ...studies.slices import IterationMap, Slice, blank_map, measure_next
from .. import components, state, work
from ..jobs import job
from ..text import literal
from ..verdict import runnable, why_not_run
from . import runs

_HEIGHT = 400


def toolbar() -> Slice:
    settings = state.settings()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        state.control("across", width=90)
        state.control("up", width=90)
        if state.control("colour", "buttons") == "iterations":
            state.control("grid", width=130, step=4)
            state.control("outside")
    return Slice.through(settings.point, settings["across"], settings["up"])


def slice_map(source: Source, plane: Slice) -> IterationMap | None:
    """Draws what is known so far. Returns the iteration map, if that is what is shown."""
    now, measured = state.visit(), None
    settings = now.settings
    if settings["colour"] == "iterations":
        scene, known = now.memory.get("map", (None, None))
        measured = blank_map(plane, settings["grid"], settings["outside"])
        if scene == runs.scene(source):
            measured = measured.with_cells_of(known)
        figure = iteration_map(measured, settings.point)
    else:
        figure = eigenvalue_map(plane, settings.point)
    view = f"{plane.across} {plane.up} {measured and measured.size}"
    components.charts("map", [figure], "A slice of the parameter space", _HEIGHT, scene=view)
    _caption(plane, measured)
    return measured


def _caption(plane: Slice, measured: IterationMap | None) -> None:
    others = {key: value for key, value in vars(plane.rest).items() if key not in (plane.across.name, plane.up.name)}
    text = f"At {', '.join(f'{SYMBOLS[key]} = {value:g}' for key, value in others.items())}. Click to move the sliders."
    with st.container(horizontal=True, vertical_alignment="center"):
        if measured is None:
            st.caption(text)
        else:
            cells = f"{len(measured.outcomes)} of {len(measured.outcomes) + len(measured.pending)} cells measured"
            st.caption(f"{text} {cells}, to {state.settings().stopping.text}.", width="stretch")
            if measured.best and not measured.pending:
                best = measured.point(measured.best)
                st.button("Go to the best cell", key="best_cell", on_click=state.change, kwargs=vars(best))


def measure_more(source: Source, measured: IterationMap | None) -> None:
    """One more batch of cells, then the page again: a chart can be drawn only once in a rerun."""
    if measured and measured.pending:
        stopping = state.settings().stopping

        def compute() -> IterationMap:
            problem = work.ready(source, stopping)
            job().take_turn()
            return measure_next(problem, measured, stopping, job())

        key = (measured.plane, measured.size, frozenset(measured.outcomes), measured.pending, stopping)
        fuller = work.remembered(source, key, compute, lambda found: 400 * found.size**2)
        state.visit().memory["map"] = runs.scene(source), fuller
        state.write_address()
        st.rerun()


def run_beside(source: Source) -> None:
    settings = state.settings()
    point = settings.point
    measuring_outside = settings["colour"] == "iterations" and settings["outside"] and not point.undefined()
    ours = work.run(source, point, settings.stopping) if runnable(point) or measuring_outside else None
    admm = work.run(source, settings.admm, settings.stopping)
    curves = [*(Curve.of(result) for result in (ours, admm) if result), *runs.ghost(source, ours, "region")]
    figure = panel("The run at the current point", "IRE", curves, [curve.result.history.ire for curve in curves])
    components.charts("beside", [figure], "The current run beside ADMM", _HEIGHT, scene=runs.scene(source))
    st.markdown(literal(runs.comparison(ours, admm) if ours else why_not_run(point)))
    st.caption(literal(source.title))

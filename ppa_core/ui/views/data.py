"""The Data page: choose a problem, and see its solution."""

import streamlit as st

from ...frames import runs
from ...frames.markup import line, page_button, tag
from ...models.catalogue import MODELS
from ...readers.dataset import FileSource
from ...solver import Result
from ...studies.exports import as_csv
from .. import components, state
from ..progress import work
from ..sidebar import problem_controls
from ..text import download, literal


def chooser() -> None:
    st.subheader("The problem", anchor=False)
    problem_controls(across=3)


def solved() -> None:
    settings, source = state.settings(), state.current().source
    model, point = MODELS.get(settings.problem, MODELS["lasso"]), settings.point
    left, right = st.columns(2, gap="medium", vertical_alignment="center")
    left.markdown(f"**{literal(source.title)}**  \n{model.lesson}")
    right.latex(model.statement)
    result = work().run(source, point if settings.runs(point) else settings.admm, settings.stopping)
    st.markdown(f"**{runs.solution_title(result)}**")
    components.fixed("solution", runs.solution_charts(source, result, work(), 290))
    reason = "" if settings.runs(point) else runs.why_not_run(point).partition(". ")[0].rstrip(".") + ". "
    outcome = tag("span", f"{reason}{runs.outcome(result)}, with objective {result.objective:.8g}.")
    components.fixed("outcome", line(outcome, runs.offer_tuning([result]), page_button("Explore it", "explore")))
    if isinstance(source, FileSource):
        _coefficients(source, result)


def _coefficients(source: FileSource, result: Result) -> None:
    data = source.dataset
    intercept = data.intercept(result.x)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"The intercept is **{intercept:.6g}**, in the file's units.")
        rows = [("(intercept)", intercept), *data.coefficients(result.x).items()]
        download("Coefficients (CSV)", "coefficients.csv", lambda: as_csv(("feature", "coefficient"), rows))

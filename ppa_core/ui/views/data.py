"""The Data page: choose a problem, and see its solution."""

import streamlit as st

from ...models.catalogue import MODELS
from ...models.instance import Source
from ...readers.dataset import FileSource
from ...solver import Result
from ...studies.exports import as_csv
from .. import shell, state, work
from ..sidebar import problem_controls
from ..text import download, literal
from ..verdict import runnable, why_not_run
from . import runs


def chooser() -> None:
    st.subheader("The problem", anchor=False)
    problem_controls(across=3)


def solved(source: Source) -> None:
    settings = state.settings()
    model, point = MODELS.get(settings["problem"], MODELS["lasso"]), settings.point
    left, right = st.columns(2, gap="medium", vertical_alignment="center")
    left.markdown(f"**{literal(source.title)}**  \n{model.lesson}")
    right.latex(model.statement)
    result = work.run(source, point if runnable(point) else settings.admm, settings.stopping)
    runs.solution_charts(source, result, 290)
    with st.container(horizontal=True, vertical_alignment="center"):
        reason = "" if runnable(point) else why_not_run(point).partition(". ")[0].rstrip(".") + ". "
        st.markdown(literal(f"{reason}{runs.outcome(result)}, with objective {result.objective:.8g}."))
        runs.offer_tuning([result])
        shell.link("explore", "Explore it")
    if isinstance(source, FileSource):
        _coefficients(source, result)


def _coefficients(source: FileSource, result: Result) -> None:
    data = source.dataset
    intercept = data.intercept(result.x)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"The intercept is **{intercept:.6g}**, in the file's units.")
        rows = [("(intercept)", intercept), *data.coefficients(result.x).items()]
        download("Coefficients (CSV)", "coefficients.csv", lambda: as_csv(("feature", "coefficient"), rows))

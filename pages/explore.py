"""Move the parameters; see the verdict, then P-PPA converge beside ADMM."""

import streamlit as st

from ppa_core.ui import shell, state
from ppa_core.ui.verdict import verdict
from ppa_core.ui.views import explore, pins, runs

with shell.page(__file__):
    source = state.source()
    verdict(source)
    explore.toolbar(source)
    curves = explore.requested_runs(source)
    explore.convergence_charts(source, curves, pins.overlay(source))
    runs.summary(curves)
    pins.manager(source)
    left, right = st.columns(2)
    with left:
        explore.result_table(source, curves)
        explore.downloads(source, curves)
    with right:
        runs.solution_charts(source, curves[0].result)

"""A slice of the parameter space to click in, and the matrix behind it."""

import streamlit as st

from ppa_core.ui import shell, state
from ppa_core.ui.verdict import brief_verdict
from ppa_core.ui.views import matrix, region

with shell.page(__file__):
    source = state.source()
    brief_verdict(source)
    plane = region.toolbar()
    left, right = st.columns([3, 2])
    with left:
        measured = region.slice_map(source, plane)
    with right:
        region.run_beside(source)
    matrix.explain(state.settings().point)
    region.measure_more(source, measured)

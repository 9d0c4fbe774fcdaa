"""A slice of the parameter space to click in, and the matrix behind it."""

import streamlit as st

from ppa_core.ui.components import live
from ppa_core.ui.views import region

live("brief")
left, right = st.columns([3, 2])
with left:
    region.toolbar()
    live("map")
    live("legend")
with right:
    live("beside")
    live("outcome")
    disc, words = st.columns([3, 2], vertical_alignment="center", gap=None)
    with disc:
        live("disc")
    with words:
        live("disc_caption")
region.matrix()
region.measure_more()

"""The yardstick for the page benchmark: a Streamlit page that computes nothing and draws three stock charts."""

import streamlit as st

st.set_page_config(layout="wide")
value = st.sidebar.slider("(sigma)", 1, 100, 1)
for number, column in enumerate(st.columns(3)):
    lines = [{"y": [value * 0.9**k for k in range(length)]} for length in (278, 77)]
    column.plotly_chart({"data": lines, "layout": {"yaxis": {"type": "log"}}}, key=f"chart{number}", height=320)

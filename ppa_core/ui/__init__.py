"""Streamlit: the shell, the widgets, and the adapter between its reruns and a visitor's state."""

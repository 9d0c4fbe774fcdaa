"""The paper's tables and figure, recomputed beside the published numbers."""

from ppa_core.ui import state
from ppa_core.ui.views import paper

choice = state.control("table", "buttons", label_visibility="collapsed")
if choice == "figure":
    paper.figure_one()
else:
    paper.paper_table(int(choice))

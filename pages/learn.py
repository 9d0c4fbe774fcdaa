"""A lesson in six sections, each with a figure that obeys the sliders."""

from ppa_core.ui import shell, state
from ppa_core.ui.verdict import brief_verdict
from ppa_core.ui.views import lesson

with shell.page(__file__):
    section = state.control("section", "buttons", label_visibility="collapsed", width="stretch")
    brief_verdict(None, offer_run=False)
    lesson.show(section)

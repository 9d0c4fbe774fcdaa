"""A lesson in six sections, each with a figure that obeys the sliders."""

from ppa_core.ui import state
from ppa_core.ui.components import live
from ppa_core.ui.views import lesson

section = state.control("section", "buttons", label_visibility="collapsed", width="stretch")
live("brief")
lesson.show(section)

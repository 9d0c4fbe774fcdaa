"""Tune all four methods by one yardstick, and sweep one parameter."""

from ppa_core.ui.components import live
from ppa_core.ui.views import tune

live("brief")
tune.race()
tune.sweep_section()

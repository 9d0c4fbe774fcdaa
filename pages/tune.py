"""Tune all four methods by one yardstick, and sweep one parameter."""

from ppa_core.ui import shell, state
from ppa_core.ui.verdict import brief_verdict
from ppa_core.ui.views import tune

with shell.page(__file__):
    source = state.source()
    brief_verdict(source, offer_run=False)
    tune.race(source)
    tune.sweep_section(source)

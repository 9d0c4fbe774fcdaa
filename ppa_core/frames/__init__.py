"""What a page shows for a given state, as pure functions with no Streamlit in them.

A frame is a few named parts. The page's script and the live socket both take them from here.
"""

from collections.abc import Callable
from typing import NamedTuple

from ..workspace.state import State
from . import explore, learn, matrix, region, tracks, verdict
from .parts import Drawing

PAGES = ("explore", "region", "tune", "learn", "paper", "data")


class Frame(NamedTuple):
    """The parts of a page that follow a drag, by name."""

    checks: dict[str, Drawing]  # these need no run, so they keep up when runs are slow
    results: dict[str, Drawing]


_FRAMES: dict[str, Callable[[State], Frame]] = {
    "explore": lambda state: Frame(
        {"verdict": verdict.full},
        {"curves": explore.curves, "headline": explore.headline, "table": explore.table},
    ),
    "region": lambda state: Frame(
        {"brief": verdict.brief, "matrix": matrix.numbers, "effective": matrix.effective},
        {"map": region.slice_map, "legend": region.caption, "beside": region.beside, "outcome": region.outcome},
    ),
    "tune": lambda state: Frame({"brief": verdict.brief}, {}),
    "learn": lambda state: Frame(
        {"brief": verdict.of_the_point, **learn.checks(state.settings.section)}, learn.results(state.settings.section)
    ),
    "paper": lambda state: Frame({}, {}),
    "data": lambda state: Frame({}, {}),
}


def frame(page: str, state: State) -> Frame:
    checks, results = _FRAMES[page](state)
    return Frame({"sliders": tracks.sliders, **checks}, results)

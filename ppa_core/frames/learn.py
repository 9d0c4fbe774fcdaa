"""The Learn page: the open screen's live parts, its things to try, its challenge and the way on."""

from dataclasses import replace

from ..parameters import SYMBOLS
from ..workspace.settings import Settings, defaults
from ..workspace.state import State
from . import matrix, tracks, verdict
from .lesson import basics, guarantee, method, speed
from .lesson.screen import Shown
from .markup import Markup, button, caption, joined, line, page_button, tag
from .parts import Drawing, Part
from .work import Work

SCREENS = basics.STAGES | {
    "splitting": method.SPLITTING,
    "iteration": method.ITERATION,
    "contraction": guarantee.CONTRACTION,
    "rate": guarantee.RATE,
    "speed": speed.SPEED,
    "relaxation": speed.RELAXATION,
    "corner": method.CORNER,
}
# Next puts these back, as the text describes the defaults, and one challenge's answer would give away another's.
_FRESH = defaults(*SYMBOLS, "penalty", "step", "length", "corner")


def open_screen(settings: Settings) -> str:
    return settings.stage if settings.section == "basics" else settings.section


def opening(name: str) -> dict[str, str]:
    """The settings that open a screen."""
    return {"section": "basics", "stage": name} if name in basics.STAGES else {"section": name}


def _slider(key: str, symbol: str, step: float) -> Drawing:
    return lambda state, work: tracks.plain_slider(state.settings, key, symbol, step)


def _in_knobs(drawing: Drawing) -> Drawing:
    return lambda state, work: drawing(replace(state, settings=replace(state.settings, knobs=True)), work)


def _note(text: str) -> Drawing:
    return lambda state, work: caption(text)


# By section. "sliders" and "view" take the place of the sidebar's usual ones.
_OWN_CHECKS: dict[str, dict[str, Drawing]] = {
    "basics": {
        "brief": basics.verdict,
        "sliders": basics.sliders,
        "view": _note("P-PPA's own sliders come in section 2."),
    },
    "iteration": {"iteration": _slider("iteration", "k", 1)},
    "contraction": {"matrix": matrix.numbers},
    "speed": {
        "sliders": _in_knobs(tracks.sliders),
        "brief": _in_knobs(verdict.of_the_point),
        "view": _note("β=τ²/s, a=(σs−1)/τ², b=(ρs−1)/τ², and u=ε/(τ√(ab))."),
    },
    "corner": {"corner": _slider("corner", "", 0.01), "scale": _slider("scale", "t", 0.05)},
}


def checks(settings: Settings) -> dict[str, Drawing]:
    shared: dict[str, Drawing] = {"brief": verdict.of_the_point, "experiments": _experiments, "next": _next}
    return shared | _OWN_CHECKS.get(settings.section, {})


def results(settings: Settings) -> dict[str, Drawing]:
    screen = SCREENS[open_screen(settings)]

    def drawing(name: str) -> Drawing:
        def draw(state: State, work: Work) -> Part:
            return shown(state.settings, work).parts.get(name, Markup())

        return draw

    names = (*screen.with_figure, *screen.with_text, *["misprint"] * bool(screen.footnote))
    return {name: drawing(name) for name in names if name not in checks(settings)} | {"challenge": _challenge}


def shown(settings: Settings, work: Work) -> Shown:
    """A screen's parts are computed together, as they tell of the same runs."""
    if settings.section != "basics" and (reason := settings.point.undefined()):
        card = tag("p.ppa-card.partly", f"There is nothing to draw, as the iteration is undefined: {reason}.")
        return Shown({"figure": card}, False, "The iteration is undefined.")
    compute = SCREENS[open_screen(settings)].compute
    return work.remembered(None, settings, lambda: compute(settings, work), lambda _: 200_000)


def _experiments(state: State, work: Work) -> Markup:
    experiments = SCREENS[open_screen(state.settings)].experiments
    buttons = (button(e.label, f"try_{index}", e.settings) for index, e in enumerate(experiments))
    claims = [tag("p", tag("b", e.claim)) for e in experiments if state.settings.has(e.settings)]
    return joined(line(tag("span", "Try this:"), *buttons), *claims[:1])


def _challenge(state: State, work: Work) -> Markup:
    _, met, standing = shown(state.settings, work)
    goal = tag("p", tag("b", "Challenge. "), SCREENS[open_screen(state.settings)].goal)
    mark = tag("b.ppa-sign.yes", "Solved. ") if met else tag("i", "Not yet. ")
    return tag("div.ppa-challenge" + ".yes" * bool(met), goal, tag("p", mark, standing))


def _next(state: State, work: Work) -> Markup:
    names = list(SCREENS)
    for name in names[names.index(open_screen(state.settings)) + 1 :]:
        return line(button(f"Next: {SCREENS[name].title}", "next", _FRESH | opening(name), ".primary.onward"))
    return line(page_button("Next: Explore a larger problem", "explore"))

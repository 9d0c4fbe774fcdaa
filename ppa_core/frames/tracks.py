"""The sliders, each with its admissible interval."""

import math
from dataclasses import replace

from ..methods import PPPA
from ..parameters import SYMBOLS, Interval
from ..studies.slices import LOGARITHMIC, Axis
from ..workspace.settings import OPTIONS, Settings
from ..workspace.state import State
from .parts import Slider, Sliders
from .work import Work

_TRACKS = {
    "sigma": ("x weight", 0.01, 100),
    "rho": ("y weight", 0.01, 100),
    "s": ("multiplier weight", 0.01, 100),
    "tau": ("constraint scale", -10, 10),
    "epsilon": ("x coupling", -5, 5),
    "gamma": ("relaxation", 0.1, 2.1),
}


def sliders(state: State, work: Work) -> Sliders:
    point = state.settings.point
    five_hold = replace(point, gamma=1).violation() is None
    return Sliders([_slider(point, name, 0 < point.gamma < 2 if name == "gamma" else five_hold) for name in SYMBOLS])


def plain_slider(settings: Settings, key: str, symbol: str, step: float) -> Sliders:
    """For a setting of which every value within its limits is admissible."""
    option, value = OPTIONS[key], getattr(settings, key)
    return Sliders([Slider(key, symbol, option.label, option.help, value, option.low, option.high, step=step)])


def track(name: str, value: float) -> Axis:
    """The usual track, moved in large steps if it does not reach `value`."""
    _, low, high = _TRACKS[name]
    if name in LOGARITHMIC and value > 0 and not low <= value <= high:
        factor = 10.0 ** round(math.log10(max(value, 1e-290) / math.sqrt(low * high)))
        low, high = low * factor, high * factor
    while low == -high and abs(value) > high:
        low, high = 2 * low, 2 * high
    return Axis(name, low, high)


def _slider(point: PPPA, name: str, ok: bool) -> Slider:
    value, interval = getattr(point, name), point.interval(name)
    along = track(name, value)
    ends = interval and (_finite(interval.low), _finite(interval.high))
    text = "τ is 0" if point.tau == 0 and interval is None else _interval_text(name, interval)
    text = text if ok else f"✗ {'needs ' if interval else ''}{text}"
    named = name, SYMBOLS[name], _TRACKS[name][0], OPTIONS[name].help
    return Slider(*named, value, along.low, along.high, along.log, interval=ends, ok=ok, text=text)


def _finite(end: float) -> float | None:
    return end if math.isfinite(end) else None


def _interval_text(name: str, interval: Interval | None) -> str:
    symbol = SYMBOLS[name]
    if interval is None:
        return "none fits"
    if name == "gamma":
        return "0 < γ < 2"
    if name in LOGARITHMIC:
        return f"{symbol} > {interval.low:.4g}"
    if math.isinf(interval.high):
        return "τ ≠ 0" if name == "tau" else "any ε"
    return f"{'0 < ' * (name == 'tau')}|{symbol}| < {interval.high:.4g}"

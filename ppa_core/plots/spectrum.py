"""The eigenvalues of a method's linearised step, in the unit disc."""

import numpy as np

from ..prediction import LocalRate
from ..prediction.tail import Complex
from .figure import BLUE, GREY, INK, Figure, Spec, axis, figure, scatter

_REACH = 1.3  # of both axes
_RIM = 1.2  # an eigenvalue further out is drawn at this distance, in its own direction
_OUT_OF_SIGHT = 9.0
_GROWING = "#e11d48"
_CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 97))


def spectrum(tail: LocalRate | None, title: str = "Predicted eigenvalues of a step", colour: str = BLUE) -> Figure:
    """The leading eigenvalues, a circle at the rate, and the rough ones faint. Without a `tail` the disc is empty.

    Those on or outside the unit circle are crosses, or diamonds on the rim if they are too far out to be shown.
    For one problem the layout and each trace's length are fixed, so that a browser can move the points in place.
    """
    leading, rough = (tail.eigenvalues, tail.rough_eigenvalues) if tail else (np.empty(0, complex),) * 2
    everything = np.concatenate([leading, rough])
    sizes, count = np.abs(everything), len(everything)
    far = everything[sizes > _RIM]
    at_rate = _CIRCLE * (tail.rate if tail and tail.rate <= _RIM else _OUT_OF_SIGHT)
    disc: Spec = {"fill": "toself", "fillcolor": "rgba(138,143,156,0.1)", "line": {"color": INK, "width": 1.2}}
    traces = [
        scatter(None, _CIRCLE.real, _CIRCLE.imag, **disc),
        scatter(None, at_rate.real, at_rate.imag, line={"color": colour, "width": 1.5, "dash": "dot"}),
        _points(rough[np.abs(rough) < 1], count, color=GREY, size=5, opacity=0.55),
        _points(leading[np.abs(leading) < 1], 6, color=colour, size=9, line={"color": "#ffffff", "width": 1}),
        _points(everything[(sizes >= 1) & (sizes <= _RIM)], count, color=_GROWING, size=9, symbol="x"),
        _points(_RIM * far / np.abs(far), count, color=_GROWING, size=10, symbol="diamond"),
    ]
    both: Spec = {"tickvals": [-1, 0, 1], "constrain": "domain", "fixedrange": True, "showline": False}
    real = axis("", (-_REACH, _REACH), **both)
    imaginary = axis("", (-_REACH, _REACH), scaleanchor="x", ticktext=["−i", "0", "i"], **both)
    return figure(title, traces, real, imaginary, margin={"l": 24, "r": 4, "b": 22})


def _points(values: Complex, count: int, **marker: object) -> Spec:
    padded = np.concatenate([values, np.full(max(count - len(values), 0), _OUT_OF_SIGHT)])
    return scatter(None, padded.real, padded.imag, "markers", marker=marker)

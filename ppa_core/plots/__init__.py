"""Results as plotly figures. In a notebook, `convergence(curves, best)[0].show()`."""

from .convergence import Curve, convergence
from .figure import Figure

__all__ = ["Curve", "Figure", "convergence"]

"""The lesson's figures."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..basics import Array
from ..problems import Lasso
from ..solver import optimum
from ..studies.lesson import Worked
from ..studies.theory import Contraction, Ergodic, Path
from .convergence import DUAL_RESIDUAL
from .figure import (
    BLUE,
    GREY,
    INK,
    Figure,
    Spec,
    axis,
    error_axis,
    error_line,
    figure,
    log_axis,
    numbers,
    scatter,
    stroke,
)

_WINDOW = (-0.3, 2.9), (-0.5, 1.5)


def _landscape(title: str, problem: Lasso, traces: list[Spec], window: Sequence[Sequence[float]] = _WINDOW) -> Figure:
    """Traces over the level sets of a lasso in two variables."""
    x1, x2 = np.linspace(-1.5, 4.5, 61), np.linspace(-2, 3, 51)  # both grids hold 0, where the level sets have corners
    points, best = np.stack(np.meshgrid(x1, x2), axis=-1), optimum(problem)
    values = problem.nu * np.abs(points).sum(axis=-1) + ((points @ problem.D.T - problem.b) ** 2).sum(axis=-1) / 2
    levels = {
        "type": "contour",
        "x": numbers(x1),
        "y": numbers(x2),
        "z": np.sqrt(values - best.value + 1e-9),
    }
    levels |= {"contours": {"coloring": "none", "start": 0.2, "end": 4, "size": 0.2}, "hoverinfo": "skip"}
    levels |= {"line": {"color": GREY, "width": 0.7, "smoothing": 0}, "showlegend": False}
    star = scatter("solution", best.x[:1], best.x[1:], "markers", marker={"symbol": "star", "size": 15, "color": INK})
    across = axis("first entry", window[0], showgrid=False, zeroline=True)
    up = axis("second entry", window[1], showgrid=False, zeroline=True)
    return figure(title, [levels, star, *traces], across, up)


def paths_figure(problem: Lasso, name: str, title: str, run: Path) -> Figure:
    """The player reveals the traces marked as steps one point at a time."""
    traces = []
    for variable, points, symbol, width in (("x", run.x, "circle", 2.5), ("y", run.y, "square-open", 1.2)):
        style = {"line": stroke(name, width), "marker": {"symbol": symbol, "size": 7}}
        traces.append(scatter(f"{name}: {variable}", points[:, 0], points[:, 1], "lines+markers", **style))
        traces[-1]["meta"]["steps"] = True
    return _landscape(title, problem, traces)


def step_figure(problem: Lasso, step: Worked) -> Figure:
    traces = []
    moves = {
        "x": (step.before.x, step.x_target, step.after.x, "circle", BLUE),
        "y": (step.before.y, step.y_target, step.after.y, "square", "#e69f00"),
    }
    for variable, (before, target, after, symbol, colour) in moves.items():
        marker = {"symbol": [f"{symbol}-open", "x-thin-open", symbol], "size": 11, "color": colour}
        style = {"line": {"color": colour, "width": 1.5, "dash": "dot"}, "marker": marker}
        points = np.array([before, target, after])
        name = f"{variable}: before (open), target (×), after (filled)"
        traces.append(scatter(name, points[:, 0], points[:, 1], "lines+markers", **style))
    drawn = np.array([point for move in moves.values() for point in move[:3]])
    return _landscape(
        "", problem, traces, np.column_stack([drawn.min(axis=0) - 0.15, drawn.max(axis=0) + 0.15]).tolist()
    )


def contraction_figures(run: Contraction) -> list[Figure]:
    k, thin = np.arange(len(run.distance), dtype=float), {"color": INK, "width": 1.5, "dash": "dot"}
    distances = [
        error_line("‖w − w*‖² in the G-norm", k, run.distance, stroke("P-PPA")),
        error_line("‖w − w*‖², Euclidean", k, run.euclidean, {"color": GREY, "width": 2}),
        *_negative("negative G-distance (its size)", k, run.distance, BLUE),
    ]
    falls = [
        error_line("actual fall", k[1:], run.fall, {"color": "#009e73", "width": 2.5}),
        error_line("fall promised by Lemma 3", k[1:], run.promised, thin),
        *_negative("negative promise (its size)", k[1:], run.promised, "#e11d48"),
    ]
    left = error_axis("squared distance", [np.abs(run.distance), run.euclidean])
    right = error_axis("fall in one step", [run.fall, np.abs(run.promised)])
    return [
        figure("Distance to the solution", distances, axis("iteration"), left),
        figure("Fall of the G-distance", falls, axis("iteration"), right),
    ]


def _negative(name: str, k: Array, values: Array, colour: str) -> list[Spec]:
    below, marker = values < 0, {"symbol": "x", "size": 8, "color": colour}
    return [scatter(name, k[below], -values[below], "markers", marker=marker)] if below.any() else []


def ergodic_figure(run: Ergodic, floor: float) -> Figure:
    """Gaps below `floor` are rounding, and are left out."""
    t = np.arange(1.0, len(run.bound) + 1)
    lines: Mapping[str, tuple[Array, Spec]] = {
        "the theorem's bound": (run.bound, {"color": INK, "width": 2, "dash": "dot"}),
        "gap of the average": (run.average, {"color": "#9467bd", "width": 2.5, "dash": "dash"}),
        "gap of the last iterate": (np.where(run.last > floor, run.last, 0), stroke("P-PPA")),
    }
    traces = [error_line(name, t, values, line) for name, (values, line) in lines.items()]
    across = log_axis("iterations (log scale)", 1, max(len(t), 10))
    return figure("", traces, across, error_axis("gap", [values for values, _ in lines.values()]))


def steps_figure(lines: Mapping[str, tuple[Array, Spec]]) -> Figure:
    """Dual residuals by name, each with its line."""
    traces = [error_line(name, np.arange(1.0, len(y) + 1), y, line) for name, (y, line) in lines.items()]
    up = error_axis(DUAL_RESIDUAL, [y for y, _ in lines.values()])
    return figure("", traces, axis("iteration"), up)

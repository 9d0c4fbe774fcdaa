"""Maps of a slice of the parameter space."""

from typing import Any

import numpy as np

from ..basics import Array
from ..parameters import SYMBOLS
from ..solver import Status
from ..studies.slices import COARSE, Axis, IterationMap, Slice
from .figure import INK, Figure, Spec, axis, figure, log_axis, numbers, scatter

_EIGENVALUE_CELLS = 81
# From −2 to 2, changing fastest near zero, where the verdict changes.
_SIGNED = [[0, "#c2570c"], [0.4, "#f5b57a"], [0.5, "#fdf3e7"], [0.5001, "#e3f0fa"], [0.56, "#86bfe6"], [1, "#1464a5"]]
_FAILURES = {Status.MAX_ITER: ("#a9adb8", "line-ew-open"), Status.DIVERGED: ("#f3b8a0", "x-thin-open")}


def parameter_axis(along: Axis, low: float, high: float) -> Spec:
    symbol = SYMBOLS[along.name]
    return log_axis(f"{symbol} (log scale)", low, high) if along.log else axis(symbol, (low, high))


def eigenvalue_map(plane: Slice) -> Figure:
    size = _EIGENVALUE_CELLS
    colours = _cells(plane, size, plane.smallest_eigenvalues(size), colorscale=_SIGNED, zmin=-2, zmax=2)
    colours |= {"showscale": True, "colorbar": _bar([-2, -1, 0, 1, 2], ["≤ −2", "−1", "0", "1", "≥ 2"])}
    colours |= _pickable(plane, size, "smallest eigenvalue %{z:.4~g}")
    return _map("Smallest eigenvalue of G₀", plane, size, [colours, *_region(plane, "#111111")])


def iteration_map(measured: IterationMap) -> Figure:
    plane, size = measured.plane, measured.size
    xs, ys = plane.across.values(size), plane.up.values(size)
    counts, notes = np.full((size, size), np.nan), np.full((size, size), "not run", dtype=object)
    for (i, j), outcome in measured.outcomes.items():
        notes[j, i] = f"{outcome.status.phrase} after {outcome.iterations} iterations"
        counts[j, i] = outcome.iterations if outcome.status is Status.CONVERGED else np.nan
    traces = _converged(measured, counts) if measured.best else []
    for status, (colour, symbol) in _FAILURES.items():
        if cells := [cell for cell, outcome in measured.outcomes.items() if outcome.status is status]:
            mask = np.full((size, size), np.nan)
            mask[[j for _, j in cells], [i for i, _ in cells]] = 1
            traces.append(_cells(plane, size, mask, colorscale=[[0, colour], [1, colour]]))
            marks = [xs[i] for i, _ in cells], [ys[j] for _, j in cells]
            traces.append(
                _mark(status.phrase, *marks, symbol, 7, "#c2410c" if status is Status.DIVERGED else "#6b7280")
            )
    traces += _region(plane, INK)
    if best := measured.best:
        name = f"best: {measured.outcomes[best].iterations} iterations"
        traces.append(_mark(name, [xs[best[0]]], [ys[best[1]]], "star", 16, "#e11d48"))
    hover = _cells(plane, size, np.zeros((size, size)), opacity=0, text=notes.tolist())
    return _map("Measured iterations", plane, size, [*traces, hover | _pickable(plane, size, "%{text}")])


def _converged(measured: IterationMap, counts: Array) -> list[Spec]:
    low, high = float(np.nanmin(counts)), max(float(np.nanmax(counts)), 1.5 * float(np.nanmin(counts)))
    scale = {"colorscale": "Viridis", "reversescale": True, "zmin": np.log10(low), "zmax": np.log10(high)}
    ticks, plane, size = np.unique(np.geomspace(low, high, 5).round()).tolist(), measured.plane, measured.size
    bar = _bar(np.log10(ticks).tolist(), [f"{tick:,.0f}" for tick in ticks])
    preview = np.full_like(counts, np.nan)
    for i, j in measured.pending:  # until its own run ends, a cell is a pale copy of the nearest coarse one
        preview[j, i] = counts[tuple(min(round(index / COARSE), (size - 1) // COARSE) * COARSE for index in (j, i))]
    return [
        _cells(plane, size, np.log10(preview), opacity=0.3, **scale),
        _cells(plane, size, np.log10(counts), showscale=True, colorbar=bar, **scale),
    ]


def _cells(plane: Slice, size: int, z: Array, **more: Any) -> Spec:
    edges = {"x": numbers(plane.across.edges(size)), "y": numbers(plane.up.edges(size))}
    return {"type": "heatmap", **edges, "z": z, "showscale": False, "hoverinfo": "skip", **more}


def _pickable(plane: Slice, size: int, note: str) -> Spec:
    """A click on a cell reports its two parameter values, which are also what the hover text shows."""
    across, up = plane.across, plane.up
    pick = {"columns": {"name": across.name, "values": across.values(size)}}
    pick |= {"rows": {"name": up.name, "values": up.values(size)}}
    hover = f"{SYMBOLS[across.name]} ≈ %{{x:.2~r}}, {SYMBOLS[up.name]} ≈ %{{y:.2~r}}<br>{note}<extra></extra>"
    return {"meta": {"pick": pick}, "hoverinfo": "all", "hovertemplate": hover}


def _bar(values: list[Any], labels: list[str]) -> Spec:
    return {"thickness": 12, "outlinewidth": 0, "tickvals": values, "ticktext": labels}


def _mark(name: str, x: list[float], y: list[float], symbol: str, size: int, colour: str) -> Spec:
    edge = {"width": 1.5, "color": "#ffffff" if symbol == "star" else "#111111"}
    marker = {"symbol": symbol, "size": size, "color": colour, "line": edge}
    return scatter(name, x, y, "markers", marker=marker, hoverinfo="skip")


def _region(plane: Slice, colour: str) -> list[Spec]:
    hatching = {"shape": "/", "size": 14, "solidity": 0.06, "fgcolor": "#d0d3da", "fgopacity": 0.7}
    shade: Spec = {"fill": "toself", "fillcolor": "rgba(0,0,0,0)", "fillpattern": hatching, "hoverinfo": "skip"}
    traces = [scatter("admissible region", *plane.outline(), line={"color": colour, "width": 2}, **shade)]
    if "tau" in (plane.across.name, plane.up.name):
        other = (plane.up if plane.across.name == "tau" else plane.across).spaced(2, 0.1)
        ends = ([0, 0], other) if plane.across.name == "tau" else (other, [0, 0])
        line = {"color": colour, "width": 1, "dash": "dot"}
        traces.append(scatter("τ = 0, excluded", *ends, line=line, hoverinfo="skip"))
    return traces


def _map(title: str, plane: Slice, size: int, traces: list[Spec]) -> Figure:
    across, up = (parameter_axis(along, *along.edges(size)[[0, -1]].tolist()) for along in (plane.across, plane.up))
    return figure(title, traces, across | {"showgrid": False}, up | {"showgrid": False})

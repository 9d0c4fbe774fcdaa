"""The Region page's map, and the run beside it."""

from ..parameters import SYMBOLS
from ..plots import Curve
from ..plots.convergence import panel
from ..plots.region import eigenvalue_map, iteration_map
from ..solver import Result
from ..studies.slices import IterationMap, Slice, blank_map
from ..workspace.state import State
from . import markup, runs
from .markup import Markup, button, joined, line, tag
from .parts import Charts, Handle
from .standings import Entrant, standings
from .work import Work

_HEIGHT = 400


def plane_of(state: State) -> Slice:
    return Slice.through(state.settings.point, state.settings.across, state.settings.up)


def measured_map(state: State, work: Work) -> IterationMap | None:
    """What is known so far of the iteration map, if that is what is shown."""
    if state.settings.colour != "iterations":
        return None
    grid = plane_of(state), state.settings.grid, state.settings.outside
    blank = work.remembered(None, ("blank map", grid), lambda: blank_map(*grid), lambda found: 200 * found.size**2)
    return blank.with_cells_of(state.measured) if state.measured else blank


def slice_map(state: State, work: Work) -> Charts:
    plane, measured, point = plane_of(state), measured_map(state, work), state.settings.point
    if measured:
        figure = iteration_map(measured)
    else:
        figure = work.remembered(None, ("eigenvalue map", plane), lambda: eigenvalue_map(plane), lambda _: 150_000)
    across, up = plane.across.name, plane.up.name
    handle = Handle("The current point", (across, up), (getattr(point, across), getattr(point, up)))
    scene = f"{plane.across} {plane.up} {measured and measured.size}"
    return Charts([figure], "A slice of the parameter space", _HEIGHT, scene, handle)


def caption(state: State, work: Work) -> Markup:
    plane, measured = plane_of(state), measured_map(state, work)
    others = {key: value for key, value in vars(plane.rest).items() if key not in (plane.across.name, plane.up.name)}
    text = f"At {', '.join(f'{SYMBOLS[key]} = {value:g}' for key, value in others.items())}. Drag the point, or click."
    if measured is None:
        return markup.caption(text)
    cells = f"{len(measured.outcomes)} of {len(measured.outcomes) + len(measured.pending)} cells measured"
    best = None
    if measured.best and not measured.pending:
        best = button("Go to the best cell", "best_cell", vars(measured.point(measured.best)))
    return line(markup.caption(f"{text} {cells}, to {state.settings.stopping.text}."), best)


def _runs(state: State, work: Work) -> tuple[Result | None, Result]:
    settings, point = state.settings, state.settings.point
    measuring_outside = settings.colour == "iterations" and settings.outside and not point.undefined()
    ours = work.run(state.source, point, settings.stopping) if settings.runs(point) or measuring_outside else None
    return ours, work.run(state.source, settings.admm, settings.stopping)


def beside(state: State, work: Work) -> Charts:
    curves = runs.with_tail(state, work, [Curve.of(result) for result in _runs(state, work) if result])
    curves += runs.ghost(state, work)
    figure = panel("The run at the current point", "IRE", curves, [curve.result.history.ire for curve in curves])
    return Charts([figure], "The current run beside ADMM", _HEIGHT, state.scene)


def outcome(state: State, work: Work) -> Markup:
    ours, admm = _runs(state, work)
    text = runs.why_not_run(state.settings.point)
    if ours:
        entrants = [Entrant(result.method.name, result) for result in (ours, admm)]
        text = " ".join(standings(entrants, work.problem(state.source).measure)).strip()
    return joined(tag("p", text), markup.caption(state.source.title))

"""The Paper page: the three tables and the figure."""

import math
from collections.abc import Sequence
from itertools import groupby

import streamlit as st

from ...basics import Progress
from ...frames import runs
from ...frames.markup import table
from ...frames.parts import Charts
from ...frames.work import result_bytes
from ...parameters import SYMBOLS
from ...plots import Curve, convergence
from ...problems.lasso import prepared_bytes
from ...solver import Result
from ...studies import exports, paper
from ...studies.paper import Measured, Published, Row
from .. import components, state
from ..progress import work
from ..text import download
from .request import request

_ABOUT = {
    1: "P-PPA at 1800×4000 to Tol 1e-6, with one of σ, ρ and s varied at τ = 3, ε = 1.5. The published counts agree "
    "with stopping on IRE alone, so that comes first. The paper's full rule also tests the objective.",
    2: "Four methods at ten sizes, to Tol 1e-10 by the paper's rule.",
    3: "Four methods at 1800×20000, to four tolerances by the paper's rule.",
}
_TUNED = "The paper tunes P-PPA but leaves ADMM at β = 1; tuned ADMM takes the best of β = {} on each problem."
_READING = (
    "Iterations computed here, as the median (range) over seeds, with the published count and the deviation from it. "
    "The paper's own random problems are not published, so counts can agree only statistically. "
    "The sidebar has no effect on this page."
)


def paper_table(number: int) -> None:
    tuned = _TUNED.format(", ".join(f"{penalty:g}" for penalty in sorted(paper.PENALTIES)))
    st.markdown(f"{_ABOUT[number]} {tuned if number > 1 else ''}")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        quick = state.control("quick", "toggle")
        seeds = 1 if quick else state.control("seeds", width=130)
        wanted = request(f"paper_{number}", f"Recompute Table {number}", (quick, seeds))
        if rows := wanted.result:
            download("CSV", f"table-{number}.csv", lambda: exports.table_csv(rows))
            download("LaTeX", f"table-{number}.tex", lambda: exports.table_latex(rows))
    st.caption(_READING)
    place = st.empty()
    with place:
        _draw(number, wanted.result or [], seeds)
    if wanted.running:
        for wanted.result in paper.reproduce(number, seeds, quick, progress=work().job, run=_measure):
            with place:
                _draw(number, wanted.result, seeds)
        wanted.finish()


def _measure(rows: tuple[Published, ...], seed: int, progress: Progress) -> list[Measured]:
    """Remembered, so that a cancelled table goes on where it stopped and a class computes it once."""

    def compute() -> list[Measured]:
        with work().room_for(prepared_bytes(*rows[0].size)):
            measured = paper.measure(rows, seed, progress)
        work().job.give_way()
        return measured

    return work().remembered(None, (rows, seed), compute)


def _draw(number: int, rows: Sequence[Row], seeds: int) -> None:
    done, published = {row.published: row for row in rows}, paper.published_rows(number)
    if number == 1:
        lines = [["Varied", "σ", "ρ", "s", "Computed\nIRE alone", "Published", "Deviation", "Computed\nfull rule"]]
        for entry in published:
            row, values = done.get(entry), [f"{getattr(entry.method, name):g}" for name in ("sigma", "rho", "s")]
            counts, deviation, full = (
                (str(row.counts), exports.percent(row.deviation), str(row.other)) if row else "–––"
            )
            lines.append([SYMBOLS[entry.varied], *values, counts, str(entry.iterations), deviation, full])
    else:
        lines = [["l×n" if number == 2 else "Tol", *(entry.method.name for entry in published[:4]), "Tuned ADMM"]]
        for name, entries in groupby(published, exports.row_name):
            group = list(entries)
            first = done.get(group[0])
            name += f"\n{len(first.runs)} of {seeds} seeds" if first and len(first.runs) < seeds else ""
            best = f"{first.other}\nβ = {first.typical('penalty'):g}" if first else "–"
            lines.append([name, *(_cell(entry, done.get(entry)) for entry in group), best])
    st.html(table(lines, f"Table {number}"))


def _cell(entry: Published, row: Row | None) -> str:
    deviation = f", {exports.percent(row.deviation)}" if row and math.isfinite(row.deviation) else ""
    return f"{row.counts if row else '–'}\npublished {entry.iterations}{deviation}"


def figure_one() -> None:
    st.markdown(
        "The four methods at 1800×20000, to Tol 1e-11 by the paper's rule, on seed 0. The paper draws the objective "
        "itself; its distance from φ* shows more. It takes some seconds."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        size = paper.FIGURE_SIZE
        wanted = request("paper_figure", "Recompute Figure 1", size)

    def compute() -> tuple[list[Result], float]:
        with work().room_for(prepared_bytes(*size)):
            return paper.figure_runs(size, work().job)

    if wanted.running:
        wanted.result = work().remembered(None, size, compute, lambda found: sum(map(result_bytes, found[0])))
        wanted.finish()
    if wanted.result:
        results, best = wanted.result
        figures = convergence([Curve.of(result) for result in results], best)
        components.fixed("figure_one", Charts(figures, "Figure 1", 380))
        st.markdown("Computed at {}×{}: {}.".format(*size, "; ".join(map(runs.outcome, results))))
        published = [row for row in paper.published_rows(3) if row.tol == paper.FIGURE_TOL]
        counts = ", ".join(f"{row.method.name} {row.iterations}" for row in published)
        st.caption(f"Published iterations: {counts}.")
        download("Histories (CSV)", "figure-1.csv", lambda: exports.histories_csv({r.method.name: r for r in results}))

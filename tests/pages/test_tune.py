from ppa_core import PPPA, solve

from .driving import click, open_page, settings, traces, words


def test_tuning_applies_in_one_click(small):
    app = click(open_page("tune", budget=48, fresh_seeds=2), "auto_tune")
    assert "on 2 fresh seeds" in words(app)
    point = settings(click(app, "apply_RP-PPA")).point
    assert point.feasibility().ok
    assert f">{solve(small, point).iterations}<" in words(app)
    assert solve(small, point).iterations < solve(small, PPPA()).iterations / 3


def test_a_sweep_has_its_band_interval_and_level():
    assert {"admissible", "range over 3 seeds", "P-PPA, median", "current ε"} < set(
        traces(open_page("tune", sweep="epsilon"), "sweep")
    )

"""Seeded random use of every control and link, extremes included, never ends in a traceback."""

import os
import random
import re

import numpy as np
import pytest

from ppa_core import ADMM, PPPA, Lasso, solve
from ppa_core.frames import PAGES
from ppa_core.workspace.settings import OPTIONS

from .driving import buttons, click, enter, go, keeper, open_page, send, sliders

EXTREMES = [0, 1, -1, 2, 0.5, 1e-9, 1e-30, 1e-300, 1e9, 1e24, -1e24, 1e300, 3, 7, 0.34]
# Their largest allowed values are valid but slow; values past the limits are still tried.
COSTLY = {"max_iter": 60, "budget": 48, "grid": 5, "seeds": 1, "fresh_seeds": 2, "sweep_seeds": 2}
# The project's own messages, in full: a library also says "must be".
EXPLAINED = re.compile(
    r"must be (a finite number|a whole number|positive( and finite)?|at (least|most) [-+.,e\d]+), got \S+$"
    r"|must be at most the \d+ features, got|must be finite, but \S.* is \S+$"
    r"|rescale it to between|the iterates never move|the run overflows before iteration"
)
SLOW_BUTTONS = ("paper_", "saved_page")


def value_for(key, choose):
    if key not in OPTIONS:  # a knob, which sets several options at once
        return float(choose(EXTREMES))
    option = OPTIONS[key]
    if option.choices or isinstance(option.default, bool):
        return choose(list(option.choices or (True, False)))
    if isinstance(option.default, int):
        return choose([-1, 0, 1, 2, 3, COSTLY.get(key, 17), 10**12])
    return float(choose(EXTREMES))


def step(app, dice, addresses):
    action = dice.random()
    ours, theirs = list(buttons(app)), [b.key for b in app.button if not b.disabled]
    theirs = [key for key in theirs if not key.startswith(SLOW_BUTTONS)]
    if action < 0.15:
        go(app, dice.choice(PAGES))
    elif action < 0.2:
        send(app, "open", dice.choice(addresses))  # Back or Forward
    elif action < 0.35 and ours:
        click(app, dice.choice(ours))
    elif action < 0.45 and theirs:
        click(app, dice.choice(theirs))
    else:
        widgets = [
            w for kind in ("number_input", "selectbox", "checkbox", "toggle", "button_group") for w in app.get(kind)
        ]
        key = dice.choice([*sliders(app), *(w.key for w in widgets if w.key in OPTIONS and not w.disabled)])
        enter(app, key, value_for(key, dice.choice))


@pytest.mark.parametrize(
    ("fail", "ours"),
    [
        (lambda: np.linspace(0, 1, -1), False),
        (lambda: np.histogram([1], bins=0), False),
        (lambda: np.random.default_rng(0).choice(0), False),
        (lambda: np.linalg.cholesky(np.ones((2, 3))), False),
        (lambda: Lasso([[1]], [1], -1), True),
        (lambda: Lasso([[np.inf]], [1], 1), True),
        (lambda: solve(Lasso([[1]], [1], 1), PPPA(), max_iter=0), True),
        (lambda: solve(Lasso([[1]], [1], 1), ADMM(), tol=np.nan), True),
    ],
)
def test_a_message_from_numpy_does_not_count_as_explained(fail, ours):
    with pytest.raises(ValueError, match="must be") as raised:
        fail()
    assert bool(EXPLAINED.search(str(raised.value))) == ours


@pytest.mark.parametrize("seed", range(int(os.environ.get("PPA_WALKS", 12))))
def test_a_walk_from_a_random_link(seed):
    dice = random.Random(seed)
    link = {key: value_for(key, dice.choice) for key in dice.sample(list(OPTIONS), 14) if key not in COSTLY}
    link |= {dice.choice(["sigma", "rho", "v", "<b>"]): "\0'\"<%"}
    app = open_page(PAGES[seed % len(PAGES)], **COSTLY | link)
    addresses = []
    for _ in range(12):
        refusals = [error.value for error in app.error if "cannot be computed" in error.value]
        assert [text for text in refusals if not EXPLAINED.search(text.replace("\\", ""))] == []
        addresses.append(keeper(app)["query"])
        step(app, dice, addresses)

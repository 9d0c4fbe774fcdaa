"""The first iterations of a few runs, made once, so that later runs seldom need a pass over D.

Whatever the parameters, the vector that the screen must correlate with D's columns stays close to one subspace of a
few dozen dimensions. The rehearsal finds it. It decides only how the screen proves its zeros, and no iterate.
"""

from ...basics import Progress
from ...form import FormChange
from ...methods import ADMM, PPPA, Method
from .changes import GrowVectors
from .compressed import CompressedForm
from .eigenbasis import Eigenbasis
from .screening import Memory

_STEPS = 50  # by then the support has all but settled


def rehearsed(basis: Eigenbasis, nu: float, penalty_scale: float, progress: Progress) -> Memory | None:
    """The passes that the pilots made."""
    memory, scale = None, min(max(penalty_scale, 1e-20), 1e20)
    pilots: list[Method] = [PPPA.from_knobs(4 * scale, 0.1, 1.5, 0, s=1 / scale), ADMM(3 * scale, 1)]
    for number, method in enumerate(pilots):
        form = CompressedForm(basis, nu, memory)
        w = form.first(None)
        for step in range(_STEPS):
            progress(0.8 + 0.2 * (number + step / _STEPS) / len(pilots), "Rehearsing the first iterations")
            try:
                w = method.advance(form, w)
            except GrowVectors as change:
                _, w = form.changed(change, w)
            except FormChange:  # the rest of such a run is in the dense form
                break
        memory = form.screen.memory()
    return memory

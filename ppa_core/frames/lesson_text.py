"""The lesson's words, formulas and things to try. A test checks each claim at its settings."""

from typing import Any, NamedTuple

from ..methods import PPPA


class Experiment(NamedTuple):
    label: str
    settings: dict[str, Any]
    claim: str


class Section(NamedTuple):
    title: str
    text: str
    formula: str
    symbols: str
    experiments: list[Experiment]


def _at(*point: float, **more: Any) -> dict[str, Any]:
    return vars(PPPA(*point)) | more


SECTIONS = {
    "splitting": Section(
        "The problem and the splitting",
        "The lasso adds two terms that are each easy to minimise alone. Splitting gives each its own copy of the "
        "unknown, $x$ and $y$, and asks them to agree. The methods update the copies in turn, while a multiplier "
        "$\\lambda$ raises the price of disagreeing. Here the lasso has two unknowns, so its level sets can be drawn.",
        r"\min\ \underbrace{\nu\|x\|_1}_{f(x)}+\underbrace{\tfrac12\|Dy-b\|^2}_{g(y)}\quad\text{s.t.}\quad x-y=0",
        "$D$ holds the features, $b$ the response, and $\\nu$ is the price of a non-zero coefficient.",
        [
            Experiment(
                "Heavy damping",
                _at(20, 20),
                "With σ = ρ = 20 P-PPA needs over three times the default's iterations.",
            ),
            Experiment(
                "Light damping",
                _at(1.1, 1.1, 1, 1, 0),
                "With small weights, P-PPA needs under a third of the default's iterations.",
            ),
        ],
    ),
    "iteration": Section(
        "One iteration, line by line",
        "Each block aims at a target, its last value pushed along the multiplier, and settles between that target "
        "and what its own term wants. For $x$ that is soft thresholding, and for $y$ a ridge regression. "
        "The multiplier is corrected after each. Relaxation is left out here.",
        r"\bar\sigma=\sigma+\tfrac{\tau^2-1}{s},\qquad\bar\rho=\rho+\tfrac{\tau^2-1}{s},\qquad"
        r"\bar\lambda=\lambda-\tfrac{\tau+\varepsilon}{s}(x-y)",
        "$\\bar\\sigma$ and $\\bar\\rho$ weigh the targets' pull, and $\\bar\\lambda$ is the multiplier, shifted.",
        [
            Experiment(
                "The first step", _at(iteration=0), "From zero, x has a target of zero and stays there. Only y moves."
            ),
            Experiment(
                "ε = τ",
                _at(2.2, 2.2, 1, 1, 1, iteration=2),
                "The half step vanishes, so x and y use the same multiplier and could be computed in parallel.",
            ),
        ],
    ),
    "contraction": Section(
        "Why G must be positive definite",
        "P-PPA is a proximal point method on $w=(x,y,\\lambda)$ in the geometry of $G$. At every step the squared "
        "$G$-distance to the solution falls, by at least a multiple of the step's own square (Lemma 3). If $G$ is not "
        "positive definite, these squares can be negative: they measure nothing, and falling is no longer progress.",
        r"\|w^{k+1}-w^*\|_G^2\ \le\ \|w^k-w^*\|_G^2-\gamma(2-\gamma)\,\|\tilde w^k-w^k\|_G^2,\qquad"
        r"\tilde w^k=\text{the unrelaxed step}",
        "$\\|w\\|_G^2=w^\\top Gw$. On the lasso, $G$ is built from the 3×3 matrix $G_0$ that the Region page shows.",
        [
            Experiment(
                "A spiral",
                _at(12, 12, 0.1, 0.1, 0),
                "The Euclidean distance rises again and again, but the G-distance falls at every step.",
            ),
            Experiment(
                "Step outside", _at(0.8, 1, 3, 3, 3), "The G-“distance” turns negative, and the iterates run away."
            ),
        ],
    ),
    "rate": Section(
        "The O(1/t) theorem",
        "Add up the one-step inequality and it bounds the gap of the *average* of the steps so far. That holds on "
        "every convex problem, so it is pessimistic on most. On this 60×150 lasso the average falls about like $1/t$, "
        "because it never forgets the poor first steps. The last iterate falls geometrically.",
        r"\varphi(\bar u_t)-\varphi^*+\langle\bar w_t-w^*,\mathcal J(w^*)\rangle\ \le\ "
        r"\frac{\|w^0-w^*\|_G^2}{2\gamma\,(t+1)}",
        "$\\varphi=f+g$ and $u=(x,y)$. A bar marks the mean of $t+1$ steps. The $\\mathcal J$ term prices $x\\ne y$.",
        [
            Experiment(
                "The paper's default",
                _at(),
                "The average stays under the bound, and the last iterate ends over a million times lower.",
            ),
            Experiment(
                "A larger G", _at(30, 30), "Larger weights make G larger: the bound rises, and so does the average."
            ),
        ],
    ),
    "relaxation": Section(
        "Relaxation, and a misprint",
        "If a step points the right way, go further: stretch it by $\\gamma$. Any $\\gamma$ between 0 and 2 keeps the "
        "guarantee. The paper's Algorithm 2 is printed with one more term in the update of $\\bar\\lambda$, which its "
        "own derivation does not give. Both forms run here on a 60×150 lasso; every other page runs the corrected one.",
        r"\bar\lambda^{k+1}=\bar\lambda^k+\gamma(\tilde\lambda^k-\bar\lambda^k)\ "
        r"\underbrace{-\,(1-\gamma)\tfrac{\tau+\varepsilon}{s}(A\Delta x^k+B\Delta y^k)}_{\text{only as printed}}",
        "$\\tilde\\lambda$, $\\Delta x$ and $\\Delta y$ come from the unrelaxed step. On the lasso $A=I$ and $B=-I$.",
        [
            Experiment(
                "γ = 1.2",
                _at(gamma=1.2),
                "At the paper's γ the two forms differ by under 2%, so its tables are hardly affected.",
            ),
            Experiment(
                "γ = 1.7",
                _at(gamma=1.7),
                "The corrected form saves over a third of the iterations. The printed one diverges.",
            ),
        ],
    ),
    "corner": Section(
        "ADMM is a corner, and five parameters are four",
        "At a corner of the region's boundary P-PPA is ADMM, with penalty $\\tau^2/s$, step 1 and $y$ updated first. "
        "Slide towards it, and the first two curves merge. And one direction changes nothing at all: for any "
        "$t\\ne0$, a twin with five other values has the same run.",
        r"\text{corner: }\varepsilon=0,\ \sigma=\rho=\tfrac1s\qquad\text{twin: }"
        r"\big(\sigma-\tfrac1s+\tfrac1{t^2s},\ \rho-\tfrac1s+\tfrac1{t^2s},\ t^2s,\ t\tau,\ t\varepsilon\big)",
        "Both figures use a 60×150 lasso, and start from the point that the sliders give, with $\\gamma=1$.",
        [
            Experiment("At the corner", _at(corner=1.0), "On the boundary, P-PPA's curve is ADMM's."),
            Experiment(
                "A distant twin",
                _at(corner=0.0, scale=4.0),
                "s is 16 times as large, and the run is the same to rounding.",
            ),
        ],
    ),
}

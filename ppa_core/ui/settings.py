"""Everything a visitor can set, how it is written in a link, and what it means to the library."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..methods import ADMM, PPPA, RPPA, Method
from ..models.catalogue import MODEL_OPTIONS, MODELS, Recipe
from ..options import Option, by_key
from ..parameters import SYMBOLS
from ..solver import Stopping
from ..studies.paper import SEEDS
from ..studies.tuning import BUDGET, MAX_BUDGET, MIN_BUDGET

LINK_VERSION = 1
FILE = "file"  # the problem is the visitor's upload
MAX_ITER = 200_000
_LARGEST = 1e24  # below the library's limit, so that a map around any value is within that

_MEANINGS = {
    "sigma": "Proximal weight of the x-step: a larger σ keeps x closer to its last value.",
    "rho": "Proximal weight of the y-step: a larger ρ keeps y closer to its last value.",
    "s": "Proximal weight of the multiplier. The constraint's penalty is β = τ²/s.",
    "tau": "Scales the constraint in the Lagrangian, and couples y to the multiplier in G.",
    "epsilon": "Couples x to the multiplier in G. At ε = 0, σ = ρ = 1/s the method is ADMM.",
    "gamma": "Relaxation: each step is stretched by γ. Any γ but 1 adds RP-PPA beside P-PPA.",
}
_PROBLEMS = {key: model.name for key, model in MODELS.items()} | {FILE: "Lasso on your file"}
_RULES = {"optimality": "Optimality (gap or residuals)", "paper": "The paper's rule", "ire": "IRE alone"}
_RULES_HELP = (
    "Optimality is the duality gap on the lasso. IRE is the constraint's relative residual; "
    "the paper's rule also asks for an objective within 1e-8 of φ*."
)
_SECTIONS = {
    "splitting": "1 Splitting",
    "iteration": "2 One iteration",
    "contraction": "3 Why G ≻ 0",
    "rate": "4 O(1/t)",
    "relaxation": "5 Relaxation",
    "corner": "6 ADMM is a corner",
}
_TABLES = {"1": "Table 1", "2": "Table 2", "3": "Table 3", "figure": "Figure 1"}

# A key, its default and its meaning are part of the link format: changing one needs a new LINK_VERSION.
OPTIONS = by_key(
    *(Option(key, SYMBOLS[key], getattr(PPPA(), key), text, -_LARGEST, _LARGEST) for key, text in _MEANINGS.items()),
    Option(
        "allow_infeasible", "Run anyway", False, "Run without a guarantee. The region is sufficient, not necessary."
    ),
    Option("problem", "Problem", "lasso", "The problem that Explore, Region and Tune work on.", choices=_PROBLEMS),
    *MODEL_OPTIONS.values(),
    Option("tol", "Tolerance", 1e-8, "A run has converged when its rule's measure is at most this.", 0, 1),
    Option("stop", "Stopping rule", "optimality", _RULES_HELP, choices=_RULES),
    Option("max_iter", "Iteration limit", 2000, "A run ends here if it has not converged.", 1, MAX_ITER),
    Option("penalty", "ADMM's penalty β", 1.0, "The weight of the constraint. The paper uses 1.", 1e-30, _LARGEST),
    Option("step", "ADMM's step α", 1.618, "The dual step. Convergence is guaranteed below 1.61803.", 0.01, 10),
    Option("rppa", "R-PPA", False, "Also run the relaxed PPA that the paper compares with."),
    Option("rppa_penalty", "R-PPA's penalty β", 10.0, "The paper uses 10.", 1e-30, _LARGEST),
    Option("rppa_gamma", "R-PPA's γ", 1.2, "The paper uses 1.2. Convergence is guaranteed below 2.", 0.01, 10),
    Option("tuned_admm", "Tuned ADMM", False, "Also run ADMM with its penalty and step tuned for this problem."),
    Option("axis", "Against", "iterations", "", choices={"iterations": "Iterations", "seconds": "Seconds"}),
    Option("across", "Across", "sigma", "The parameter on the horizontal axis.", choices=SYMBOLS),
    Option("up", "Up", "rho", "The parameter on the vertical axis.", choices=SYMBOLS),
    Option("colour", "Colour by", "eigenvalue", "", choices={"eigenvalue": "Eigenvalue", "iterations": "Iterations"}),
    Option("outside", "Run outside too", False, "Also measure points that are not admissible."),
    Option("grid", "Cells a side", 21, "Each cell is one run.", 5, 61),
    Option("sweep", "Parameter", "sigma", "The others stay where the sliders are.", choices=SYMBOLS),
    Option("sweep_seeds", "Seeds", 3, "Problems drawn: the current seed and the next ones.", 1, 20),
    Option("budget", "Trials for each method", BUDGET, "Every method gets the same number.", MIN_BUDGET, MAX_BUDGET),
    Option("fresh_seeds", "Fresh seeds", 5, "Problems that the tuner has not seen.", 1, 20),
    Option("section", "Section", "splitting", "", choices=_SECTIONS),
    Option("iteration", "Iteration k", 2, "The step from iterate k to iterate k + 1.", 0, 60),
    Option("corner", "Share of the way to the corner", 0.0, "At 1, ε = 0 and σ = ρ = 1/s.", 0, 1),
    Option("scale", "t", 2.0, "Moves all five parameters along the direction that changes nothing.", 0.25, 4),
    Option("table", "Result", "1", "", choices=_TABLES),
    Option("quick", "Quick mode", True, "One seed, and only the quicker rows. It takes seconds instead of minutes."),
    Option("seeds", "Seeds", SEEDS, "Random problems of each size, in full mode.", 1, 20),
)


@dataclass(frozen=True)
class Settings(Mapping[str, Any]):
    """A valid value for every option."""

    _values: Mapping[str, Any] = field(default_factory=lambda: {key: o.default for key, o in OPTIONS.items()})

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def changed(self, changes: Mapping[str, Any]) -> "Settings":
        """Raises ValueError, naming the cause, unless all the changes are valid together."""
        values = {**self, **{key: OPTIONS[key].checked(value) for key, value in changes.items()}}
        if "nonzeros" not in changes:
            values["nonzeros"] = min(values["nonzeros"], values["features"])
        Recipe.of("lasso", **values)
        if values["across"] == values["up"]:  # the axis that was not chosen gives way
            other = "up" if "across" in changes else "across"
            values[other] = self["across"] if self["across"] != values[other] else self["up"]
        return Settings(values)

    @property
    def point(self) -> PPPA:
        return PPPA(*(self[key] for key in SYMBOLS))

    @property
    def admm(self) -> ADMM:
        return ADMM(self["penalty"], self["step"])

    @property
    def rppa(self) -> RPPA:
        return RPPA(self["rppa_penalty"], self["rppa_gamma"])

    @property
    def stopping(self) -> Stopping:
        return Stopping(self["tol"], self["stop"], self["max_iter"])

    def query(self, complete: bool) -> dict[str, str]:
        """For a link: every value, or only those that are not the default."""
        shown = {key: value for key, value in self.items() if complete or value != OPTIONS[key].default}
        return {"v": str(LINK_VERSION)} | {key: OPTIONS[key].spell(value) for key, value in shown.items()}


def settings_for(method: Method) -> dict[str, Any]:
    """The changes that make the dashboard run this method."""
    if isinstance(method, RPPA):
        return {"rppa": True, "rppa_penalty": method.penalty, "rppa_gamma": method.gamma}
    return dict(vars(method))


def from_query(query: Mapping[str, str]) -> tuple[Settings, list[str]]:
    """A link's good values, and a notice for each that is not."""
    values, notices = {}, []
    for key, text in query.items():
        try:
            if key in OPTIONS:
                values[key] = OPTIONS[key].parse(text)
            elif key == "v" and text != str(LINK_VERSION):
                notices.append(f"The link has format {text!r:.20}; this release reads format {LINK_VERSION}.")
            elif key != "v" and not key.startswith(("utm_", "embed")):
                notices.append(f"The link's {key!r:.40} is not a setting, and was ignored.")
        except ValueError as error:
            notices.append(f"In the link, {error}. The default is used instead.")
    if len(notices) > 6:
        notices[5:] = [f"The link has {len(notices) - 5} more faults."]
    for ignored in ((), ("nonzeros",), ("rows", "features", "nonzeros")):
        try:
            settings = Settings().changed({key: value for key, value in values.items() if key not in ignored})
            break
        except ValueError as error:
            refusal = f"In the link, {error}. The default is used instead."
    return settings, notices + ([refusal] if ignored else [])

"""The models on offer, their options, and the recipe that names one generated problem."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..basics import Progress, silent
from ..options import Option, by_key
from ..problems.lasso import MAX_LONG_SIDE, MAX_SEED, check_size, prepared_bytes
from ..problems.lasso.problem import MAX_CORRELATION
from . import lasso, least_absolute_deviation, nonnegative_lasso, projection, robust_pca, total_variation
from .instance import Instance

MODEL_OPTIONS = by_key(
    Option("rows", "Rows l", 300, "Data points: the rows of D.", 1, MAX_LONG_SIDE),
    Option("features", "Features n", 1200, "Unknowns: the columns of D.", 1, MAX_LONG_SIDE),
    Option("nonzeros", "Non-zeros", 30, "Non-zero entries of the true coefficients.", 0, MAX_LONG_SIDE),
    Option("noise_variance", "Noise variance", 1e-3, "Variance of the Gaussian noise in b.", 0, 1e6),
    Option("nu_ratio", "ν / ν_max", 0.12, "The weight of ‖x‖₁; from 1 upwards the solution is zero.", 1e-9, 100),
    Option(
        "correlation", "Correlation", 0.0, "Between neighbouring columns. Try 0.9; the paper has 0.", 0, MAX_CORRELATION
    ),
    Option("observations", "Observations", 200, "Rows of D.", 2, 5000),
    Option("predictors", "Predictors", 10, "Columns of D.", 1, 100),
    Option("outliers", "Share of outliers", 0.15, "The share of responses that are far off.", 0, 1),
    Option("scatter", "Scatter", 0.0, "Standard deviation of the noise on all responses.", 0, 1e3),
    Option("dimension", "Dimension", 40, "Entries of x.", 1, 500),
    Option("constraints", "Constraints", 60, "Rows of C.", 1, 1000),
    Option("samples", "Samples", 300, "The length of the signal.", 2, 20_000),
    Option("jumps", "Jumps", 6, "Steps in the true signal.", 0, 1000),
    Option("smoothing", "Smoothing ν", 1.0, "The weight of the total variation.", 1e-6, 1e6),
    Option("side", "Side", 30, "Rows, and columns, of the matrix.", 2, 200),
    Option("rank", "Rank", 2, "The rank of the true low-rank part.", 1, 20),
    Option("corrupted", "Share corrupted", 0.05, "The share of entries that are far off.", 0, 1),
    Option("seed", "Seed", 0, "The same seed always gives the same problem.", 0, MAX_SEED),
)


@dataclass(frozen=True)
class Model:
    name: str
    generate: Callable[..., Instance]
    keys: tuple[str, ...]  # of its options
    caption: str  # a format of its options
    goal: str  # likewise: one plain sentence on what is being solved
    statement: str  # in LaTeX
    lesson: str
    sized_as_lasso: bool = False


_LASSO_KEYS = ("rows", "features", "nonzeros", "noise_variance", "nu_ratio", "correlation", "seed")
_LASSO_CAPTION = "{rows}×{features}, {nonzeros} non-zeros, noise {noise_variance:g}, ν/ν_max {nu_ratio:g}"
MODELS = {
    "lasso": Model(
        "Lasso",
        lasso.generate,
        _LASSO_KEYS,
        _LASSO_CAPTION,
        "Find the few of {features:,} features that explain {rows:,} measurements.",
        r"\min\ \nu\|x\|_1+\tfrac12\|Dy-b\|^2\quad\text{s.t.}\quad x-y=0",
        "Find a few features that explain the response.",
        sized_as_lasso=True,
    ),
    "nonnegative-lasso": Model(
        "Non-negative lasso",
        nonnegative_lasso.generate,
        _LASSO_KEYS,
        _LASSO_CAPTION,
        "Explain {rows:,} measurements by a few of {features:,} features, with positive weights.",
        r"\min\ \nu\|x\|_1+\tfrac12\|Dy-b\|^2\quad\text{s.t.}\quad x-y=0,\ x\ge 0",
        "A constraint set X changes only the x-step, which now also clips at zero.",
        sized_as_lasso=True,
    ),
    "lad": Model(
        "Least absolute deviation",
        least_absolute_deviation.generate,
        ("observations", "predictors", "outliers", "scatter", "seed"),
        "{observations}×{predictors}, {outliers:.0%} outliers, scatter {scatter:g}",
        "Fit {observations:,} observations without being misled by the outliers.",
        r"\min\ \|x\|_1\quad\text{s.t.}\quad x+Dy=b",
        "A general B and c. The fit ignores outliers that drag least squares away. "
        "Add scatter, and every method gains its last digits slowly, as on most linear programmes.",
    ),
    "projection": Model(
        "Projection onto Cx ≥ d",
        projection.generate,
        ("dimension", "constraints", "seed"),
        "{constraints} constraints in {dimension} dimensions",
        "Find the nearest point that meets {constraints:,} inequalities.",
        r"\min\ \tfrac12\|x-z\|^2\quad\text{s.t.}\quad Cx-y=d,\ y\ge 0",
        "Inequalities become an equation once a slack block y ≥ 0 takes up the difference.",
    ),
    "total-variation": Model(
        "Total-variation denoising",
        total_variation.generate,
        ("samples", "jumps", "smoothing", "seed"),
        "{samples} samples, {jumps} jumps, ν {smoothing:g}",
        "Recover a signal with a few jumps from {samples:,} noisy samples.",
        r"\min\ \nu\|x\|_1+\tfrac12\|y-b\|^2\quad\text{s.t.}\quad x-Ky=0",
        "K takes differences and sends constants to zero, so B = −K lacks full column rank and G is only semidefinite.",
    ),
    "robust-pca": Model(
        "Robust PCA",
        robust_pca.generate,
        ("side", "rank", "corrupted", "seed"),
        "{side}×{side}, rank {rank}, {corrupted:.0%} corrupted",
        "Split a {side}×{side} matrix into a low-rank part and a few gross errors.",
        r"\min\ \nu\|x\|_1+\|y\|_*\quad\text{s.t.}\quad x+y=M",
        "The variables are matrices: M is split into a sparse part x and a low-rank part y.",
    ),
}


@dataclass(frozen=True)
class Recipe:
    """A model and its options: the `Source` of a generated problem."""

    kind: str
    values: tuple[Any, ...]

    @classmethod
    def of(cls, kind: str = "lasso", **options: Any) -> "Recipe":
        """Checked, with defaults filled in and other models' options ignored. Nothing is allocated."""
        model = MODELS[kind]
        values = {key: MODEL_OPTIONS[key].checked(options.get(key, MODEL_OPTIONS[key].default)) for key in model.keys}
        if model.sized_as_lasso:
            check_size(values["rows"], values["features"])
            if values["nonzeros"] > values["features"]:
                raise ValueError(
                    f"nonzeros must be at most the {values['features']} features, got {values['nonzeros']}"
                )
        return cls(kind, tuple(values.values()))

    @property
    def model(self) -> Model:
        return MODELS[self.kind]

    @property
    def options(self) -> dict[str, Any]:
        return dict(zip(self.model.keys, self.values, strict=True))

    @property
    def title(self) -> str:
        correlated = f", correlation {value:g}" if (value := self.options.get("correlation")) else ""
        return (
            f"{self.model.name}, {self.model.caption.format(**self.options)}{correlated}, seed {self.options['seed']}"
        )

    @property
    def goal(self) -> str:
        return self.model.goal.format(**self.options)

    @property
    def code(self) -> str:
        arguments = ", ".join(f"{key}={value!r}" for key, value in self.options.items())
        if self.kind == "lasso":
            return f"from ppa_core import Lasso\n\nproblem = Lasso.generate({arguments})"
        return f"from {self.model.generate.__module__} import generate\n\nproblem = generate({arguments}).problem"

    @property
    def identity_blocks(self) -> bool:
        return self.model.sized_as_lasso

    @property
    def nbytes(self) -> int:
        first, second = self.values[:2]
        # Elsewhere the first two options bound the sides of a few small matrices.
        return prepared_bytes(first, second) if self.model.sized_as_lasso else 40 * first * (min(first, 200) + second)

    def build(self, progress: Progress = silent) -> Instance:
        return self.model.generate(**self.options, **({"progress": progress} if self.model.sized_as_lasso else {}))

    def others(self, count: int) -> list["Recipe"]:
        seeds = ((self.options["seed"] + step) % (MAX_SEED + 1) for step in range(1, count + 1))
        return [Recipe.of(self.kind, **self.options | {"seed": seed}) for seed in seeds]

"""The paper's lasso: minimise ν‖x‖₁ + ½‖Dy − b‖² subject to x − y = 0."""

from typing import Any

from ..problems import Lasso
from .instance import Instance, coefficients


def generate(**options: Any) -> Instance:
    """Takes the keywords of `Lasso.generate`."""
    problem = Lasso.generate(**options)
    true = problem.x_true
    assert true is not None
    return Instance(problem, lambda x, y: [coefficients(x, true)])

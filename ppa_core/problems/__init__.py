"""Problems of the form: minimise f(x) + g(y) subject to Ax + By = c."""

from .lasso import Lasso
from .two_block import Block, TwoBlockProblem

__all__ = ["Block", "Lasso", "TwoBlockProblem"]

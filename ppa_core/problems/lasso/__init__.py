"""The lasso: the problem, its factorisation, and the forms in which a method runs on it."""

from .problem import (
    MAX_CELLS,
    MAX_LONG_SIDE,
    MAX_SEED,
    MAX_SHORT_SIDE,
    Lasso,
    check_size,
    default_nonzeros,
    prepared_bytes,
    random_stream,
)

__all__ = [
    "MAX_CELLS",
    "MAX_LONG_SIDE",
    "MAX_SEED",
    "MAX_SHORT_SIDE",
    "Lasso",
    "check_size",
    "default_nonzeros",
    "prepared_bytes",
    "random_stream",
]

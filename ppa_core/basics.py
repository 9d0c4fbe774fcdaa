"""Types and input checks that every layer shares."""

import math
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Indices = NDArray[np.intp]
# One number for a single run, or an array with one for each run of a batch.
PerRun = Any
# Told the fraction done and what is being done. It stops the work by raising `Cancelled`.
Progress = Callable[[float, str], None]

TINY = float(np.finfo(float).tiny)


class Cancelled(Exception):
    """Raised by a `Progress` function or a callback to stop the work that it is watching.

    The library lets it through unchanged and remembers nothing of the unfinished work, so the call can be repeated.
    """


def silent(fraction: float, text: str) -> None:
    """The `Progress` of a caller who is not watching."""


def portion(progress: Progress, index: int, count: int, text: str | None = None) -> Progress:
    """Progress through part `index` of `count` equal parts of a larger job."""
    return lambda fraction, inner: progress((index + fraction) / count, text or inner)


def any_run(flags: PerRun) -> bool:
    """Whether a condition holds in some run. NumPy's `any` costs microseconds even on the one flag of a single run."""
    return bool(flags.any() if isinstance(flags, np.ndarray) else flags)


def larger(a: PerRun, b: PerRun) -> PerRun:
    """`np.maximum`, NaN included, without its microsecond on two plain numbers."""
    if isinstance(a, float) and isinstance(b, float):
        return a if a >= b or a != a else b
    return np.maximum(a, b)


def real(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """`value` as a finite float from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(value) <= 1e300:  # type: ignore[operator]
        raise ValueError(f"{name} must be a finite number, got {value!r:.40}")
    number = float(value)
    if number < low:
        raise ValueError(f"{name} must be at least {low:g}, got {number:g}")
    if number > high:
        raise ValueError(f"{name} must be at most {high:g}, got {number:g}")
    return number


def positive(name: str, value: object) -> float:
    number = real(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, got {number:g}")
    return number


def whole(name: str, value: object, low: int, high: float = math.inf) -> int:
    """`value` as an int from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ValueError(f"{name} must be a whole number, got {value!r:.40}")
    number = int(value)
    if number < low:
        raise ValueError(f"{name} must be at least {low:,}, got {number:,}")
    if number > high:
        raise ValueError(f"{name} must be at most {high:,}, got {number:,}")
    return number


def finite_array(name: str, values: Any) -> Array:
    """`values` as real, finite float64 numbers, copied only where the type requires it."""
    try:
        array = np.asarray(values)
        if np.iscomplexobj(array):
            raise TypeError("it is complex")
        array = array.astype(float, copy=False)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from None
    # min and max propagate NaN, and need no second array of this size.
    if array.size and not (np.isfinite(array.min()) and np.isfinite(array.max())):
        place = np.argwhere(~np.isfinite(np.atleast_1d(array)))[0]
        entry = np.atleast_1d(array)[tuple(place)]
        raise ValueError(f"{name} must be finite, but {name}[{', '.join(map(str, place))}] is {entry}")
    return array


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Mark an array read-only, so that threads can share it."""
    array.flags.writeable = False
    return array


def significant(value: float, digits: int, rounding: Callable[[float], int] = round) -> float:
    """`value` to `digits` significant digits; `rounding` may be `math.ceil`, `floor` or `trunc`."""
    if abs(value) < 1e-290:
        return 0.0
    exponent = math.floor(math.log10(abs(value))) - digits + 1
    return float(f"{rounding(value / 10.0**exponent)}e{exponent}")

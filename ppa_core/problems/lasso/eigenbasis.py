"""The one factorisation that serves ½‖Dy − b‖² for every parameter setting."""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from threading import Lock
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...basics import Array, Indices, PerRun, Progress, frozen, silent

_SLICE_CELLS = 6_000_000  # set-up reports progress, and can be cancelled, after each slice of D
_FEW, _CACHED_BYTES = 4, 2_000_000  # so few vectors go one by one over each part of D while it is in the cache
_MEMO_LOCK = Lock()  # not an attribute, so that a problem can be pickled


class Eigenbasis:
    """DDᵀ = UΛUᵀ. With W = UᵀD and b rotated alike, ‖Dy − b‖ = ‖Wy − Uᵀb‖ and WWᵀ = Λ.

    Columns of D and W are stored as rows, so that any set of them is quick to gather.
    Everything computed on demand is a pure function of D, so threads may share a basis.
    """

    def __init__(self, D: Array, b: Array, progress: Progress = silent) -> None:
        if len(D) > D.shape[1] + 1:
            D, b = _fewer_rows(D, b, progress)
        self.columns = D.T
        self.features, self.rows = self.columns.shape
        gram = np.zeros((self.rows, self.rows))
        for part in slices(self.features, self.rows):
            progress(0.6 * part.start / self.features, "Forming DDᵀ")
            gram += self.columns[part].T @ self.columns[part]
        progress(0.6, "Diagonalising DDᵀ")
        eigenvalues, vectors = np.linalg.eigh(gram)
        # DDᵀ keeps only the eigenvalues near its largest. One zero, as centring or the QR step leaves, does no harm.
        if self.rows > 1 and eigenvalues[1] < 1e-8 * eigenvalues[-1]:
            eigenvalues, vectors = _by_svd(self.columns, progress)
        self.eigenvalues: Array = frozen(np.maximum(eigenvalues, 0))
        self.U: Array = frozen(vectors)
        self.b: Array = frozen(b @ vectors)
        lengths = np.sqrt(np.vecdot(self.columns, self.columns))
        # Each at least its column's length, and safe to divide by.
        self.column_scales: Array = frozen(np.maximum(lengths, 1e-9 * lengths.max() or 1))
        # W costs twice as much as DDᵀ. A large and very wide problem does without it, and multiplies by U instead.
        self._uses_w = self.features <= 6 * self.rows or self.features * self.rows**2 <= 1e9
        self._memo = np.empty((0 if self._uses_w else self.features * 2 // 5, self.rows))
        self._slots = np.full(self.features, -1)  # of each column in the memo

    @cached_property
    def Wt(self) -> Array:
        """All of W, transposed."""
        self._memo = np.empty((0, self.rows))
        return frozen(self.columns @ self.U)

    @cached_property
    def tags(self) -> Array:
        """A random whole number for each column. Their signed sums are exact, and tell sets of columns apart."""
        return frozen(np.ceil(2**31 * np.random.RandomState(0).random_sample(self.features)))

    @cached_property
    def first_to_enter(self) -> Array:
        """The column of W that is most correlated with b, as a row. It alone gives the duality gap at x = 0."""
        return frozen(self.columns[[np.abs(self.columns @ (self.U @ self.b)).argmax()]] @ self.U)

    @cached_property
    def unit_columns(self) -> NDArray[np.float32]:
        """The columns of W, or else of D, divided by their scales and in single precision."""
        scaled = np.empty(self.columns.shape, np.float32)
        return frozen(np.divide(self.Wt if self._uses_w else self.columns, self.column_scales[:, None], out=scaled))

    def rough_correlations(self, units: Array) -> NDArray[np.float32]:
        """Wᵀa / column_scales in single precision, for each row a."""
        return _products((units if self._uses_w else units @ self.U.T).astype(np.float32), self.unit_columns)

    def rotated(self, indices: Indices, out: Array | None = None) -> Array:
        """These columns of W, as rows. They are remembered, since later runs ask for much the same ones."""
        if not self._uses_w and "Wt" not in vars(self):
            with _MEMO_LOCK:
                missing, used = indices[self._slots[indices] < 0], self._slots.max() + 1
                if len(memo := self._memo) >= used + len(missing):
                    np.matmul(self.columns[missing], self.U, out=memo[used : used + len(missing)])
                    self._slots[missing] = used + np.arange(len(missing))
                    return memo.take(self._slots[indices], axis=0, out=out, mode="clip")
                del memo
        return self.Wt.take(indices, axis=0, out=out, mode="clip")

    def correlations(self, a: Array, indices: Indices | slice = slice(None)) -> Array:
        """Wᵀa for each row a, or its entries at `indices`."""
        a, columns = (a, self.Wt[indices]) if self._uses_w else (_products(a, self.U), self.columns[indices])
        return _products(a, columns)

    def gains(self, weight: PerRun) -> Array:
        """With a = gains·(b − Wv), v + Wᵀa minimises ½‖Dy − b‖² + weight/2 ‖y − v‖²."""
        gains: Array = 1 / (self.eigenvalues + weight)
        return gains

    def least_squares_step(self, v: Array, weight: float) -> Array:
        """argmin ½‖Dy − b‖² + weight/2 ‖y − v‖²."""
        return v + self.Wt @ (self.gains(weight) * (self.b - v @ self.Wt))


def _products(a: NDArray[Any], rows: NDArray[Any]) -> NDArray[Any]:
    """a @ rows.T. For two or three a's, BLAS's matrix product costs four passes, where this costs little over one."""
    if a.ndim == 1 or not 1 < len(a) <= _FEW or rows.nbytes < 8 * _CACHED_BYTES:
        return a @ rows.T
    found, step = np.zeros((len(a), len(rows)), a.dtype), max(_CACHED_BYTES // rows[0].nbytes, 1)
    wanted = [(vector, out) for vector, out in zip(np.ascontiguousarray(a), found, strict=True) if vector.any()]
    for start in range(0, len(rows), step):
        for vector, out in wanted:
            np.dot(rows[start : start + step], vector, out=out[start : start + step])
    return found


def slices(count: int, width: int) -> list[slice]:
    """Cut `count` rows of `width` numbers into parts of a few million numbers."""
    step = max(_SLICE_CELLS // width, 1)
    return [slice(low, high) for low, high in pairwise([*range(0, count, step), count])]


def _by_svd(columns: Array, progress: Progress) -> tuple[Array, Array]:
    """Λ and U from D itself, for ill-conditioned data."""
    R = _triangle(
        ((part, columns[part]) for part in slices(len(columns), min(columns.shape[1], 1000))), len(columns), progress
    )
    _, singular_values, Ut = np.linalg.svd(R)
    return np.pad(singular_values**2, (0, len(Ut) - len(singular_values))), Ut.T


def _fewer_rows(D: Array, b: Array, progress: Progress) -> tuple[Array, Array]:
    """Tall data cut to n + 1 rows with the same ‖Dy − b‖, by QR of [D b]. Nothing cancels, as it would in DᵀD."""
    parts = ((part, np.column_stack([D[part], b[part]])) for part in slices(len(D), min(D.shape[1], 1000)))
    R = _triangle(parts, len(D), progress)
    return np.asfortranarray(R[:, :-1]), R[:, -1]


def _triangle(parts: Iterable[tuple[slice, Array]], height: int, progress: Progress) -> Array:
    """R in the QR factorisation of a matrix that is given a few rows at a time."""
    R: Any = None
    for part, rows in parts:
        progress(0.5 * part.start / height, "Factoring the data")
        R = np.linalg.qr(rows if R is None else np.vstack([R, rows]), mode="r")
    return R

"""The one factorisation that serves ½‖Dy − b‖² for every parameter setting."""

from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..basics import Array, Indices, PerRun, Progress, frozen, silent

_SLICE_CELLS = 6_000_000  # set-up reports progress, and can be cancelled, after each slice of D


class Eigenbasis:
    """DDᵀ = UΛUᵀ. With W = UᵀD and b rotated alike, ‖Dy − b‖ = ‖Wy − Uᵀb‖ and WWᵀ = Λ.

    Columns of D and W are stored as rows, so that any set of them is quick to gather.
    Everything computed on demand is a pure function of D, so threads need no lock.
    """

    def __init__(self, D: Array, b: Array, progress: Progress = silent) -> None:
        if len(D) > D.shape[1] + 1:
            D, b = _triangular(D, b, progress)
        self.columns = D.T
        self.features, self.rows = self.columns.shape
        gram = np.zeros((self.rows, self.rows))
        for part in slices(self.features, self.rows):
            progress(0.6 * part.start / self.features, "Forming DDᵀ")
            gram += self.columns[part].T @ self.columns[part]
        progress(0.6, "Diagonalising DDᵀ")
        eigenvalues, vectors = np.linalg.eigh(gram)
        self.eigenvalues: Array = frozen(np.maximum(eigenvalues, 0))
        self.U: Array = frozen(vectors)
        self.b: Array = frozen(b @ vectors)
        lengths = np.sqrt(np.vecdot(self.columns, self.columns))
        # Each at least its column's length, and safe to divide by.
        self.column_scales: Array = frozen(np.maximum(lengths, 1e-9 * lengths.max() or 1))
        self._rotated: dict[int, Array] = {}
        # W costs twice as much as DDᵀ. A large and very wide problem does without it, and multiplies by U instead.
        self._uses_w = self.features <= 6 * self.rows or self.features * self.rows**2 <= 1e9

    @cached_property
    def Wt(self) -> Array:
        """All of W, transposed."""
        self._rotated = {}
        return frozen(self.columns @ self.U)

    @cached_property
    def unit_columns(self) -> NDArray[np.float32]:
        """The columns of W, or else of D, divided by their scales and in single precision."""
        scaled = np.empty(self.columns.shape, np.float32)
        return frozen(np.divide(self.Wt if self._uses_w else self.columns, self.column_scales[:, None], out=scaled))

    def rough_correlations(self, units: Array) -> NDArray[np.float32]:
        """Wᵀa / column_scales in single precision, for each row a."""
        return (units if self._uses_w else units @ self.U.T).astype(np.float32) @ self.unit_columns.T

    def rotated(self, indices: Indices, out: Array | None = None) -> Array:
        """These columns of W, as rows. They are remembered, since later runs ask for much the same ones."""
        known, wanted = self._rotated, indices.tolist()
        if self._uses_w or "Wt" in vars(self) or len(known) + len(wanted) > self.features // 2:
            del known
            return self.Wt.take(indices, axis=0, out=out, mode="clip")
        if missing := [j for j in wanted if j not in known]:
            known.update(zip(missing, self.columns[missing] @ self.U, strict=True))
        return np.stack([known[j] for j in wanted], out=out)

    def correlations(self, a: Array, indices: Indices | slice = slice(None)) -> Array:
        """Wᵀa for each row a, or its entries at `indices`."""
        return a @ self.Wt[indices].T if self._uses_w else a @ self.U.T @ self.columns[indices].T

    def correction(self, Wv: Array, weight: PerRun) -> Array:
        """The a for which v + Wᵀa minimises ½‖Dy − b‖² + weight/2 ‖y − v‖²."""
        a: Array = (self.b - Wv) / (self.eigenvalues + weight)
        return a

    def least_squares_step(self, v: Array, weight: float) -> Array:
        """argmin ½‖Dy − b‖² + weight/2 ‖y − v‖²."""
        return v + self.Wt @ self.correction(v @ self.Wt, weight)


def slices(count: int, width: int) -> list[slice]:
    """Cut `count` rows of `width` numbers into parts of a few million numbers."""
    step = max(_SLICE_CELLS // width, 1)
    return [slice(low, high) for low, high in pairwise([*range(0, count, step), count])]


def _triangular(D: Array, b: Array, progress: Progress) -> tuple[Array, Array]:
    """Tall data cut to n + 1 rows with the same ‖Dy − b‖, by QR of [D b]. Nothing cancels, as it would in DᵀD."""
    R = np.empty((0, D.shape[1] + 1))
    for part in slices(len(D), min(D.shape[1], 1000)):
        progress(0.5 * part.start / len(D), "Reducing the rows")
        R = np.linalg.qr(np.vstack([R, np.column_stack([D[part], b[part]])]), mode="r")
    return np.asfortranarray(R[:, :-1]), R[:, -1]

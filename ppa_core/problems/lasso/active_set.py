"""Solve the lasso to rounding on a growing set of columns, by none of the methods that are being judged."""

import numpy as np
from scipy.optimize import nnls

from ...basics import Array, Progress
from .problem import Lasso

_ROUNDS = 30
_MOST_COLUMNS = 1_000  # one round then takes about a second, and cannot be interrupted


def active_set_solution(problem: Lasso, progress: Progress) -> Array:
    """The best x found. The caller judges it by its duality gap: a very large support is not reached."""
    x = np.zeros(problem.x_shape)
    if problem.zero_is_optimal:
        return x
    D, b, nu = problem.D, problem.b, problem.nu
    if len(D) > D.shape[1]:  # the basis holds the same problem in fewer rows
        basis = problem.basis()
        D, b = basis.Wt.T, basis.b
    for round_number in range(_ROUNDS):
        progress(round_number / _ROUNDS, "Certifying the optimum")
        support = np.flatnonzero(x)
        correlations = (b - D[:, support] @ x[support]) @ D
        excess = np.where(x == 0, np.abs(correlations) - nu * (1 + 1e-13), 0)
        entering = np.argsort(-excess)[: min(max(100, len(support)), np.count_nonzero(excess > 0))]
        columns = np.concatenate([support, entering])
        if not entering.size or len(columns) > _MOST_COLUMNS:
            break
        signs = np.concatenate([np.sign(x[support]), np.sign(correlations[entering])])
        try:
            x[columns] = signs * _nonnegative_lasso(D[:, columns] * signs, b, nu)
        except (RuntimeError, FloatingPointError, np.linalg.LinAlgError):
            break
    return x


def _nonnegative_lasso(D: Array, b: Array, nu: float) -> Array:
    """argmin over x ≥ 0 of ν·Σx + ½‖Dx − b‖².

    Its dual projects b on {θ: Dᵀθ ≤ ν}. That is a least-distance problem, which one non-negative
    least-squares problem solves (Lawson and Hanson's reduction), also with dependent columns.
    """
    b_norm, lengths = np.linalg.norm(b), np.linalg.norm(D, axis=0)
    excess = (b @ D - nu) / (lengths * b_norm)
    system = np.vstack([np.linalg.qr(D / lengths, mode="r"), excess])
    target = np.zeros(len(system))
    target[-1] = 1
    weights = nnls(system, target, maxiter=10 * D.shape[1])[0]
    if not excess @ weights < 1:
        raise FloatingPointError
    x: Array = weights / (1 - excess @ weights) * b_norm / lengths
    # One Newton step on the support recovers the digits that the reduction loses.
    active = D[:, x > 0]
    refined = x[x > 0] + np.linalg.lstsq(active.T @ active, (b - D @ x) @ active - nu)[0]
    if (refined > 0).all():
        x[x > 0] = refined
    return x

"""Seeded data that look like real files, and on which a fixed penalty is slow."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import RandomState

from ppa_core import Lasso
from ppa_core.basics import Array

Data = tuple[Array, Array]
NU_RATIOS = (0.12, 0.01, 0.001)


def correlated(stream: RandomState) -> Data:
    problem = Lasso.generate(100, 300, seed=stream.randint(2**31), correlation=0.95)
    return problem.D, problem.b


def spectra(stream: RandomState) -> Data:
    """Mixtures of seven broad peaks, on a baseline of their own."""
    peaks = np.exp(-((np.linspace(0, 1, 400) - stream.rand(7, 1)) ** 2) / 0.01)
    X = np.abs(stream.randn(70, 7)) @ peaks + 1 + 0.3 * stream.randn(70, 1) + 0.002 * stream.randn(70, 400)
    return X, 50 + 30 * X[:, 100] - 20 * X[:, 240] + 0.1 * stream.randn(70)


def wide_spectra(stream: RandomState) -> Data:
    """So finely sampled and so clean that neighbouring columns are all but equal. Reported apart from `KINDS`."""
    peaks = np.exp(-((np.linspace(0, 1, 2000) - stream.rand(12, 1)) ** 2) / 0.003)
    X = np.abs(stream.randn(60, 12)) @ peaks + 1 + 1e-4 * stream.randn(60, 2000)
    return X, X[:, ::300] @ stream.randn(7) + 0.05 * stream.randn(60)


def near_duplicates(stream: RandomState) -> Data:
    X = stream.randn(200, 15)
    X = np.hstack([X, X + 1e-3 * stream.randn(200, 15), X[:, :5] + 1e-6 * stream.randn(200, 5)])
    return X + 2, X[:, :6] @ stream.randn(6) + 0.3 * stream.randn(200)


def raw_units(stream: RandomState) -> Data:
    """Correlated measurements with offsets, in units that span six decades."""
    Z = stream.randn(400, 5) @ stream.randn(5, 40) + 0.5 * stream.randn(400, 40)
    X = (Z + 4 * stream.rand(40)) * 10 ** stream.uniform(-3, 3, 40)
    return X, 10 + Z[:, :8] @ stream.randn(8) + stream.randn(400)


def tall_unit_variance(stream: RandomState) -> Data:
    X = stream.randn(5000, 10)
    return X, X[:, :3] @ (2 * stream.randn(3)) + stream.randn(5000)


def blurred_spikes(stream: RandomState) -> Data:
    places, spikes = np.arange(200), np.zeros(200)
    blur = np.exp(-((places[:, None] - places) ** 2) / 50)
    spikes[stream.choice(200, 10)] = stream.uniform(1, 6, 10)
    return blur, blur @ spikes + 0.05 * stream.randn(200)


def polynomial(stream: RandomState) -> Data:
    X = stream.uniform(0, 3, (60, 1)) ** np.arange(1, 9)
    return X, 1 + X[:, :3] @ stream.randn(3) + 0.1 * stream.randn(60)


def dummies(stream: RandomState) -> Data:
    """Every level of four factors, so that the columns are dependent, and a measurement that is there twice."""
    levels = [np.eye(count)[stream.permutation(300) % count] for count in (2, 5, 12, 30)]
    age = stream.normal(45, 12, (300, 1))
    X = np.hstack([*levels, age, age])
    return X, X[:, :19] @ stream.randn(19) + 0.05 * age[:, 0] + 0.5 * stream.randn(300)


KINDS: tuple[Callable[[RandomState], Data], ...] = (
    correlated,
    spectra,
    near_duplicates,
    raw_units,
    tall_unit_variance,
    blurred_spikes,
    polynomial,
    dummies,
)


def lassos(X: Array, y: Array) -> Iterator[Lasso]:
    """Raw, and centred with unit columns as a file is by default, at each of `NU_RATIOS`."""
    centred = X - X.mean(axis=0)
    for D, b in ((X, y), (centred / np.linalg.norm(centred, axis=0), y - y.mean())):
        for ratio in NU_RATIOS:
            yield Lasso(D, b, ratio * np.abs(b @ D).max())

"""The probability of a union or an intersection of half-spaces, for all cases at once.

Genz's separation of variables, on a fixed lattice. Planes come as `beta` (plane, case) and unit
normals `alpha` (plane, variable, case), and each stands for alpha·u > beta.
"""

from functools import cache

import numpy as np
import scipy
from numpy.typing import NDArray

from reliab.engine.solvers.normal import tail
from reliab.spec import Array

POINTS = 1024


def union(beta: Array, alpha: Array) -> Array:
    """A plane with an infinite beta is absent."""
    beta, alpha = _sorted(beta, alpha, np.argsort(beta, axis=0, kind="stable"))
    total = tail(beta[0])
    for k in range(1, len(beta)):
        # What plane k adds: past it, and short of each earlier one.
        cases = np.flatnonzero(np.isfinite(beta[k]) & np.isfinite(beta[0]))
        if k == 1:  # in closed form, which loses its digits only far out
            near, cases = (cases[side] for side in (beta[0, cases] < 6, beta[0, cases] >= 6))
            rho = (alpha[0][:, near] * alpha[1][:, near]).sum(axis=0)
            added = tail(beta[1, near]) - past_both(beta[0, near], beta[1, near], rho)
            total[near] += np.clip(added, 0, tail(beta[1, near]))
        sign = np.array([1.0] + [-1.0] * k)[:, None]
        planes = [k, *range(k)]
        total[cases] += _all(
            sign * beta[planes][:, cases], sign[:, None] * alpha[planes][:, :, cases]
        )
    return np.minimum(total, 1)


def intersection(beta: Array, alpha: Array) -> Array:
    """A plane whose beta is minus infinity is absent."""
    return _all(*_sorted(beta, alpha, np.argsort(-beta, axis=0, kind="stable")))


def past_both(first: Array, second: Array, rho: Array) -> Array:
    """The probability of being past two planes, by Owen's T function."""
    h, k = (np.where(x == 0, 1e-12, -x) for x in (first, second))
    root = np.sqrt(np.maximum(1 - rho**2, 1e-16))
    halves = (tail(-h) + tail(-k) - (h * k < 0)) / 2
    owens_t = scipy.special.owens_t
    return halves - owens_t(h, (k / h - rho) / root) - owens_t(k, (h / k - rho) / root)


def _sorted(beta: Array, alpha: Array, order: NDArray[np.intp]) -> tuple[Array, Array]:
    return np.take_along_axis(beta, order, 0), np.take_along_axis(alpha, order[:, None], 0)


@cache
def _lattice(dimensions: int) -> Array:
    root = 2.0
    for _ in range(40):  # the generalised golden ratio
        root = (1 + root) ** (1 / dimensions) if dimensions > 1 else 1
    steps = np.append(1 / POINTS, root ** -np.arange(1.0, dimensions))
    return (steps[:, None] * (np.arange(POINTS) + 0.5) % 1)[:, :, None]


def _all(beta: Array, alpha: Array) -> Array:
    planes, cases = beta.shape
    result, lattice = np.empty(cases), _lattice(max(planes - 1, 1))
    for chunk in (slice(first, first + 32) for first in range(0, cases, 32)):
        correlation = np.einsum("ivc,jvc->cij", alpha[:, :, chunk], alpha[:, :, chunk])
        # More planes than variables make the matrix singular.
        correlation[:, range(planes), range(planes)] = 1 + 1e-10
        factor = np.linalg.cholesky(correlation).transpose(1, 2, 0)
        drawn: list[Array] = []
        product = np.ones((POINTS, 1))
        for i in range(planes):
            limit = beta[i, chunk] - sum(factor[i, j] * z for j, z in enumerate(drawn))
            past = scipy.special.ndtr(-limit / factor[i, i])
            product = product * past
            if i < planes - 1:
                drawn.append(np.clip(-scipy.special.ndtri(lattice[i] * past), -40, 40))
        result[chunk] = product.mean(axis=0)
    return result

"""The Nataf model: variables whose normal images are jointly normal.

By Mehler's formula, two variables' correlation is a power series in that of their normal images.
Its terms are the products of the variables' coefficients in the Hermite polynomials.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from reliab.engine.solvers.marginal import NODES, WEIGHTS, Marginal, Value, bisect
from reliab.spec import Array

TERMS = 40
Mixing = Mapping[int, Mapping[int, Value]]
"""Rows of a Cholesky factor, by column. A row that is absent is that of the identity."""


def attainable(first: Marginal, second: Marginal) -> tuple[Any, Any]:
    """The least and the greatest correlation that two variables can have."""
    series = _series(first, second)
    return polyval(-1.0, series), polyval(1.0, series)


def normal_correlation(first: Marginal, second: Marginal, rho: Value) -> Value:
    """The correlation of the normal images that gives the variables a correlation of rho."""
    series = _series(first, second)
    found = bisect(lambda r: polyval(r, series, tensor=False), rho, -1, 1)
    return found.squeeze()[()]


def cholesky(correlations: Mapping[tuple[int, int], Value]) -> Mixing:
    """From the pairs (i, j) with j < i. A pivot is NaN unless the matrix is positive definite."""
    members = sorted({i for pair in correlations for i in pair})
    rows: dict[int, dict[int, Value]] = {}
    for i in members:
        row: dict[int, Value] = {}
        for j, other in rows.items():
            if (i, j) in correlations or not row.keys().isdisjoint(other):
                shared = sum(row[k] * other[k] for k in row if k in other)
                row[j] = (correlations.get((i, j), 0.0) - shared) / other[j]
        rest = 1.0 - sum(entry**2 for entry in row.values())
        rows[i] = row | {i: np.sqrt(np.where(rest > 1e-12, rest, np.nan))[()]}
    return {i: row for i, row in rows.items() if len(row) > 1}


@cache
def _hermite() -> Array:
    """The orthonormal polynomials times the quadrature's weights, as (degree, node)."""
    u = NODES[:, 0]
    rows = [np.ones_like(u), u]
    for k in range(1, TERMS):
        rows.append((u * rows[k] - np.sqrt(k) * rows[k - 1]) / np.sqrt(k + 1))
    return np.array(rows) * WEIGHTS[:, 0]


def _series(first: Marginal, second: Marginal) -> Array:
    def coefficients(x: Marginal) -> Array:
        mean, std = x.moments()
        return np.einsum("kn,nc->kc", _hermite(), (x.from_normal(NODES) - mean) / std)

    with np.errstate(all="ignore"):
        return coefficients(first) * coefficients(second)

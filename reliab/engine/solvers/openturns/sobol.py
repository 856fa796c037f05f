"""Sobol indices of a margin: each variable's share of its variance, alone and with the others."""

from functools import lru_cache

import numpy as np
import openturns as ot
import scipy

from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.openturns import objects
from reliab.spec import Array

CHUNK = 2**19
"""Numbers that are held at once."""


def indices(batch: Batch, weight: Array, size: int) -> tuple[Array, Array]:
    """First-order and total, of the independent standard normals. NaN if the margin is undefined.

    The points take the cases in turn, by their weights, so that many cases cost no more than one.
    """
    n, (first, second) = len(batch.variables), _points(len(batch.variables), size)
    cases = np.searchsorted(weight.cumsum() / weight.sum(), (np.arange(size) + 0.5) / size)
    # As OpenTURNS expects: the two samples, and the first with each variable from the second.
    swapped = np.hstack([np.zeros((n, 1), bool), np.ones((n, 1), bool), np.eye(n, dtype=bool)])
    parts = []
    for rows in np.array_split(np.arange(size), -(-size * n * (n + 2) // CHUNK)):
        some = batch.take(cases[rows])
        u = np.where(swapped[:, :, None], second[:, None, rows], first[:, None, rows])
        parts.append(some.margin(u) - some.margin(np.zeros((n, rows.size))))
    margins = np.hstack(parts).reshape(-1, 1)
    if not (np.isfinite(margins).all() and margins.std() > 0):
        return np.full(n, np.nan), np.full(n, np.nan)
    with objects.quiet():
        found = ot.MartinezSensitivityAlgorithm(
            ot.Sample(len(margins), n), ot.Sample(margins), size
        )
        alone, total = np.clip([found.getFirstOrderIndices(), found.getTotalOrderIndices()], 0, 1)
    return np.minimum(alone, total), total


@lru_cache(maxsize=4)
def _points(variables: int, size: int) -> Array:
    """Spread evenly, and the same at every call."""
    uniform = scipy.stats.qmc.Sobol(2 * variables, seed=0).random(size).clip(1e-12, 1 - 1e-12)
    return scipy.special.ndtri(uniform).T.reshape(2, variables, size)

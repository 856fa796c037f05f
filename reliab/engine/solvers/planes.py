"""The geometry of linearised limit states in standard normal space."""

import numpy as np
import scipy

from reliab.spec import Array


def dot(a: Array, b: Array) -> Array:
    """Over the variables, which are the first axis."""
    return np.einsum("v...,v...->...", a, b)


def plane(u: Array, g: Array, gradient: Array) -> tuple[Array, Array]:
    """The linearised limit state, as alpha·u = beta."""
    slope = np.sqrt(dot(gradient, gradient))
    alpha = gradient * (-1 / slope)
    return alpha, dot(alpha, u) + g / slope


def nearest_past(distance: Array, direction: Array) -> tuple[Array, Array]:
    """The nearest point past every plane direction·u = distance, and how hard each one holds it.

    The planes come as (plane, case) and (plane, variable, case); one with no distance is absent.
    This is least-distance programming by non-negative least squares (Lawson and Hanson).
    """
    nearest, pull = np.full(direction.shape[1:], np.nan), np.zeros(distance.shape)
    goal, present = np.append(np.zeros(len(nearest)), 1.0), np.isfinite(distance)
    for case in np.flatnonzero(present.any(axis=0)):
        given = present[:, case]
        matrix = np.vstack([direction[given, :, case].T, distance[given, case]])
        weights = scipy.optimize.nnls(matrix, goal, maxiter=100 * len(distance))[0]
        residual = matrix @ weights - goal
        if residual[-1] < -1e-10:
            nearest[:, case], pull[given, case] = residual[:-1] / -residual[-1], weights
    return nearest, pull

"""The nearest point that lies across several limit states at once."""

from collections.abc import Sequence

import numpy as np

from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.design_points import off_centre
from reliab.engine.solvers.planes import dot, nearest_past, plane
from reliab.spec import Array

MAX_STEPS, TOLERANCE = 150, 1e-4


def joint_point(modes: Sequence[Batch], side: Array) -> tuple[Array, Array, Array]:
    """The point (variable, case), and each mode's plane there as beta and alpha. NaN if none.

    Each step aims at the nearest point past all the planes, and is damped once it turns back.
    """
    n, size = len(modes[0].variables), modes[0].size
    point, beta = np.full((n, size), np.nan), np.full((len(modes), size), np.nan)
    alpha = np.full((len(modes), n, size), np.nan)
    cases, u = np.arange(size), np.tile(off_centre(n), size)
    last, damping = np.zeros((n, size)), np.ones(size)
    with np.errstate(all="ignore"):
        for _step in range(MAX_STEPS):
            planes = [plane(u, *mode.take(cases).linearise(u)) for mode in modes]
            normals, distances = (np.array(part) for part in zip(*planes, strict=True))
            target, _ = nearest_past(side[cases] * distances, side[cases] * normals)
            step = np.where(np.isfinite(distances).all(axis=0), target - u, np.nan)
            length = np.sqrt(dot(step, step))
            done, going = length < TOLERANCE, length >= TOLERANCE
            point[:, cases[done]] = (u + step)[:, done]
            beta[:, cases[done]], alpha[:, :, cases[done]] = distances[:, done], normals[:, :, done]
            if not going.any():
                break
            damping = np.where(dot(step, last) < 0, damping / 2, np.minimum(damping * 1.3, 1))
            u = u + np.minimum(damping, 3 / length) * step
            cases, u, last, damping = cases[going], u[:, going], step[:, going], damping[going]
    return point, beta, alpha

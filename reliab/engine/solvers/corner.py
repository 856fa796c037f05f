"""A slower search for a design point in a corner, where several branches of g must all be crossed.

It holds one plane for each branch that binds, and moves to the nearest point past them all. It then
takes each plane afresh, just short of that plane and just past the others, where only that branch
can govern. It needs no merit function, so the branches may differ in scale by any amount.
"""

import numpy as np

from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.planes import dot, nearest_past, plane
from reliab.spec import Array

BRANCHES = 5
ALIKE = 0.995
"""The cosine above which two planes are taken for the same branch."""
SLACK = 0.03
"""A plane whose probe fell on another branch is kept, but gives way by up to this much a step."""


def corner(batch: Batch, u: Array, tolerance: float, steps: int) -> tuple[Array, Array]:
    """beta and alpha; NaN where the search does not settle."""
    beta, alpha = np.full(batch.size, np.nan), np.full(u.shape, np.nan)
    side = np.where(batch.value(np.zeros(u.shape)) < 0, -1.0, 1.0)
    cases, moved = np.arange(batch.size), np.full(batch.size, np.inf)
    probes = np.full((BRANCHES, *u.shape), np.nan)
    offsets, normals = np.full(probes.shape[::2], np.nan), np.zeros(probes.shape)
    for _ in range(steps):
        points = np.concatenate([probes, u[None]])
        distance, direction = np.full(points.shape[::2], np.nan), np.zeros(points.shape)
        slot, column = np.nonzero(np.isfinite(points[:, 0]))
        at, sign = points[slot, :, column].T, side[cases[column]]
        normal, offset = plane(at, *batch.take(cases[column]).linearise(at))
        distance[slot, column], direction[slot, :, column] = sign * offset, (sign * normal).T
        renewed = (direction[:BRANCHES] * normals).sum(axis=1) > ALIKE
        distance = np.concatenate(
            [np.where(renewed, np.nan, offsets - np.minimum(moved / 4, SLACK)), distance]
        )
        direction = np.concatenate([normals, direction])

        target, pull = nearest_past(distance, direction)
        step, radius = np.sqrt(dot(target - u, target - u)), np.sqrt(dot(target, target))
        done = (step < tolerance) & (moved < 10 * tolerance) & (radius > 0)
        done &= ~pull[:BRANCHES].any(axis=0)
        beta[cases[done]] = (side[cases] * radius)[done]
        alpha[:, cases[done]] = target[:, done] / beta[cases[done]]
        going = ~done & (radius > 0) & (radius < 100)
        if not going.any():
            break

        binding = np.argsort(-pull[:, going], axis=0)[:BRANCHES]
        binds = np.take_along_axis(pull[:, going], binding, axis=0) > 0
        normals = np.take_along_axis(direction[:, :, going], binding[:, None], axis=0)
        offsets = np.where(binds, np.take_along_axis(distance[:, going], binding, axis=0), np.nan)
        cases, u, moved = cases[going], target[:, going], step[going]
        ways = _ways_out(np.where(binds[:, None], normals, 0))
        probes = np.where(binds[:, None], u + np.clip(moved, tolerance, 0.5) * ways, np.nan)
    return beta, alpha


def _ways_out(normals: Array) -> Array:
    """For each plane, a unit step back through it and on through the others."""
    wanted = np.where(np.einsum("ivc,jvc->cij", normals, normals) > ALIKE, -1.0, 1.0)
    ways = (np.linalg.pinv(normals.transpose(2, 0, 1), rcond=0.03) @ wanted).transpose(2, 1, 0)
    return ways / np.sqrt((ways**2).sum(axis=1, keepdims=True))

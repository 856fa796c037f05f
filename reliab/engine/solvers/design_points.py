"""Looks for every design point that matters, and not only the one downhill from the medians.

Probes are drawn from a normal so wide that any half-space as near as the known design points
catches several in a hundred, whatever the number of variables. A probe that lies across the limit
state, but behind no known point's plane, starts another search. If that does not account for it
either, it is drawn toward the origin without the help of gradients, and kept as an anchor.

"Across" is on the other side of the limit state from the medians, so all this also holds where the
medians themselves fail.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.form import FormResult, Search
from reliab.engine.solvers.planes import dot
from reliab.spec import Array

Cases = NDArray[np.intp]

MOST_POINTS, ROUNDS, PROBES, STARTS = 16, 6, 384, 6
MARGIN = 0.25
"""A probe this close behind a plane is taken for the bulge of the same surface."""
ALIKE = 0.99
"""The cosine above which two design points count as one."""
NEGLIGIBLE = 1e-3
"""A design point with less than this share of the nearest one's probability is not kept."""


@dataclass(frozen=True)
class Planes:
    """Half-spaces direction·u > distance for each case, as (slot, case) and (slot, variable, case).

    An empty slot has an infinite distance.
    """

    distance: Array
    direction: Array

    @classmethod
    def empty(cls, batch: Batch) -> "Planes":
        shape = MOST_POINTS, len(batch.variables), batch.size
        return cls(np.full(shape[::2], np.inf), np.zeros(shape))

    @property
    def count(self) -> Cases:
        return np.isfinite(self.distance).sum(axis=0)

    def points(self, case: int) -> Array:
        """One case's points, as (point, variable)."""
        held = np.isfinite(self.distance[:, case])
        return self.direction[held, :, case] * self.distance[held, case, None]

    def used(self, cases: Cases) -> tuple[Array, Array]:
        slots = np.flatnonzero(np.isfinite(self.distance[:, cases]).any(axis=1))
        return self.distance[slots][:, cases], self.direction[slots][:, :, cases]

    def depth(self, cases: Cases, u: Array) -> Array:
        """How far each point of u, one for each of the cases, lies past the planes."""
        distance, direction = self.used(cases)
        return (np.einsum("kvc,vc->kc", direction, u) - distance).max(axis=0, initial=-np.inf)

    def add(self, cases: Cases, distance: Array, direction: Array) -> Cases:
        """Keep the nearest of those that point different ways. Returns the cases that gained."""
        gained = [cases[:0]]
        left = np.flatnonzero(np.isfinite(distance))
        while left.size:
            _, first = np.unique(cases[left], return_index=True)
            new, left = left[first], np.delete(left, first)
            c = cases[new]
            known, toward = self.distance[:, c], self.direction[:, :, c]
            cosine = np.einsum("kvc,vc->kc", toward, direction[:, new])
            same = cosine.max(axis=0) > ALIKE
            slot = np.where(same, cosine.argmax(axis=0), known.argmax(axis=0))
            nearer = distance[new] < self.distance[slot, c] - 1e-3
            slot, c, new = slot[nearer], c[nearer], new[nearer]
            self.distance[slot, c], self.direction[slot, :, c] = distance[new], direction[:, new].T
            gained.append(c)
        return np.concatenate(gained)

    def within(self, reach: Array | float) -> "Planes":
        """Those no farther than `reach`, the nearest first."""
        distance = np.where(self.distance <= reach, self.distance, np.inf)
        slots = max(np.isfinite(distance).sum(axis=0).max(initial=0), 1)
        order = np.argsort(distance.round(4), axis=0, kind="stable")[:slots]
        distance = np.take_along_axis(distance, order, axis=0)
        direction = np.take_along_axis(self.direction, order[:, None], axis=0)
        return Planes(distance, np.where(np.isfinite(distance)[:, None], direction, 0))


@dataclass(frozen=True)
class Survey:
    side: Array
    """1 where the medians are safe, -1 where they fail, and NaN where g is undefined there."""
    points: Planes
    anchors: Planes
    """Points across the limit state that no design point accounts for."""


def survey(batch: Batch, search: Search) -> Survey:
    side = side_of(batch)
    points, anchors = Planes.empty(batch), Planes.empty(batch)

    def search_from(cases: Cases, start: Array) -> tuple[Cases, NDArray[np.bool_]]:
        """The cases that gained a point, and the starts that led to none."""
        some = batch.take(cases)
        found = search(some, start + off_centre(len(start)))
        distance = np.where(crosses(some, found, side[cases]), np.abs(found.beta), np.nan)
        return points.add(cases, distance, side[cases] * found.alpha), np.isnan(distance)

    with np.errstate(all="ignore"):
        active = np.flatnonzero(np.isfinite(side))
        search_from(active, np.zeros((len(batch.variables), 1)))
        for turn in range(ROUNDS):
            nearest = np.minimum(points.distance.min(axis=0), anchors.distance.min(axis=0))
            width = np.where(np.isfinite(nearest), np.clip(nearest / 1.5, 1.5, 8), 1.5 * (turn + 1))
            cases, u = _unexplained(batch, active, side, width, (points, anchors), turn)
            reached, lost = search_from(cases, u)
            gained = [reached, active[np.isinf(nearest[active])]]

            # A guide's margin is nearly a plane, and a search from a probe accounts for it.
            left = (points.depth(cases, u) < -MARGIN) & (lost | (not batch.staged))
            cases, u = cases[left], u[:, left]
            u = _draw_in(batch.take(cases), u, side[cases], *points.used(cases))
            near = np.sqrt(dot(u, u)) < reach_of(nearest)[cases] + 1
            cases, u = cases[near], u[:, near]
            gained.append(search_from(cases, u)[0])

            distance = np.sqrt(dot(u, u))
            lone = points.depth(cases, u) < -2 * MARGIN
            lone |= distance < points.distance.min(axis=0)[cases] - 0.02
            fresh = anchors.depth(cases, u) < -2 * MARGIN
            anchors.add(cases[lone], distance[lone], (u / distance)[:, lone])
            active = np.flatnonzero(np.bincount(np.concatenate([*gained, cases[lone & fresh]])))
            if not active.size:
                break

    nearest = np.minimum(points.distance.min(axis=0), anchors.distance.min(axis=0))
    reach = np.minimum(reach_of(nearest), 1e300)
    return Survey(side, points.within(reach), anchors.within(reach + 1))


def side_of(batch: Batch) -> Array:
    g = batch.value(np.zeros((len(batch.variables), batch.size)))
    return np.where(np.isnan(g), np.nan, np.where(g < 0, -1.0, 1.0))


def reach_of(nearest: Array) -> Array:
    """The distance beyond which a design point is negligible beside the nearest."""
    return np.sqrt(nearest**2 - 2 * np.log(NEGLIGIBLE))


def off_centre(variables: int) -> Array:
    """Moves a start off any line of symmetry, along which a search could stop at a saddle."""
    return (0.05 + 0.1 * (np.arange(1, variables + 1) * 0.618034 % 1))[:, None]


def crosses(batch: Batch, found: FormResult, side: Array) -> NDArray[np.bool_]:
    """Whether g changes sign at each point, the right way: a pole or a tangent is no answer."""
    gap = max(3e-3, 2 * batch.blur)
    before, after = (batch.value((found.beta + s) * found.alpha) for s in (-gap, gap))
    return (before > 0) & (after < 0) & (side * found.beta > -1e-6)


def across(g: Array, side: Array) -> NDArray[np.bool_]:
    """An undefined point counts as a failure."""
    return (g >= 0) == (side < 0)


@lru_cache(maxsize=4 * ROUNDS)
def _probes(variables: int, turn: int) -> Array:
    """The same for every case and seed, so that FORM stays deterministic."""
    half = np.random.default_rng(turn).standard_normal((variables, PROBES // 2))
    axes = 2 * np.eye(variables)
    return np.hstack([half, -half, axes, -axes])


def _unexplained(
    batch: Batch, active: Cases, side: Array, width: Array, known: tuple[Planes, ...], turn: int
) -> tuple[Cases, Array]:
    """For each case, a few of the probes that are across but behind no plane."""
    unit = _probes(len(batch.variables), turn)
    chosen = [(active[:0], unit[:, :0])]
    chunk = max(2**18 // unit.size, 1)
    for cases in (active[i : i + chunk] for i in range(0, active.size, chunk)):
        g = batch.take(cases).value(unit[:, :, None] * width[cases])
        probe, column = np.nonzero(across(g, side[cases]))
        u = unit[:, probe] * width[cases[column]]
        depth = np.max([planes.depth(cases[column], u) for planes in known], axis=0)
        # The deepest behind the planes come first; with no planes yet, the nearest.
        rank = np.where(np.isfinite(depth), depth, dot(u, u))
        order = np.lexsort((rank, column))
        order = order[depth[order] < -MARGIN]
        place = np.arange(order.size) - np.searchsorted(column[order], column[order])
        total = np.bincount(column[order], minlength=cases.size)[column[order]]
        # Half of the starts are the first in rank, and the others are spread over the rest.
        stride = total // (STARTS // 2 + 1) + 1
        order = order[(place < STARTS // 2) | ((place + 1) % stride == 0)]
        chosen.append((cases[column[order]], u[:, order]))
    return np.concatenate([c for c, _ in chosen]), np.hstack([u for _, u in chosen])


def _draw_in(batch: Batch, u: Array, side: Array, distance: Array, direction: Array) -> Array:
    """Shorten one coordinate after another, as long as the point stays across and unexplained."""
    if not batch.size:
        return u
    x, depth = batch.physical(u), np.einsum("kvc,vc->kc", direction, u) - distance
    for share in (0.5, 0.5, 0.0, 0.5, 0.75, 0.88, 0.94, 0.97, 0.985):
        for i, (name, marginal) in enumerate(batch.variables.items()):
            before = u[i].copy()
            u[i] *= share
            moved = batch.physical(u) if batch.linked else {name: marginal.from_normal(u[i])}
            deeper = depth + direction[:, i] * (u[i] - before)
            kept = across(batch.at(x | moved, side.shape), side) & (deeper < 0).all(axis=0)
            u[i], depth = np.where(kept, u[i], before), np.where(kept, deeper, depth)
            x |= {key: np.where(kept, value, x[key]) for key, value in moved.items()}
    return u

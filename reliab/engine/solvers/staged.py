"""FORM for a resistance less a load effect, which is the shape of every guide's limit state.

It searches on ln(resistance / effect). That has the same surface as g and is nearly a plane, so a
few steps settle it with no line search. Kinks lie only in the terms. So the search keeps the terms'
planes from the far side of a kink, and aims at the common edge where both sides bind.
"""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from reliab.engine.solvers.batch import STEP, Batch, Staged
from reliab.engine.solvers.planes import dot
from reliab.spec import Array

STEPS = 24
LONGEST = 1.5
"""Of a step along the surface."""
ROUGH = 0.1
"""A tolerance on the design point that leaves a mean β within about 0.001."""
FEW = 0.008
"""The mean square of the steps that are left, below which such a search ends for all."""


@dataclass(frozen=True)
class _Tangent:
    margin: Array
    gradient: Array
    planes: Array
    """Each term's value at the origin and its slopes, as (term, 1 + variable it reads, case)."""
    by_term: Array
    """The margin's derivatives."""


def _tangent(batch: Batch, g: Staged, read: list[int], u: Array) -> _Tangent:
    names, values, nudged = list(batch.variables), dict(batch.constants), {}
    for (name, marginal), z in zip(batch.variables.items(), batch.correlated(u), strict=True):
        values[name], slope = marginal.linearise(z)
        nudged[name] = values[name] + STEP * slope
    points = np.empty((len(read), len(read) + 1, batch.size))
    for row, i in enumerate(read):
        points[row] = values[names[i]]
        points[row, row + 1] = nudged[names[i]]
    found = g.terms(values | {names[i]: x for i, x in zip(read, points, strict=True)})
    planes = np.empty((len(found), *points.shape[1:]))
    for plane, term in zip(planes, found.values(), strict=True):
        plane[:] = term
    terms = dict(zip(found, planes[:, 0].copy(), strict=True))
    planes[:, 1:] = (planes[:, 1:] - planes[:, :1]) / STEP
    planes[:, 0] -= np.einsum("tvc,vc->tc", planes[:, 1:], u[read])

    resistance, effect = g.resistance(values, terms), g.effect(values)
    per_resistance, per_effect = 1 / (STEP * resistance), 1 / (STEP * effect)
    gradient, size = np.zeros(u.shape), reduce(np.add, map(np.abs, terms.values()))
    for row, name in zip(gradient, names, strict=True):
        if name in g.uncertainties:
            moved = g.resistance({**values, name: nudged[name]}, terms)
            row += (moved - resistance) * per_resistance
        elif name in g.loads:
            row += (effect - g.effect({**values, name: nudged[name]})) * per_effect
    raised = [g.resistance(values, {**terms, name: x + STEP * size}) for name, x in terms.items()]
    by_term = (np.array(raised) - resistance) * (per_resistance / size)
    gradient[read] += np.einsum("tc,tvc->vc", by_term, planes[:, 1:])
    batch.work.evaluations += (len(u) + 1) * batch.size
    return _Tangent(np.log(resistance / effect), batch.unmixed(gradient), planes, by_term)


def _far_side(
    here: _Tangent, offset: Array, earlier: Array, read: list[int], u: Array
) -> tuple[Array, Array, Array]:
    """Of two earlier sets of planes, the one that binds harder beside the present set.

    Gives which it is, its share in the blend of the two that lies farthest from the origin, and
    its margin's plane less the present one. `offset` is the present plane's value at the origin.
    """
    apart = np.einsum("tc,ktvc->kvc", here.by_term, earlier - here.planes)
    rise, turn, side = apart[:, 0], apart[:, 1:], np.sign(offset)
    steep, bend = dot(here.gradient, here.gradient), np.einsum("kvc,kvc->kc", turn, turn)
    lean = np.einsum("kvc,vc->kc", turn, here.gradient[read])
    # A plane that lies beyond the margin here is no bound on it.
    bounds = side * (rise + np.einsum("kvc,vc->kc", turn, u[read])) < 1e-9
    bounds &= bend > 1e-5 * steep
    pull, hold = side * (rise * steep - offset * lean), side * (offset * bend - rise * lean)
    share = np.where(bounds & (pull > 0), pull / np.maximum(hold, pull), 0)
    reach = (offset + share * rise) ** 2 / (steep + share * (2 * lean + share * bend))
    second = np.where(share.any(axis=0), reach[1] > reach[0], bounds[1] & (bend[1] > bend[0]))
    return second, np.where(second, share[1], share[0]), np.where(second, apart[1], apart[0])


def search(batch: Batch, u: Array, tolerance: float) -> tuple[Array, Array, Array]:
    """beta, alpha, and the margin's deviation at the design point. NaN where it does not settle."""
    g = batch.staged
    assert g
    read = [i for i, name in enumerate(batch.variables) if name in g.reads]
    found, alphas = np.full((2, batch.size), np.nan), np.full(u.shape, np.nan)
    cases, live = np.arange(batch.size), np.ones(batch.size, bool)
    move, last_along = np.zeros((2, *u.shape))
    earlier = taken = np.empty(0)

    for count in range(STEPS):
        here = _tangent(batch, g, read, u)
        gradient, offset = here.gradient, here.margin - dot(here.gradient, u)
        if not count:
            earlier, taken = np.array([here.planes] * 2), np.array([u[read]] * 2)
            share = np.zeros(batch.size)
        else:
            second, share, apart = _far_side(here, offset, earlier, read, u)
            earlier[1], taken[1] = (np.where(second, x[1], x[0]) for x in (earlier, taken))
            earlier[0], taken[0] = here.planes, u[read]
            gradient[read] += share * apart[1:]
            offset += share * apart[0]
        slope = np.sqrt(dot(gradient, gradient))
        alpha, beta = gradient * (-1 / slope), offset / slope
        projection = dot(alpha, u)
        along = projection * alpha - u
        distance = dot(along, along) + 4 * (beta - projection) ** 2
        step = (beta - projection) * alpha

        if (k := np.flatnonzero((share > 0) & (share < 1))).size:
            across = np.zeros((len(u), k.size))
            across[read] = apart[1:, k]
            across -= dot(across, alpha[:, k]) * alpha[:, k]
            across *= np.sign(beta[k]) / np.sqrt(dot(across, across))
            stale = np.linalg.norm(taken[1][:, k] - taken[0][:, k], axis=0)
            # The step goes a little past the edge, which renews the planes of that side.
            to_edge = dot(across, along[:, k])
            step[:, k] += (to_edge + 0.05 * stale) * across
            along[:, k] -= to_edge * across
            distance[k] += stale**4 / 4

        scale: Array | float = 1.0
        if count:
            level = move - dot(move, alpha) * alpha
            curvature = dot(level, last_along - along) / dot(level, level)
            known = (curvature > 0) & (dot(level, level) > 0.1 * dot(move, move))
            scale = np.where(known, np.clip(1 / curvature, 0.2, 4), 1)
        slide = dot(along, along)
        done = live & (distance < (tolerance * (1 + min(count, 2) / 2)) ** 2)
        if tolerance >= ROUGH and (left := distance[live & ~done]).sum() < FEW * len(alphas.T):
            done = live if left.max(initial=0) < 0.25 else done
        if (k := np.flatnonzero(done)).size:
            # The plane errs by the square of what is left to slide.
            gain = (scale - 1) * slide * beta / (2 * beta**2 + 0.1)
            found[:, cases[k]] = (beta - gain)[k], slope[k]
            alphas[:, cases[k]] = alpha[:, k]
        live &= ~done & (distance < 1e6)
        if not (going := np.flatnonzero(live)).size:
            break

        move = step + np.minimum(scale, LONGEST / np.sqrt(slide)) * along
        u, last_along = u + move, along
        if going.size < 0.8 * cases.size:
            batch, cases, live = batch.take(going), cases[going], live[going]
            u, move, last_along, earlier, taken = (
                x.take(going, axis=-1) for x in (u, move, last_along, earlier, taken)
            )
    return found[0], alphas, found[1]

"""FORM for all cases at once.

Each step aims at the point of the linearised limit state that is nearest the origin (HL-RF). Its
part along the surface is scaled by the curvature that the last step revealed, and a line search on
the merit ½·|u|² + c·|g| keeps it from overshooting. A case that is cut short, or is still going
after the usual number of steps, may sit on a kink, where two branches of g meet and neither
gradient points at the origin. It then gets a plane from either side of the kink, and aims at their
common edge. A case that still does not settle goes to the slower search for a corner.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from reliab.engine.solvers import staged
from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.corner import corner
from reliab.engine.solvers.marginal import Index
from reliab.engine.solvers.planes import dot, plane
from reliab.spec import Array

TOLERANCE = 1e-3
"""On the design point. The error in β is of the order of its square."""
FORM_BIAS = 0.1
"""The difference from a sampled β above which the user is warned."""
SMOOTH_STEPS = 14
MAX_STEPS = 80
MAX_STALLS = 12
"""A case whose steps are so often cut to nearly nothing sits at a jump or in a hollow of g."""
SHARES = np.split(0.5 ** np.arange(1, 18), [2])
"""Where a whole step fails, the line search tries these shares of it, a few at a time."""


@dataclass(frozen=True)
class FormResult:
    """NaN marks a case that did not converge."""

    beta: Array
    alpha: Array
    """The unit vector to the design point, (variable, case): positive for loads."""
    deviation: Array | None = field(default=None, kw_only=True)
    """Where it is known, how far the logarithm of the load must rise to lower β by 1."""

    @property
    def design_point(self) -> Array:
        """In standard normal space."""
        return self.alpha * self.beta

    def take(self, cases: Index) -> Self:
        def pick(x: Any) -> Any:
            if isinstance(x, dict):
                return {name: pick(each) for name, each in x.items()}
            return x[..., cases] if isinstance(x, np.ndarray) else x and x.take(cases)

        return type(self)(**pick(vars(self)))


Search = Callable[[Batch, Array | None], FormResult]
"""Finds a design point of each case, from a start."""


def form(
    batch: Batch, start: Array | None = None, roughly: bool = False, persist: bool = True
) -> FormResult:
    """Search for a design point of each case, from `start` or else from the medians.

    `roughly` lets the search on a guide's limit state stop once the mean β is good to about 0.001.
    Unless it is to `persist`, a case that this search leaves gets no slower one.
    """
    if not batch.staged:
        return _general(batch, start)
    beta, deviation = np.empty((2, batch.size))
    alpha = np.empty((len(batch.variables), batch.size))
    u = np.zeros(alpha.shape) if start is None else np.broadcast_to(start, alpha.shape)
    with np.errstate(all="ignore"):
        for block in batch.blocks():
            beta[block], alpha[:, block], deviation[block] = staged.search(
                batch.take(block), u[:, block], staged.ROUGH if roughly else TOLERANCE
            )
    if persist and (k := np.flatnonzero(np.isnan(beta))).size:
        slowly = _general(batch.take(k), u[:, k])
        beta[k], alpha[:, k] = slowly.beta, slowly.alpha
    return FormResult(beta, alpha, deviation=deviation)


def _general(batch: Batch, start: Array | None) -> FormResult:
    beta = np.full(batch.size, np.nan)
    alpha = np.full((len(batch.variables), batch.size), np.nan)
    u = np.zeros(alpha.shape) if start is None else np.broadcast_to(start, alpha.shape)
    tolerance = max(TOLERANCE, batch.blur)
    with np.errstate(all="ignore"):
        for block in batch.blocks():
            some = batch.take(block)
            _search(some, u[:, block].copy(), tolerance, beta[block], alpha[:, block], MAX_STEPS)
        if (k := np.flatnonzero(np.isnan(beta))).size:
            beta[k], alpha[:, k] = corner(batch.take(k), u[:, k], tolerance, MAX_STEPS // 3)
    return FormResult(beta, alpha)


def polished(batch: Batch, start: Array | None = None) -> FormResult:
    """With the design point to six digits, where the surface is smooth enough for that."""
    rough = form(batch, start)
    if batch.blur > TOLERANCE**2:
        return rough
    fine = FormResult(rough.beta.copy(), rough.alpha.copy())
    with np.errstate(all="ignore"):
        _search(batch, rough.design_point, TOLERANCE**2, fine.beta, fine.alpha, 2 * SMOOTH_STEPS)
    settled = np.abs(fine.beta - rough.beta) < 10 * TOLERANCE
    return FormResult(
        np.where(settled, fine.beta, rough.beta), np.where(settled, fine.alpha, rough.alpha)
    )


def _search(
    batch: Batch, u: Array, tolerance: float, beta_out: Array, alpha_out: Array, steps: int
) -> None:
    cases, kinked = np.arange(batch.size), np.zeros(batch.size, dtype=bool)
    stalls = np.zeros(batch.size)
    move, last_along, across = np.zeros((3, *u.shape))
    g, gradient = batch.linearise(u)
    moved, live = np.zeros(batch.size), np.ones(batch.size, dtype=bool)

    for count in range(steps):
        slope = np.sqrt(dot(gradient, gradient))
        alpha = gradient * (-1 / slope)
        projection = dot(alpha, u)
        beta = projection + g / slope
        if (k := np.flatnonzero(kinked & live)).size:
            reach = np.maximum(np.sqrt(moved[k]), tolerance)
            alpha[:, k], beta[k], across[:, k] = _edge(
                batch.take(k), u[:, k], alpha[:, k], beta[k], across[:, k], reach
            )
            projection = dot(alpha, u)

        along = projection * alpha - u
        distance = dot(along, along) + (beta - projection) ** 2
        # Planes taken far apart say little about the point between them.
        done = live & (distance < tolerance**2) & (~kinked | (moved < 25 * tolerance**2))
        if (k := np.flatnonzero(done)).size:
            beta_out[cases[k]], alpha_out[:, cases[k]] = beta[k], alpha.take(k, axis=1)
        live &= ~done & (distance < 1e18) & (stalls < MAX_STALLS)
        going = np.flatnonzero(live)
        if not going.size:
            return

        step = (beta - projection) * alpha
        if count > 2:
            curvature = dot(move, last_along - along) / moved
            step += np.where(curvature > 0, np.clip(1 / curvature, 0.2, 3), 1) * along
        else:
            step += along
        # Finished cases ride along until there are enough of them to be worth the copying.
        if going.size < 0.8 * cases.size:
            batch = batch.take(going)
            cases, kinked, live = cases[going], kinked[going], live[going]
            g, slope, stalls = g[going], slope[going], stalls[going]
            u, step, along, across = (x.take(going, axis=1) for x in (u, step, along, across))

        trial = u + step
        here, there = dot(u, u), dot(trial, trial)
        penalty = 1.5 * np.sqrt(np.maximum(here, there)) / slope
        off = penalty * np.abs(g)
        merit, descent = here / 2 + off, dot(u, step) - off
        g, gradient = batch.linearise(trial)
        enough = there / 2 + penalty * np.abs(g) <= merit + 0.05 * descent
        if (k := np.flatnonzero(live & ~enough)).size:
            some = batch.take(k)
            share = _backtrack(some, u[:, k], step[:, k], penalty[k], merit[k], descent[k])
            step[:, k] *= share
            trial[:, k] = u[:, k] + step[:, k]
            g = g.copy()
            g[k], gradient[:, k] = some.linearise(trial[:, k])
            kinked[k] |= share < 0.2
            stalls[k] += share < 0.01
        kinked |= count >= SMOOTH_STEPS
        u, move, moved, last_along = trial, step, dot(step, step), along


def _edge(
    batch: Batch, u: Array, alpha: Array, beta: Array, across: Array, reach: Array
) -> tuple[Array, Array, Array]:
    """Take a plane on either side of u, and aim at their common edge if both of them bind.

    `across` is the direction in which the last two planes differed, or zero if they did not bind.
    """
    across = np.where(across.any(axis=0), across, dot(alpha, u) * alpha - u)
    offset = across * (reach / np.sqrt(dot(across, across)))
    alpha_1, beta_1 = plane(u - offset, *batch.linearise(u - offset))
    alpha_2, beta_2 = plane(u + offset, *batch.linearise(u + offset))
    cosine = dot(alpha_1, alpha_2)
    first = (beta_1 - cosine * beta_2) / (1 - cosine**2)
    second = (beta_2 - cosine * beta_1) / (1 - cosine**2)
    point = first * alpha_1 + second * alpha_2
    distance = np.copysign(np.sqrt(dot(point, point)), beta)
    bind = (first * beta > 0) & (second * beta > 0) & (1 - cosine**2 > 1e-10)
    return (
        np.where(bind, point / distance, alpha),
        np.where(bind, distance, beta),
        np.where(bind, alpha_2 - alpha_1, 0),
    )


def _backtrack(
    batch: Batch, u: Array, step: Array, penalty: Array, merit: Array, descent: Array
) -> Array:
    """The share of each step that lowers the merit enough (Armijo's rule, by halving)."""
    share = np.full(batch.size, SHARES[-1][-1])
    left = np.arange(batch.size)
    for tried in SHARES:
        trial = u[:, None] + tried[:, None] * step[:, None]
        reached = dot(trial, trial) / 2 + penalty * np.abs(batch.value(trial))
        enough = reached <= merit + 0.05 * tried[:, None] * descent
        found = enough.any(axis=0)
        share[left[found]] = tried[enough.argmax(axis=0)[found]]
        if found.all():
            break
        batch, u, step = batch.take(~found), u[:, ~found], step[:, ~found]
        left, penalty, merit, descent = (x[~found] for x in (left, penalty, merit, descent))
    return share

"""Calibrates several factors at once.

A factor acts on β only through the sizes. So each round solves the cases, takes β as linear in the
size, and lets the optimiser work on the design equation alone. Where the rounds stand still, the
factors are the best for the true β.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.stats import qmc

from reliab.engine.calibration.designs import STEP, Designs
from reliab.engine.calibration.factor import weighted_mean
from reliab.engine.calibration.objectives import MINIMUM, loss
from reliab.engine.status import Status
from reliab.spec import Array

ROUNDS, RIVALS, TOLERANCE = 25, 6, 1e-4
LOWEST = 100
"""For `minimum`, each round adds this many cases to those that are held at the target."""


@dataclass(frozen=True)
class Found:
    status: Status
    factors: Mapping[str, float] = field(default_factory=dict)
    reason: str = ""


@dataclass(frozen=True)
class _Point:
    """The cases solved at x, the logarithms of the free factors, and β near there."""

    search: "_Search"
    x: Array
    sizes: Array
    beta: Array
    slope: Array
    """As (leading load, case), like beta."""

    def gaps(self, x: Array) -> Array:
        moved = self.search.sizes(x, self.sizes) - self.sizes
        return (self.beta + self.slope * moved).min(axis=0) - self.search.form.target

    def mean_loss(self, x: Array) -> float:
        form = self.search.form
        return float(np.nansum(form.grid.weight * loss(form.objective, self.gaps(x))))

    def merit(self, x: Array) -> float:
        shortfall = -np.min(self.gaps(x)) if self.search.form.objective == MINIMUM else 0
        return self.mean_loss(x) + 1e3 * max(shortfall - 1e-3, 0)

    def best(self, x: Array, bounds: Array, watched: NDArray[np.intp]) -> Array:
        def search(function: Callable[[Array], float], start: Array, **more: Any) -> Array:
            more |= {"bounds": bounds, "options": {"ftol": 1e-13, "maxiter": 200}}
            return minimize(function, start, method="SLSQP", jac="3-point", **more).x

        if self.search.form.objective != MINIMUM:
            return search(lambda x: np.log1p(self.mean_loss(x)), x)
        # First meet the target in every case, or come as near as the bounds allow.
        x = search(lambda x: np.sum(np.minimum(self.gaps(x)[watched] - 1e-4, 0) ** 2), x)
        if self.gaps(x)[watched].min() < 0:
            return x
        met = {"type": "ineq", "fun": lambda x: self.gaps(x)[watched]}
        return search(self.mean_loss, x, constraints=met)


class _Search:
    def __init__(self, designs: Designs, free: list[str]) -> None:
        self.designs, self.free, self.form = designs, free, designs.format
        self.bounds = np.log([self.form.factors[name].bounds or () for name in free])

    def factors(self, x: Array) -> dict[str, float]:
        return self.form.published | dict(zip(self.free, np.exp(x).tolist(), strict=True))

    def sizes(self, x: Array, near: Array | None = None) -> Array:
        return self.designs.sizes(self.factors(x), near)

    def solved(self, x: Array) -> _Point | None:
        """None if too many cases have no β."""
        sizes = self.sizes(x)
        below, beta, above = (self.designs.beta(sizes + move) for move in (-STEP, 0, STEP))
        point = _Point(self, x, sizes, beta, (above - below) / (2 * STEP))
        gaps = point.gaps(x)
        level = (
            gaps.min()
            if self.form.objective == MINIMUM
            else weighted_mean(gaps, self.form.grid.weight)
        )
        return None if np.isnan(level) else point

    def descend(self, x: Array) -> _Point | None:
        watched, reach, last = np.empty(0, np.intp), 0.7, np.zeros(len(x))
        for _ in range(ROUNDS):
            if (point := self.solved(x)) is None:
                if not last.any():
                    return None
                last = last / 2
                x, reach = x - last, np.abs(last).max()
                continue
            watched = np.union1d(watched, np.argsort(point.gaps(x))[:LOWEST])
            near = np.clip(x[:, None] + [-reach, reach], self.bounds[:, :1], self.bounds[:, 1:])
            step = point.best(x, near, watched) - x
            if np.abs(step).max() < TOLERANCE:
                return point
            reach = np.abs(step).max() / 2 if step @ last < 0 else reach
            x, last = x + step, step
        return None

    def rivals(self, point: _Point) -> list[Array]:
        """Other optima that promise to be better. A `max` in the design equation can make them."""
        spread = qmc.Halton(len(self.free), scramble=False).random(32 * len(self.free))
        trials = sorted(qmc.scale(spread, *self.bounds.T), key=point.merit)[:RIVALS]
        watched = np.argsort(point.gaps(point.x))[: 5 * LOWEST]
        found = sorted((point.best(x, self.bounds, watched) for x in trials), key=point.merit)
        return [x for x in found[:1] if point.merit(x) < point.merit(point.x) * 0.999 - 1e-6]


def best_factors(designs: Designs, free: list[str]) -> Found:
    search = _Search(designs, free)
    x = np.clip(np.log([designs.format.factors[name].value for name in free]), *search.bounds.T)
    # Where the published factors leave a case unable to fail, it has no β to start from.
    starts = [x, *(x + share * (end - x) for share in (0.3, 0.6) for end in search.bounds.T)]
    point = next(filter(None, map(search.descend, starts)), None)
    if point is None:
        return Found(
            Status.NOT_CONVERGED, reason="some cases have no β, or the factors do not settle"
        )
    for _ in range(3):
        better = [
            p
            for p in map(search.descend, search.rivals(point))
            if p and p.merit(p.x) < point.merit(point.x)
        ]
        if not better:
            break
        point = better[0]
    return _verdict(point)


def _verdict(point: _Point) -> Found:
    """A bound is never a result, and nor is a value that could as well be another."""
    search, x, gaps = point.search, point.x, point.gaps(point.x)
    minimum = search.form.objective == MINIMUM
    short = gaps.min() < -1e-3 if minimum else weighted_mean(gaps, search.form.grid.weight) < 0
    up, down = (
        np.array([point.gaps(x + move) - gaps for move in sign * 0.01 * np.eye(len(x))])
        for sign in (1, -1)
    )
    end = (np.abs(x[:, None] - search.bounds) < 10 * TOLERANCE) @ np.array([-1, 1])
    safest = end * np.sign(np.nansum(up - down, axis=1))
    idle = np.nanmax(np.abs(up) + np.abs(down), axis=1) < 1e-9

    def names(which: NDArray[np.bool_]) -> str:
        return " and ".join(compress(search.free, which))

    if short and (minimum or (idle | (safest > 0)).all()):
        return Found(Status.UNREACHABLE, reason="no factors within the bounds reach the target")
    if not short and (idle | (safest < 0)).all():
        return Found(Status.ALWAYS_MET, reason="the target is met even by the laxest factors")
    if idle.any():
        return Found(
            Status.UNDETERMINED,
            reason=f"{names(idle)} governs no design at the best factors. Hold it",
        )
    if end.any():
        return Found(
            Status.AT_BOUND,
            reason=f"{names(end != 0)} would go past a bound. Widen it, or hold that factor",
        )
    return Found(Status.OK, search.factors(x))

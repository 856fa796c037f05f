"""One group's members under any θ: their β at a factor, and the factor that a target needs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from reliab.engine.calibration.factor import Search, calibrate, weighted_mean
from reliab.engine.solvers import series
from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.engine import BATCHED, Engine
from reliab.engine.solvers.form import FormResult, form
from reliab.engine.solvers.marginal import Marginal
from reliab.factors.members import Members
from reliab.spec import Array

Thetas = Mapping[str, Marginal]
ROUNDS, TOLERANCE = 8, 1e-3


@dataclass(frozen=True)
class Solved:
    """The members at one factor."""

    batch: Batch
    points: FormResult
    factor: float

    @property
    def beta(self) -> Array:
        return self.points.beta

    def slope(self) -> Array:
        """Of β against the logarithm of the design resistance, from g around the design point."""
        u, step = self.points.design_point, 1e-3 * self.points.alpha
        loaded = replace(
            self.batch,
            constants={**self.batch.constants, "Rd": self.batch.constants["Rd"] * np.exp(1e-3)},
        )
        before, after = self.batch.value(np.stack([u - step, u + step], axis=1))
        return 2 * (loaded.value(u) - self.batch.value(u)) / (before - after)


class Solver:
    def __init__(self, members: Members, objective: str, engine: Engine) -> None:
        self.members, self.objective, self.engine = members, objective, engine
        self.weight, self.design = members.cases.weight, cache(members.design_resistance)
        low, high = (self.design(bound).sum() for bound in members.guide.bounds)
        self.search = Search(members.guide.bounds, higher_is_safer=high < low)

    def solve(
        self, thetas: Thetas, factor: float, near: Solved | None = None, steering: bool = False
    ) -> Solved:
        """`near` gives the start. What is only `steering` a search is never left to OpenTURNS."""
        batch = self.members.problem(thetas, self.design(factor))
        if not steering and self.engine.name != BATCHED:
            return Solved(batch, series.solve(batch, self.engine.form), factor)
        alike = near and list(near.batch.variables) == list(batch.variables)
        return Solved(
            batch, series.solve(batch, form, near.points if near and alike else None), factor
        )

    def mean(self, solved: Solved) -> float:
        return weighted_mean(solved.beta, self.weight)

    def needed(self, thetas: Thetas, target: float, near: Solved) -> tuple[float, Solved]:
        """The strictness as `calibrate` gives it, and the members solved there or at the bound."""
        found, solved = self._settle(thetas, target, near, steering=True)
        return (
            (found, solved)
            if self.engine.name == BATCHED
            else self._settle(thetas, target, solved, steering=False)
        )

    def _settle(
        self, thetas: Thetas, target: float, solved: Solved, steering: bool
    ) -> tuple[float, Solved]:
        """Each round takes β as linear in the logarithm of the design resistance."""
        ends = self.search.grid(2)
        at = float(np.clip(self.search.strictness(solved.factor), *ends))
        for _ in range(ROUNDS):
            solved = self.solve(thetas, self.search.factor(at), solved, steering)
            slope, design = solved.slope(), self.design(solved.factor)

            def beta_at(
                factor: float,
                beta: Array = solved.beta,
                slope: Array = slope,
                design: Array = design,
            ) -> Array:
                return beta + slope * np.log(self.design(factor) / design)

            found = calibrate(beta_at, self.weight, target, self.search, self.objective)
            before, at = at, float(np.clip(found, *ends))
            if np.isnan(found):
                break
            if abs(at - before) < TOLERANCE:
                return found, solved
        found = calibrate(
            lambda f: self.solve(thetas, f, None, steering).beta,
            self.weight,
            target,
            self.search,
            self.objective,
        )
        return found, solved if np.isnan(found) else self.solve(
            thetas, self.search.factor(np.clip(found, *ends)), None, steering
        )

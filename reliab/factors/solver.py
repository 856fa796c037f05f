"""One group's members under any θ: their β at a factor, and the factor that a target needs."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from reliab.engine.calibration.factor import Search, calibrate, calibrate_on_grid, weighted_mean
from reliab.engine.solvers import series
from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.branches import nearest_form, on_nearest_branch
from reliab.engine.solvers.engine import BATCHED, Engine
from reliab.engine.solvers.form import FormResult, form
from reliab.engine.solvers.marginal import Marginal
from reliab.factors.members import Members
from reliab.spec import Array

Thetas = Mapping[str, Marginal]
ROUNDS, TOLERANCE = 8, 1e-3
GRID = 129
"""Values of the factor between its bounds, at which the design resistances are kept."""
MANY = 32
"""With fewer cases, nothing is solved roughly."""
NEAR = 0.06
"""The change in β over which a rough search takes β as linear in the logarithm of the load."""


@dataclass(frozen=True)
class Solved:
    """The members at one factor."""

    batch: Batch
    points: FormResult
    factor: float

    @property
    def beta(self) -> Array:
        return self.points.beta

    @cached_property
    def slope(self) -> Array:
        """Of β against the logarithm of the design resistance."""
        deviation = series.nearest(self.points).deviation
        slope = np.full(self.batch.size, np.nan) if deviation is None else -1 / deviation
        if (k := np.flatnonzero(np.isnan(slope))).size:  # from g around the design point
            batch, u = self.batch.take(k), self.points.design_point[:, k]
            step = 1e-3 * self.points.alpha[:, k]
            more = {**batch.constants, "Rd": batch.constants["Rd"] * np.exp(1e-3)}
            before, after = batch.value(np.stack([u - step, u + step], axis=1))
            rise = replace(batch, constants=more).value(u) - batch.value(u)
            slope[k] = 2 * rise / (before - after)
        return slope

    def moved(self, before: "Solved", after: "Solved") -> "Solved":
        """A guess at these members under a change that, at another factor, did this."""
        if isinstance(self.points, series.SeriesResult):
            return self
        alpha = self.points.alpha + after.points.alpha - before.points.alpha
        beta, alpha = self.beta + after.beta - before.beta, alpha / np.linalg.norm(alpha, axis=0)
        deviation = -1 / (self.slope * after.slope / before.slope)
        return replace(self, points=FormResult(beta, alpha, deviation=deviation))

    def start_for(self, batch: Batch) -> FormResult:
        """For the same members under another load or θ, or with no FRP."""
        if list(batch.variables) != list(self.batch.variables):
            point = dict(zip(self.batch.variables, self.points.design_point, strict=True))
            u = np.array([point.get(name, np.zeros(batch.size)) for name in batch.variables])
            return FormResult(np.ones(batch.size), u)
        if (deviation := self.points.deviation) is None:
            return self.points
        fall = np.log(batch.constants["Rd"] / self.batch.constants["Rd"]) / deviation
        return FormResult(self.beta - np.where(np.isnan(fall), 0, fall), self.points.alpha)


class DesignResistances:
    """The members' design resistances at any factor. None is worked out twice."""

    def __init__(self, members: Members) -> None:
        self.members, self.known = members, dict[float, Array]()
        low, high = (self(bound).sum() for bound in members.guide.bounds)
        self.search = Search(members.guide.bounds, higher_is_safer=high < low)
        self.grid = self.search.grid(GRID)

    def __call__(self, factor: float) -> Array:
        if (key := round(float(factor), 12)) not in self.known:
            self.known[key] = self.members.design_resistance(factor)
        return self.known[key]

    @cached_property
    def logs(self) -> Array:
        """Their logarithms, as (strictness of the grid, case)."""
        factors = [*map(self.search.factor, self.grid)]
        each = self.members.design_resistances(np.array(factors))
        self.known = {round(x, 12): row for x, row in zip(factors, each, strict=True)} | self.known
        return np.log(each)


class Solver:
    def __init__(self, members: Members, objective: str, engine: Engine) -> None:
        self.members, self.objective, self.engine = members, objective, engine
        self.weight, self.many = members.cases.weight, members.cases.size >= MANY
        self.design = DesignResistances(members)
        self._last: tuple[Thetas, Batch] | None = None
        self.search, self.grid = self.design.search, self.design.grid

    def but(
        self, members: Members | None = None, objective: str = "", engine: Engine | None = None
    ) -> "Solver":
        """`members` must have the same design resistances, and may have other priors."""
        other = copy(self)
        other.members, other.objective = members or self.members, objective or self.objective
        other.engine, other._last = engine or self.engine, None
        return other

    def solve(
        self, thetas: Thetas, factor: float, near: Solved | None = None, steering: bool = False
    ) -> Solved:
        """With no `near` to start from, each case is solved to many digits, on its nearest branch.

        What is only `steering` a search is never left to OpenTURNS.
        """
        batch = self._problem(thetas, factor)
        return Solved(batch, self._points(batch, near, steering), factor)

    def bare(self, thetas: Thetas, near: Solved | None = None, steering: bool = False) -> Solved:
        """The same for the members with no FRP."""
        batch = self.members.parent_problem(thetas)
        return Solved(batch, self._points(batch, near if self.many else None, steering), np.nan)

    def _problem(self, thetas: Thetas, factor: float) -> Batch:
        """Most searches change only the factor."""
        if not (self._last and self._last[0] is thetas):
            self._last = thetas, self.members.problem(thetas, self.design(factor))
        return replace(
            batch := self._last[1], constants={**batch.constants, "Rd": self.design(factor)}
        )

    def _points(self, batch: Batch, near: Solved | None, steering: bool) -> FormResult:
        if not steering and self.engine.name != BATCHED:
            return series.solve(batch, self.engine.form)
        if near is None:
            return series.solve(batch, nearest_form)
        return series.solve(batch, partial(form, roughly=self.many), near.start_for(batch))

    def exactly(self, thetas: Thetas, factor: float, near: Solved) -> Solved:
        """As with no start, but sooner."""
        if self.engine.name != BATCHED:
            return self.solve(thetas, factor)
        batch = self._problem(thetas, factor)
        search = partial(on_nearest_branch, form, always=True)
        return Solved(batch, series.solve(batch, search, near.start_for(batch)), factor)

    def mean(self, solved: Solved) -> float:
        return weighted_mean(solved.beta, self.weight)

    def needed(self, thetas: Thetas, target: float, near: Solved) -> tuple[float, Solved]:
        """The strictness as `calibrate` gives it, and the members solved there or at the bound."""
        at = self._guess(near, target) if self.many else self.search.strictness(near.factor)
        found, solved = self._settle(thetas, target, near, at, steering=True)
        if self.engine.name == BATCHED:
            return found, solved
        at = self.search.strictness(solved.factor)
        return self._settle(thetas, target, solved, at, steering=False)

    def about(self, thetas: Thetas, target: float, near: Solved) -> float:
        """That strictness, to about 0.002."""
        if self.many and self.engine.name == BATCHED:
            at = self._guess(near, target)
            for _ in range(ROUNDS):
                at = self.grid[np.abs(self.grid - at).argmin()]
                near = self.solve(thetas, self.search.factor(at), near)
                if np.isnan(found := self._on_grid(near, target)):
                    break
                before, at = at, self._in_bounds(found)
                ends = self.design.logs[[np.abs(self.grid - x).argmin() for x in (before, at)]]
                change = weighted_mean(np.abs(near.slope * (ends[1] - ends[0])), self.weight)
                if max(change, abs(at - before) / 2) < NEAR:
                    return found
        return self.needed(thetas, target, near)[0]

    def _on_grid(self, solved: Solved, target: float, every: int = 1) -> float:
        """With β as linear in the logarithm of the design resistance."""
        offset = solved.beta - solved.slope * np.log(self.design(solved.factor))
        beta, targets = solved.slope * self.design.logs[::every], np.array([target])
        beta += offset
        return calibrate_on_grid(
            beta, self.grid[::every], self.weight, targets, self.objective
        ).item()

    def _guess(self, near: Solved, target: float) -> float:
        found = self._on_grid(near, target, every=2)
        at = self.search.strictness(near.factor) if np.isnan(found) else found
        return self._in_bounds(at)

    def _in_bounds(self, strictness: float) -> float:
        return float(np.clip(strictness, *self.grid[[0, -1]]))

    def _settle(
        self, thetas: Thetas, target: float, solved: Solved, at: float, steering: bool
    ) -> tuple[float, Solved]:
        """Each round takes β as linear in the logarithm of the design resistance."""
        at = self._in_bounds(at)
        for turn in range(ROUNDS):
            solved = self.solve(thetas, self.search.factor(at), solved, steering)
            if (
                self.many
                and turn < 2
                and abs((guess := self._guess(solved, target)) - at) > TOLERANCE
            ):
                at = guess
                continue

            def beta_at(factor: float, solved: Solved = solved) -> Array:
                rise = np.log(self.design(factor) / self.design(solved.factor))
                return solved.beta + solved.slope * rise

            found = calibrate(beta_at, self.weight, target, self.search, self.objective)
            before, at = at, self._in_bounds(found)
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
            thetas, self.search.factor(self._in_bounds(found)), None, steering
        )

"""Whether an FRP rule keeps the safety of its concrete code, and the factor that would."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from reliab.engine.calibration.factor import status, weighted_mean
from reliab.engine.calibration.objectives import MEAN
from reliab.engine.solvers.distributions import LogStudent
from reliab.factors.comparing import Comparing
from reliab.factors.frp_needed import Amounts
from reliab.factors.judgement import Three, within
from reliab.factors.solver import Solved, Solver
from reliab.factors.verdicts import Keeps
from reliab.spec import Array
from reliab.uncertainty.likelihood import LogNormals
from reliab.uncertainty.theta import Fitted


def keeps(change: Three, tolerance: float) -> Keeps:
    """From Δβ between the ends of its 90% interval."""
    low, _, high = change
    if np.isnan(change).any():
        return Keeps.NONE
    if low > -tolerance:
        return Keeps.HOLDS
    return Keeps.FALLS_SHORT if high < 0 else Keeps.UNDECIDED


@dataclass(frozen=True)
class WithPriorConcrete(Fitted):
    """A fit's θ of the FRP alone, so that the members take θrc from the study's prior."""

    whole: Fitted

    def fitted(self, covariate: Array) -> dict[str, LogStudent]:
        return {"theta": self.whole.fitted(covariate)["theta"]}

    def plausible(self, count: int, seed: int) -> Array:
        return self.whole.plausible(count, seed)

    def log_normals(self, parameters: Array, covariate: Array) -> LogNormals:
        return {"theta": self.whole.log_normals(parameters, covariate)["theta"]}

    def averaged(self, parameters: Array, covariate: Array, averaging: Array) -> LogNormals:
        return {"theta": self.whole.averaged(parameters, covariate, averaging)["theta"]}

    def within_a_programme(self) -> Any:
        return self.whole.within_a_programme()


class Change:
    """Δβ of some members under one θ: their mean β less that of the same members with no FRP."""

    def __init__(
        self,
        solver: Solver,
        theta: Fitted,
        plausible: Array,
        covariate: Array,
        published: Solved | None = None,
        bare: Array | None = None,
    ) -> None:
        """`published` and `bare` spare solving again what is known, with and without the FRP."""
        self.members, self.solver = solver.members, solver.but(objective=MEAN)
        self.theta, self.plausible, self.covariate = theta, plausible, covariate
        self.thetas = theta.fitted(covariate)
        self.published = published or solver.solve(self.thetas, self.members.published)
        if bare is None:
            bare = solver.bare(self.thetas).beta
        self.bare = bare
        self.beta, self.beta_bare = solver.mean(self.published), self._mean(bare)

    def _mean(self, values: Array) -> float:
        return weighted_mean(values, self.solver.weight)

    @cached_property
    def comparing(self) -> Comparing:
        return Comparing(self.solver, self.theta, self.plausible, self.covariate, self.published)

    @cached_property
    def delta(self) -> Three:
        if np.isnan(delta := self.beta - self.beta_bare):
            return np.nan, np.nan, np.nan
        return within(delta, self.comparing.of_change())

    def of_heavy(self, solved: Solved) -> float:
        """Δβ of the members with heavy FRP."""
        heavy = self.members.heaviness > 1
        change, weight = solved.beta - self.bare, self.solver.weight
        return weighted_mean(change[heavy], weight[heavy]) if heavy.any() else np.nan

    @property
    def delta_of_heavy(self) -> Three:
        if np.isnan(delta := self.of_heavy(self.published)):
            return np.nan, np.nan, np.nan
        return within(delta, self.comparing.of_change(self.comparing.heavy))

    @cached_property
    def keeping(self) -> tuple[float, Solved]:
        """The strictness at which Δβ is zero, and the members solved there or at the bound."""
        return self.solver.needed(self.thetas, self.beta_bare, self.published)

    @property
    def factor(self) -> float:
        return self.solver.search.result(self.keeping[0])

    def recommended(self) -> dict[str, Any]:
        """The factor at which Δβ is zero, with its interval. An end beyond the bounds is NaN."""
        (best, solved), search = self.keeping, self.solver.search
        lax, _, strict = within(best, self.comparing.of_keeping(solved, self.beta_bare))
        low, high = (lax, strict) if search.higher_is_safer else (strict, lax)
        return {
            "recommended": self.factor,
            "recommended_low": search.result(low),
            "recommended_high": search.result(high),
            "recommended_status": status(best),
        }

    def cost(self, amounts: Amounts) -> dict[str, float]:
        """What the recommended factor does. `amounts` are those of the guide as it is published."""
        if np.isnan(factor := self.factor):
            return {}
        solved, before = self.keeping[1], replace(self.members, power=0.0)
        ratio = self.solver.design(factor) / before.design_resistance(before.published)
        needed = amounts.needed(self.members, factor)
        return {
            "resistance_change": self._mean(ratio) - 1,
            "frp_needed": needed["frp"],
            "frp_none": needed["frp_none"],
            "spread_beta": self._deviation(solved.beta),
            "spread_delta": self._deviation(solved.beta - self.bare),
            "delta_heavy": self.of_heavy(solved),
        }

    def _deviation(self, values: Array) -> float:
        return float(np.sqrt(self._mean((values - self._mean(values)) ** 2)))

    def under(self, theta: Fitted, plausible: Array) -> "Change":
        """The same members under another θ."""
        thetas = theta.fitted(self.covariate)
        near = self.solver.solve(thetas, self.published.factor, self.published)
        bare = self.solver.bare(thetas, self.published).beta
        return Change(self.solver, theta, plausible, self.covariate, near, bare)

    def corrected(self, power: float) -> "Change":
        """With the guide's FRP share multiplied by a power of ρf·Ef."""
        solver = Solver(replace(self.members, power=power), MEAN, self.solver.engine)
        near = solver.solve(self.thetas, self.members.published, self.published)
        return Change(solver, self.theta, self.plausible, self.covariate, near, self.bare)

    def programmes_to_settle(self, programmes: int, tolerance: float) -> int:
        """How many more would decide it, if they bore out the present estimate.

        The interval narrows as the square root of the number of programmes.
        """
        low, high = self.comparing.of_change()
        middle = (low + high) / 2
        room = max(middle + tolerance, -middle, 1e-3)
        return max(math.ceil(programmes * (((high - low) / 2 / room) ** 2 - 1)), 1)

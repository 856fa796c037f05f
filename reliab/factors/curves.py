"""How one group's members respond to their factor, at enough values to interpolate between.

The report looks its figures up in these tables, and so needs no solver.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np
import pandas as pd

from reliab.engine.calibration.factor import calibrate_on_grid, status, weighted_mean
from reliab.factors.comparing import Comparing
from reliab.factors.frp_needed import Amounts, quantiles
from reliab.factors.intervals import Intervals
from reliab.factors.members import Members
from reliab.factors.solver import GRID, Solved, Solver, Thetas
from reliab.spec import Array

NODES, HALVINGS, BEND = 17, 3, 0.01
"""A step between the nodes is halved where the cases' β would leave a straight line by `BEND`."""
LEVELS = (np.arange(100) + 0.5) / 100
"""The count of these percentiles below a target is the share below it, to the nearest percent."""
TARGET_STEP, TARGET_SPAN = 0.05, 1.5


@dataclass(frozen=True)
class Point:
    """The members at one set of factors."""

    members: Members
    solved: Solved
    interval: Array | None = None
    """Of the mean β, where it is solved with every case."""


class Responses:
    def __init__(
        self,
        solver: Solver,
        thetas: Thetas,
        intervals: Intervals | Comparing | None,
        named: Mapping[str, Point],
    ) -> None:
        self.solver, self.thetas, self.named = solver, thetas, named
        self.members, self.weight = solver.members, solver.weight
        self.nodes = self._nodes()
        self.band = intervals.band(self.nodes) if intervals else np.full((2, GRID), np.nan)

    def tables(self, targets: Mapping[str, float], amounts: Amounts) -> dict[str, pd.DataFrame]:
        """`targets` are the β of `code` and `parent`. `percentiles` has 100 rows a response."""
        points = [*self.named.items(), *(("", Point(self.members, x)) for x in self.nodes)]
        responses = pd.DataFrame(
            {"point": name, "value": point.solved.factor, "on_curve": self._on_curve(point)}
            | self._of_beta(point, targets)
            | (amounts.needed(point.members, point.solved.factor) if name else {})
            for name, point in points
        )
        each = [quantiles(point.solved.beta, self.weight, LEVELS) for _, point in points]
        return {
            "responses": responses,
            "percentiles": pd.DataFrame({"beta": np.concatenate(each)}),
            "needs": pd.DataFrame(
                self._needs(targets["code"]), columns=["beta_target", "status", "value"]
            ),
        }

    def _on_curve(self, point: Point) -> bool:
        """Whether it is within the bounds, with the other factors as published."""
        guide, scheme, value = self.members.guide, self.members.scheme, point.solved.factor
        own = point.members.guide.published(scheme) | {guide.calibrate: self.members.published}
        return own == guide.published(scheme) and guide.bounds[0] <= value <= guide.bounds[1]

    def _solve(self, factor: float, near: Solved) -> Solved:
        return self.solver.solve(self.thetas, float(factor), near, steering=True)

    def _nodes(self) -> list[Solved]:
        """From the lower bound to the upper."""
        published = self.named["published"].solved
        factors = np.geomspace(*self.members.guide.bounds, NODES)
        even: list[Solved] = []
        for way in (
            factors[factors < published.factor][::-1],
            factors[factors >= published.factor],
        ):
            near = published
            for factor in way:
                even.append(near := self._solve(factor, near))
        even.sort(key=lambda solved: solved.factor)
        added = [x for ends in pairwise(even) for x in self._refined(*ends, HALVINGS)]
        return sorted(even + added, key=lambda solved: solved.factor)

    def _refined(self, first: Solved, last: Solved, halvings: int) -> list[Solved]:
        factor = np.sqrt(first.factor * last.factor)
        loads = np.log([self.solver.design(x) for x in (first.factor, last.factor, factor)])
        bend = np.abs(_between(first.beta, last.beta, *loads) - (first.beta + last.beta) / 2)
        if not (halvings and weighted_mean(bend, self.weight) > BEND):
            return []
        middle = self._solve(factor, first)
        halves = (first, middle), (middle, last)
        return [middle, *(x for ends in halves for x in self._refined(*ends, halvings - 1))]

    def _of_beta(self, point: Point, targets: Mapping[str, float]) -> dict[str, float]:
        beta, mean, search = point.solved.beta, self.solver.mean(point.solved), self.solver.search
        if (ends := point.interval) is None:
            at = search.strictness(point.solved.factor)
            ends = np.array([np.interp(at, search.grid(GRID), end) for end in self.band])
        return {
            "beta": mean,
            "low": np.minimum(ends.min(), mean),
            "high": np.maximum(ends.max(), mean),
            **{f"below_{name}": share_below(beta, self.weight, x) for name, x in targets.items()},
        }

    def _needs(self, code: float) -> Iterator[tuple[float, str, float]]:
        """The calibrated factor for other targets, over the longest run of nodes that converged."""
        runs = groupby(self.nodes, lambda node: np.isfinite(self.solver.mean(node)))
        nodes = max((list(run) for solved, run in runs if solved), key=len, default=self.nodes)
        factors, solver = np.array([node.factor for node in nodes]), self.solver
        tried = np.array([*map(solver.search.factor, solver.grid)])
        inside = (tried > factors[0] * (1 - 1e-9)) & (tried < factors[-1] * (1 + 1e-9))
        first, last = (round((code + x) / TARGET_STEP) for x in (-TARGET_SPAN, TARGET_SPAN))
        targets = (np.arange(first, last + 1, dtype=float) * TARGET_STEP).round(2)
        found = np.full(len(targets), np.nan)
        if inside.sum() > 2:
            k = np.clip(np.searchsorted(factors, tried[inside]), 1, len(factors) - 1)
            beta = np.array([node.beta for node in nodes])
            load = np.log([solver.design(factor) for factor in factors])
            between = _between(
                beta[k - 1], beta[k], load[k - 1], load[k], solver.design.logs[inside]
            )
            grid = solver.grid[inside]
            found = calibrate_on_grid(between, grid, self.weight, targets, solver.objective)
        for target, best in zip(targets, found, strict=True):
            known = np.isfinite(best) or len(nodes) == len(self.nodes)
            yield target, status(best if known else np.nan), solver.search.result(best)


def _between(first: Array, last: Array, start: Array, end: Array, own: Array) -> Array:
    """Each case's β at its `own` logarithm of the design resistance, from two others.

    β is smooth in the design resistance, which has the guide's kinks.
    """
    along = np.divide(own - start, end - start, out=np.zeros(own.shape), where=end != start)
    return first + np.clip(along, 0, 1) * (last - first)


def on_curve(responses: pd.DataFrame) -> pd.DataFrame:
    """Those of one group in which only the calibrated factor differs, by its rising value."""
    return responses[responses["on_curve"]].drop_duplicates("value").sort_values("value")


def share_below(beta: Array, weight: Array, target: float) -> float:
    return weighted_mean(np.where(np.isnan(beta + target), np.nan, beta < target), weight)

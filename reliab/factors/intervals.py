"""90% intervals on the mean β and on the factor, over the plausible parameters of θ.

Eight cases stand for all the others. They are solved for a few medians and deviations of θ, at a
few design resistances, and a polynomial fills in between. That only ranks the sets, and draws the
band in the report: the sets at the ends of an interval are solved again with every case.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.polynomial.chebyshev import chebpts1, chebvander
from numpy.typing import NDArray

from reliab.engine.calibration.factor import beyond_bounds
from reliab.engine.calibration.objectives import MINIMUM, loss
from reliab.engine.solvers import series
from reliab.engine.solvers.distributions import Lognormal
from reliab.engine.solvers.form import form
from reliab.factors.solver import GRID, Solved, Solver, Thetas
from reliab.spec import Array
from reliab.uncertainty.theta import Fitted

NODES, THETA_NODES = 4, 5
ANCHORS = 5
"""Values of the factor at which every case is solved, to correct the stand-ins."""

_roughly = partial(form, roughly=True)


def through_nodes(values: Array, count: int) -> tuple[Array, Array]:
    """Nodes that span each column, and as (row, column, node) the weights of a polynomial's values
    there that give its values at the rows."""
    middle, half = (values.max(axis=0) + values.min(axis=0)) / 2, np.ptp(values, axis=0) / 2 + 1e-9
    nodes = chebpts1(count)
    inverse = np.linalg.inv(chebvander(nodes, count - 1))
    return middle + half * nodes[:, None], chebvander((values - middle) / half, count - 1) @ inverse


class Intervals:
    def __init__(
        self, solver: Solver, theta: Fitted, plausible: Array, covariate: Array, published: Solved
    ) -> None:
        self.solver, self.theta, self.plausible, self.covariate = (
            solver,
            theta,
            plausible,
            covariate,
        )
        self.published, self.grid = published, solver.search.grid(GRID)
        cases, self.weight = _stand_ins(published, solver)
        load = np.vstack([solver.design.logs, np.log(solver.design(published.factor))])[:, cases]
        loads, by_load = through_nodes(load, NODES)
        solved = self._solved(cases, np.exp(loads))
        self.beta: NDArray[Any] = by_load.transpose(1, 0, 2).astype(np.float32) @ solved.astype(
            np.float32
        )
        """As (case, factor, set), with the published factor last."""
        self.mean = self._averaged(self.beta)
        ends = (self.thetas(index) for index in self._ends(self.mean[-1]))
        self.of_beta = np.array(
            [solver.mean(solver.solve(thetas, published.factor, published)) for thetas in ends]
        )

    def _ends(self, statistic: Array) -> list[int]:
        """The sets at the ends of its 90% interval.

        The stand-ins err most for an odd set, so of the few about each end the most usual is taken.
        """
        order, rank = np.argsort(statistic, kind="stable"), len(statistic) // 20
        scaled = self.plausible / (self.plausible.std(axis=1, keepdims=True) + 1e-12)
        ends = []
        for ranked in (order, order[::-1]):
            few = ranked[rank - rank // 30 : rank + rank // 30 + 1]
            odd = (scaled[:, few] - np.median(scaled[:, few], axis=1, keepdims=True)) ** 2
            ends.append(int(few[odd.sum(axis=0).argmin()]))
        return ends

    def _averaged(self, values: NDArray[Any]) -> Array:
        return np.tensordot(self.weight.astype(values.dtype), values, 1)

    def thetas(self, index: int) -> Thetas:
        """θ if one set of parameters were the true one."""
        return self.theta.given(self.plausible[:, index], self.covariate)

    def _solved(self, cases: NDArray[np.intp], designs: Array) -> Array:
        """β as (case, design resistance, set). One that does not converge takes its case's
        median."""
        ((name, (mu, deviation)),) = self.theta.log_normals(
            self.plausible, self.covariate[cases]
        ).items()
        shape = self.plausible.shape[1], len(cases)
        mu, spread = np.broadcast_to(mu, shape), np.broadcast_to(np.maximum(deviation, 1e-6), shape)
        middle, usual = np.median(mu, axis=0), np.median(spread, axis=0) / 2
        # With few programmes both have long tails. The farthest sets only need to keep their rank.
        (mus, by_mu), (spreads, by_spread) = (
            through_nodes(np.clip(x, *np.quantile(x, [0.005, 0.995], axis=0)), THETA_NODES)
            for x in (np.arcsinh((mu - middle) / usual), np.log(spread))
        )
        design, mu, spread, case = np.broadcast_arrays(
            designs[:, None, None], (middle + usual * np.sinh(mus))[:, None], np.exp(spreads), cases
        )
        batch = self.published.batch.take(case.ravel())
        batch = replace(
            batch,
            variables={**batch.variables, name: Lognormal(np.exp(mu.ravel()), spread.ravel())},
            constants={**batch.constants, "Rd": design.ravel()},
        )
        beta = pd.DataFrame(series.solve(batch, _roughly).beta.reshape(-1, len(cases)))
        filled = beta.fillna(beta.median()).fillna(0).to_numpy().T.reshape(len(cases), NODES, -1)
        by_theta = np.einsum("scm,scd->cmds", by_mu, by_spread)
        return filled @ by_theta.reshape(len(cases), -1, shape[0])

    def of_strictness(self, near: Solved, target: float) -> Array:
        """The lax end, then the strict one."""
        gaps, objective = self.beta[:, :-1] - float(target), self.solver.objective
        if objective == MINIMUM:
            levels = gaps.min(axis=0)
            best = (levels >= 0).argmax(axis=0)
        else:
            levels = self.mean[:-1] - target
            best = self._averaged(loss(objective, gaps)).argmin(axis=0)
        # Among sets with the same best factor, those with a lower β need more.
        needed = (
            best
            + 2 * GRID * np.sign(beyond_bounds(levels.T, 0))
            - 0.01 * np.take_along_axis(levels, best[None], axis=0)[0]
        )
        return np.array(
            [self.solver.about(self.thetas(i), target, near) for i in self._ends(needed)]
        )

    def band(self, nodes: list[Solved]) -> Array:
        """The interval of the mean β as (end, strictness). `nodes` are solved across the bounds."""
        solver, grid = self.solver, self.grid
        own = solver.search.strictness(self.published.factor)
        known = {own: self.of_beta} if grid[0] <= own <= grid[-1] else {}
        for k in range(0, GRID, (GRID - 1) // (ANCHORS - 1)):
            factor = solver.search.factor(grid[k])
            near = min(nodes, key=lambda node: abs(node.factor - factor))
            sets = map(self.thetas, self._ends(self.mean[k]))
            ends = [solver.solve(thetas, near.factor, near, steering=True) for thetas in sets]
            known.setdefault(grid[k], np.array([solver.mean(end) for end in ends]))
        at = sorted(known)
        exact = np.sort([known[x] for x in at]).T
        return np.array(
            [
                rough + np.interp(grid, at, end - np.interp(at, grid, rough))
                for rough, end in zip(
                    np.quantile(self.mean[:-1], [0.05, 0.95], 1), exact, strict=True
                )
            ]
        )


def _stand_ins(published: Solved, solver: Solver) -> tuple[NDArray[np.intp], Array]:
    """The middle case of each group of like ones, with the group's weight.

    The cases are halved again and again, by the FRP's share and by the load ratio in turn.
    """
    members, weight = solver.members, solver.weight
    share = 1 - members.parent_design_resistance() / solver.design(published.factor)
    measures = np.array([share, members.cases.values["load_ratio"], share])
    groups = [np.arange(len(weight))]
    for measure in measures:
        groups = [
            half
            for g in groups
            for half in np.array_split(g[np.argsort(measure[g], kind="stable")], 2)
            if half.size
        ]
    beta = np.nan_to_num(published.beta, nan=np.inf)
    if solver.objective == MINIMUM:
        cases = [g[beta[g].argmin()] for g in groups]
    else:
        scaled = np.array([x / (x.std() or 1) for x in (share, np.nan_to_num(published.beta))])
        cases = [
            g[((scaled[:, g].T - scaled[:, g].mean(axis=1)) ** 2).sum(axis=1).argmin()]
            for g in groups
        ]
    return np.array(cases), np.array([weight[g].sum() for g in groups])

"""β with and without the FRP under every plausible set of θ's parameters, set by set.

FORM on every case under every set would take hours. So each case is solved once, under the middle
set. About that design point, the logarithms of its concrete term, its FRP term and its load are
taken as linear in the other variables. That leaves a limit state in two normal variables, whose β
takes a few steps. A few dozen cases stand for the rest, and are corrected to FORM on all of them.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reliab.engine.solvers import series
from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.distributions import Lognormal
from reliab.engine.solvers.form import form
from reliab.engine.solvers.nataf import cholesky
from reliab.factors.intervals import ANCHORS, through_nodes
from reliab.factors.solver import GRID, Solved, Solver
from reliab.spec import Array
from reliab.uncertainty.theta import Fitted

MOST_SETS, HALVINGS, NODES, STEP = 2048, 5, 6, 0.02
FEW_SETS = 200
ENDS = (0.05, 0.95)


def interval(values: Array) -> Array:
    """The 90% interval over the sets, which are on the last axis. An end may be infinite."""
    return np.quantile(values, ENDS, axis=-1, method="inverted_cdf")


def index_of_sum(
    x: Array, y: Array, xx: Array, xy: Array, yy: Array, *, tolerance: float = 0.0
) -> Array:
    """FORM's β for exp(X) + exp(Y) < 1, from the means and the covariances of X and Y.

    The limit state's tangent is w·X + (1 − w)·Y + entropy(w) = 0, where w is exp(X)'s share at the
    design point. Newton's method finds that share. β errs by the square of the `tolerance`.
    """
    apart, to_x, bend = x - y, xy - yy, xx + yy - 2 * xy
    logit = apart
    for _ in range(7):
        logit = np.clip(logit, -30, 30)
        odds = np.exp(logit)
        w = odds / (1 + odds)
        lean = to_x + w * bend
        variance = yy + w * (to_x + lean)
        pull = (y + w * (apart - logit) + np.log(1 + odds)) / variance
        slope = 1 + w * (1 - w) * np.maximum(pull, 0) * bend
        step = (apart - pull * lean - logit) / slope
        if np.abs(step).max() < tolerance:
            break
        logit = logit + step
    return pull * np.sqrt(variance)


@dataclass(frozen=True)
class _Planes:
    """For each case, ln(concrete term / load) and ln(FRP term / load) with every fitted θ at 1."""

    means: Array
    slopes: Array
    """As (term, variable, case), on the standard normal variables that are not fitted."""
    batch: Batch

    @classmethod
    def at(
        cls,
        solved: Solved,
        fitted: Mapping[str, Any],
        terms: Callable[[Mapping[str, Any]], Any],
        resistance: Callable[[Mapping[str, Any], Any], Array],
        load: Callable[[Mapping[str, Any]], Array],
    ) -> "_Planes":
        batch = solved.batch
        u = np.nan_to_num(series.nearest(solved.points).design_point)
        free = [i for i, name in enumerate(batch.variables) if name not in fitted]

        def logs(u: Array) -> Array:
            x = {**batch.constants, **batch.physical(u), **dict.fromkeys(fitted, 1.0)}
            whole = resistance(x, found := terms(x))
            concrete = resistance({**x, "theta": 0.0}, found)
            parts = [np.maximum(part, 1e-6 * whole) for part in (concrete, whole - concrete)]
            return np.log([np.broadcast_to(p / (load(x) * x["Rd"]), u.shape[1:]) for p in parts])

        with np.errstate(all="ignore"):
            moves = STEP * np.eye(len(u) + 1, len(u), -1)[[0, *(i + 1 for i in free)]].T
            each = logs(u[:, None] + moves[:, :, None])
        here, slopes = each[:, 0], np.clip((each[:, 1:] - each[:, :1]) / STEP, -2, 2)
        return cls(here - (slopes * u[free]).sum(axis=1), slopes, batch)


class Comparing:
    """Arrays are (set, stand-in) unless they say otherwise."""

    def __init__(
        self, solver: Solver, theta: Fitted, plausible: Array, covariate: Array, published: Solved
    ) -> None:
        members, self.solver, self.factor = solver.members, solver, published.factor
        middle = np.median(plausible, axis=1)
        self.in_full = bool(published.batch.survived or members.losses)
        """Two terms do not describe a proof load or a decay, so FORM then solves every set."""
        sets = np.column_stack([plausible[:, : FEW_SETS if self.in_full else MOST_SETS], middle])
        self.thetas, effect = theta.given(middle, covariate), members.guide.load.effect
        self.middle = solver.solve(self.thetas, self.factor, published, steering=True)
        self.planes = _Planes.at(
            self.middle, self.thetas, members.resistance.terms, members.resistance.combined, effect
        )

        known = np.isfinite(self.middle.beta + self.planes.means.sum(axis=0))
        share = self.planes.means[1] - self.planes.means[0]
        measures = [share, members.cases.values["load_ratio"], *np.atleast_2d(covariate)]
        self.cases, self.averaging, self.weight = _stand_ins(
            np.nan_to_num(measures), solver.weight * known, members.heaviness > 1
        )
        self.heavy = members.heaviness[self.cases] > 1
        self.parts = theta.averaged(sets, covariate, self.averaging)
        self.correlation = theta.correlation(sets)[:, None]
        self.beta = self._corrected(self._index(self.planes, 0.0), self.middle)

    def _index(self, planes: _Planes, load: Array | float) -> Array:
        """With the logarithm of the load raised by so much. The middle set is last."""
        if self.in_full:
            return self._by_form(planes.batch, load)
        names = "theta_rc", "theta", "theta_test"
        (rc, s_rc), (frp, s_frp), (_, s_test) = (self.parts.get(n, (0.0, 0.0)) for n in names)
        (x, y), (a, b) = planes.means[:, self.cases] - load, planes.slopes[:, :, self.cases]
        xx, xy, yy = ((p * q).sum(axis=0) + s_test**2 for p, q in ((a, a), (a, b), (b, b)))
        both = self.correlation * s_rc * s_frp
        moments = x + rc, y + frp, xx + s_rc**2, xy + both, yy + s_frp**2
        # Single precision is several times as fast, and leaves five digits.
        single: list[Any] = [np.asarray(each, np.float32) for each in moments]
        return index_of_sum(*single, tolerance=0.03).astype(float)

    def _by_form(self, batch: Batch, load: Array | float) -> Array:
        shape = len(self.correlation), len(self.cases)

        def each(value: Any) -> Array:
            return np.broadcast_to(value, shape).ravel()

        batch = batch.take(np.tile(self.cases, shape[0]))
        thetas = {
            name: Lognormal(each(np.exp(mu)), each(np.maximum(deviation, 1e-6)))
            for name, (mu, deviation) in self.parts.items()
            if name in batch.variables
        }
        batch = replace(
            batch,
            variables={**batch.variables, **thetas},
            constants={**batch.constants, "Rd": batch.constants["Rd"] * each(np.exp(load))},
            mixing=batch.mixing and cholesky({(1, 0): each(self.correlation)}),
        )
        beta = pd.DataFrame(form(batch).beta.reshape(shape))
        return beta.fillna(beta.median()).fillna(0).to_numpy()

    def _corrected(self, beta: Array, middle: Solved) -> Array:
        return beta[:-1] - beta[-1] + np.nan_to_num(middle.beta) @ self.averaging

    @cached_property
    def bare(self) -> Array:
        """β with no FRP."""
        members = self.solver.members
        solved = self.solver.bare(self.thetas, self.middle, steering=True)
        fitted = {name: x for name, x in self.thetas.items() if name in solved.batch.variables}
        resistance, load = members.resistance.unstrengthened, members.guide.load.effect
        return self._corrected(
            self._index(_Planes.at(solved, fitted, members.resistance.bare, resistance, load), 0.0),
            solved,
        )

    @cached_property
    def curves(self) -> Array:
        """The mean β as (strictness, set)."""
        solver, grid = self.solver, self.solver.search.grid(GRID)
        load = (solver.design.logs - np.log(solver.design(self.factor))) @ self.averaging
        nodes, basis = through_nodes(load, NODES)
        solved = np.array([self._index(self.planes, node) for node in nodes])
        mean = np.tensordot(basis * self.weight[:, None], solved, ([2, 1], [0, 2]))
        own = solver.search.strictness(self.factor)
        anchors = {own: solver.mean(self.middle)} if grid[0] <= own <= grid[-1] else {}
        for s in solver.search.grid(ANCHORS):
            at = solver.solve(self.thetas, solver.search.factor(s), self.middle, steering=True)
            anchors.setdefault(s, solver.mean(at))
        where = sorted(s for s in anchors if np.isfinite(anchors[s])) or [own]
        error = [anchors.get(s, np.nan) for s in where] - np.interp(where, grid, mean[:, -1])
        return mean[:, :-1] + np.interp(grid, where, error)[:, None]

    @cached_property
    def of_beta(self) -> Array:
        return interval(self.beta @ self.weight)

    def of_change(self, among: NDArray[np.bool_] | None = None) -> Array:
        """The interval of Δβ, for all the stand-ins or for some."""
        weight = self.weight if among is None else self.weight * among
        return interval((self.beta - self.bare) @ weight / weight.sum())

    def of_strictness(self, near: Solved, target: float) -> Array:
        """The lax end, then the strict one. `near` is solved at the calibrated factor."""
        return self._needed(target + self._overshoot(near, target))

    def of_keeping(self, near: Solved, target: float) -> Array:
        """The same where each set's target is its own mean β with no FRP."""
        return self._needed(self.bare @ self.weight + self._overshoot(near, target))

    def _overshoot(self, near: Solved, target: float) -> float:
        """An objective other than the mean leaves the mean β beside the target, in every set."""
        at_a_bound = np.isclose(near.factor, self.solver.search.bounds).any()
        return 0.0 if at_a_bound else self.solver.mean(near) - target

    def _needed(self, target: Array | float) -> Array:
        gaps, grid = self.curves - target, self.solver.search.grid(GRID)
        met, sets = (gaps >= 0).argmax(axis=0), np.arange(gaps.shape[1])
        before, after = gaps[met - 1, sets], gaps[met, sets]
        with np.errstate(all="ignore"):
            crossing = grid[met] - (grid[1] - grid[0]) * after / (after - before)
        return interval(np.select([after < 0, met == 0], [np.inf, -np.inf], crossing))

    def band(self, nodes: list[Solved]) -> Array:
        """The interval of the mean β as (end, strictness)."""
        return interval(self.curves)

    def most_doubtful(self) -> NDArray[np.bool_]:
        """The cases of the third of the stand-ins whose Δβ is least sure."""
        doubt = (self.beta - self.bare).std(axis=0)
        return self.averaging @ (doubt >= np.quantile(doubt, 2 / 3)) > 0


def _stand_ins(
    measures: Array, weight: Array, apart: NDArray[np.bool_]
) -> tuple[NDArray[np.intp], Array, Array]:
    """The middle case of each group of like ones, the matrix that averages each, and its weight.

    The cases that are `apart` are kept so. Each group is then halved again and again, by the
    measure in which it is widest.
    """
    scaled = np.array([x / (x.std() if x.std() > 1e-9 else 1) for x in measures])
    groups = [
        g for side in (True, False) if (g := np.flatnonzero((weight > 0) & (apart == side))).size
    ]
    for _ in range(HALVINGS + 1 - len(groups)):
        widest = (
            g[np.argsort(scaled[scaled[:, g].std(axis=1).argmax(), g], kind="stable")]
            for g in groups
        )
        groups = [half for g in widest for half in np.array_split(g, 2) if half.size]
    averaging = np.zeros((len(weight), len(groups)))
    for k, g in enumerate(groups):
        averaging[g, k] = weight[g] / weight[g].sum()
    centres = (scaled @ averaging).T
    cases = [
        g[((scaled[:, g].T - x) ** 2).sum(axis=1).argmin()]
        for g, x in zip(groups, centres, strict=True)
    ]
    return np.array(cases), averaging, np.array([weight[g].sum() for g in groups]) / weight.sum()

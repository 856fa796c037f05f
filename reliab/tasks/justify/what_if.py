"""What more tests, or more FRP, would do."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from reliab.engine.solvers import series
from reliab.engine.solvers.distributions import LogStudent
from reliab.engine.solvers.form import form
from reliab.factors.frp_needed import least_amount
from reliab.factors.members import Members
from reliab.factors.solver import GRID, Solved, Solver, Thetas
from reliab.spec import Array
from reliab.tasks.justify.update import Updating
from reliab.uncertainty.updating import OwnTheta, moved

MORE, SERIES = (3, 5, 10), 400
"""The numbers of further tests, and how many series of each are simulated."""


def more_tests(
    solver: Solver,
    fitted: Mapping[str, LogStudent],
    updating: Updating,
    target: float,
    now: float,
    seed: int,
) -> pd.DataFrame:
    """The factor after each number of further tests. `now` is today's strictness."""
    search = solver.search
    rows: list[dict[str, float]] = []
    grid = search.grid(GRID)
    designs = np.array([solver.design(search.factor(s)) for s in grid])
    for n in MORE:
        allowed = _allowed(solver, fitted, updating.after_more(n, SERIES, seed), target)
        each = [
            np.interp(-limit, -np.minimum.accumulate(design), grid, left=-np.inf, right=np.inf)
            for limit, design in zip(allowed.T, designs.T, strict=True)
        ]
        needed = np.max(each, axis=0)
        needed = needed[~np.isnan(needed)]
        if len(needed) < 0.95 * SERIES:
            rows.append({"more_tests": n})
            continue
        lax, middle, strict = np.quantile(needed, [0.05, 0.5, 0.95], method="nearest")
        after, today = (
            solver.design(search.factor(np.clip(s, *grid[[0, -1]]))) for s in (middle, now)
        )
        factors = [search.result(s) for s in (middle, lax, strict)]
        rows.append(
            {"more_tests": n}
            | dict(zip(("median", "if_good", "if_poor"), factors, strict=True))
            | {
                "chance_of_gain": np.mean(needed < now),
                "chance_unreachable": np.mean(needed == np.inf),
                "resistance_gain": np.mean(after / today) - 1,
            }
        )
    columns = ["median", "if_good", "if_poor", "chance_of_gain", "chance_unreachable"]
    return pd.DataFrame(rows, columns=["more_tests", *columns, "resistance_gain"])


def _allowed(
    solver: Solver, fitted: Mapping[str, LogStudent], thetas: OwnTheta, target: float
) -> Array:
    """The design load at which β is the target, as (series, member), by Newton's method."""
    members, size = solver.members, solver.members.cases.size
    around = moved(fitted, LogStudent(0.0, 1.0, 1))
    batch = members.problem(around, solver.design(members.published))
    batch = batch.take(np.tile(np.arange(size), SERIES))
    mu = np.add.outer(thetas.mu, around["theta"].mu + np.zeros(size)).ravel()
    each = LogStudent(mu, np.repeat(thetas.scale, size), thetas.dof)
    batch, points = replace(batch, variables={**batch.variables, "theta": each}), None
    for _ in range(12):
        points = series.solve(batch, form, points)
        with np.errstate(all="ignore"):
            step = np.clip((target - points.beta) / Solved(batch, points, np.nan).slope, -0.7, 0.7)
        load = batch.constants["Rd"] * np.exp(np.nan_to_num(step))
        batch = replace(batch, constants={**batch.constants, "Rd": load})
        if not (np.abs(step) > 1e-3).any():
            break
    # A load that is still falling is beyond any factor.
    return np.select([np.abs(step) < 0.01, step < 0], [load, 0], np.nan).reshape(SERIES, size)


def amount_for_beta(members: Members, thetas: Thetas, load: Array, target: float) -> Array:
    """The least multiple of each member's FRP at which its own loads give the target."""

    def enough(trials: Array) -> Array:
        problems = (members.with_amount(times).problem(thetas, load) for times in trials)
        return np.array([series.solve(problem, form).beta >= target for problem in problems])

    return least_amount(enough, members.cases.size)

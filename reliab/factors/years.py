"""β against the years, counted from today, and the year in which it has fallen to the target."""

from dataclasses import replace

import numpy as np

from reliab.engine.solvers import series
from reliab.engine.solvers.branches import nearest_form
from reliab.factors.members import Members
from reliab.factors.solver import Thetas
from reliab.guides.existing import years_until_lost
from reliab.spec import Array

YEARS = (1, 2, 5, 10, 15, 20, 25, 30, 40, 50, 60, 75, 100)


def over_the_years(members: Members, thetas: Thetas, load: Array) -> tuple[Array, Array]:
    """The years, and as (year, case) the β against failure at any time up to each."""
    last = years_until_lost(members.guide.model.limit_state, members.cases.values)
    years, rows, points = (
        np.array(sorted({x for x in (*YEARS, members.years) if x <= last})),
        [],
        None,
    )
    for year in years:
        problem = replace(members, period=year / members.guide.years).problem(thetas, load)
        points = series.solve(problem, nearest_form, points)
        rows.append(points.beta)
    return years, np.array(rows)


def year_of(target: float, years: Array, beta: Array) -> float:
    """0 if the first year already misses the target, and infinite if the last one still
    meets it."""
    if np.isnan(beta).any():
        return np.nan
    return float(np.interp(-target, -np.minimum.accumulate(beta), years, left=0, right=np.inf))

"""What one case's β depends on."""

from dataclasses import replace

import numpy as np
import scipy

from reliab.engine.problems.definition import Definition
from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.first_order import FirstOrder, distance_of, first_order
from reliab.engine.solvers.form import polished
from reliab.engine.solvers.marginal import Value
from reliab.engine.solvers.multinormal import union
from reliab.errors import KeyFault
from reliab.spec import Array

STEP = 0.005
"""In standard deviations."""
SOBOL_POINTS = 2**14


def values_at(definition: Definition, case: Batch, u: Array) -> list[Array]:
    """Of the variables, at points of standard normal space."""
    values = definition.dependents.values({**case.constants, **case.physical(u)})
    return [values[name] for name in case.variables]


def moments(definition: Definition, case: Batch) -> tuple[list[Value], list[Value]]:
    """Each variable's mean and deviation. They are sampled if it has a random parameter."""
    found = [x.moments() for x in case.variables.values()]
    if definition.dependents.entries:
        uniform = scipy.stats.qmc.Sobol(len(found), seed=0).random(2**15).clip(1e-12, 1 - 1e-12)
        sampled = values_at(definition, case, scipy.special.ndtri(uniform).T)
        for i, name in enumerate(case.variables):
            if name in definition.scope.dependent:
                found[i] = float(np.nanmean(sampled[i])), float(np.nanstd(sampled[i]))
    return [mean for mean, _ in found], [std for _, std in found]


def sobol_indices(definition: Definition, case: Batch) -> tuple[dict[str, Array], str]:
    """By their names in a solution; or none, and why."""
    from reliab.engine.solvers.openturns import sobol

    if case.mixing or definition.observed:
        return {}, "Sobol indices need independent variables, with no correlation and no given"
    first, total = sobol.indices(case, np.ones(1), SOBOL_POINTS)
    if np.isnan(first).any() or np.isnan(np.array(moments(definition, case)[1])).any():
        return {}, "there are no Sobol indices, since g is undefined somewhere, or has no variance"
    return {"sobol_first": first, "sobol_total": total}, ""


def importance_factors(case: Batch, alpha: Array) -> Array:
    """α, made independent of the variables' order where they are correlated.

    It is then the unit normal to the surface in the space of their correlated normal images.
    """
    factor = np.array(case.correlated(np.eye(len(alpha))))
    normal = np.linalg.solve(factor.T, alpha)
    return normal / np.linalg.norm(normal)


def derivatives(definition: Definition, case: Batch, first: FirstOrder) -> tuple[Array, Array]:
    """Of FORM's β to each variable's mean and to its deviation, with the other held.

    Each is moved up and down in a case of its own, so that systems, kinks and correlations need
    no formula. NaN for a variable that has no moments, or has a random parameter.
    """
    n = len(case.variables)
    moved, steps = {}, np.full(n, np.nan)
    for i, (name, x) in enumerate(case.variables.items()):
        mean, std = x.moments()
        if np.isfinite(mean + std) and name not in definition.scope.dependent:
            steps[i], change = min(max(STEP, case.step), 0.2) * std, np.zeros((2, n, 2, 2))
            change[0, i, 0] = change[1, i, 1] = steps[i], -steps[i]
            with np.errstate(all="ignore"):
                moved[name] = x.with_moments(mean + change[0].ravel(), std + change[1].ravel())
    try:
        batch = replace(definition.batch(size=4 * n, instead=moved), work=case.work)
    except KeyFault:  # a correlation on the edge of what is possible
        return steps * np.nan, steps * np.nan
    beta = (
        first_order(batch, polished).generalised
        if first.mode[0, 0] < 0
        else _from_same_points(batch, first)
    )
    up, down = beta.reshape(n, 2, 2).transpose(2, 1, 0)
    to_mean, to_std = (up - down) / (2 * steps)
    return to_mean, to_std


def _from_same_points(batch: Batch, first: FirstOrder) -> Array:
    """−Φ⁻¹(pf) of cases that differ so little from the first that they have its design points."""
    modes, side = batch.modes(), first.side[0]
    found = [
        polished(modes[first.mode[k, 0]], u[:, None]) for k, u in enumerate(first.points.points(0))
    ]
    distance = side * np.array([point.beta for point in found])
    direction = side * np.array([point.alpha for point in found])
    beta, solved = np.full(batch.size, np.nan), np.isfinite(distance).all(axis=0)
    rare = union(distance[:, solved], direction[:, :, solved])
    beta[solved] = side * distance_of(rare, distance[0, solved])
    return beta

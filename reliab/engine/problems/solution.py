"""Solves one problem, and says all that is known of its answer."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from reliab.engine.problems.definition import Definition
from reliab.engine.problems.inverse import check_target, not_found, with_target
from reliab.engine.problems.problem import Problem, ProblemSource, as_problem
from reliab.engine.problems.sensitivity import (
    derivatives,
    importance_factors,
    moments,
    sobol_indices,
    values_at,
)
from reliab.engine.solvers.analysis import analyse
from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.engine import BATCHED
from reliab.engine.solvers.first_order import FirstOrder
from reliab.engine.solvers.form import polished
from reliab.engine.solvers.outcome import Settings
from reliab.engine.solvers.sorm import FORMULAS
from reliab.engine.workers.pool import Pool
from reliab.errors import InputError

Figures = Mapping[str, float | None]


@dataclass(frozen=True, kw_only=True)
class Solution:
    """A figure that does not exist or does not apply is None. Read `converged` and `warnings`."""

    beta: float | None
    pf: float | None
    method: str
    """The one that gave `beta` and `pf`."""
    converged: bool
    warnings: tuple[str, ...]
    pf_cov: float | None = None
    pf_lower: float | None = None
    pf_upper: float | None = None
    """Bounds at 95% where all samples fail or none; `pf_lower` also leaves out undefined points."""
    pf_sampled: float | None = None
    """The estimate by which `auto` confirmed FORM. `pf_cov` is then its COV."""
    beta_form: float | None = None
    beta_sorm: Figures | None = None
    """By each of Breitung's, Hohenbichler's and Tvedt's formulas."""
    alpha: Figures | None = None
    """At the nearest design point: positive for loads, negative for resistances."""
    design_point: Figures | None = None
    dbeta_dmean: Figures | None = None
    dbeta_dstd: Figures | None = None
    design_points: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    """Each one's `beta`, `mode`, `alpha` and `design_point`, the nearest first."""
    mean: Figures = field(repr=False)
    std: Figures = field(repr=False)
    samples: int
    undefined: int
    """The samples at which g was undefined."""
    evaluations: int
    """Of g, for everything above. A gradient counts as one for each variable."""
    engine: str
    seed: int
    solved_for: Figures | None = None
    """The value that was found for a constant, where a target β was given."""
    sobol_first: Figures | None = None
    sobol_total: Figures | None = None
    """Each variable's share of the variance of g: alone, and with the other variables."""

    def _repr_html_(self) -> str:
        from reliab.reports.notebook import solution_html

        return solution_html(self)


def solve(
    problem: ProblemSource,
    *,
    method: str = "auto",
    cov: float | None = None,
    samples: int | None = None,
    seed: int = 1,
    engine: str = "reliab",
    target: float | None = None,
    solve_for: str | None = None,
    sobol: bool = False,
) -> Solution:
    """The reliability of one limit state or system.

    `problem` is a `Problem`, a problem file, a mapping with its keys, or an OpenTURNS event.
    `method` is auto, form, sorm, mc, is or subset. Sampling stops at a COV of `cov` or after
    `samples`. With `target`, the constant named `solve_for` takes the value that gives that β.
    `sobol` adds each variable's Sobol indices.

    The variables may have any units that agree with each other.

    >>> R = {"distribution": "normal", "mean": 200, "std": 30}
    >>> S = {"distribution": "normal", "mean": 100, "std": 40}
    >>> round(reliab.solve(reliab.Problem("R - S", {"R": R, "S": S})).beta, 3)  # 100 / 50
    2.0
    """
    settings, problem = Settings(method, engine, seed, cov, samples), as_problem(problem)
    if target is None and solve_for is None:
        return _solved(problem, settings, sobol)
    definition = problem._definition.stepped(problem._definition.batch())
    name, target = check_target(definition, solve_for, target)
    value = with_target(definition, {}, name, target, settings, Pool(1))[0].item()
    if math.isnan(value):
        raise InputError(f"{problem.name}: {not_found(name, target)}")
    changed = replace(problem, variables={**problem.variables, name: value})
    return replace(_solved(changed, settings, sobol), solved_for={name: value})


def _solved(problem: Problem, settings: Settings, sobol: bool) -> Solution:
    definition, engine, seed = problem._definition, settings.engine, settings.seed
    definition = definition.stepped(definition.batch())
    case = definition.batch()
    (outcome,), first = analyse(case, settings, [0], polished if engine == BATCHED else None)
    known = {} if first is None or np.isnan(first.pf[0]) else _at_points(definition, case, first)
    mean, std = (_figures(case.variables, values) for values in moments(definition, case))
    remarks = definition.remarks()
    if sobol:
        indices, why_not = sobol_indices(definition, case)
        known |= {name: _figures(case.variables, values) for name, values in indices.items()}
        remarks += filter(None, [why_not])
    figures = ("beta", "pf", "pf_cov", "pf_lower", "pf_upper", "pf_sampled")
    known |= _figures(figures, [getattr(outcome, name) for name in figures])
    return Solution(
        **known,
        method=outcome.method,
        converged=outcome.converged,
        warnings=(*outcome.warnings, *remarks),
        beta_sorm=_figures(FORMULAS, outcome.sorm) if outcome.sorm else None,
        mean=mean,
        std=std,
        samples=outcome.samples,
        undefined=outcome.undefined,
        evaluations=case.work.evaluations,
        engine=engine,
        seed=seed,
    )


def _figures(names: Iterable[str], values: Iterable[Any]) -> dict[str, float | None]:
    numbers = (np.asarray(value, dtype=float).item() + 0.0 for value in values)
    return {n: x if math.isfinite(x) else None for n, x in zip(names, numbers, strict=True)}


def _at_points(definition: Definition, case: Batch, first: FirstOrder) -> dict[str, Any]:
    names, modes, side = case.variables, [*definition.modes, None], first.side[0]
    points = [
        {
            "beta": float(side * first.points.distance[slot, 0]),
            "mode": modes[first.mode[slot, 0]] or None,
            "alpha": _figures(
                names, importance_factors(case, side * first.points.direction[slot, :, 0])
            ),
            "design_point": _figures(names, values_at(definition, case, u[:, None])),
        }
        for slot, u in enumerate(first.points.points(0))
    ]
    to_mean, to_std = derivatives(definition, case, first)
    return {
        "beta_form": float(first.beta[0]),
        "alpha": points[0]["alpha"],
        "design_point": points[0]["design_point"],
        "design_points": tuple(points),
        "dbeta_dmean": _figures(names, to_mean),
        "dbeta_dstd": _figures(names, to_std),
    }

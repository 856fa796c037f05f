"""The factor at which the weakest member reaches the target, before and after the own tests."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from reliab.engine.calibration.objectives import MINIMUM
from reliab.engine.solvers.engine import BATCHED, engine_named
from reliab.engine.status import Status
from reliab.errors import InputError, KeyFault
from reliab.factors.group import Group, group_of
from reliab.factors.judgement import Judgement
from reliab.factors.solver import Solver
from reliab.guides.study.schema import Study
from reliab.tasks.justify.loaded_members import Subject
from reliab.tasks.justify.own_tests import Updating
from reliab.uncertainty.evidence import Evidence
from reliab.uncertainty.formulations import FORMULATIONS, formulations_of
from reliab.uncertainty.scheme_fits import scheme_fits
from reliab.uncertainty.theta import Fitted

CARRIED_OVER = 0.5
"""In the check on the claim: the correlation between the members' own effect and the tests'."""


@dataclass(frozen=True)
class Bespoke:
    """By one formulation."""

    database: Group
    group: Group
    """With θ as it stands after the project's tests."""
    tests: pd.DataFrame
    unusable: str
    """Why none of the project's tests can be used, if it has some."""
    updating: Updating
    solver: Solver
    rows: list[dict[str, Any]]
    """The factor by the database, and then by the updated θ if there are tests."""

    @property
    def formulation(self) -> str:
        return self.group.members.resistance.name

    @property
    def strictness(self) -> float:
        return self._strictness(self.rows[-1])

    @property
    def by_database(self) -> float:
        """The strictness with no own tests."""
        return self._strictness(self.rows[0])

    def _strictness(self, row: dict[str, Any]) -> float:
        if row["status"] == Status.OK:
            return self.solver.search.strictness(row["calibrated"])
        return {Status.UNREACHABLE: np.inf, Status.ALWAYS_MET: -np.inf}.get(row["status"], np.nan)

    def if_half_carries_over(self, target: float) -> dict[str, Any]:
        updating, solver = self.updating, self.solver
        thetas = {"theta": updating.after.partly(updating.before, CARRIED_OVER)}
        published = solver.solve(thetas, solver.members.published)
        found, _ = solver.needed(thetas, target, published)
        factor = solver.search.result(found)
        return {"correlation": CARRIED_OVER, "factor": factor, "strictness": found}


def by_each_formulation(
    subject: Subject, wanted: str | None, own: Evidence, database: Evidence
) -> tuple[Bespoke, list[Bespoke], dict[str, str]]:
    """The one that governs, all that the database allows, and why others do not run.

    One that the project's tests cannot update still counts, so that no missing column hides it.
    """
    model = subject.members.guide.model
    suited = [name for name, each in formulations_of(model).items() if each.one_ratio]
    if wanted and wanted not in suited:
        raise KeyFault("formulation", f"{model.id} has only {' and '.join(suited)} for a project")
    every, not_run = [], {}
    for name in suited:
        try:
            every.append(_by(name, subject, own, database))
        except KeyFault as fault:
            if name == wanted or (name == suited[-1] and not every):
                raise
            not_run[name] = fault.cause
    chosen = [x for x in every if wanted in (None, x.formulation)]
    if len(own.database.rows) and not any(x.updating.n for x in chosen):
        causes = "; ".join(f"for {x.formulation}, {x.unusable}" for x in chosen)
        raise InputError(f"{own.database.name}: none of its tests can be used: {causes}")
    return max(chosen, key=lambda x: (np.isnan(x.strictness), x.strictness)), every, not_run


def _by(formulation: str, subject: Subject, own: Evidence, database: Evidence) -> Bespoke:
    study, members = database.study, subject.members
    resistance = FORMULATIONS[formulation](members.guide.model, members.guide.parent)
    theirs = database.database
    if fault := theirs.missing([resistance.measured, "programme"]):
        raise KeyFault("database", f"{theirs.name}: {fault}")
    table = database.table(resistance, None)
    fit = scheme_fits(database, resistance, table, [members.scheme], thorough=False)[members.scheme]
    members = replace(members, resistance=resistance)
    before = group_of(members, fit, study.uncertainty, permitted_only=False)
    tests = own.table(resistance, None)
    missing = own.database.missing([resistance.measured, *resistance.test_inputs])
    updating = Updating.of(before, tests, study.uncertainty.censor_below)
    after = replace(before, theta=updating.after) if updating.n else before
    solver = Solver(before.members, MINIMUM, engine_named(BATCHED))
    groups = {"database": before} | ({"updated": after} if updating.n else {})
    rows = [
        {"formulation": formulation, "theta": name} | _factor(group, study, solver, subject.target)
        for name, group in groups.items()
    ]
    unusable = "" if updating.n or tests.empty else missing or tests["excluded"].iloc[0]
    return Bespoke(before, after, tests, unusable, updating, solver, rows)


def _factor(group: Group, study: Study, solver: Solver, target: float) -> dict[str, Any]:
    theta, count = group.theta, study.uncertainty.resamples
    plausible = theta.plausible(count, study.seed) if isinstance(theta, Fitted) else None
    # The note gives no verdict, and so no reason for withholding one.
    row = Judgement(group, study, solver, plausible).against(target, -np.inf)
    kept = [f"beta_published{end}" for end in ("_min", "", "_low", "_high")]
    kept += ["calibrated", "low", "high", "status", "reason"]
    return {name: row.get(name, np.nan) for name in kept} | {"evidence": group.evidence}

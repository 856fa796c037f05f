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
from reliab.factors.members import Members
from reliab.factors.solver import Solver
from reliab.guides.study.schema import Study
from reliab.tasks.justify import own_tests
from reliab.tasks.justify.loaded_members import Subject
from reliab.tasks.justify.update import Updating, prior_of, prior_of_the_concrete
from reliab.uncertainty.evidence import Evidence
from reliab.uncertainty.formulations import Formulation, formulations_of, leading
from reliab.uncertainty.saved import fits as saved_fits
from reliab.uncertainty.scheme_fits import SchemeFit, scheme_fits, usable
from reliab.uncertainty.theta import Fitted
from reliab.uncertainty.updating import WithOwnTheta, moved

WIDER = 1.5
"""For a scheme with no database: its deviation between programmes, over the plain scheme's."""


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
    controls: pd.DataFrame
    of_the_concrete: Updating | None
    """Of θrc, by those controls."""
    borrowed: str
    """The scheme whose fit stands behind a wide prior, where the members' own has none."""
    solver: Solver
    target: float
    """The β that the factor is found for: the project's, or that of `unstrengthened` if lower."""
    unstrengthened: float
    """The least β of the members with no FRP, where θrc is fitted; otherwise NaN."""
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

    @property
    def updated(self) -> bool:
        return bool(self.updating.n or self.of_the_concrete)

    def if_carried_over(self, share: float) -> dict[str, Any]:
        after, solver = replace(self.updating, carry_over=share).after, self.solver
        thetas = moved(self.group.thetas, after.fitted()["theta"])
        published = solver.solve(thetas, solver.members.published)
        found, _ = solver.needed(thetas, self.target, published)
        return {"correlation": share, "factor": solver.search.result(found), "strictness": found}


def by_each_formulation(
    subject: Subject, wanted: str | None, own: Evidence, database: Evidence
) -> tuple[Bespoke, list[Bespoke], dict[str, str]]:
    """The one that governs, all that the evidence allows, and why others do not run.

    The joint fit governs, unless the project has tests that cannot update it. Otherwise the
    strictest does, updated or not, so that no missing column hides it.
    """
    guide = subject.members.guide
    suited = {name: kind.of(guide) for name, kind in formulations_of(guide.model).items()}
    if wanted is not None and wanted not in suited:
        raise KeyFault("formulation", f"{guide.model.id} has only {' and '.join(suited)}")
    every, faults = [], {}
    for name, formulation in suited.items():
        try:
            every.append(_by(formulation, subject, own, database))
        except KeyFault as fault:
            faults[name] = fault
    if wanted in faults or not every:
        raise faults[wanted or next(iter(suited))]
    chosen = [x for x in every if wanted in (None, x.formulation)]
    theirs = own.database.rows["scheme"].isin([subject.members.scheme, ""]).any()
    if theirs and not any(x.updated for x in chosen):
        causes = "; ".join(f"for {x.formulation}, {x.unusable}" for x in chosen)
        raise InputError(f"{own.database.name}: none of its tests can be used: {causes}")
    chosen = [x for x in chosen if np.isfinite(x.unstrengthened) and not x.unusable] or chosen
    governing = max(chosen, key=lambda x: (np.isnan(x.strictness), x.strictness))
    return governing, every, {name: fault.cause for name, fault in faults.items()}


def _fit(formulation: Formulation, scheme: str, database: Evidence) -> SchemeFit:
    """To the database's tests; or the saved one, where they give none."""
    theirs, study, fit = database.database, database.study, None
    if not (fault := theirs.missing([formulation.measured, "programme"])):
        table = database.table(formulation, None)
        fit = scheme_fits(database, formulation, table, [scheme], thorough=False)[scheme]
    saved = saved_fits.of_study(study)
    if saved and leading(formulation.model) is type(formulation):
        if why := saved.why_not(formulation, study):
            fault = fault and f"{fault}, and the saved fit of {saved.database} is not used: {why}"
        elif not (fit and isinstance(fit.theta, Fitted)):
            fit = saved.scheme_fit(formulation.model.id, scheme) or fit
    if fit is None:
        raise KeyFault("database", f"{theirs.name}: {fault}")
    return fit


def _before(members: Members, database: Evidence) -> tuple[Group, str]:
    """Anchors that no database has tested are presumed to add nothing, with a wide scatter."""
    formulation, settings = members.resistance, database.study.uncertainty
    plain = own_tests.plain_scheme(database.database, members.scheme)
    try:
        fit = _fit(formulation, members.scheme, database)
        group = group_of(members, fit, settings, permitted_only=False)
        if group.solvable or not plain:
            return group, ""
    except KeyFault:
        if not plain:
            raise
    unanchored = replace(members, scheme=plain)
    theirs = replace(database, study=database.study.model_copy(update={"schemes": [plain]}))
    group = group_of(unanchored, _fit(formulation, plain, theirs), settings, permitted_only=False)
    prior, predicted = prior_of(group), formulation.for_own_tests.predicted
    share = np.maximum(predicted(unanchored.at_means) / predicted(members.at_means), 0.05)
    wide = replace(prior, mu=prior.mu + np.log(share).mean(), weight=prior.weight / WIDER**2)
    theta = formulation.updated(group.theta, wide)
    return replace(group, members=members, theta=theta, covariate=members.covariates()), plain


def _by(formulation: Formulation, subject: Subject, own: Evidence, database: Evidence) -> Bespoke:
    study, members = database.study, replace(subject.members, resistance=formulation)
    before, borrowed = _before(members, database)
    theirs, own = formulation.for_own_tests, own_tests.with_gains(own, formulation)
    tests = own.table(theirs, None).assign(to_the_members=own_tests.to_the_members(before, own))
    missing = own.database.missing([theirs.measured, *theirs.test_inputs])
    used = usable(tests)
    # A test with no gain to speak of is taken at the censoring limit.
    ratio = np.maximum(used["ratio"].to_numpy(float), study.uncertainty.censor_below)
    alike = (own.database.rows.loc[used.index, own_tests.AS_TESTED] == members.scheme).all()
    logs = np.log(ratio * used["to_the_members"].to_numpy(float))
    updating = Updating(
        prior_of(before), logs, subject.carry_over if alike else 0.0, bool(borrowed)
    )
    controls, concrete, after = own_tests.controls_of(before, own), None, before
    if updating.n or len(controls):
        theta = formulation.updated(before.fit.theta, updating.after)
        if len(controls) and isinstance(theta, WithOwnTheta):
            logs = np.log(controls["ratio"] * controls["to_the_members"]).to_numpy(float)
            concrete = Updating(prior_of_the_concrete(before), logs, subject.carry_over)
            theta = replace(theta, shift_rc=float(concrete.after.mu - concrete.before.mu))
        learned = concrete or updating.after != updating.before
        after = replace(before, theta=theta if learned else before.theta)

    solver, bare = Solver(before.members, MINIMUM, engine_named(BATCHED)), np.nan
    if "theta_rc" in before.thetas:
        bare = float(solver.engine.form(members.parent_problem(before.thetas), None).beta.min())
    # No factor on the FRP is asked to make up for a concrete code that misses the target.
    target = float(np.fmin(subject.target, bare))
    groups = {"database": before} | ({"updated": after} if after is not before else {})
    rows = [
        {"formulation": formulation.name, "theta": name}
        | _factor(group, study, solver, target, parent=target < subject.target)
        | {"database": before.fit.database, "beta_target": target}
        for name, group in groups.items()
    ]
    reasons = tests.loc[tests["scheme"].isin([members.scheme, ""]), "excluded"]
    unusable = "" if updating.n or reasons.empty else missing or reasons.iloc[0]
    return Bespoke(
        database=before,
        group=after,
        tests=tests,
        unusable=unusable,
        updating=updating,
        controls=controls,
        of_the_concrete=concrete,
        borrowed=borrowed,
        solver=solver,
        target=target,
        unstrengthened=bare,
        rows=rows,
    )


def _factor(
    group: Group, study: Study, solver: Solver, target: float, parent: bool
) -> dict[str, Any]:
    theta, count = group.theta, study.uncertainty.resamples
    plausible = theta.plausible(count, study.seed) if isinstance(theta, Fitted) else None
    # The note gives no verdict, and so no reason for withholding one.
    row = Judgement(group, study, solver, plausible).against(target, -np.inf, parent)
    kept = [f"beta_published{end}" for end in ("_min", "", "_low", "_high")]
    kept += ["calibrated", "low", "high", "status", "reason"]
    return {name: row.get(name, np.nan) for name in kept} | {"evidence": group.evidence}

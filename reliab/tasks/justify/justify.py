"""From a project to its bespoke factor, with all that a checker needs."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from reliab.data.load import OneSource
from reliab.errors import KeyFault
from reliab.guides.study.schema import Study
from reliab.guides.unused_keys import unused
from reliab.io import units
from reliab.tasks.justify import adoption, limits, verification
from reliab.tasks.justify.advice import advice
from reliab.tasks.justify.bespoke import WIDER, Bespoke, by_each_formulation
from reliab.tasks.justify.by_annex_d import by_annex_d
from reliab.tasks.justify.loaded_members import Subject, subject_of
from reliab.tasks.justify.own_tests import read_own
from reliab.tasks.justify.project import Project
from reliab.tasks.justify.result import Inputs, Justification, NoteRecord
from reliab.tasks.justify.update import Updating
from reliab.tasks.justify.what_if import more_tests
from reliab.tasks.justify.working import working
from reliab.tasks.record import describe_data, describe_limit_state, describe_model, versions
from reliab.uncertainty.evidence import Evidence
from reliab.uncertainty.saved import fits as saved_fits
from reliab.uncertainty.scheme_fits import usable
from reliab.uncertainty.theta import Correlated, Fitted

_OF_A_STUDY = {"seed", "assume", "filter", "uncertainty"}


def justification(project: Project, study: Study, tests: OneSource | None) -> Justification:
    """`tests` replace the project's."""
    subject = subject_of(project, study)
    guide, study = subject.members.guide, study.model_copy(update={"schemes": [project.scheme]})
    guides = {guide.model.id: guide}
    try:
        database = Evidence.read(study, None, guides)
    except KeyFault as fault:
        raise KeyFault(f"study.{fault.key}", fault.cause) from None
    own, database = read_own(project.tests if tests is None else tests, database)
    found, every, not_run = by_each_formulation(subject, project.formulation, own, database)

    row, solver, members = found.rows[-1], found.solver, found.group.members
    adopted, limited = adoption.adopted(found)
    loaded = verification.under(found, subject.design_load)
    table = verification.member_table(subject, found, loaded, adopted, study.seed)
    alike = limits.likeness(subject, found, own.database)
    shown = members.published if np.isnan(adopted) else adopted
    saved, thetas = saved_fits.of_study(study), found.group.thetas
    checked_with = verification.checked_with(table)
    credited = found.updating.n and found.updating.carry_over == subject.carry_over
    record: NoteRecord = {
        **_inputs(project, subject, found, own, database),
        "formulations": {x.formulation: x.group.members.resistance.described() for x in every},
        "load_equation": guide.load.equation,
        "formulations_not_run": not_run,
        "saved_fit": saved.described() if saved and found.database.fit.saved else {},
        "beta_unstrengthened": found.unstrengthened,
        "correlation": thetas.correlation if isinstance(thetas, Correlated) else None,
        "adoption_limited": limited,
        "database_warnings": database.database.warnings,
        "likeness": alike,
        "database_tests": found.database.fit.tests,
        "half_carried_over": found.if_carried_over(0.5) if credited else {},
        "fully_carried_over": found.if_carried_over(1.0) if credited else {},
        "update": _update(found.updating) | {"borrowed": found.borrowed, "wider": WIDER},
        "controls": found.controls,
        "update_of_controls": _update(found.of_the_concrete) if found.of_the_concrete else {},
        "adequate": bool(table["adequate"].all()),
        "checked_with": checked_with,
        "advice": advice(subject, found, adopted),
        "years": verification.years(subject, found),
        "units": subject.units,
        "conditions": list(guide.model.format.conditions),
        "dimensions": {name: x.dimension for name, x in guide.model.limit_state.quantities.items()},
        "proof_loads": members.proof_load.tolist(),
        "variable_loads": subject.loaded.each_Qk.tolist(),
        "load_shares": getattr(guide.load, "psi", ()),
        "second_load_factor": getattr(guide.load, "second_factor", 1.0),
        "working": working(
            subject, members, members.published if checked_with == "published" else shown
        ),
        "calculations": verification.calculations(members, shown),
        "at_the_weakest_point": verification.at_the_weakest_point(members, loaded),
        "design_points": verification.design_points(members, loaded),
    }
    figures = {"bespoke": row["calibrated"], "low": row["low"], "high": row["high"]}
    figures["adopted"] = adopted
    return Justification(
        factor=guide.calibrate,
        published=members.published,
        beta_target=subject.target,
        status=row["status"],
        formulation=found.formulation,
        **{name: None if np.isnan(x) else float(x) for name, x in figures.items()},
        warnings=(
            *limits.about_the_members(table, subject.target, found.target),
            *limits.about_the_factor(found, every, bool(project.formulation)),
            *limits.about_the_proof_load(subject),
            *limits.about_the_site(subject),
            *limits.about_the_tests(
                subject, found, own.database, alike, study.uncertainty.censor_below
            ),
            *own.database.warnings,
            *(f"In the table study, {text}." for text in unused(study, guides)),
            *limits.about_the_database(database.database),
        ),
        factors=pd.DataFrame([row for x in every for row in x.rows]),
        theta=_theta(found),
        members=table,
        tests=found.tests,
        annex_d=by_annex_d(found),
        more_tests=more_tests(
            solver,
            found.group.thetas,
            found.updating,
            found.target,
            found.strictness,
            study.seed,
        ),
        record=record,
    )


def _update(updating: Updating) -> dict[str, Any]:
    """The steps from the tests' ln θ to the members'."""
    before, after, n = updating.before, updating.after, updating.n
    steps = {"n": n, "carry_over": updating.carry_over, "mu": before.mu, "weight": before.weight}
    return steps | (
        {
            "mean": updating.mean,
            "least": updating.logs.min(),
            "allowance": updating.allowance(n),
            "ceiling": updating.ceiling(n),
            "credited": updating.credited(updating.logs),
            "mu_after": after.mu,
            "weight_after": after.weight,
        }
        if n
        else {}
    )


def _theta(found: Bespoke) -> pd.DataFrame:
    """ln θ of a member is Student's, with `mu`, `scale` and `dof`. The tests' row is their own."""
    updating, fit, n, programmes = found.updating, found.database.fit, 0, 0
    if fit.saved and not found.borrowed:
        n, programmes = fit.saved.n, fit.saved.n_programmes
    elif isinstance(fit.theta, Fitted) and not found.borrowed:
        n, programmes = len(used := usable(fit.tests)), used["programme"].nunique()

    def row(name: str, n: int, programmes: int, theta: Any) -> dict[str, Any]:
        figures = vars(theta) | {"scale": theta.scale, "median": np.exp(theta.mu)}
        return {"theta": name, "n": n, "n_programmes": programmes} | figures

    rows = [row("database", n, programmes, updating.before)]
    if own := updating.n:
        figures = {
            "mu": updating.mean,
            "median": np.exp(updating.mean),
            "within": updating.deviation,
        }
        rows.append({"theta": "tests", "n": own, "n_programmes": 1} | figures)
        rows.append(row("updated", n + own, programmes + 1, updating.after))
    columns = ["theta", "n", "n_programmes", "median", "mu", "scale", "dof", "within", "weight"]
    return pd.DataFrame(rows, columns=columns)


def _inputs(
    project: Project, subject: Subject, found: Bespoke, own: Evidence, database: Evidence
) -> Inputs:
    members, study = subject.members, database.study
    guide, limit_state = members.guide, members.guide.model.limit_state
    headers = {name: units.usual_header(name, x) for name, x in limit_state.quantities.items()}
    usual = {
        name: (header, size)
        for name, (header, size) in headers.items()
        if name in members.own.inputs or header in members.cases.table
    }
    tested = own.database.rows
    return {
        "versions": versions(),
        "project": project.model_dump(exclude_none=True),
        "study": study.model_dump(include=_OF_A_STUDY, exclude_none=True),
        "data": describe_data(database, found.database.fit.tests),
        "own_data": describe_data(own, found.tests),
        "limit_state": describe_limit_state(limit_state),
        "model": describe_model(guide),
        "format": guide.as_format().model_dump() | {"factors": guide.published(members.scheme)},
        "combination": members.combination.model_dump(),
        "priors": {
            name: prior.model_dump(exclude_none=True) for name, prior in members.priors.items()
        },
        "target_source": subject.target_source,
        "site": [asdict(x) | {"nominal": x.nominal} for x in subject.site],
        "inputs": [
            {
                "name": name,
                "header": header,
                "size": size,
                "meaning": limit_state.quantities[name].meaning,
                "values": (members.cases.values[name] / size).tolist(),
                "of_tests": (tested[name] / size).tolist(),
                "assumed": members.cases.assumed.get(name, ""),
                "amount": name in limit_state.amount,
            }
            for name, (header, size) in usual.items()
        ],
    }

"""The tables of one group: its fit, its factors and what moves them."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from reliab.engine.calibration.factor import weighted_mean
from reliab.engine.solvers.engine import Engine
from reliab.engine.status import Status
from reliab.factors.curves import Responses
from reliab.factors.frp_needed import Amounts
from reliab.factors.group import Group
from reliab.factors.judgement import Judgement
from reliab.factors.solver import Solver
from reliab.factors.variants import Variants
from reliab.factors.verdicts import Verdict
from reliab.guides.study.schema import Study
from reliab.tasks.run.findings import Findings
from reliab.uncertainty.held_out import refits, scores
from reliab.uncertainty.summary import Fit, summarise
from reliab.uncertainty.theta import Fitted, NoFit, Theta

COLUMNS = [
    *("factor", "target", "beta_target", "published", "beta_published"),
    *("calibrated", "beta_calibrated", "low", "high", "status", "verdict"),
    *("beta_published_low", "beta_published_high", "beta_published_min", "share_below_target"),
    *("beta_calibrated_sampled", "credit_published", "credit_calibrated", "beta_unstrengthened"),
    *("n", "n_programmes", "evidence", "beta_if_independent", "share_extrapolated", "reason"),
    *("proposed", "proposed_factors", "beta_proposed", "beta_proposed_low", "beta_proposed_high"),
    *("share_below_target_proposed", "verdict_proposed", "best_supported", "saved_fit"),
]
_NOT_IN_TABLE = (
    "model",
    "scheme",
    "formulation",
    "exclusions",
    "assumptions",
    "distributions",
    "trends",
)
_WORDS = ["evidence", "proposed_factors", "verdict_proposed"]


def factors(
    group: Group, study: Study, engine: Engine, thorough: bool = True
) -> dict[str, pd.DataFrame]:
    """Unless `thorough`, it stops at the findings."""
    members, theta = group.members, group.theta
    plausible = (
        theta.plausible(study.uncertainty.resamples, study.seed)
        if isinstance(theta, Fitted)
        else None
    )
    fit = _saved(group) or summarise(
        group.fit.tests, members.resistance, members.scheme, theta, plausible, study.uncertainty
    )
    figures = {
        name: np.nan if value is None else value
        for name, value in vars(fit).items()
        if name not in _NOT_IN_TABLE
    }
    tables = {
        "uncertainty": pd.DataFrame([figures]),
        "distributions": pd.DataFrame(fit.distributions),
        "trends": pd.DataFrame(fit.trends),
        "exclusions": pd.DataFrame(fit.exclusions.items(), columns=["reason", "n"]),
    }

    weight = members.cases.weight
    bare = np.full(members.cases.size, np.nan)
    if group.has_parent and (group.solvable or members.resistance.of_the_share):
        bare = engine.form(members.parent_problem(group.thetas), None).beta
    targets = {
        "code": members.guide.basis.target.beta,
        "parent": weighted_mean(bare, weight),
    }
    known: dict[str, Any] = {
        "factor": members.guide.calibrate,
        "published": members.published,
        "credit_published": np.nan
        if fit.status == Status.OUT_OF_SCOPE
        else weighted_mean(members.credit(members.published), weight),
        "n": fit.n,
        "n_programmes": fit.n_programmes,
        "best_supported": group.leads,
        "saved_fit": group.fit.saved is not None,
    }
    rows: list[dict[str, Any]] = [
        known | {"target": name, "beta_target": beta} for name, beta in targets.items()
    ]
    if not group.solvable:
        why = {"status": fit.status, "verdict": Verdict.NONE, "reason": fit.reason}
        rows = [row | why for row in rows]
        tables |= Findings(group, study, rows[0], rows[1]).tables() if group.leads else {}
        return tables | {"factors": _table(rows)}

    solver = Solver(members, study.objective, engine)
    judgement = Judgement(group, study, solver, plausible)
    published, without = judgement.published, refits(theta) if isinstance(theta, Theta) else []
    shared: dict[str, Any] = {"evidence": group.evidence, "beta_if_independent": np.nan}
    shared["beta_unstrengthened"] = targets["parent"]
    if isinstance(theta, Fitted):
        if naive := theta.if_independent():
            solved = solver.solve(naive, published.factor, published)
            shared["beta_if_independent"] = solver.mean(solved)
        if group.totals is not None:
            tables["held_out"] = scores(
                group.totals,
                members.resistance,
                theta,
                without or group.fit.refits,
                members.theta_rc,
            ).reset_index(names="test")
    code, parent = (
        row
        | shared
        | judgement.against(
            row["beta_target"], shared["beta_if_independent"], row["target"] == "parent"
        )
        for row in rows
    )
    findings = Findings(group, study, code, parent, judgement, bare) if group.leads else None
    tables["factors"] = _table([code, parent])
    if findings and findings.change and not thorough:  # another rule's cost comes from its curves
        return tables | findings.tables(Amounts(members))
    points = judgement.points(targets) | (findings.points() if findings else {})
    intervals, amounts = judgement.doubt.intervals if judgement.doubt else None, Amounts(members)
    tables |= Responses(solver, group.thetas, intervals, points).tables(targets, amounts)
    tables |= findings.tables(amounts) if findings else {}
    if group.leads:  # the FRP that a design needs is the same under any θ
        tables["amounts"] = amounts.curve()
    if study.sensitivity.run and np.isfinite(solver.mean(published)):
        tables["variants"] = Variants(group, study, targets["code"], solver, published).table(
            fit, without
        )
    return tables


def _saved(group: Group) -> Fit | None:
    """The figures of a saved fit. A model that does not cover the scheme says so in them."""
    if (saved := group.fit.saved) and isinstance(group.theta, NoFit):
        return replace(saved, status=group.theta.status, reason=group.theta.reason)
    return saved


def _table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame([dict.fromkeys(_WORDS, "") | row for row in rows], columns=COLUMNS)

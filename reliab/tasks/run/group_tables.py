"""The tables of one group: its fit, its factors and what moves them."""

from typing import Any

import numpy as np
import pandas as pd

from reliab.engine.calibration.factor import weighted_mean
from reliab.engine.solvers.engine import Engine
from reliab.engine.status import Status
from reliab.factors.curves import Responses
from reliab.factors.group import Group
from reliab.factors.intervals import Intervals
from reliab.factors.judgement import Judgement
from reliab.factors.solver import Solver
from reliab.factors.variants import Variants
from reliab.factors.verdicts import Verdict
from reliab.guides.study.schema import Study
from reliab.uncertainty.held_out import refits, scores
from reliab.uncertainty.summary import summarise
from reliab.uncertainty.theta import Theta
from reliab.uncertainty.updating import OwnTheta

COLUMNS = [
    *("factor", "target", "beta_target", "published", "beta_published"),
    *("calibrated", "beta_calibrated", "low", "high", "status", "verdict"),
    *("beta_published_low", "beta_published_high", "beta_published_min", "share_below_target"),
    *("beta_calibrated_sampled", "credit_published", "credit_calibrated", "beta_unstrengthened"),
    *("n", "n_programmes", "evidence", "beta_if_independent", "share_extrapolated", "reason"),
    *("proposed", "proposed_factors", "beta_proposed", "beta_proposed_low", "beta_proposed_high"),
    *("share_below_target_proposed", "verdict_proposed"),
]
_NOT_IN_TABLE = ("model", "scheme", "formulation", "exclusions", "assumptions", "distributions")
_WORDS = ["evidence", "proposed_factors", "verdict_proposed"]


def factors(group: Group, study: Study, engine: Engine) -> dict[str, pd.DataFrame]:
    members, theta = group.members, group.theta
    assert not isinstance(theta, OwnTheta)
    plausible = (
        theta.plausible(study.uncertainty.resamples, study.seed)
        if isinstance(theta, Theta)
        else None
    )
    fit = summarise(
        group.tests, members.resistance, members.scheme, theta, plausible, study.uncertainty
    )
    figures = {
        name: np.nan if value is None else value
        for name, value in vars(fit).items()
        if name not in _NOT_IN_TABLE
    }
    tables = {
        "uncertainty": pd.DataFrame([figures]),
        "distributions": pd.DataFrame(fit.distributions),
    }

    weight = members.cases.weight
    bare = engine.form(members.parent_problem(), None).beta if group.has_parent else np.nan
    targets = {
        "code": members.guide.basis.target.beta,
        "parent": weighted_mean(bare + np.zeros(members.cases.size), weight),
    }
    known: dict[str, Any] = {
        "factor": members.guide.calibrate,
        "published": members.published,
        "credit_published": np.nan
        if fit.status == Status.OUT_OF_SCOPE
        else weighted_mean(members.credit(members.published), weight),
        "n": fit.n,
        "n_programmes": fit.n_programmes,
    }
    rows: list[dict[str, Any]] = [
        known | {"target": name, "beta_target": beta} for name, beta in targets.items()
    ]
    if not group.solvable:
        why = {"status": fit.status, "verdict": Verdict.NONE, "reason": fit.reason}
        return tables | {"factors": _table([row | why for row in rows])}

    solver = Solver(members, study.objective, engine)
    published = solver.solve(group.thetas, members.published)
    intervals, without = None, []
    shared: dict[str, Any] = {"evidence": group.evidence, "beta_if_independent": np.nan}
    if isinstance(theta, Theta) and plausible is not None:
        intervals = Intervals(solver, theta, plausible, group.covariate, published)
        without = refits(theta)
        if naive := theta.if_independent():
            shared["beta_if_independent"] = solver.mean(
                solver.solve(naive, published.factor, published)
            )
        if group.totals is not None:
            tables["held_out"] = scores(
                group.totals, members.resistance, theta, without, members.theta_rc
            ).reset_index(names="test")
    if "theta_rc" in group.thetas:
        bare = engine.form(members.parent_problem(group.thetas), None).beta
        shared["beta_unstrengthened"] = weighted_mean(bare, weight)
    judgement = Judgement(group, study, solver, published, intervals)
    rows = [
        row | shared | judgement.against(row["beta_target"], shared["beta_if_independent"])
        for row in rows
    ]
    responses = Responses(solver, group.thetas, intervals, judgement.points(targets))
    tables |= {"factors": _table(rows), **responses.tables(targets)}
    if study.sensitivity.run and np.isfinite(solver.mean(published)):
        tables["variants"] = Variants(group, study, targets["code"]).table(fit, without)
    return tables


def _table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame([dict.fromkeys(_WORDS, "") | row for row in rows], columns=COLUMNS)

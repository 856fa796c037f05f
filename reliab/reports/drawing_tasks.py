"""Which figures a run has, as tasks for any process. Only one that draws loads Matplotlib."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from reliab.engine.status import Status
from reliab.factors.verdicts import KEYS
from reliab.reports import findings
from reliab.tasks.run.results import Details, Results

if TYPE_CHECKING:
    from reliab.reports.drawing import Drawn

PLOTS = ("tests", "theta", "tails", "load_ratio", "frp_share", "factor")
CHART = ("", "findings")


def tasks(results: Results) -> dict[tuple[str, str], Callable[[], "Drawn"]]:
    """By the formulation and the name of each."""
    tolerance = results.record["study"]["tolerance"]
    found = {CHART: partial(_chart, findings.rules(results), tolerance)}
    for formulation in results.beta["formulation"].unique():
        own = _shown(results, formulation)
        fitted = own.uncertainty.loc[own.uncertainty["status"] == Status.OK, "model"]
        one_ratio = results.record["formulations"][formulation]["one_ratio"]
        of_theta = one_ratio and fitted.isin(own.tests["model"]).any()
        absent = set() if of_theta else {"tests", "theta", "tails"}
        if "frp_share" not in results.beta:
            absent.add("frp_share")
        wanted = (name for name in PLOTS if name not in absent)
        found |= {(formulation, name): partial(_plot, own, formulation, name) for name in wanted}
    return dict(found)


def _shown(results: Results, formulation: str) -> Results:
    """Only what one formulation's plots show, so that it travels lightly."""

    def own(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
        table = table.filter([*KEYS, *columns]) if columns else table
        return table[table["formulation"] == formulation]

    tests = own(results.tests, "programme", "measured", "predicted", "unit", "ratio", "excluded")
    beta, details = (
        own(results.beta, "method", "beta", "weight", "load_ratio", "frp_share"),
        results.details,
    )
    return replace(
        results,
        uncertainty=own(results.uncertainty),
        factors=own(results.factors),
        tests=tests[tests["excluded"] == ""],
        beta=beta[beta["method"] == "form"].drop(columns=["method", "formulation"]),
        details=Details(responses=own(details.responses), distributions=own(details.distributions)),
    )


def _chart(rules: list[findings.RuleInWords], tolerance: float) -> "Drawn":
    from reliab.reports.findings_chart import chart

    return chart(rules, tolerance)


def _plot(own: Results, formulation: str, name: str) -> "Drawn":
    from reliab.reports.figures import Plots

    return Plots(own, formulation).drawn(name)

"""Checks a study against its tests, and splits it into independent groups."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reliab.data.database import Database
from reliab.data.load import Tests
from reliab.errors import InputError, KeyFault, unknown
from reliab.factors.group import Group, group_of
from reliab.factors.members import Members
from reliab.guides.cases import Cases, span
from reliab.guides.guide import Guide, resolve_guides
from reliab.guides.resistance import Resistance
from reliab.guides.study.schema import Study
from reliab.guides.unused_keys import unused
from reliab.uncertainty.evidence import Evidence
from reliab.uncertainty.formulations import Formulation, Total, formulations_of

MOST_ACROSS = 250
"""The values across a β table."""


@dataclass(frozen=True)
class Plan:
    study: Study
    evidence: Evidence
    guides: dict[str, Guide]
    cases: Cases
    groups: list[Group]
    tests: pd.DataFrame
    """Each test beside its prediction, for each model and formulation that is fitted."""
    not_run: dict[str, str]
    """Why a formulation was left out."""

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return *unused(self.study, self.guides), *self.evidence.database.warnings


def plan(study: Study, tests: Tests | None) -> Plan:
    """`tests` replace the study's."""
    guides = resolve_guides(study)
    cases = span(study.cases, guides[study.models[0]].model.limit_state)
    _check_tables(study, cases)
    evidence = Evidence.read(study, tests, guides)
    truths = {name: guides[study.resistance_model or name] for name in study.models}
    resistances, not_run = _resistances(study, evidence.database, truths)

    groups, tables = [], {}
    for name, truth in truths.items():
        guide, whole = guides[name], Total(truth.model, truth.parent)
        for each in (Resistance(guide.model, guide.parent), whole):
            _check_cases(cases, each)
        totals = _totals(evidence, whole)
        # θrc describes the parent code's equations, so it follows the resistance.
        priors = guide.basis.priors | {
            k: p for k, p in truth.basis.priors.items() if k == "theta_rc"
        }
        combination = study.combinations[guide.combination]
        for resistance in resistances[name]:
            table = evidence.table(resistance, evidence.covariate_of(resistance))
            tables[truth.model.id, resistance.name] = table
            views = list(evidence.alternatives(resistance, table)) if study.sensitivity.run else []
            for scheme in study.schemes:
                members = Members(guide, scheme, cases, combination, resistance, priors)
                groups.append(group_of(members, evidence, table, totals, views))

    every_test = pd.concat(tables, names=["model", "formulation", None]).reset_index([0, 1])
    return Plan(study, evidence, guides, cases, groups, every_test.reset_index(drop=True), not_run)


def _resistances(
    study: Study, database: Database, truths: dict[str, Guide]
) -> tuple[dict[str, list[Formulation]], dict[str, str]]:
    """For each model, the formulations that the tests allow; and why others do not run."""
    found = {}
    not_run: dict[str, str] = {}
    for name, truth in truths.items():
        model = truth.model
        suited = formulations_of(model)
        wanted = [suited[f](model, truth.parent) for f in study.formulations if f in suited]
        if not wanted:
            raise KeyFault("formulations", f"{model.id} has only {' and '.join(suited)}")
        lacking = {r.name: database.missing([r.measured]) or "" for r in wanted}
        found[name] = [r for r in wanted if not lacking[r.name]]
        if not found[name] and model.observed and database.given & {*model.limit_state.measured}:
            found[name], lacking = wanted, {}  # the tests are meant for another model
        elif not found[name]:
            fault = database.missing(dict.fromkeys(r.measured for r in wanted))
            raise InputError(
                f"{database.name}: {fault}" + (". Give either or both" if ";" in str(fault) else "")
            )
        elif fault := database.missing(
            ["programme", *min((r.test_inputs for r in found[name]), key=len)]
        ):
            raise InputError(f"{database.name}: {fault}, for {model.id}")
        not_run |= {formulation: why for formulation, why in lacking.items() if why}
    return found, not_run


def _totals(evidence: Evidence, whole: Formulation) -> pd.DataFrame | None:
    """The tests on which all the fits can be scored."""
    if whole.model.observed or evidence.database.missing([whole.measured]):
        return None
    totals = evidence.table(whole, evidence.study.uncertainty.covariate)
    return totals if "covariate" in totals else totals.assign(covariate=0.0)


def _check_cases(cases: Cases, resistance: Resistance) -> None:
    for name in (*resistance.inputs, "load_ratio"):
        if name in cases.values and np.isnan(cases.values[name]).any():
            raise KeyFault("cases", f"{resistance.model.id} needs {name} in every case")


def _check_tables(study: Study, cases: Cases) -> None:
    for down, across in study.tables:
        for name in (down, across):
            if name not in cases.table:
                raise KeyFault("tables", unknown("case variable", name, cases.table.columns))
        if down == across:
            raise KeyFault("tables", f"a table needs two different variables, and has {down} twice")
        if (count := cases.table[across].nunique()) > MOST_ACROSS:
            raise KeyFault(
                "tables", f"{across} has {count:,} values, too many to go across. Name it first"
            )

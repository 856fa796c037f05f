"""One guide, scheme and formulation: its members, its tests and its θ."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from reliab.data.database import SERIES, UNNAMED
from reliab.engine.solvers.distributions import LogStudent
from reliab.engine.status import Status
from reliab.factors.members import Members
from reliab.factors.verdicts import KEYS, RestsOn
from reliab.guides.study.schema import Uncertainty
from reliab.spec import Array, evaluate
from reliab.uncertainty.evidence import Evidence
from reliab.uncertainty.few_programmes import FewProgrammes
from reliab.uncertainty.formulations import Total
from reliab.uncertainty.theta import NoFit, Theta
from reliab.uncertainty.updating import OwnTheta

_FOR_A_FIT = ["programme", "ratio", "measured", "gain", "unstrengthened", "covariate"]
View = tuple[str, str, pd.DataFrame, str | None]
"""Another view of the tests: its kind, name, table and covariate."""


@dataclass(frozen=True)
class Alternative:
    kind: str
    name: str
    used: pd.DataFrame
    covariate: Array | None
    """Of the design cases, if θ follows one."""
    settings: Uncertainty | None = None


@dataclass(frozen=True)
class Group:
    members: Members
    left_out: dict[str, list[int]]
    """The guide's conditions, with the numbers of the cases that break each."""
    tests: pd.DataFrame
    """The scheme's tests, beside the model that gives the resistance."""
    theta: Theta | OwnTheta | NoFit
    covariate: Array
    outside: list[str]
    """For each case, the measures in which it lies outside the range of the fitted tests."""
    totals: pd.DataFrame | None
    """The tests whose total resistance a fit can be asked to predict."""
    alternatives: list[Alternative]

    @property
    def key(self) -> dict[str, str]:
        members = self.members
        names = members.guide.model.id, members.scheme, members.resistance.name
        return dict(zip(KEYS, names, strict=True))

    @cached_property
    def thetas(self) -> dict[str, LogStudent]:
        """Those that are fitted."""
        return {} if isinstance(self.theta, NoFit) else self.theta.fitted(self.covariate)

    @property
    def solvable(self) -> bool:
        return not isinstance(self.theta, NoFit) or self.theta.status == Status.PRIOR

    @property
    def has_parent(self) -> bool:
        return self.members.guide.parent.unstrengthened is not None

    @property
    def leans(self) -> bool:
        """On a stated deviation between programmes."""
        return isinstance(self.theta, Theta) and isinstance(self.theta.likelihood, FewProgrammes)

    @property
    def evidence(self) -> str:
        """What θ rests on."""
        if isinstance(self.theta, NoFit):
            return self.theta.status
        if isinstance(self.theta, OwnTheta):
            return RestsOn.UPDATED
        if any(name.startswith(SERIES) for name in self.theta.programmes):
            return RestsOn.INFERRED_SERIES
        if self.theta.programmes == [UNNAMED]:
            return RestsOn.NO_PROGRAMME
        return RestsOn.FEW_PROGRAMMES if self.leans else RestsOn.PROGRAMMES


def group_of(
    members: Members,
    evidence: Evidence,
    table: pd.DataFrame,
    totals: pd.DataFrame | None,
    views: list[View],
    permitted_only: bool = True,
) -> Group:
    """`table` sets every scheme's tests beside the members' resistance."""
    settings, resistance = evidence.study.uncertainty, members.resistance
    members, left_out, uncovered = _permitted(members) if permitted_only else (members, {}, "")

    def used(rows: pd.DataFrame) -> pd.DataFrame:
        return rows[(rows["scheme"] == members.scheme) & (rows["excluded"] == "")]

    tests, size = table[table["scheme"] == members.scheme], members.cases.size
    if uncovered:
        nothing = NoFit(Status.OUT_OF_SCOPE, uncovered)
        return Group(members, left_out, tests, nothing, np.zeros(size), [""] * size, None, [])
    covariate = evidence.covariate_of(resistance)
    theta = resistance.fit(used(table), settings, bool(covariate))
    prior = settings.prior_of(resistance.model.id, members.scheme)
    whole = isinstance(resistance, Total)
    if prior and whole and isinstance(theta, NoFit) and theta.status == Status.TOO_FEW:
        theta = NoFit(Status.PRIOR, f"θ is a stated prior: {theta.reason}")
        members = replace(members, priors={**members.priors, "theta": prior})

    alternatives = [
        Alternative(
            kind, name, used(rows).filter(_FOR_A_FIT), members.covariate(trend) if trend else None
        )
        for kind, name, rows, trend in views
    ]
    each = members.covariate(covariate) if covariate else None
    if isinstance(theta, Theta) and evidence.study.sensitivity.run:
        alternatives += _other_programmes(theta, settings, each)
    fitted = theta.used if isinstance(theta, Theta) else table.iloc[:0]
    return Group(
        members=members,
        left_out=left_out,
        tests=tests,
        theta=theta,
        covariate=np.zeros(size) if each is None else each,
        outside=_outside(members, evidence.database.rows.loc[fitted.index], set(fitted["mode"])),
        totals=None if totals is None else used(totals),
        alternatives=alternatives,
    )


def _permitted(members: Members) -> tuple[Members, dict[str, list[int]], str]:
    """The members that the guide permits, those that it does not, and why if there are none."""
    model, nominal = members.guide.model, members.nominal
    if uncovered := model.not_covered(nominal) or members.resistance.model.not_covered(nominal):
        return members, {}, uncovered
    if model.limit_state.additive and not np.any(members.own.gain(nominal) > 0):
        return members, {}, f"{model.id} gives no FRP share in any of the design cases"
    broken, numbers = members.broken_conditions(), members.cases.table.index
    left_out = {text: numbers[flags].tolist() for text, flags in broken.items() if flags.any()}
    if not left_out:
        return members, {}, ""
    if not (kept := ~np.any(list(broken.values()), axis=0)).any():
        return members, left_out, f"no design case meets all of these: {'; '.join(left_out)}"
    return replace(members, cases=members.cases.take(kept)), left_out, ""


def _other_programmes(
    theta: Theta, settings: Uncertainty, covariate: Array | None
) -> Iterator[Alternative]:
    """Where the fit leans on a guess about the programmes, the fit under others."""
    used, stated = theta.used.filter(_FOR_A_FIT), settings.between
    if stated and any(name.startswith(SERIES) for name in theta.programmes):
        one = used.assign(programme=UNNAMED)
        yield Alternative("programmes", "all from one programme", one, covariate)
    if stated and isinstance(theta.likelihood, FewProgrammes):
        for deviation in (stated.deviation / 2, stated.deviation * 1.5):
            other = stated.model_copy(update={"deviation": deviation})
            changed = settings.model_copy(update={"between": other})
            name = f"deviation {deviation:.2g} between programmes"
            yield Alternative("programmes", name, used, covariate, changed)


def _outside(members: Members, tests: pd.DataFrame, modes: set[str]) -> list[str]:
    cases, model = members.cases, members.resistance.model
    limit_state, nominal = model.limit_state, members.nominal
    columns = {name: tests[name] for name in limit_state.quantities}
    flags = {"no tests": np.full(cases.size, tests.empty)}
    for name, measure in limit_state.extent.items():
        seen, designed = evaluate(measure, columns), evaluate(measure, cases.values)
        flags[name] = (designed < seen.min()) | (designed > seen.max())
    flags["the model's stated range"] = model.outside_validity(nominal, cases.size) != ""
    if limit_state.additive:
        flags["no FRP share"] = np.broadcast_to(members.resistance.gain(nominal) <= 0, cases.size)
    if members.resistance.modes and modes:
        governing = members.resistance.governing(members.at_means)
        flags["a mode that governs no test"] = ~np.isin(governing, list(modes))
    return ["; ".join(name for name in flags if flags[name][case]) for case in range(cases.size)]

"""One guide, scheme and formulation: its members, its tests and its θ."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from reliab.engine.solvers.distributions import LogStudent
from reliab.engine.status import Status
from reliab.factors.members import Members
from reliab.factors.verdicts import KEYS
from reliab.guides.study.schema import Uncertainty
from reliab.spec import Array, evaluate, inputs_of
from reliab.uncertainty.formulations import Total
from reliab.uncertainty.paired.fit import Paired
from reliab.uncertainty.scheme_fits import SchemeFit, usable
from reliab.uncertainty.theta import Fitted, NoFit


@dataclass(frozen=True)
class Group:
    members: Members
    left_out: dict[str, list[int]]
    """The guide's conditions, with the numbers of the cases that break each."""
    fit: SchemeFit
    theta: Fitted | NoFit
    """The fit's, unless a stated prior or a project's update has taken its place."""
    covariate: Array
    outside: list[str]
    """For each case, the measures in which it lies outside the range of the fitted tests."""
    totals: pd.DataFrame | None = None
    """The tests whose total resistance a fit can be asked to predict."""
    leads: bool = False
    """Its formulation gives the finding on its guide and scheme."""
    formulations: int = 1
    """How many of that guide and scheme can be solved. They share its checks on FORM."""

    @property
    def key(self) -> dict[str, str]:
        members = self.members
        names = members.guide.model.id, members.scheme, members.resistance.name
        return dict(zip(KEYS, names, strict=True))

    @cached_property
    def thetas(self) -> Mapping[str, LogStudent]:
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
        return isinstance(self.theta, Fitted) and self.theta.leans

    @property
    def evidence(self) -> str:
        """What θ rests on."""
        return self.theta.status if isinstance(self.theta, NoFit) else self.theta.rests_on


def group_of(
    members: Members,
    fit: SchemeFit,
    settings: Uncertainty,
    totals: pd.DataFrame | None = None,
    permitted_only: bool = True,
) -> Group:
    """`totals` set every scheme's tests beside the members' whole resistance."""
    resistance, theta = members.resistance, fit.theta
    members, left_out, uncovered = _permitted(members) if permitted_only else (members, {}, "")
    if uncovered:
        nothing, size = NoFit(Status.OUT_OF_SCOPE, uncovered), members.cases.size
        return Group(members, left_out, fit, nothing, np.zeros(size), [""] * size)

    prior = settings.prior_of(resistance.model.id, members.scheme)
    whole = isinstance(resistance, Total)
    if prior and whole and isinstance(theta, NoFit) and theta.status == Status.TOO_FEW:
        theta = NoFit(Status.PRIOR, f"θ is a stated prior: {theta.reason}")
        members = replace(members, priors={**members.priors, "theta": prior})
    if fit.saved or totals is None:
        totals = None
    else:
        rows = totals if resistance.one_ratio else fit.tests
        totals = usable(rows[rows["scheme"] == members.scheme])
    covariate = members.covariates(fit.covariate)
    return Group(
        members, left_out, fit, theta, covariate, _outside(members, fit, covariate), totals
    )


def with_leaders(groups: list[Group]) -> list[Group]:
    """Of a guide's groups for one scheme, the one that best tells the FRP's θ from the concrete's.

    No score chooses. A joint fit that did not converge still leads, and so gives no finding.
    """

    def merit(group: Group) -> tuple[bool, int]:
        failed = isinstance(group.theta, NoFit) and group.theta.status == Status.NOT_CONVERGED
        counts = group.solvable or failed
        return counts, group.members.resistance.judges_the_frp if counts or group.fit.saved else 0

    rivals = defaultdict(list)
    for group in groups:
        rivals[group.key["model"], group.key["scheme"]].append(group)
    placed = {
        id(group): replace(
            group,
            leads=group is max(each, key=merit),
            formulations=max(sum(other.solvable for other in each), 1),
        )
        for each in rivals.values()
        for group in each
    }
    return [placed[id(group)] for group in groups]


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


def _outside(members: Members, fit: SchemeFit, covariate: Array) -> list[str]:
    cases, model, modes = members.cases, members.resistance.model, fit.tested.modes
    limit_state, nominal = model.limit_state, members.nominal
    flags = {"no tests": np.full(cases.size, not fit.tested.ranges)}
    for name, (low, high) in fit.tested.ranges.items():
        designed = evaluate(limit_state.extent[name], cases.values)
        flags[name] = (designed < low) | (designed > high)
    for term in fit.theta.layout.terms if isinstance(fit.theta, Paired) else ():
        if not term.varies:
            flags[f"{term.name}, in which the tests do not differ"] = (
                np.abs(covariate[term.row] - term.centre) > 0.05
            )
    for text, inside in limit_state.pairing.scope.items() if isinstance(fit.theta, Paired) else ():
        known = np.isfinite(sum(cases.values[name] for name in inputs_of(inside)))
        flags[f"the joint formulation's scope of {text}"] = known & ~evaluate(
            inside, cases.values
        ).astype(bool)
    flags["the model's stated range"] = model.outside_validity(nominal, cases.size) != ""
    if limit_state.additive:
        flags["no FRP share"] = np.broadcast_to(members.resistance.gain(nominal) <= 0, cases.size)
    if members.resistance.modes and modes:
        governing = members.resistance.governing(members.at_means)
        flags["a mode that governs no test"] = ~np.isin(governing, list(modes))
    return ["; ".join(name for name in flags if flags[name][case]) for case in range(cases.size)]

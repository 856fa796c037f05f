"""What a project asks about: its members under their guide, with their loads and their target."""

from dataclasses import dataclass

import numpy as np

from reliab.data.complete import contradictions
from reliab.errors import KeyFault, unknown
from reliab.factors.members import Members
from reliab.guides.existing import check_life
from reliab.guides.guide import KINDS, Guide, resolve_guides
from reliab.guides.study.schema import Study
from reliab.io import units
from reliab.spec import Array, evaluate
from reliab.tasks.justify.project import Loaded, Project, members_of, target_of
from reliab.tasks.justify.site import Measured, measurements
from reliab.uncertainty.formulations import Total


@dataclass(frozen=True)
class Subject:
    loaded: Loaded
    members: Members
    site: list[Measured]
    target: float
    target_source: str
    carry_over: float

    @property
    def units(self) -> str:
        return self.loaded.units

    @property
    def design_load(self) -> Array:
        return (self.loaded.Gk + self.loaded.Qk) * self.members.load_factor

    def extent(self) -> dict[str, Array]:
        """The measures by which the members are set beside the tests."""
        cases, measures = self.members.cases, self.members.guide.model.limit_state.extent
        return {name: evaluate(measure, cases.values) for name, measure in measures.items()}


def subject_of(project: Project, study: Study) -> Subject:
    guide = _guide(project, study)
    limit_state = guide.model.limit_state
    site = measurements(project.site, limit_state, guide.basis.priors)
    loaded = members_of(project, guide, {x.header: x.nominal for x in site})
    whole, values = Total(guide.model, guide.parent), loaded.cases.values
    for name in whole.inputs:
        if name in values and np.isnan(values[name]).any():
            header = units.usual_header(name, limit_state.quantities[name])[0]
            number = np.isnan(values[name]).argmax() + 1
            meaning = limit_state.quantities[name].meaning
            raise KeyFault(f"members[{number}].{header}", f"{guide.model.id} needs it: {meaning}")
    check_life(limit_state, values, project.remaining_life_years, "members")
    for steel, name in limit_state.steel.items():
        if np.any(values.get(f"{steel}_loss", 0)) and name in {x.name for x in site}:
            raise KeyFault("site", f"the measurements of {name} hold its loss. Drop {steel}_loss")
    for unread in (x for x in site if x.name not in whole.inputs):
        raise KeyFault(f"site.{unread.header}", f"{guide.model.id} does not read {unread.name}")

    members = Members(
        guide=guide,
        scheme=project.scheme,
        cases=loaded.cases,
        combination=study.combinations[guide.combination],
        resistance=whole,
        priors=guide.basis.priors | {x.name: x.prior(values[x.name]) for x in site},
    )
    for check, failing in contradictions(limit_state, members.nominal):
        if check.action in ("refuse", "exclude"):
            raise KeyFault(f"members[{failing[0] + 1}]", check.message)
    if uncovered := guide.model.not_covered(members.nominal):
        raise KeyFault("scheme", uncovered)
    resists = members.design_resistance(members.published) > 0
    if limit_state.additive:
        resists = resists & (whole.gain(members.nominal) > 0)
    if not resists.all():
        raise KeyFault(
            f"members[{resists.argmin() + 1}]", f"{guide.model.id} gives its FRP no resistance"
        )
    return Subject(
        loaded, members, site, *target_of(project, guide.basis, study), project.carry_over
    )


def _guide(project: Project, study: Study) -> Guide:
    try:
        guide = resolve_guides(study)[study.models[0]]
    except KeyFault as fault:
        own = {key: key for key in (*KINDS, "load", "target")}
        own["reference_period_years"] = "remaining_life_years"
        raise KeyFault(own.get(fault.key, f"study.{fault.key}"), fault.cause) from None
    if project.scheme not in (schemes := guide.model.limit_state.schemes):
        raise KeyFault("scheme", unknown("scheme", project.scheme, schemes))
    return guide

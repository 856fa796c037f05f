"""A project file: its keys, its members with their loads, and its target."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from reliab.errors import InputError, KeyFault
from reliab.guides import existing
from reliab.guides.cases import Cases, span
from reliab.guides.catalogue import find_model, is_file
from reliab.guides.guide import KINDS, Guide
from reliab.guides.loads import TwoLoads
from reliab.guides.study.load import beside, load_study, validated, with_models
from reliab.guides.study.schema import USUAL_YEARS, Basis, Section, Study
from reliab.io import units
from reliab.io.reading import MAX_TOML, parse_toml, read_bytes
from reliab.spec import Array, Quantity

ProjectSource = str | os.PathLike[str] | Mapping[str, Any]
_LOADS = ("Gk", "Qk", "Q2k")
_TARGETS = ("target_beta", "target", "consequence_class")
_SET_BY_THE_PROJECT = ("limit_state", "models", "schemes", "formulations", "cases", "tests")
_NOT_FOR_A_PROJECT = ("objective", "resistance_model", "reference_period_years", "target", *KINDS)
CARRIED_OVER = 0.5
"""The correlation between the members' departure from the database and that of the tests."""
_US = ("kip", "lbf", "kipft", "kipin")


class Project(Section):
    format_version: Literal[1] = 1
    title: str = "Justification of a safety factor"
    job_number: str = ""
    revision: str = ""
    prepared_by: str = ""
    checked_by: str = ""
    units: Literal["SI", "US"] | None = None
    """Of the note. By default, those of the first member's load."""
    model: str
    scheme: str
    fibre: str = "CFRP"
    process: str | None = None
    exposure: str | None = None
    tests: str | None = None
    """The project's own."""
    database: Any = None
    formulation: str | None = None
    consequence_class: Literal["CC1", "CC2", "CC3"] | None = None
    remaining_life_years: float = Field(USUAL_YEARS, ge=1, le=200)
    target: str | None = None
    load: Any = None
    carry_over: float = Field(CARRIED_OVER, ge=0, le=1)
    target_beta: float | None = Field(None, gt=0, le=8)
    common: dict[str, Any] = Field(default_factory=dict)
    members: Annotated[list[dict[str, Any]], Field(min_length=1, max_length=50)]
    site: dict[str, Any] = Field(default_factory=dict)
    study: dict[str, Any] = Field(default_factory=dict)


def project_name(source: ProjectSource) -> str:
    return "project" if isinstance(source, Mapping) else os.fspath(source)


def load_project(source: ProjectSource) -> tuple[Project, Study]:
    """With the study of its model: the bundled one, under the project's changes."""
    name = project_name(source)
    if isinstance(source, Mapping):
        keys = dict(source)
    else:
        keys = parse_toml(
            read_bytes(name, "no such file. `reliab init` writes one", MAX_TOML), name
        )
        for key in keys.keys() & {"tests", "database", "model"}:
            if key != "model" or is_file(str(keys[key])):
                keys[key] = beside(Path(name).parent, keys[key])
    if "members" not in keys and keys.keys() & {"models", "cases", "limit_state"}:
        raise InputError(f"{name}: this is a study. Use `reliab run {name}`")
    if "reference_period_years" in keys:
        if "remaining_life_years" in keys:
            raise InputError(f"{name}: give remaining_life_years or reference_period_years")
        keys["remaining_life_years"] = keys.pop("reference_period_years")
    if type(keys.get("revision")) is int:
        keys["revision"] = str(keys["revision"])
    project = validated(Project, keys, name)
    if len(chosen := [key for key in _TARGETS if getattr(project, key)]) > 1:
        raise InputError(f"{name}, key {chosen[0]}: give either this or {chosen[1]}")
    for key in project.study.keys() & {*_SET_BY_THE_PROJECT, *_NOT_FOR_A_PROJECT}:
        raise InputError(f"{name}, key study.{key}: a project's own keys settle this")

    try:
        limit_state = find_model(project.model).limit_state.name
    except InputError as error:
        raise InputError(f"{name}, key model: {error}") from None
    own: dict[str, Any] = {
        "limit_state": limit_state,
        "objective": "minimum",
        "sensitivity": {"run": False},
    }
    own |= project.model_dump(include={*KINDS, "load", "target"}, exclude_none=True)
    own["reference_period_years"] = project.remaining_life_years
    study = load_study(project.study | own, f"{name}, table study", tests=project.database)
    if study.uncertainty.covariate:
        raise InputError(f"{name}, key study.uncertainty.covariate: an updated θ takes no trend")
    return project, with_models(study, [project.model])


@dataclass(frozen=True)
class Loaded:
    names: list[str]
    cases: Cases
    Gk: Array
    Qk: Array
    """The characteristic load effects, in N and mm. Two variable loads are combined in Qk."""
    each_Qk: Array
    """As (load, member)."""
    typed: list[set[str]]
    """The inputs that each member was given, and that were not derived."""
    units: str


def members_of(project: Project, guide: Guide, defaults: Mapping[str, float]) -> Loaded:
    """`defaults` are inputs that a member may leave out, by their usual headers."""
    limit_state, two = guide.model.limit_state, isinstance(guide.load, TwoLoads)
    dimension = limit_state.quantities[f"{limit_state.total}_test"].dimension
    effects = {name: Quantity(dimension, f"load effect {name}", 0, 1e12) for name in _LOADS}
    headers = units.Headers(
        {**limit_state.quantities, **existing.quantities(limit_state), **effects}
    )

    def by_input(table: Mapping[str, Any]) -> dict[str, tuple[str, Any]]:
        return {(headers.read(header) or [header])[0]: (header, x) for header, x in table.items()}

    names, levels, loads, typed, system = [], [], [], [], project.units
    for number, own in enumerate(project.members, 1):
        key = f"members[{number}]"
        for table in (project.common, own):
            if len(by_input(table)) < len(table):
                raise KeyFault(key if table is own else "common", "an input is given twice")
            for misplaced in table.keys() & Project.model_fields:
                raise KeyFault(misplaced, "must stand above the first table of the file")
        given = by_input(defaults) | by_input(project.common) | by_input(own)
        names.append(str(given.pop("name", ("", f"member {number}"))[1]))
        if "Q2k" in given and not two:
            raise KeyFault(
                f"{key}.{given['Q2k'][0]}", 'needs two loads, as load = ["snow", "wind"]'
            )
        system = system or system_of(given.get("Gk", [""])[0])
        Gk, *each = (_load(key, x, given.pop(x, None), headers) for x in _LOADS[: 2 + two])
        Qk = guide.load.together(*each) if isinstance(guide.load, TwoLoads) else each[0]
        if not Gk + Qk > 0:
            raise KeyFault(key, "it has no load")
        loads.append([Gk, Qk, *each])
        typed.append(set(given))
        for name in given.keys() & {"load_ratio", "second_share", "weight", *limit_state.measured}:
            raise KeyFault(f"{key}.{given[name][0]}", "is not an input of a member")
        levels.append(dict(given.values()) | {"load_ratio": Qk / (Gk + Qk)})
        if two:
            levels[-1]["second_share"] = each[1] / sum(each) if Qk else 0.5
        try:
            span({"member": levels[-1]}, limit_state)
        except KeyFault as fault:
            cause = fault.cause.removeprefix("in case 1, ")
            header = fault.key.removeprefix("cases").removeprefix(".member")
            shared = header[1:] in project.common.keys() - own.keys()
            raise KeyFault(("common" if shared else key) + header, cause) from None
    if len(set(names)) < len(names):
        raise KeyFault("members", "two of them have the same name")
    cases, effect = span({"member": levels}, limit_state), np.transpose(loads)
    return Loaded(names, cases, effect[0], effect[1], effect[2:], typed, system or "SI")


def system_of(header: str) -> Literal["SI", "US"]:
    """From the header of a load effect."""
    return "US" if units.squashed(header).endswith(_US) else "SI"


def _load(key: str, name: str, given: tuple[str, Any] | None, headers: units.Headers) -> float:
    quantity = headers.quantities[name]
    usual = units.usual_header(name, quantity)[0]
    if given is None:
        raise KeyFault(f"{key}.{usual}", "is required: the characteristic load effect")
    (header, value), size = given, (headers.read(given[0]) or ("", None))[1]
    if size is None:
        raise KeyFault(f"{key}.{header}", f"needs its unit, as in {usual}")
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise KeyFault(f"{key}.{header}", f"should be a number, and is {value!r}")
    if fault := units.outside_range(value, quantity, size):
        raise KeyFault(f"{key}.{header}", fault)
    return value * size


def target_of(project: Project, basis: Basis, study: Study) -> tuple[float, str]:
    """β over the remaining life, with its derivation."""
    years, target = project.remaining_life_years, basis.target
    if project.target_beta:
        return project.target_beta, f"set by the project, for {years:g} years"
    if chosen := project.consequence_class:
        if (
            basis.priors["Q"].distribution == "gamma"
            or target.beta < study.targets["en-1990-cc1"].beta / 2
        ):
            raise KeyFault("consequence_class", "does not apply to a limit of service")
        target = study.targets[f"en-1990-{chosen.lower()}"].over(years)
    return target.beta, target.source + " (unconfirmed)" * (not target.confirmed)

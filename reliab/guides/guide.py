"""A model with its safety format, after a study's changes to it."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from reliab.errors import KeyFault, unknown
from reliab.guides.catalogue import all_models, all_parent_codes
from reliab.guides.loads import LOADS, LoadModel
from reliab.guides.study.schema import Basis, Format, Study, is_positive
from reliab.spec import Factor, LimitState, Model, ParentCode, factors_of


@dataclass(frozen=True)
class Guide:
    model: Model
    parent: ParentCode
    factors: Mapping[str, Factor]
    changed: tuple[str, ...]
    """The factors whose values are the study's and not the guide's."""
    proposed: Mapping[str, Mapping[str, float]]
    """Other values for some factors, by the schemes for which the study gives them."""
    calibrate: str
    bounds: tuple[float, float]
    basis_name: str
    basis: Basis
    combination: str
    load: LoadModel

    def published(self, scheme: str) -> dict[str, float]:
        return {name: factor.for_scheme(scheme) for name, factor in self.factors.items()}

    def proposal(self, scheme: str) -> dict[str, float]:
        """The proposed values for a scheme; none if nothing is proposed for it."""
        return {name: values[scheme] for name, values in self.proposed.items() if scheme in values}

    def with_factors(self, values: Mapping[str, float]) -> "Guide":
        changed = {name: replace(self.factors[name], value=x) for name, x in values.items()}
        return replace(self, factors={**self.factors, **changed})

    def as_format(self) -> Format:
        """The study keys that would give this format, whatever the catalogue's defaults."""
        return Format(
            factors={name: factor.value for name, factor in self.factors.items()},
            proposed=dict(self.proposed),
            calibrate=self.calibrate,
            bounds=list(self.bounds),
            parent=self.parent.id,
            basis=self.basis_name,
            combination=self.combination,
        )


def resolve_guides(study: Study) -> dict[str, Guide]:
    """Every model that the study names, as a guide. Checks each name that the study uses."""
    models = all_models(study.model_files, study.limit_state)
    reference = [study.resistance_model] if study.resistance_model else []
    for key, names in (
        ("models", study.models),
        ("resistance_model", reference),
        ("formats", study.formats),
        ("uncertainty.priors", [key.partition("/")[0] for key in study.uncertainty.priors]),
    ):
        for name in names:
            _known(key, "model", name, models)
    limit_state = models[study.models[0]].limit_state
    _known("load", "load model", study.load, LOADS)
    for scheme in study.schemes:
        _known("schemes", "scheme", scheme, limit_state.schemes)
    for scheme in filter(None, (key.partition("/")[2] for key in study.uncertainty.priors)):
        _known("uncertainty.priors", "scheme", scheme, limit_state.schemes)
    for key, listed in (
        ("models", study.models),
        ("schemes", study.schemes),
        ("formulations", study.formulations),
    ):
        if len(set(listed)) < len(listed):
            raise KeyFault(key, "a name is listed twice")

    guides = {
        name: _guide(models[name], study) for name in (*study.models, *reference, *study.formats)
    }
    used = {guide.basis_name for guide in guides.values()}
    for name, basis in study.bases.items():
        # A basis that no model uses may be meant for another load model.
        loads = [LOADS[study.load]] if name in used else list(LOADS.values())
        _check_basis(f"bases.{name}", basis, study, limit_state, loads)
    return guides


def _known(key: str, kind: str, name: str, choices: Collection[str]) -> str:
    if name not in choices:
        raise KeyFault(key, unknown(kind, name, choices))
    return name


def _check_basis(
    key: str, basis: Basis, study: Study, limit_state: LimitState, loads: list[LoadModel]
) -> None:
    _known(f"{key}.combination", "combination", basis.combination, study.combinations)
    for name in basis.compare_with:
        _known(f"{key}.compare_with", "combination", name, study.combinations)
    of_loads = [name for load in loads for name in load.variables]
    for name in basis.priors:
        _known(f"{key}.priors", "variable", name, (*of_loads, "theta_rc", *limit_state.random))
    for name in loads[0].required:
        if name not in basis.priors:
            raise KeyFault(f"{key}.priors.{name}", "is required")


def _guide(model: Model, study: Study) -> Guide:
    key, changes = f"formats.{model.id}", study.formats.get(model.id, Format())
    parents = all_parent_codes(model.limit_state.name)
    parent = parents[
        _known(f"{key}.parent", "parent code", changes.parent or model.format.parent, parents)
    ]
    basis = _known(
        f"{key}.basis", "basis", changes.basis or model.format.basis or parent.basis, study.bases
    )
    if parent.unstrengthened and "theta_rc" not in study.bases[basis].priors:
        raise KeyFault(f"bases.{basis}.priors.theta_rc", "is required")
    usual = model.format.basis or parents[model.format.parent].basis
    own = model.format.combination if basis == usual else None
    of_parent = parent.combination if basis == parent.basis else None
    combination = changes.combination or own or of_parent or study.bases[basis].combination
    _known(f"{key}.combination", "combination", combination, study.combinations)

    equations = model.equation, parent.strengthened, parent.unstrengthened
    read = (name for equation in equations if equation for name in factors_of(equation))
    listed = {**parent.factors, **model.format.factors}
    factors = {name: listed[name] for name in read if name in listed}
    changed = []
    for name, given in changes.factors.items():
        factor = factors[_known(f"{key}.factors", "factor", name, factors)]
        value = _factor_value(f"{key}.factors.{name}", given, factor, model.limit_state)
        if any(x != factor.for_scheme(scheme) for scheme, x in value.items()):
            factors[name] = replace(factor, value=value, confirmed=True)
            changed.append(name)

    proposed = {}
    for name, given in changes.proposed.items():
        factor = factors[_known(f"{key}.proposed", "factor", name, factors)]
        value = _factor_value(f"{key}.proposed.{name}", given, factor, model.limit_state)
        proposed[name] = {
            s: x for s, x in value.items() if not isinstance(given, Mapping) or s in given
        }

    free = {name: factor.bounds for name, factor in factors.items() if factor.bounds}
    calibrate = _known(
        f"{key}.calibrate", "factor", changes.calibrate or model.format.calibrate, free
    )
    low, high = changes.bounds or free[calibrate]
    if low >= high:
        raise KeyFault(f"{key}.bounds", "the lower bound must come first")
    return Guide(
        model=model,
        parent=parent,
        factors=factors,
        changed=tuple(changed),
        proposed=proposed,
        calibrate=calibrate,
        bounds=(low, high),
        basis_name=basis,
        basis=study.bases[basis],
        combination=combination,
        load=LOADS[study.load],
    )


def _factor_value(
    key: str, given: Any, factor: Factor, limit_state: LimitState
) -> dict[str, float]:
    """A number sets the factor for every scheme; a table sets it for the schemes that it names."""
    schemes = limit_state.schemes
    value = {s: x for s in schemes if not math.isnan(x := factor.for_scheme(s))}
    for scheme, number in (
        given if isinstance(given, Mapping) else dict.fromkeys(schemes, given)
    ).items():
        if not (is_positive(number) or (number == 0 and factor.bounds is None)):
            raise KeyFault(key, f"should be a positive number, and is {number!r}")
        value[_known(key, "scheme", scheme, schemes)] = float(number)
    return value

"""The design cases of one guide and scheme, each loaded to exactly its design resistance."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliab.engine.solvers.batch import Batch, Function, Staged, System
from reliab.engine.solvers.distributions import by_mean_and_cov
from reliab.engine.solvers.marginal import Marginal
from reliab.engine.solvers.nataf import cholesky
from reliab.engine.solvers.survived import Survived
from reliab.factors.ageing import LEFT, SCALE, Ageing, tail_scale
from reliab.guides import existing
from reliab.guides.cases import Cases
from reliab.guides.guide import Guide
from reliab.guides.loads import LoadModel
from reliab.guides.resistance import Resistance
from reliab.guides.study.schema import Combination, Prior
from reliab.spec import STIFFNESS, Array, evaluate
from reliab.uncertainty.formulations import Formulation
from reliab.uncertainty.theta import Correlated


@dataclass(frozen=True)
class Members:
    guide: Guide
    scheme: str
    cases: Cases
    combination: Combination
    resistance: Formulation
    """What the members really carry: by the guide's own model, unless the study names another."""
    priors: Mapping[str, Prior]
    shifts: Mapping[str, float] = field(default_factory=dict)
    """Factors on the means of some priors."""
    period: float = 1.0
    """The members' life, over the study's reference period."""
    power: float = 0.0
    """A correction to the guide: its FRP share is multiplied by (ρf·Ef / heavy) to this power."""

    def with_amount(self, times: Array | float) -> "Members":
        """The same members with so many times the FRP."""
        values = self.cases.values
        scaled = {name: values[name] * times for name in self.guide.model.limit_state.amount}
        return replace(self, cases=replace(self.cases, values={**values, **scaled}))

    @property
    def nominal(self) -> dict[str, Any]:
        defaults = self.guide.model.limit_state.defaults
        return {**self.cases.values, **defaults, **self.guide.kind, "scheme": self.scheme}

    @property
    def published(self) -> float:
        """The published value of the factor that is calibrated."""
        return self.guide.published(self.scheme)[self.guide.calibrate]

    @property
    def own(self) -> Resistance:
        """By the guide itself."""
        return Resistance(self.guide.model, self.guide.parent)

    @property
    def load_factor(self) -> Array:
        """The design load over the characteristic one."""
        return self.guide.load.load_factor(self.cases.values, self.combination)

    def _each(self, value: Array) -> Array:
        return np.broadcast_to(value, self.cases.size)

    def design_resistance(self, factor: float) -> Array:
        """By the guide's format, with this value of the factor that is calibrated."""
        return self._each(self.designed(factor))

    def design_resistances(self, factors: Array) -> Array:
        """As (factor, case). A user's model need not take an array for a factor."""
        with suppress(Exception):
            each = np.broadcast_to(self.designed(factors[:, None]), (len(factors), self.cases.size))
            if all(np.allclose(each[k], self.designed(factors[k])) for k in (0, -1)):
                return each
        return np.array([self.design_resistance(factor) for factor in factors])

    def designed(self, factor: Any) -> Array:
        """The same, for inputs of any shape."""
        factors = self.guide.published(self.scheme) | {self.guide.calibrate: factor}
        times = self.heaviness**self.power if self.power else None
        return self.own.whole(self.nominal, factors, times)

    @property
    def heaviness(self) -> Array:
        """ρf·Ef over the value above which FRP is called heavy; zero if none is."""
        limit_state = self.guide.model.limit_state
        if not (heavy := limit_state.pairing.heavy):
            return np.zeros(self.cases.size)
        return evaluate(limit_state.extent[STIFFNESS], self.cases.values) / heavy

    def parent_design_resistance(self) -> Array:
        """With no FRP, by the parent code."""
        return self._each(self.own.bare(self.nominal, self.guide.published(self.scheme)))

    def credit(self, factor: float) -> Array:
        """What the FRP adds to the design resistance, over its unfactored share.

        Where it has no share of its own, this is the design resistance over the unfactored one.
        """
        design = self.design_resistance(factor)
        if not self.own.has_share:
            return design / self.own.whole(self.nominal)
        added, gain = design - self.parent_design_resistance(), self.own.gain(self.nominal)
        return np.divide(added, gain, out=np.full(self.cases.size, np.nan), where=gain > 0)

    def broken_conditions(self, load: Array | None = None) -> dict[str, NDArray[np.bool_]]:
        """What the guide asks of a design at its published factors, with the cases that fail it.

        `load` is the design load, where it is not the design resistance.
        """
        model, design = self.guide.model, self.design_resistance(self.published)
        values, factors = self.nominal, self.guide.published(self.scheme)
        total, load = model.limit_state.total, design if load is None else load
        loads = self.guide.load.characteristic(self.cases.values, self.combination)
        values |= {name: load * share for name, share in loads.items()}
        values |= {total: load, f"{total}_bare": self.parent_design_resistance()}
        met: dict[str, Any] = {
            text: evaluate(test, values, factors) for text, test in model.format.conditions.items()
        }
        if model.falls_back:
            met["the FRP adds to the design resistance"] = design > self.parent_design_resistance()
        return {text: ~np.broadcast_to(x, self.cases.size) for text, x in met.items()}

    @property
    def theta_rc(self) -> Marginal:
        prior = self.priors.get("theta_rc") or Prior(distribution="lognormal", bias=1, cov=0)
        return by_mean_and_cov(prior.distribution, prior.mean(1.0), max(prior.cov, 1e-6))

    @property
    def at_means(self) -> dict[str, Any]:
        """The inputs at the means of their priors, as a test's are at its measured values."""
        nominal = self.nominal
        return nominal | {n: p.mean(nominal[n]) for n, p in self.priors.items() if n in nominal}

    def covariates(self, name: str | None = None) -> Array:
        """What a fitted θ needs to know of them. `name` is the study's covariate."""
        return self.resistance.covariates(self.at_means, self.cases.size, name)

    def problem(self, fitted: Mapping[str, Marginal], design_resistance: Array) -> Batch:
        """The limit state of the strengthened members. Unless θ is `fitted`, it has a prior."""
        resistance = self.resistance
        names = {*resistance.inputs, *resistance.uncertainties} - fitted.keys()
        whole = self._problem(self._margin_of(resistance), names, fitted, design_resistance)
        modes = {name: self._margin_of(one) for name, one in resistance.modes.items()}
        return replace(whole, g=System(modes, series=True, at_once=whole.g)) if modes else whole

    def _margin_of(self, resistance: Formulation) -> Function:
        load = self.guide.load
        if self.losses:
            return Ageing(load, resistance.weakened, resistance.reads)
        return _staged(load, resistance)

    @property
    def years(self) -> float:
        return self.period * self.guide.years

    @property
    def losses(self) -> dict[str, Array]:
        """For what decays, the share that is lost each year."""
        return existing.yearly_losses(self.guide.model.limit_state, self.cases.values)

    @property
    def proof_load(self) -> Array:
        """What each member carried before it was strengthened; 0 if nothing is known."""
        values = self.cases.values
        known = self._each(values.get(existing.PROOF, np.zeros(())))
        if existing.PROOF_RATIO not in values:
            return known
        return known + values[existing.PROOF_RATIO] * self.parent_design_resistance()

    def _with_prior_rc(self, values: Mapping[str, Any]) -> Array:
        return values["theta_rc"] * self.resistance.bare(values)

    def lost_problem(self, design_resistance: Array, share_of_period: float) -> Batch:
        """The limit state once the FRP is lost, for a share of the reference period."""
        names = {"theta_rc", *self.resistance.bare_inputs}
        until_repair = replace(self, period=self.period * share_of_period)
        g = partial(_margin, self.guide.load, self._with_prior_rc)
        return replace(until_repair._problem(g, names, {}, design_resistance), survived=None)

    def parent_problem(self, fitted: Mapping[str, Marginal]) -> Batch:
        """The same members with no FRP, under the same θ, loaded to the parent code's limit."""
        resistance = self.resistance
        names = {*resistance.bare_uncertainties, *resistance.bare_inputs}
        own = {name: x for name, x in fitted.items() if name in names}
        g: Function = _staged_bare(self.guide.load, resistance)
        if self.losses:
            g = Ageing(
                self.guide.load, lambda x, _: resistance.unstrengthened(x), resistance.bare_inputs
            )
        return self._problem(g, names - own.keys(), own, self.parent_design_resistance())

    def _problem(
        self,
        g: Function,
        names: Collection[str],
        fitted: Mapping[str, Marginal],
        design_resistance: Array,
    ) -> Batch:
        load, nominal = self.guide.load, self.nominal | self.cases.alike
        constants = {name: nominal.get(name, 1.0) for name in (*sorted(names), *load.variables)}
        constants |= load.characteristic(self.cases.values, self.combination)
        constants["Rd"] = design_resistance

        variables = dict(fitted)
        for name, prior in sorted(self.priors.items()):
            if name in constants:
                mean = prior.mean(constants.pop(name)) * self.shifts.get(name, 1)
                if prior.cov > 0:
                    variables[name] = by_mean_and_cov(prior.distribution, mean, prior.cov)
                else:
                    constants[name] = mean
        mixing = cholesky({(1, 0): fitted.correlation}) if isinstance(fitted, Correlated) else {}
        variables = load.over(self.years, variables, self.priors, nominal)
        if losses := self.losses:
            constants |= {LEFT + name: 1 - rate * self.years for name, rate in losses.items()}
            constants[SCALE] = tail_scale(variables.get("Q"))
        batch = Batch(g, variables, constants, self.cases.size, mixing)
        if not (proof := self.proof_load).any():
            return batch
        survived = Survived(partial(_beyond_the_proof, self.resistance.unstrengthened))
        return replace(batch, constants=constants | {"proof": proof}, survived=survived)


def _staged(load: LoadModel, resistance: Formulation) -> Staged:
    def relative(x: Mapping[str, Any], terms: Mapping[str, Array]) -> Array:
        return resistance.combined(x, terms) / x["Rd"]

    terms, reads, own = resistance.terms, resistance.reads, resistance.uncertainties
    return Staged(terms, reads, relative, own, load.effect, load.variables)


def _staged_bare(load: LoadModel, resistance: Formulation) -> Staged:
    def terms(x: Mapping[str, Any]) -> dict[str, Array]:
        return {"bare": resistance.bare(x)}

    def relative(x: Mapping[str, Any], terms: Mapping[str, Array]) -> Array:
        return resistance.unstrengthened(x, terms["bare"]) / x["Rd"]

    reads, own = resistance.bare_inputs, resistance.bare_uncertainties
    return Staged(terms, reads, relative, own, load.effect, load.variables)


def _beyond_the_proof(unstrengthened: Function, x: Mapping[str, Any]) -> Array:
    """The old member's resistance over the load that it carried, less 1."""
    return unstrengthened(x) / x["proof"] - 1


def _margin(load: LoadModel, resistance: Function, x: Mapping[str, Any]) -> Array:
    """g = R − E, in units of the design resistance."""
    return resistance(x) / x["Rd"] - load.effect(x)

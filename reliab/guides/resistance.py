"""The formulations: what θ is fitted against, and how the limit state then uses it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reliab.io.units import UNITS
from reliab.modes import Modes
from reliab.spec import Array, Model, ParentCode, evaluate, inputs_of

COMPONENT, TOTAL, JOINT = FORMULATIONS = ("component", "total", "joint")
GAIN_RATIO = "gain_ratio"
"""The covariate that is the FRP's share over the unstrengthened resistance."""
Values = Mapping[str, Any]
Factors = Mapping[str, Any] | None


def formulations_of(model: Model) -> tuple[str, ...]:
    """Those that suit a model. The first sets the model's own result beside the tests."""
    if model.observed or not model.limit_state.gain:
        return (TOTAL,)
    return FORMULATIONS if model.limit_state.additive else (TOTAL, COMPONENT, JOINT)


@dataclass(frozen=True)
class Resistance:
    """`total` is θ·(the whole); the others are θrc·(unstrengthened) + θ·(FRP's share).

    With `factors`, a method gives the design value.
    """

    model: Model
    parent: ParentCode
    formulation: str = TOTAL

    @property
    def symbol(self) -> str:
        """Of what is set beside the tests."""
        limit_state, observed = self.model.limit_state, self.model.observed
        if self.formulation == COMPONENT and limit_state.gain:
            return limit_state.gain
        return observed.symbol if observed else limit_state.total

    @property
    def measured(self) -> str:
        """The quantity that a test must report."""
        return f"{self.symbol}_test"

    @property
    def unit(self) -> str:
        """In which that is reported."""
        return next(iter(UNITS[self.model.limit_state.quantities[self.measured].dimension]))

    @property
    def test_inputs(self) -> tuple[str, ...]:
        """What `predicted` reads."""
        model = self.model
        if model.observed and model.observed.equation:
            return inputs_of(model.observed.equation)
        alone = self.formulation == formulations_of(model)[0] and not model.falls_back
        return inputs_of(model.equation) if alone else self.inputs

    @property
    def inputs(self) -> tuple[str, ...]:
        """What `actual` reads, apart from the model uncertainties."""
        return tuple(dict.fromkeys(inputs_of(self.model.equation) + self.bare_inputs))

    @property
    def bare_inputs(self) -> tuple[str, ...]:
        return inputs_of(self.parent.unstrengthened) if self.parent.unstrengthened else ()

    @property
    def modes(self) -> dict[str, "Resistance"]:
        """The same in each mode of failure alone, if the model has several."""
        equation = self.model.equation
        return {
            name: replace(self, model=replace(self.model, equation=one))
            for name, one in (equation.equations if isinstance(equation, Modes) else {}).items()
        }

    def governing(self, values: Values, factors: Factors = None) -> Any:
        """The name of the weakest mode, if the model has several."""
        equation = self.model.equation
        return equation.governing(values, factors) if isinstance(equation, Modes) else ""

    def bare(self, values: Values, factors: Factors = None) -> Array:
        """With no FRP, by the parent code."""
        equation = self.parent.unstrengthened
        return evaluate(equation, values, factors) if equation else np.zeros(())

    def whole(self, values: Values, factors: Factors = None) -> Array:
        own = evaluate(self.model.equation, values, factors)
        if not self.parent.strengthened:
            return np.maximum(own, self.bare(values, factors)) if self.model.falls_back else own
        symbol = self.model.limit_state.symbol
        apart = factors and f"{symbol}_nominal" in inputs_of(self.parent.strengthened)
        nominal = evaluate(self.model.equation, values) if apart else own
        with_gain = {**values, symbol: own, f"{symbol}_nominal": nominal}
        return evaluate(self.parent.strengthened, with_gain, factors)

    def gain(self, values: Values, factors: Factors = None, bare: Array | None = None) -> Array:
        """The FRP's share. `bare` spares finding the unstrengthened resistance again."""
        own = evaluate(self.model.equation, values, factors)
        if self.model.limit_state.additive:
            return own
        bare = self.bare(values, factors) if bare is None else bare
        return np.maximum(own - bare, 0) if self.model.falls_back else own - bare

    def predicted(self, values: Values, factors: Factors = None) -> Array:
        """The counterpart of `measured`."""
        if self.model.observed and self.model.observed.equation:
            return evaluate(self.model.observed.equation, values, factors)
        if self.formulation == TOTAL:
            return self.whole(values, factors)
        gain = self.gain(values, factors)
        return gain if self.formulation == COMPONENT else gain + self.bare(values, factors)

    def actual(self, values: Values) -> Array:
        """The resistance in the limit state, where `values` also hold the model uncertainties."""
        return self.combined(values, self.terms(values))

    @property
    def takes_theta(self) -> bool:
        """Whether θ acts inside the model's equation, and not on its result."""
        return bool(self.model.observed and self.model.observed.equation)

    def terms(self, values: Values) -> dict[str, Array]:
        """What the equations give, for the model uncertainties to act on."""
        if self.takes_theta:
            return {"whole": self.whole(values, {"theta": values["theta"]})}
        if self.formulation == TOTAL:
            return {"whole": self.whole(values)}
        bare = self.bare(values)
        return {"gain": self.gain(values, bare=bare), "bare": bare}

    def combined(self, values: Values, terms: Mapping[str, Array]) -> Array:
        """`actual`, from its `terms`."""
        if self.takes_theta:
            return terms["whole"]
        if self.formulation == TOTAL:
            return values["theta"] * terms["whole"]
        both = values["theta"] * terms["gain"] + values["theta_rc"] * terms["bare"]
        return both if self.formulation == COMPONENT else values["theta_test"] * both

    def unstrengthened(self, values: Values) -> Array:
        """The resistance in the limit state of the same member with no FRP."""
        return values["theta_rc"] * self.bare(values)

    def covariate(self, name: str, values: Values) -> Array:
        """The logarithm of a measure with which θ may vary."""
        if name != GAIN_RATIO:
            return np.log(evaluate(self.model.limit_state.extent[name], values))
        return np.log(np.maximum(self.gain(values), 1e-3) / self.bare(values))

"""A member's resistance by a guide's equations: with and without its FRP, and by mode."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from reliab.modes import Modes
from reliab.spec import Array, Model, ParentCode, evaluate, inputs_of

GAIN_RATIO = "gain_ratio"
"""The covariate that is the FRP's share over the unstrengthened resistance."""
Values = Mapping[str, Any]
Factors = Mapping[str, Any] | None


@dataclass(frozen=True)
class Resistance:
    """In N and mm. With `factors`, a method gives the design value."""

    model: Model
    parent: ParentCode

    @property
    def inputs(self) -> tuple[str, ...]:
        """What the model and its parent code read."""
        return tuple(dict.fromkeys(inputs_of(self.model.equation) + self.bare_inputs))

    @property
    def bare_inputs(self) -> tuple[str, ...]:
        return inputs_of(self.parent.unstrengthened) if self.parent.unstrengthened else ()

    @property
    def modes(self) -> dict[str, Self]:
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

    @property
    def has_share(self) -> bool:
        """Whether the FRP's share can be told from the rest of the resistance."""
        return bool(self.model.limit_state.gain and not self.model.observed)

    def bare(self, values: Values, factors: Factors = None) -> Array:
        """With no FRP, by the parent code."""
        equation = self.parent.unstrengthened
        return evaluate(equation, values, factors) if equation else np.zeros(())

    def whole(self, values: Values, factors: Factors = None, times: Array | None = None) -> Array:
        """With the FRP's share multiplied by `times`, before any upper limit acts."""
        own = evaluate(self.model.equation, values, factors)
        if not self.parent.strengthened:
            if times is not None:
                return self.bare(values, factors) + times * self.gain(values, factors)
            return np.maximum(own, self.bare(values, factors)) if self.model.falls_back else own
        symbol = self.model.limit_state.symbol
        apart = factors and f"{symbol}_nominal" in inputs_of(self.parent.strengthened)
        nominal = evaluate(self.model.equation, values) if apart else own
        if times is not None:
            own, nominal = own * times, nominal * times
        with_gain = {**values, symbol: own, f"{symbol}_nominal": nominal}
        return evaluate(self.parent.strengthened, with_gain, factors)

    def gain(self, values: Values, factors: Factors = None, bare: Array | None = None) -> Array:
        """The FRP's share. `bare` spares finding the unstrengthened resistance again."""
        own = evaluate(self.model.equation, values, factors)
        if self.model.limit_state.additive:
            return own
        bare = self.bare(values, factors) if bare is None else bare
        return np.maximum(own - bare, 0) if self.model.falls_back else own - bare

    def covariate(self, name: str, values: Values) -> Array:
        """The logarithm of a measure with which θ may vary."""
        if name != GAIN_RATIO:
            return np.log(evaluate(self.model.limit_state.extent[name], values))
        return np.log(np.maximum(self.gain(values), 1e-3) / self.bare(values))

"""What every formulation offers: its tests, its fit, its limit state, its update and its words."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from reliab.data.database import Database
from reliab.guides.guide import Guide
from reliab.guides.resistance import Factors, Resistance, Values
from reliab.guides.study.schema import Prior, Uncertainty
from reliab.io.units import UNITS
from reliab.spec import Array, Model, inputs_of
from reliab.uncertainty.theta import Fitted, NoFit, Theta, fit_ratios
from reliab.uncertainty.updating import OwnTheta

Terms = Mapping[str, Array]


@dataclass(frozen=True)
class Formulation(Resistance, ABC):
    """A guide's resistance with its model uncertainty. By default, θ is a test's `ratio`."""

    name: ClassVar[str]
    uncertainties: ClassVar[tuple[str, ...]] = ("theta",)
    """The variables that `combined` reads. One that is not fitted takes the study's prior."""
    of_the_share: ClassVar[bool] = False
    """Its tests give the FRP's share, and not the whole resistance."""
    one_ratio: ClassVar[bool] = True
    """θ is a test's ratio. It can then follow the study's covariate."""

    judges_the_frp: ClassVar[int] = 0
    """How well it tells the FRP's θ from the concrete's. The highest gives a rule's finding, and
    one with 0 gives none."""

    prior_rc: Prior | None = None
    """The study's θrc."""

    @classmethod
    def of(cls, guide: Guide) -> Self:
        return cls(guide.model, guide.parent, guide.basis.priors.get("theta_rc"))

    @classmethod
    def suits(cls, model: Model) -> bool:
        """By default, a model whose FRP has a share of its own."""
        return bool(model.limit_state.gain and not model.observed)

    # The tests.

    @property
    def symbol(self) -> str:
        """Of what is set beside the tests."""
        limit_state, observed = self.model.limit_state, self.model.observed
        if self.of_the_share and limit_state.gain:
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
        own_result = self.one_ratio and self.of_the_share == model.limit_state.additive
        return inputs_of(model.equation) if own_result and not model.falls_back else self.inputs

    @abstractmethod
    def predicted(self, values: Values, factors: Factors = None) -> Array:
        """The counterpart of `measured`."""

    def prepared(
        self, table: pd.DataFrame, database: Database, settings: Uncertainty
    ) -> pd.DataFrame:
        """The tests beside their predictions, with whatever more its fit needs."""
        return table

    # The fit and its update.

    def fits(
        self,
        used: pd.DataFrame,
        schemes: Sequence[str],
        settings: Uncertainty,
        seed: int,
        sloped: bool = False,
        roughly: bool = False,
    ) -> Mapping[str, Fitted | NoFit]:
        """θ of each scheme. `roughly` is for a fit that is only compared with the main one."""
        return {s: self.fit(used[used["scheme"] == s], settings, sloped) for s in schemes}

    def covariates(self, values: Values, size: int, name: str | None = None) -> Array:
        """What a fitted θ needs to know of some members. `name` is the study's covariate."""
        return self.covariate(name, values) if name else np.zeros(size)

    def fit(self, used: pd.DataFrame, settings: Uncertainty, sloped: bool = False) -> Theta | NoFit:
        """`used` are rows of the evidence. With `sloped`, θ follows their `covariate`."""
        stated = settings.between
        between = stated if stated and self.name in stated.formulations else None
        return fit_ratios(used, settings, between, sloped)

    @property
    def for_own_tests(self) -> "Formulation":
        """The formulation in which a project's test has θ as its ratio."""
        return self

    def updated(self, theta: Fitted | NoFit, own: OwnTheta) -> Fitted:
        """The fit, once a project's tests have made its θ `own`."""
        return own

    # The limit state.

    @property
    def reads(self) -> set[str]:
        """What `terms` reads."""
        return set(self.inputs)

    def terms(self, values: Values) -> Terms:
        """What the equations give, for the model uncertainties to act on."""
        bare = self.bare(values)
        return {"gain": self.gain(values, bare=bare), "bare": bare}

    @abstractmethod
    def combined(self, values: Values, terms: Terms) -> Array:
        """The resistance in the limit state, from its terms and the model uncertainties."""

    def actual(self, values: Values) -> Array:
        return self.combined(values, self.terms(values))

    def weakened(self, values: Values, left: Any) -> Array:
        """`actual`, with this share of the FRP's contribution left."""
        terms = dict(self.terms(values))
        if np.any(left != 1) and "whole" in terms:
            terms["whole"] = left * terms["whole"] + (1 - left) * self.bare(values)
        elif "gain" in terms:
            terms["gain"] = left * terms["gain"]
        return self.combined(values, terms)

    def unstrengthened(self, values: Values, bare: Array | None = None) -> Array:
        """The same for the member with no FRP, under the same model uncertainties."""
        bare = self.bare(values) if bare is None else bare
        terms = {"bare": bare, "gain": np.zeros(()), "whole": bare}
        return self.combined({"theta": 1.0, **values}, terms)

    @property
    def bare_uncertainties(self) -> tuple[str, ...]:
        """Those that `unstrengthened` reads."""
        others = tuple(name for name in self.uncertainties if name != "theta")
        return others if "theta_rc" in others else self.uncertainties

    # Its words.

    @property
    @abstractmethod
    def equation(self) -> str:
        """`combined` for a reader. Each name in braces is printed as a symbol, or as its value."""

    @property
    @abstractmethod
    def meaning(self) -> str:
        """What θ is, in a sentence."""

    def described(self) -> dict[str, Any]:
        """What a report needs to know of it."""
        keys = "equation", "meaning", "symbol", "one_ratio", "judges_the_frp"
        return {key: getattr(self, key) for key in keys}

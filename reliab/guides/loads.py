"""Load models: which loads act on a member, and how they add up to one load effect.

A new one is a subclass of `LoadModel`, listed in `LOADS`. A study chooses it with the key `load`.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from reliab.engine.solvers.derived import Maximum
from reliab.engine.solvers.marginal import Marginal
from reliab.guides.study.schema import Combination
from reliab.spec import Array

Values = Mapping[str, Any]


class LoadModel(ABC):
    """Its variables are relative to their characteristic values, and are 1 without a prior."""

    variables: ClassVar[tuple[str, ...]]
    required: ClassVar[tuple[str, ...]]
    """The variables that must have a prior."""
    maxima: ClassVar[tuple[str, ...]]
    """The variables that are the greatest value in the reference period."""
    equation: ClassVar[str]
    """`effect` for a reader. Each name in braces is printed as a symbol, or as its value."""

    @abstractmethod
    def effect(self, x: Values) -> Array:
        """The load effect, from the variables and the characteristic loads `Gk` and `Qk`."""

    def load_factor(self, cases: Values, combination: Combination) -> Array:
        """The design load over the characteristic one. The worst pair of factors governs."""
        share = cases["load_ratio"]
        return np.max([g * (1 - share) + q * share for g, q in combination.factors], axis=0)

    def characteristic(self, cases: Values, combination: Combination) -> dict[str, Array]:
        """The characteristic loads that give a design load of 1."""
        share, factored = cases["load_ratio"], self.load_factor(cases, combination)
        return {"Gk": (1 - share) / factored, "Qk": share / factored}

    def over(self, periods: float, variables: Mapping[str, Marginal]) -> dict[str, Marginal]:
        """The variables for a life of so many reference periods."""
        return {
            name: Maximum.of(x, periods) if name in self.maxima and periods != 1 else x
            for name, x in variables.items()
        }


class Imposed(LoadModel):
    """A permanent load and the imposed load of a building."""

    variables = ("G", "Q", "theta_E", "theta_Q")
    required = ("G", "Q")
    maxima = ("Q",)
    equation = "{theta_E}·({Gk}·{G} + {Qk}·{theta_Q}·{Q})"

    def effect(self, x: Values) -> Array:
        return x["theta_E"] * (x["Gk"] * x["G"] + x["Qk"] * x["theta_Q"] * x["Q"])


LOADS: dict[str, LoadModel] = {"imposed": Imposed()}

"""θ on the FRP's share alone, and a prior θrc on the unstrengthened resistance."""

from reliab.guides.resistance import Factors, Values
from reliab.spec import Array
from reliab.uncertainty.formulations.base import Formulation, Terms


class Component(Formulation):
    name = "component"
    uncertainties = ("theta", "theta_rc")
    of_the_share = True
    judges_the_frp = 1

    def predicted(self, values: Values, factors: Factors = None) -> Array:
        return self.gain(values, factors)

    def combined(self, values: Values, terms: Terms) -> Array:
        return values["theta"] * terms["gain"] + values["theta_rc"] * terms["bare"]

    @property
    def equation(self) -> str:
        return "{theta_rc}·{bare} + {theta}·{gain}"

    @property
    def meaning(self) -> str:
        return f"θ is test over prediction for the FRP's share {self.symbol}, and θrc is a prior."

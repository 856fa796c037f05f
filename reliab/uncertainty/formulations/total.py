"""One θ on the guide's whole resistance."""

from reliab.guides.resistance import Factors, Values
from reliab.spec import Array, Equation, Model, evaluate, inputs_of
from reliab.uncertainty.formulations.base import Formulation, Terms


class Total(Formulation):
    name = "total"

    @classmethod
    def suits(cls, model: Model) -> bool:
        return True

    @property
    def _observed(self) -> Equation | None:
        """The equation of what the tests give, where θ acts inside the model's own."""
        return self.model.observed.equation if self.model.observed else None

    @property
    def test_inputs(self) -> tuple[str, ...]:
        return inputs_of(self._observed) if self._observed else super().test_inputs

    def predicted(self, values: Values, factors: Factors = None) -> Array:
        if self._observed:
            return evaluate(self._observed, values, factors)
        return self.whole(values, factors)

    @property
    def reads(self) -> set[str]:
        return {*self.inputs, "theta"} if self._observed else set(self.inputs)

    def terms(self, values: Values) -> Terms:
        return {"whole": self.whole(values, {"theta": values["theta"]} if self._observed else None)}

    def combined(self, values: Values, terms: Terms) -> Array:
        return terms["whole"] if self._observed else values["theta"] * terms["whole"]

    def unstrengthened(self, values: Values, bare: Array | None = None) -> Array:
        """A θ that acts inside the FRP's equation says nothing of the member without it."""
        bare = self.bare(values) if bare is None else bare
        return values["theta_rc" if self._observed else "theta"] * bare

    @property
    def bare_uncertainties(self) -> tuple[str, ...]:
        return ("theta_rc",) if self._observed else ("theta",)

    @property
    def equation(self) -> str:
        return "{R}, with θ inside the model's equation" if self._observed else "{theta}·{whole}"

    @property
    def meaning(self) -> str:
        return f"θ is test over prediction for {self.symbol}, with no part of it singled out."

"""θ on the FRP's share and θrc on the unstrengthened resistance, both fitted to the totals."""

import numpy as np
import pandas as pd

from reliab.engine.status import Status
from reliab.guides.resistance import Factors, Values
from reliab.guides.study.schema import Uncertainty
from reliab.spec import Array
from reliab.uncertainty.formulations.base import Formulation, Terms
from reliab.uncertainty.likelihood import best_fit
from reliab.uncertainty.theta import NoFit, Theta, too_few
from reliab.uncertainty.two_terms import TwoTerms

MOST_DOUBT = 1.0
"""The standard error of ln θ's mean beyond which the totals say nothing of the FRP's share."""


class Joint(Formulation):
    name = "joint"
    uncertainties = ("theta", "theta_rc", "theta_test")
    one_ratio = False

    def predicted(self, values: Values, factors: Factors = None) -> Array:
        return self.gain(values, factors) + self.bare(values, factors)

    def fit(self, used: pd.DataFrame, settings: Uncertainty, sloped: bool = False) -> Theta | NoFit:
        needed = settings.joint_min_tests, settings.joint_min_programmes
        if lacking := too_few(used, settings.censor_below, *needed, "this fit"):
            return lacking
        programme, names = pd.factorize(used["programme"], sort=True)
        total, unstrengthened, gain = used[["measured", "unstrengthened", "gain"]].to_numpy().T
        likelihood, counts = TwoTerms(total, unstrengthened, gain, programme), np.ones(len(names))
        best = best_fit(likelihood, counts)
        if likelihood.errors_of_means(best, counts)[0] > MOST_DOUBT**2 or abs(best[0]) > 2.99:
            why = "the totals cannot tell the FRP's θ from the concrete's"
            return NoFit(Status.NOT_IDENTIFIED, why)
        return Theta(used.assign(number=programme), likelihood, counts, best)

    def combined(self, values: Values, terms: Terms) -> Array:
        both = values["theta"] * terms["gain"] + values["theta_rc"] * terms["bare"]
        return values["theta_test"] * both

    @property
    def equation(self) -> str:
        return "{theta_test}·({theta_rc}·{bare} + {theta}·{gain})"

    @property
    def meaning(self) -> str:
        return "θ and θrc are fitted to the totals, and θtest is the scatter within a programme."

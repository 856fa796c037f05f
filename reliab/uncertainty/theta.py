"""θ for one model, scheme and formulation, as fitted to some tests."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from reliab.engine.seeds import stream
from reliab.engine.solvers.distributions import Lognormal, LogStudent
from reliab.guides.resistance import JOINT
from reliab.guides.study.schema import Uncertainty
from reliab.spec import Array
from reliab.uncertainty.few_programmes import FewProgrammes
from reliab.uncertainty.likelihood import Likelihood, LogNormals, best_fit, plausible
from reliab.uncertainty.random_intercept import RandomIntercept
from reliab.uncertainty.two_terms import TwoTerms

OUT_OF_SCOPE = "out_of_scope"
"""The status of a scheme for which the model has no equation."""
TOO_FEW, PRIOR = "too_few_tests", "prior"
"""The statuses of too few tests: with no θ at all, and with a stated one."""
MOST_DOUBT = 1.0
"""The standard error of ln θ's mean beyond which the totals say nothing of the FRP's share."""


@dataclass(frozen=True)
class NoFit:
    status: str
    reason: str


@dataclass(frozen=True, eq=False)
class Theta:
    used: pd.DataFrame
    """The tests, each with the `number` of its programme."""
    likelihood: Likelihood
    counts: Array
    best: Array

    @cached_property
    def programmes(self) -> list[str]:
        return sorted(set(self.used["programme"]))

    def fitted(self, covariate: Array) -> dict[str, LogStudent]:
        """For a new member, with the small-sample allowance."""
        return self.likelihood.predictive(self.best, self.counts, covariate)

    def plausible(self, count: int, seed: int) -> Array:
        return plausible(self.likelihood, self.best, count, stream(seed, "plausible"))

    def log_normals(self, parameters: Array, covariate: Array) -> LogNormals:
        return self.likelihood.log_normals(parameters, covariate)

    def if_independent(self) -> dict[str, Lognormal]:
        """The ratios' own lognormal, with no allowance for programmes or for a small sample."""
        if not isinstance(self.likelihood, RandomIntercept) or self.likelihood.sloped:
            return {}
        logs = np.log(np.maximum(self.used["ratio"].to_numpy(), np.exp(self.likelihood.limit)))
        return {"theta": Lognormal(np.exp(logs.mean()), max(logs.std(ddof=1), 1e-6))}

    def without(self, programmes: list[int]) -> "Theta":
        counts = np.where(np.isin(range(len(self.counts)), programmes), 0, self.counts)
        return replace(self, counts=counts, best=best_fit(self.likelihood, counts, self.best))


def fit_theta(
    used: pd.DataFrame, formulation: str, settings: Uncertainty, sloped: bool = False
) -> Theta | NoFit:
    """`used` are rows of the evidence. With `sloped`, θ follows their `covariate`."""
    ratio, joint = used["ratio"].to_numpy(), formulation == JOINT
    programme, names = pd.factorize(used["programme"], sort=True)
    n, k, censored = len(used), len(names), int((ratio <= settings.censor_below).sum())
    tests, programmes = (
        (settings.joint_min_tests, settings.joint_min_programmes)
        if joint
        else (settings.min_tests + sloped, settings.min_programmes)
    )
    between = settings.between
    between = between if between and formulation in between.formulations else None
    programmes = 1 if between else programmes
    if n - censored < tests or k < programmes:
        with_no_gain = f", {censored} of them with no gain to speak of," if censored else ""
        return NoFit(
            TOO_FEW,
            f"{n} usable test{'s' * (n != 1)}{with_no_gain} from {k} programme{'s' * (k != 1)}; "
            f"{'this' if joint else 'a'} fit needs {tests} tests"
            + f" and {programmes} programmes"
            * (programmes > 1),
        )

    counts = np.ones(k)
    likelihood: Likelihood
    if joint:
        total, unstrengthened, gain = used[["measured", "unstrengthened", "gain"]].to_numpy().T
        likelihood = TwoTerms(total, unstrengthened, gain, programme)
    else:
        covariate = used["covariate"].to_numpy() if sloped else None
        if covariate is not None and np.ptp(covariate) < 1e-6:
            return NoFit("not_identified", "the covariate is the same in every test")
        log_ratio = np.log(np.maximum(ratio, settings.censor_below / 2))
        given = log_ratio, programme, np.log(settings.censor_below), covariate
        few = between and k <= max(between.dof, settings.min_programmes - 1)
        likelihood = FewProgrammes(*given, between) if between and few else RandomIntercept(*given)
    best = best_fit(likelihood, counts)
    if isinstance(likelihood, TwoTerms) and (
        likelihood.errors_of_means(best, counts)[0] > MOST_DOUBT**2 or abs(best[0]) > 2.99
    ):
        return NoFit("not_identified", "the totals cannot tell the FRP's θ from the concrete's")
    return Theta(used.assign(number=programme), likelihood, counts, best)

"""θ for one model, scheme and formulation, as fitted to some tests."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd

from reliab.data.database import SERIES, UNNAMED
from reliab.engine.seeds import stream
from reliab.engine.solvers.distributions import Lognormal, LogStudent
from reliab.engine.solvers.marginal import Marginal, Value
from reliab.engine.status import Status, Word
from reliab.guides.study.schema import Between, Uncertainty
from reliab.io.formats import counted
from reliab.spec import Array
from reliab.uncertainty.few_programmes import FewProgrammes
from reliab.uncertainty.likelihood import LogNormals, best_fit, plausible
from reliab.uncertainty.random_intercept import RandomIntercept

M = TypeVar("M", bound=Marginal)


class RestsOn(Word):
    """What stands behind a θ: the column `evidence`."""

    PROGRAMMES = "programmes"
    FEW_PROGRAMMES = "few_programmes"
    NO_PROGRAMME = "no_programme"
    INFERRED_SERIES = "inferred_series"
    UPDATED = "updated"
    PRIOR = "prior"


@dataclass(frozen=True)
class NoFit:
    status: Status
    reason: str


@dataclass(frozen=True)
class Correlated(Mapping[str, M]):
    """Fitted variables of which the first two, θrc and θ, are correlated."""

    thetas: Mapping[str, M]
    correlation: float
    """Of their logarithms."""

    def __getitem__(self, name: str) -> M:
        return self.thetas[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.thetas)

    def __len__(self) -> int:
        return len(self.thetas)


class Fitted(ABC):
    """θ as tests have shown it. Its parameters come as (parameter, set)."""

    @abstractmethod
    def fitted(self, covariate: Array) -> Mapping[str, LogStudent]:
        """For a new member, allowing for the doubt about the parameters."""

    @abstractmethod
    def plausible(self, count: int, seed: int) -> Array:
        """Sets of parameters, drawn in proportion to their probability."""

    @abstractmethod
    def log_normals(self, parameters: Array, covariate: Array) -> LogNormals:
        """θ of a new member, if these parameters were the true ones."""

    @abstractmethod
    def within_a_programme(self) -> Value:
        """The deviation of ln θ between its tests."""

    def averaged(self, parameters: Array, covariate: Array, averaging: Array) -> LogNormals:
        """`log_normals` with the means averaged over groups of members, by a (member, group)."""
        return {
            name: (mu @ averaging if mu.shape[1] == len(averaging) else mu, deviation)
            for name, (mu, deviation) in self.log_normals(parameters, covariate).items()
        }

    def correlation(self, parameters: Array) -> Array:
        """Of ln θrc and ln θ."""
        return np.zeros(parameters.shape[1])

    def given(self, parameters: Array, covariate: Array) -> Mapping[str, Lognormal]:
        """The variables under one set of parameters."""
        one = parameters[:, None]
        thetas = {
            name: Lognormal(np.exp(mu[0].squeeze()[()]), max(deviation.item(), 1e-6))
            for name, (mu, deviation) in self.log_normals(one, covariate).items()
        }
        return Correlated(thetas, shared) if (shared := self.correlation(one).item()) else thetas

    def if_independent(self) -> dict[str, Lognormal]:
        """The ratios' own lognormal, with no allowance for programmes or for a small sample."""
        return {}

    @property
    def rests_on(self) -> RestsOn:
        return RestsOn.PROGRAMMES

    @property
    def leans(self) -> bool:
        """On a stated deviation between programmes."""
        return False


@dataclass(frozen=True, eq=False)
class Theta(Fitted):
    """Fitted to each test's ratio."""

    used: pd.DataFrame
    """The tests, each with the `number` of its programme."""
    likelihood: RandomIntercept
    counts: Array
    best: Array

    @cached_property
    def programmes(self) -> list[str]:
        return sorted(set(self.used["programme"]))

    def fitted(self, covariate: Array) -> dict[str, LogStudent]:
        return self.likelihood.predictive(self.best, self.counts, covariate)

    def plausible(self, count: int, seed: int) -> Array:
        return plausible(self.likelihood, self.best, count, stream(seed, "plausible"))

    def log_normals(self, parameters: Array, covariate: Array) -> LogNormals:
        return self.likelihood.log_normals(parameters, covariate)

    def if_independent(self) -> dict[str, Lognormal]:
        if self.likelihood.sloped:
            return {}
        logs = np.log(np.maximum(self.used["ratio"].to_numpy(), np.exp(self.likelihood.limit)))
        return {"theta": Lognormal(np.exp(logs.mean()), max(logs.std(ddof=1), 1e-6))}

    @property
    def rests_on(self) -> RestsOn:
        if any(name.startswith(SERIES) for name in self.programmes):
            return RestsOn.INFERRED_SERIES
        if self.programmes == [UNNAMED]:
            return RestsOn.NO_PROGRAMME
        return RestsOn.FEW_PROGRAMMES if self.leans else RestsOn.PROGRAMMES

    @property
    def leans(self) -> bool:
        return isinstance(self.likelihood, FewProgrammes)

    def within_a_programme(self) -> float:
        between, within = self.likelihood.variances_at(self.best)
        # With one test a programme the two cannot be told apart, and neither is taken as shared.
        return float(np.sqrt(within + between if len(self.used) == len(self.counts) else within))

    def without(self, programmes: list[int]) -> "Theta":
        counts = np.where(np.isin(range(len(self.counts)), programmes), 0, self.counts)
        return replace(self, counts=counts, best=best_fit(self.likelihood, counts, self.best))


def too_few(
    used: pd.DataFrame, censor_below: float, tests: int, programmes: int, what: str = "a fit"
) -> NoFit | None:
    """Why these rows of the evidence fall short of so many tests and programmes, if they do."""
    n, k = len(used), used["programme"].nunique()
    censored = int((used["ratio"] <= censor_below).sum())
    if n - censored >= tests and k >= programmes:
        return None
    with_no_gain = f", {censored} of them with no gain to speak of," if censored else ""
    needed = f"{tests} tests and {programmes} programmes" if programmes > 1 else f"{tests} tests"
    have = f"{counted(n, 'usable test')}{with_no_gain} from {counted(k, 'programme')}"
    return NoFit(Status.TOO_FEW, f"{have}; {what} needs {needed}")


def fit_ratios(
    used: pd.DataFrame, settings: Uncertainty, between: Between | None, sloped: bool
) -> Theta | NoFit:
    """θ from each test's `ratio`. With few programmes it leans on the deviation `between` them."""
    limit, fewest = settings.censor_below, 1 if between else settings.min_programmes
    if lacking := too_few(used, limit, settings.min_tests + sloped, fewest):
        return lacking
    covariate = used["covariate"].to_numpy() if sloped else None
    if covariate is not None and np.ptp(covariate) < 1e-6:
        return NoFit(Status.NOT_IDENTIFIED, "the covariate is the same in every test")
    programme, names = pd.factorize(used["programme"], sort=True)
    log_ratio = np.log(np.maximum(used["ratio"].to_numpy(), limit / 2))
    given = log_ratio, programme, np.log(limit), covariate
    if between and len(names) <= max(between.dof, settings.min_programmes - 1):
        likelihood: RandomIntercept = FewProgrammes(*given, between)
    else:
        likelihood = RandomIntercept(*given)
    counts = np.ones(len(names))
    return Theta(used.assign(number=programme), likelihood, counts, best_fit(likelihood, counts))

"""θ of one programme: a database's prediction for it, updated by its own tests.

ln θ is normal with the programme's mean m and the deviation σ within it. The prior is the conjugate
one: σ² is a scaled inverse χ², and m is normal with the variance σ²/weight. Its parameters are set
so that, before any test, it predicts exactly what the database predicts for a new programme.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from reliab.engine.seeds import stream
from reliab.engine.solvers.distributions import LogStudent
from reliab.engine.solvers.marginal import Value
from reliab.spec import Array
from reliab.uncertainty.likelihood import LogNormals
from reliab.uncertainty.theta import Correlated, Fitted, RestsOn


@dataclass(frozen=True)
class OwnTheta(Fitted):
    mu: Value
    weight: float
    """How many of the programme's own tests the knowledge of its mean is worth."""
    within: Value
    dof: int

    @classmethod
    def before_tests(cls, new_programme: LogStudent, within: float) -> "OwnTheta":
        unexplained = max(float(new_programme.scale) ** 2 - within**2, 1e-6 * within**2)
        return cls(new_programme.mu, within**2 / unexplained, within, int(new_programme.dof))

    @property
    def rests_on(self) -> RestsOn:
        return RestsOn.UPDATED

    @property
    def scale(self) -> Value:
        return self.within * np.sqrt(1 + 1 / self.weight)

    def within_a_programme(self) -> Value:
        return self.within

    def updated(self, n: int, mean: Value, squares: Value) -> "OwnTheta":
        """By n values of ln θ, with their mean and their sum of squares about it."""
        weight, dof = self.weight + n, self.dof + n
        surprise = self.weight * n / weight * (mean - self.mu) ** 2
        variance = (self.dof * self.within**2 + squares + surprise) / dof
        return OwnTheta((self.weight * self.mu + n * mean) / weight, weight, np.sqrt(variance), dof)

    def partly(self, before: "OwnTheta", share: float) -> LogStudent:
        """For a member whose own effect has only this correlation with that of the tests."""
        shared = self.within**2 * (1 + share**2 / self.weight)
        apart = (1 - share**2) * before.within**2 / before.weight
        mu = before.mu + share * (self.mu - before.mu)
        return LogStudent(mu, np.sqrt(shared + apart), before.dof if share < 1 else self.dof)

    def fitted(self, covariate: Array | None = None) -> dict[str, LogStudent]:
        return {"theta": LogStudent(self.mu, self.scale, self.dof)}

    def plausible(self, count: int, seed: int) -> Array:
        """Draws of m and σ."""
        generator = np.random.default_rng(stream(seed, "own theta"))
        sigma = self.within * np.sqrt(self.dof / generator.chisquare(self.dof, count))
        return np.array([generator.normal(self.mu, sigma / np.sqrt(self.weight)), sigma])

    def log_normals(self, parameters: Array, covariate: Array) -> LogNormals:
        return {"theta": (parameters[0].reshape(-1, 1), parameters[1].reshape(-1, 1))}

    def after_more(self, n: int, count: int, seed: int) -> "OwnTheta":
        """Updated by each of `count` series of n further tests, drawn as it predicts them."""
        (m, sigma), generator = self.plausible(count, seed), np.random.default_rng(stream(seed, n))
        squares = sigma**2 * generator.chisquare(n - 1, count)
        return self.updated(n, generator.normal(m, sigma / np.sqrt(n)), squares)


def as_prior(theta: Fitted, covariate: Array) -> OwnTheta:
    """What a fit says of a new programme, for the average of these members."""
    own = theta.fitted(covariate)["theta"]
    average = LogStudent(float(np.mean(own.mu)), float(np.mean(own.scale)), own.dof)
    return OwnTheta.before_tests(average, float(theta.within_a_programme()))


def moved(thetas: Mapping[str, LogStudent], own: LogStudent) -> Mapping[str, LogStudent]:
    """With `own` as θ of the members' average, from which each member keeps its distance."""
    mu = thetas["theta"].mu if "theta" in thetas else 0.0
    changed = {**thetas, "theta": replace(own, mu=own.mu + mu - np.mean(mu))}
    return Correlated(changed, thetas.correlation) if isinstance(thetas, Correlated) else changed


@dataclass(frozen=True)
class WithOwnTheta(Fitted):
    """A fit of several θ, whose θ of the FRP has given way to a project's updated one."""

    whole: Fitted
    own: OwnTheta

    @property
    def rests_on(self) -> RestsOn:
        return RestsOn.UPDATED

    def fitted(self, covariate: Array) -> Mapping[str, LogStudent]:
        return moved(self.whole.fitted(covariate), self.own.fitted()["theta"])

    def plausible(self, count: int, seed: int) -> Array:
        return np.vstack([self.own.plausible(count, seed), self.whole.plausible(count, seed)])

    def log_normals(self, parameters: Array, covariate: Array) -> LogNormals:
        whole = self.whole.log_normals(parameters[2:], covariate)
        (each, _), (mu, deviation) = (
            whole["theta"],
            self.own.log_normals(parameters, covariate)["theta"],
        )
        return {**whole, "theta": (mu + each - each.mean(axis=1, keepdims=True), deviation)}

    def correlation(self, parameters: Array) -> Array:
        return self.whole.correlation(parameters[2:])

    def within_a_programme(self) -> Value:
        return self.own.within

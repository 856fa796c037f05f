"""The families of random variables, by their native parameters and by their moments."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from reliab.engine.solvers import normal
from reliab.engine.solvers.marginal import Marginal, Value, bisect
from reliab.spec import Array


@dataclass(frozen=True)
class Normal(Marginal):
    loc: Value
    scale: Value

    @classmethod
    def by_moments(cls, mean: Value, std: Value) -> "Normal":
        return cls(mean, std)

    def from_normal(self, u: Array) -> Array:
        return self.loc + self.scale * u

    def linearise(self, u: Array) -> tuple[Array, Array]:
        return self.from_normal(u), np.asarray(self.scale)


@dataclass(frozen=True)
class Lognormal(Marginal):
    """loc + scale·exp(shape·u), so `scale` is the median and `shape` the deviation of the log."""

    scale: Value
    shape: Value
    loc: Value = 0.0

    @classmethod
    def by_moments(cls, mean: Value, std: Value, loc: Value = 0.0) -> "Lognormal":
        variance = np.log1p((std / (mean - loc)) ** 2)
        return cls((mean - loc) * np.exp(-variance / 2), np.sqrt(variance), loc)

    def with_moments(self, mean: Value, std: Value) -> Marginal:
        return self.by_moments(mean, std, self.loc)

    def from_normal(self, u: Array) -> Array:
        return _shifted(self.scale * np.exp(self.shape * u), self.loc)

    def linearise(self, u: Array) -> tuple[Array, Array]:
        x = self.scale * np.exp(self.shape * u)
        return _shifted(x, self.loc), self.shape * x


@dataclass(frozen=True)
class Gumbel(Marginal):
    """Of maxima."""

    loc: Value
    scale: Value

    @classmethod
    def by_moments(cls, mean: Value, std: Value) -> "Gumbel":
        scale = std * (np.sqrt(6) / np.pi)
        return cls(mean - np.euler_gamma * scale, scale)

    def from_normal(self, u: Array) -> Array:
        return self.loc + self.scale * normal.gumbel_table().value(u)

    def linearise(self, u: Array) -> tuple[Array, Array]:
        y, slope = normal.gumbel_table().linearise(u)
        return self.loc + self.scale * y, self.scale * slope

    def draw(self, generator: np.random.Generator, size: int) -> Array:
        return self.loc - self.scale * np.log(generator.standard_exponential(size))


@dataclass(frozen=True)
class Weibull(Marginal):
    """Of minima."""

    scale: Value
    shape: Value
    loc: Value = 0.0

    @classmethod
    def by_moments(cls, mean: Value, std: Value, loc: Value = 0.0) -> "Weibull":
        def spread(log_power: Array) -> Array:
            power = np.exp(log_power)
            return scipy.special.gammaln(1 + 2 * power) - 2 * scipy.special.gammaln(1 + power)

        # Cases often share a COV, and differ only in its last digits.
        covs, case = np.unique(np.round(np.log(std / (mean - loc)), 12), return_inverse=True)
        power = np.exp(bisect(spread, np.log1p(np.exp(2 * covs)), -18, 4))
        power = power[0] if len(power) == 1 else power[case]
        return cls((mean - loc) / scipy.special.gamma(1 + power), 1 / power, loc)

    def with_moments(self, mean: Value, std: Value) -> Marginal:
        return self.by_moments(mean, std, self.loc)

    def from_normal(self, u: Array) -> Array:
        y = normal.gumbel_table().value(-u)
        return _shifted(self.scale * np.exp(y / -self.shape), self.loc)

    def linearise(self, u: Array) -> tuple[Array, Array]:
        y, slope = normal.gumbel_table().linearise(-u)
        x = self.scale * np.exp(y / -self.shape)
        return _shifted(x, self.loc), x * slope / self.shape


@dataclass(frozen=True)
class Exponential(Marginal):
    scale: Value
    loc: Value = 0.0

    @classmethod
    def by_moments(cls, mean: Value, std: Value) -> "Exponential":
        return cls(std, mean - std)

    def from_normal(self, u: Array) -> Array:
        return Weibull(self.scale, 1.0, self.loc).from_normal(u)


@dataclass(frozen=True)
class Gamma(Marginal):
    scale: Value
    shape: Value
    loc: Value = 0.0

    @classmethod
    def by_moments(cls, mean: Value, std: Value, loc: Value = 0.0) -> "Gamma":
        return cls(std**2 / (mean - loc), ((mean - loc) / std) ** 2, loc)

    def with_moments(self, mean: Value, std: Value) -> Marginal:
        return self.by_moments(mean, std, self.loc)

    def from_normal(self, u: Array) -> Array:
        inverses = scipy.special.gammaincinv, scipy.special.gammainccinv
        return self.loc + self.scale * from_nearer_tail(u, *inverses, self.shape)

    def draw(self, generator: np.random.Generator, size: int) -> Array:
        return self.loc + self.scale * generator.standard_gamma(self.shape, size)


@dataclass(frozen=True)
class Uniform(Marginal):
    lower: Value
    upper: Value

    @classmethod
    def by_moments(cls, mean: Value, std: Value) -> "Uniform":
        return cls(mean - np.sqrt(3) * std, mean + np.sqrt(3) * std)

    def from_normal(self, u: Array) -> Array:
        return self.lower + (self.upper - self.lower) * scipy.special.ndtr(u)

    def linearise(self, u: Array) -> tuple[Array, Array]:
        density = np.exp(-(u**2) / 2 - normal.LOG_ROOT_TWO_PI)
        return self.from_normal(u), (self.upper - self.lower) * density


@dataclass(frozen=True)
class Beta(Marginal):
    a: Value
    b: Value
    lower: Value = 0.0
    upper: Value = 1.0

    @classmethod
    def by_moments(cls, mean: Value, std: Value, lower: Value = 0.0, upper: Value = 1.0) -> "Beta":
        share = (mean - lower) / (upper - lower)
        total = (mean - lower) * (upper - mean) / std**2 - 1
        return cls(share * total, (1 - share) * total, lower, upper)

    def with_moments(self, mean: Value, std: Value) -> Marginal:
        return self.by_moments(mean, std, self.lower, self.upper)

    def from_normal(self, u: Array) -> Array:
        inverses = scipy.special.betaincinv, scipy.special.betainccinv
        share = from_nearer_tail(u, *inverses, self.a, self.b)
        # Far in a tail SciPy gives up, where the variable cannot be told from its bound.
        share = np.where(np.isnan(share) & (np.abs(u) > 8), u > 0, share)
        return self.lower + (self.upper - self.lower) * share

    def draw(self, generator: np.random.Generator, size: int) -> Array:
        return self.lower + (self.upper - self.lower) * generator.beta(self.a, self.b, size)


@dataclass(frozen=True)
class Student(Marginal):
    loc: Value
    scale: Value
    dof: Value

    @classmethod
    def by_moments(cls, mean: Value, std: Value, dof: Value) -> "Student":
        return cls(mean, std * np.sqrt((dof - 2) / dof), dof)

    def moments(self) -> tuple[Value, Value]:
        variance = self.dof / np.where(self.dof > 2, self.dof - 2, np.nan)
        return np.where(self.dof > 1, self.loc, np.nan)[()], self.scale * np.sqrt(variance)

    def from_normal(self, u: Array) -> Array:
        if np.ndim(self.dof):
            return self.loc + self.scale * normal.student_variate(u, self.dof)
        return self.loc + self.scale * np.sinh(normal.student_table(float(self.dof)).value(u))


@dataclass(frozen=True)
class LogStudent(Marginal):
    """exp(mu + scale·t), where t is Student's with `dof` degrees of freedom. It has no mean."""

    mu: Value
    scale: Value
    dof: float

    def _of(self, t: Array) -> Array:
        # The tail is so heavy that exp would overflow within reach of a sampler.
        return np.exp(np.minimum(np.maximum(self.mu + self.scale * t, -60), 60))

    def from_normal(self, u: Array) -> Array:
        return self._of(np.sinh(normal.student_table(self.dof).value(u)))

    def linearise(self, u: Array) -> tuple[Array, Array]:
        y, slope = normal.student_table(self.dof).linearise(u)
        x = self._of(np.sinh(y))
        return x, x * self.scale * np.cosh(y) * slope

    def moments(self) -> tuple[Value, Value]:
        """Quadrature would find those of the clipped tail."""
        return np.nan, np.nan


_BY_MOMENTS: dict[str, Callable[[Value, Value], Marginal]] = {
    "normal": Normal.by_moments,
    "lognormal": Lognormal.by_moments,
    "gumbel": Gumbel.by_moments,
    "weibull": Weibull.by_moments,
    "gamma": Gamma.by_moments,
}


@lru_cache(maxsize=256)
def _with_unit_mean(family: str, cov: float) -> Marginal:
    return _BY_MOMENTS[family](1.0, cov)


def by_mean_and_cov(family: str, mean: Value, cov: float) -> Marginal:
    """The mean may be zero in some cases, where the variable is then zero."""
    unit = _with_unit_mean(family, cov)
    sized = {k: v * mean for k, v in vars(unit).items() if k == "scale" or (k == "loc" and v)}
    return type(unit)(**vars(unit) | sized)


def from_nearer_tail(
    u: Array, below: Callable[..., Array], above: Callable[..., Array], *parameters: Value
) -> Array:
    """Invert the lower tail where u < 0 and the upper elsewhere, so neither loses its digits."""
    u, *given = np.broadcast_arrays(np.clip(u, -37, 37), *parameters)
    x, low, p = np.empty(u.shape), u < 0, np.asarray(scipy.special.ndtr(-np.abs(u)))
    for inverse, side in ((below, low), (above, ~low)):
        x[side] = inverse(*(value[side] for value in given), p[side])
    return x


def _shifted(x: Array, loc: Value) -> Array:
    return x if isinstance(loc, float) and not loc else x + loc

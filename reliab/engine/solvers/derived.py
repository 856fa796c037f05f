"""Random variables made from another: truncated, a maximum, or a library's own distribution."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from reliab.engine.solvers.distributions import Gumbel, from_nearer_tail
from reliab.engine.solvers.marginal import Marginal, Value, bisect
from reliab.spec import Array


@dataclass(frozen=True)
class Truncated(Marginal):
    parent: Marginal
    lower: Value
    upper: Value
    below: Value
    above: Value
    mass: Value
    """The parent's probability below `lower`, above `upper`, and between them."""

    @classmethod
    def of(cls, parent: Marginal, lower: Value, upper: Value) -> "Truncated":
        with np.errstate(all="ignore"):
            a, b = (bisect(parent.from_normal, bound, -37, 37) for bound in (lower, upper))
        ndtr = scipy.special.ndtr
        mass = np.where(a > 0, ndtr(-a) - ndtr(-b), ndtr(b) - ndtr(a))[()]
        return cls(parent, lower, upper, ndtr(a), ndtr(-b), mass)

    def from_normal(self, u: Array) -> Array:
        p = self.below + self.mass * scipy.special.ndtr(u)
        q = self.above + self.mass * scipy.special.ndtr(-u)
        z = np.copysign(scipy.special.ndtri(np.minimum(p, q)), p - q)
        return np.clip(self.parent.from_normal(z), self.lower, self.upper)


def truncated_by_moments(
    family: Callable[[Value, Value], Marginal], mean: Value, std: Value, lower: Value, upper: Value
) -> Truncated | None:
    """The truncated variable that itself has this mean and deviation; None if none is found."""

    def build(x: Array) -> Truncated:
        return Truncated.of(family(mean + std * x[0], std * np.exp(x[1])), lower, upper)

    def misfit(x: Array) -> Array:
        own_mean, own_std = build(x).moments()
        return np.array([(own_mean - mean) / std, np.log(own_std / std)]).reshape(x.shape)

    x = np.zeros((2, *np.broadcast_shapes(*map(np.shape, (mean, std, lower, upper)))))
    with np.errstate(all="ignore"):
        for _ in range(60):
            error = misfit(x)
            if not np.isfinite(error).all():
                break
            if np.abs(error).max() < 1e-9:
                return build(x)
            (a, c), (b, d) = ((misfit((x.T + move).T) - error) / 1e-6 for move in 1e-6 * np.eye(2))
            step = np.array([d * error[0] - b * error[1], a * error[1] - c * error[0]])
            step /= a * d - b * c
            x = x - step / np.maximum(np.abs(step).max(axis=0), 1)
    return None


@dataclass(frozen=True)
class Maximum(Marginal):
    """The largest of `count` independent values. A count below 1 gives a shorter period."""

    parent: Marginal
    count: Value

    @classmethod
    def of(cls, parent: Marginal, count: Value) -> Marginal:
        if isinstance(parent, Gumbel):
            return Gumbel(parent.loc + parent.scale * np.log(count), parent.scale)
        return cls(parent, count)

    def from_normal(self, u: Array) -> Array:
        log_p = scipy.special.log_ndtr(np.clip(u, -37, 37)) / self.count
        return self.parent.from_normal(scipy.special.ndtri_exp(log_p))


@dataclass(frozen=True)
class FromScipy(Marginal):
    """A continuous distribution of scipy.stats: frozen, or of the newer kind that has `icdf`."""

    distribution: Any

    def from_normal(self, u: Array) -> Array:
        x = self.distribution
        return from_nearer_tail(u, *((x.ppf, x.isf) if hasattr(x, "ppf") else (x.icdf, x.iccdf)))

    def moments(self) -> tuple[Value, Value]:
        x = self.distribution
        moments = x.mean(), x.std() if hasattr(x, "std") else x.standard_deviation()
        mean, std = (float(m) if np.isfinite(m) else np.nan for m in moments)
        return mean, std


@dataclass(frozen=True)
class FromOpenturns(Marginal):
    distribution: Any

    def from_normal(self, u: Array) -> Array:
        def inverse(upper_tail: bool) -> Callable[[Array], Array]:
            def quantiles(p: Array) -> Array:
                x, known = np.full(p.shape, np.nan), ~np.isnan(p)
                if known.any():
                    x[known] = np.ravel(self.distribution.computeQuantile(p[known], upper_tail))
                return x

            return quantiles

        return from_nearer_tail(u, inverse(False), inverse(True))

    def moments(self) -> tuple[Value, Value]:
        try:
            return self.distribution.getMean()[0], self.distribution.getStandardDeviation()[0]
        except (RuntimeError, TypeError):  # how OpenTURNS reports a moment that does not exist
            return np.nan, np.nan

"""Random variables that are a blend of others: a mixture, and the smoothed spread of some
values."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from reliab.engine.solvers.marginal import Marginal, Value
from reliab.spec import Array

_SCORES = np.linspace(-12, 12, 2401)


@dataclass(frozen=True)
class Interpolated(Marginal):
    """Through some quantiles, and along straight lines in the standard normal beyond them."""

    curve: Any
    slopes: tuple[float, float]
    logarithmic: bool = False
    """The curve gives the variable's logarithm."""

    @classmethod
    def through(
        cls, u: Array, x: Array, slope: float | None = None, logarithmic: bool = False
    ) -> "Interpolated":
        """Unless the tails have a `slope`, they go on as the curve ends."""
        rising = np.diff(np.maximum.accumulate(u), prepend=-np.inf) > 1e-9
        u, x = u[rising], x[rising]
        low, high = (np.diff(x) / np.diff(u))[[0, -1]] if slope is None else (slope, slope)
        return cls(scipy.interpolate.PchipInterpolator(u, x), (low, high), logarithmic)

    def from_normal(self, u: Array) -> Array:
        inside = np.clip(u, *self.curve.x[[0, -1]])
        x = self.curve(inside) + (u - inside) * np.where(u < inside, *self.slopes)
        return np.exp(x) if self.logarithmic else x

    def moments(self) -> tuple[Value, Value]:
        """On a fine grid, since the curve nearly jumps between two distant peaks."""
        u = np.linspace(-9, 9, 180_001)
        x, weight = self.from_normal(u), np.exp(-(u**2) / 2)
        mean = np.average(x, weights=weight)
        return float(mean), float(np.sqrt(np.average((x - mean) ** 2, weights=weight)))


def _score(each: Array, weights: Array) -> Array:
    """The mixture's normal score, from its parts' as (part, value)."""
    special = scipy.special
    below, above = (
        special.logsumexp(special.log_ndtr(side * each), axis=0, b=weights[:, None])
        for side in (1, -1)
    )
    return np.copysign(special.ndtri_exp(np.minimum(below, above)), below - above)


def mixture(parts: Sequence[Marginal], weights: Array) -> Marginal:
    """Raises ValueError if a part differs between cases."""
    if any(np.size(part.from_normal(np.zeros(1))) > 1 for part in parts):
        raise ValueError("the parameters of a mixture cannot differ between cases")
    quantiles = [part.from_normal(_SCORES) for part in parts]
    x = np.unique(np.concatenate([q[::4] for q in quantiles]))
    u = _score(np.array([np.interp(x, q, _SCORES, -40, 40) for q in quantiles]), weights)
    return Interpolated.through(u[np.abs(u) < 11], x[np.abs(u) < 11])


def measured(values: Array) -> Interpolated:
    """Kernel smoothing that keeps the variance: of the logarithms, if all values are positive.

    A kernel's own tail is far too thin for a small pf. So beyond the outermost values, the tails
    are those of a normal with the values' own deviation.
    """
    logarithmic = bool((values > 0).all())
    y, n = np.log(values) if logarithmic else values, len(values)
    deviation, share = float(y.std(ddof=1)), 0.9 * n**-0.2
    if n > 2000:  # its quantiles stand for a large sample, and are closest in the tails
        edges = scipy.special.ndtr(np.linspace(-5, 5, 2001))
        points, weights = np.quantile(y, (edges[1:] + edges[:-1]) / 2), np.diff(edges)
    else:
        points, weights = y, np.ones(n)
    centres = y.mean() + (points - y.mean()) * np.sqrt(1 - share**2) * deviation / y.std()
    x = np.linspace(y.min() - deviation, y.max() + deviation, 1200)
    u = _score((x - centres[:, None]) / (share * deviation), weights / weights.sum())
    known = np.abs(u) <= -scipy.special.ndtri(1 / (n + 1))
    return Interpolated.through(u[known], x[known], deviation, logarithmic)

"""ln θ = μ + slope·covariate + programme effect + test effect, both effects normal.

The tests enter through a few sums for each programme. A censored test is known only to lie at or
below a limit; there the programme's effect is integrated out by quadrature.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, roots_hermitenorm

from reliab.engine.solvers.distributions import LogStudent
from reliab.spec import Array
from reliab.uncertainty.likelihood import VARIANCE_BOUNDS, LogNormals, variances

_NODES, _WEIGHTS = roots_hermitenorm(32)


class RandomIntercept:
    """The parameters are μ, the two of `variances`, and the slope if there is a covariate."""

    def __init__(
        self, y: Array, programme: NDArray[np.intp], limit: float, covariate: Array | None = None
    ) -> None:
        self.sloped, self.limit = covariate is not None, limit
        given = np.zeros(len(y)) if covariate is None else covariate
        self.centre, self.span = float(given.mean()), (float(given.min()), float(given.max()))
        x, seen = given - self.centre, y > limit

        def total(values: Array, among: NDArray[np.bool_] | bool = seen) -> Array:
            return np.bincount(programme, np.where(among, values, 0)).astype(float)

        self.size, self.n = total(np.ones(len(y)), True), total(np.ones(len(y)))
        self.y, self.x = (total(values) / np.maximum(self.n, 1) for values in (y, x))
        dy, dx = y - self.y[programme], x - self.x[programme]
        self.yy, self.xy, self.xx = total(dy * dy), total(dx * dy), total(dx * dx)
        self.all_x = total(x, True) / self.size
        self.all_xx = total((x - self.all_x[programme]) ** 2, True)
        self.typical = 1 / np.mean(1 / self.size)

        order = np.argsort(programme[~seen], kind="stable")
        self.low_x, self.low_programme = x[~seen][order], programme[~seen][order]
        self.with_low, self.first_low = np.unique(self.low_programme, return_index=True)
        self.bounds = np.array(
            [(-30, 30), *VARIANCE_BOUNDS, *([(-20, 20)] if self.sloped else [])], dtype=float
        )
        clipped = np.maximum(y, limit)
        self._start = [
            clipped.mean(),
            np.log(clipped.var() / 2 + 1e-8),
            np.log1p(self.typical),
            *([0.0] if self.sloped else []),
        ]

    def start(self) -> Array:
        return np.array(self._start)

    def _unpack(self, x: Array) -> tuple[Array, Array, Array, Array]:
        """μ, the slope, and the variances between and within programmes, each as (set, 1)."""
        column = x.reshape(len(x), -1, 1)
        slope = column[3] if self.sloped else np.zeros(column[0].shape)
        return column[0], slope, *self._variances(column[1], column[2])

    def _variances(self, log_within: Array, third: Array) -> tuple[Array, Array]:
        return variances(log_within, third, self.typical)

    def by_programme(self, x: Array) -> Array:
        mu, slope, between, within = self._unpack(x)
        offset, squares = self.y - mu, self.yy
        if self.sloped:
            offset, squares = (
                offset - slope * self.x,
                squares - 2 * slope * self.xy + slope**2 * self.xx,
            )
        spread = within + self.n * between
        each = (
            (self.n - 1) * np.log(within)
            + np.log(spread)
            + squares / within
            + self.n * offset**2 / spread
        ) / -2
        if self.with_low.size:
            p = self.low_programme
            centre = mu + slope * self.low_x + (self.n[p] * between / spread[:, p]) * offset[:, p]
            width = np.sqrt(np.maximum(between, 0) * within / spread[:, p])
            z = ((self.limit - centre)[:, :, None] - width[:, :, None] * _NODES) / np.sqrt(within)[
                :, :, None
            ]
            below = np.add.reduceat(log_ndtr(z), self.first_low, axis=1)
            top = below.max(axis=2)
            each[:, self.with_low] += top + np.log(
                (np.exp(below - top[:, :, None]) * _WEIGHTS).sum(axis=2)
            )
        return each

    def _information(self, x: Array, counts: Array) -> tuple[Array, Array, Array]:
        """On μ, on μ and the slope together, and on the slope, as if no test were censored."""
        _, _, between, within = self._unpack(x)
        weight = counts / (between + within / self.size)
        on_slope = weight * self.all_x**2 + counts * self.all_xx / within
        return (
            weight.sum(axis=1),
            (weight * self.all_x).sum(axis=1),
            on_slope.sum(axis=1) + (not self.sloped),
        )

    def restriction(self, x: Array, counts: Array) -> Array:
        a, b, c = self._information(x, counts)
        return np.log(np.maximum(a * c - b**2, 1e-300)) / -2

    def log_prior(self, x: Array) -> Array:
        return np.zeros(x.shape[1])

    def _trend(self, slope: Array, covariate: Array) -> Array:
        """Beyond the tests' range, the trend is followed only where it lowers θ."""
        if not self.sloped:
            return 0 * slope
        inside = np.clip(covariate, *self.span)
        return np.minimum(slope * (covariate - self.centre), slope * (inside - self.centre))

    def log_normals(self, x: Array, covariate: Array) -> LogNormals:
        mu, slope, between, within = self._unpack(x)
        return {"theta": (mu + self._trend(slope, covariate), np.sqrt(between + within))}

    def predictive(self, x: Array, counts: Array, covariate: Array) -> dict[str, LogStudent]:
        """A new member is a new programme: it has both variances, and that of the fitted mean."""
        mu, deviation = (part[0].squeeze()[()] for part in self.log_normals(x, covariate)["theta"])
        a, b, c = (part.item() for part in self._information(x, counts))
        at = covariate - self.centre if self.sloped else 0.0
        of_mean = (c - 2 * b * at + a * at**2) / max(a * c - b**2, 1e-300)
        return {"theta": LogStudent(mu, np.sqrt(deviation**2 + of_mean), int(counts.sum()) - 1)}

    def variances_at(self, x: Array) -> tuple[float, float]:
        """Between and within programmes."""
        _, _, between, within = self._unpack(x)
        return between.item(), within.item()

    def icc(self, x: Array) -> float:
        between, within = self.variances_at(x)
        return between / (between + within)

"""The joint formulation: measured total = θtest·(θrc·unstrengthened + θ·FRP's share).

θrc and θ are lognormal and independent, and each has one value in a programme. θtest has a median
of 1 and differs from test to test. With D = ln(θ/θrc), a test's logarithm is ln θrc plus a known
function of D. So θrc is integrated out in closed form, and D on a grid.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from reliab.engine.solvers.distributions import LogStudent
from reliab.spec import Array
from reliab.uncertainty.likelihood import VARIANCE_BOUNDS, LogNormals, objective_of, variances

_D = np.linspace(-4, 3, 57)
_EDGES = np.concatenate([[-np.inf], (_D[1:] + _D[:-1]) / 2, [np.inf]])


class TwoTerms:
    """Parameters: ln θ's mean, the two of `variances`, ln θrc's mean and ln θ's deviation."""

    bounds = np.array([(-3, 3), *VARIANCE_BOUNDS, (-5, 5), (0.1, 2.5)], dtype=float)

    def __init__(
        self, total: Array, unstrengthened: Array, gain: Array, programme: NDArray[np.intp]
    ) -> None:
        self.size = np.bincount(programme).astype(float)
        self.typical = 1 / np.mean(1 / self.size)
        self.mean, self.squares = np.empty((2, len(self.size), len(_D)))
        for j, d in enumerate(_D):
            residual = np.log(total / (unstrengthened + np.exp(d) * gain))
            self.mean[:, j] = np.bincount(programme, residual) / self.size
            self.squares[:, j] = np.bincount(programme, (residual - self.mean[programme, j]) ** 2)
        ratio = np.log(total / (unstrengthened + gain))
        self._start = [
            np.clip(ratio.mean(), -2, 2),
            np.log(ratio.var() / 3 + 1e-8),
            np.log1p(self.typical),
            ratio.mean(),
            0.5,
        ]

    def start(self) -> Array:
        return np.array(self._start)

    def by_programme(self, x: Array) -> Array:
        chunk = max(2**17 // self.mean.size, 1)
        return np.vstack(
            [self._by_programme(x[:, i : i + chunk]) for i in range(0, x.shape[1], chunk)]
        )

    def _by_programme(self, x: Array) -> Array:
        mu, log_within, excess, mu_rc, deviation = x[:, :, None]
        between, within = variances(log_within, excess, self.typical)
        of_d = between + deviation**2
        weight = np.diff(ndtr((_EDGES - (mu - mu_rc)) / np.sqrt(of_d)), axis=1)
        # ln θrc given D.
        centre, variance = (
            mu_rc - between / of_d * (_D - (mu - mu_rc)),
            between * deviation**2 / of_d,
        )
        spread = variance + within / self.size
        terms = (self.mean - centre[:, None]) ** 2 * (-0.5 / spread)[:, :, None]
        terms += self.squares * (-0.5 / within)[:, :, None] + np.log(weight + 1e-300)[:, None]
        top = terms.max(axis=2)
        summed = np.exp(np.maximum(terms - top[:, :, None], -50)).sum(axis=2)
        return top + np.log(summed) - ((self.size - 1) * log_within + np.log(spread)) / 2

    def restriction(self, x: Array, counts: Array) -> Array:
        """A mean that is fitted takes one deviation's worth from its variance's likelihood."""
        return (x[1] + x[2]) / 2 + np.log(x[4])

    def log_prior(self, x: Array) -> Array:
        return np.zeros(x.shape[1])

    def log_normals(self, x: Array, covariate: Array) -> LogNormals:
        mu, log_within, excess, mu_rc, deviation = x.reshape(len(x), -1, 1)
        between, within = variances(log_within, excess, self.typical)
        return {
            "theta": (mu, deviation),
            "theta_rc": (mu_rc, np.sqrt(between)),
            "theta_test": (0 * mu, np.sqrt(within)),
        }

    def errors_of_means(self, x: Array, counts: Array) -> Array:
        """The variances of the means of ln θ and ln θrc, from the likelihood's curvature."""
        moves = np.zeros((len(x), 3, 3))
        moves[0], moves[3] = np.meshgrid([-0.02, 0, 0.02], [-0.02, 0, 0.02], indexing="ij")
        f = (
            objective_of(self, counts)(x[:, None] + moves.reshape(len(x), 9)).reshape(3, 3)
            / 0.02**2
        )
        a, c, b = (
            np.diff(f[:, 1], 2)[0],
            np.diff(f[1], 2)[0],
            (f[0, 0] + f[2, 2] - f[0, 2] - f[2, 0]) / 4,
        )
        return -np.array([c, a]) / (a * c - b**2) if a < 0 < a * c - b**2 else np.full(2, np.inf)

    def predictive(self, x: Array, counts: Array, covariate: Array) -> dict[str, LogStudent]:
        k, tests = int(counts.sum()), int((counts * self.size).sum())
        errors = [*np.minimum(self.errors_of_means(x, counts), 4), 0]
        dofs = k - 1, k - 1, max(tests - k, k) - 1
        return {
            name: LogStudent(mu.item(), float(np.sqrt(deviation.item() ** 2 + error)), dof)
            for (name, (mu, deviation)), error, dof in zip(
                self.log_normals(x, covariate).items(), errors, dofs, strict=True
            )
        }

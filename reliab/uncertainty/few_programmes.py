"""The random-intercept fit for tests with too few programmes to show how much programmes differ.

That variance then has a stated prior, a scaled inverse χ², which the programmes at hand update.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from reliab.engine.solvers.distributions import LogStudent
from reliab.guides.study.schema import Between
from reliab.spec import Array
from reliab.uncertainty.random_intercept import RandomIntercept


class FewProgrammes(RandomIntercept):
    """The third parameter is the logarithm of the variance between programmes."""

    def __init__(
        self,
        y: Array,
        programme: NDArray[np.intp],
        limit: float,
        covariate: Array | None,
        stated: Between,
    ) -> None:
        super().__init__(y, programme, limit, covariate)
        self.stated = stated
        self.bounds[2], self._start[2] = (-15, 3), 2 * np.log(stated.deviation)

    def _variances(self, log_within: Array, third: Array) -> tuple[Array, Array]:
        return np.exp(third), np.exp(log_within)

    def log_prior(self, x: Array) -> Array:
        return (x[2] + self.stated.deviation**2 * np.exp(-x[2])) * (-self.stated.dof / 2)

    def restriction(self, x: Array, counts: Array) -> Array:
        return super().restriction(x, counts) + self.log_prior(x)

    def predictive(self, x: Array, counts: Array, covariate: Array) -> dict[str, LogStudent]:
        """The degrees of freedom are Satterthwaite's, from those of the two variances."""
        k, n = counts.sum(), counts @ self.size
        between, within = np.exp(x[2]) * (1 + 1 / k), np.exp(x[1]) * (1 + 1 / n)
        doubt = between**2 / (self.stated.dof + k - 1) + within**2 / max(n - k, 1)
        dof = max(int((between + within) ** 2 / doubt), 1)
        return {"theta": replace(super().predictive(x, counts, covariate)["theta"], dof=dof)}

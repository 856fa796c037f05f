"""The doubt about some parameters, in few enough numbers to be saved."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtr, ndtri
from scipy.stats import qmc, rankdata

from reliab.engine.seeds import stream
from reliab.spec import Array

SCORES = np.array([-3, -2.3, -1.65, -1, -0.5, 0, 0.5, 1, 1.65, 2.3, 3])
"""The standard normal values at whose probabilities the quantiles are kept."""


@dataclass(frozen=True)
class Posterior:
    """Each parameter's quantiles, joined by the correlations of their normal scores."""

    quantiles: list[list[float]]
    correlations: list[list[float]]
    """Those of each parameter with the ones before it."""

    @classmethod
    def of(cls, draws: Array) -> "Posterior":
        """From draws as (parameter, draw)."""
        scores = ndtri((rankdata(draws, axis=1) - 0.5) / draws.shape[1])
        matrix = scores @ scores.T / draws.shape[1]
        return cls(
            np.quantile(draws, ndtr(SCORES), axis=1).T.round(4).tolist(),
            [row[:i].round(3).tolist() for i, row in enumerate(matrix)],
        )

    @property
    def medians(self) -> Array:
        return np.array(self.quantiles)[:, len(SCORES) // 2]

    @cached_property
    def _mixing(self) -> Array:
        matrix = np.eye(len(self.quantiles))
        for i, row in enumerate(self.correlations):
            matrix[i, :i] = matrix[:i, i] = row
        values, vectors = np.linalg.eigh(matrix)
        return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T

    def draws(self, count: int, seed: int) -> Array:
        """As (parameter, draw). They are spread evenly, so few of them give a steady quantile."""
        if (count, seed) not in self._drawn:
            self._drawn[count, seed] = self._draws(count, seed)
        return self._drawn[count, seed].copy()

    @cached_property
    def _drawn(self) -> dict[tuple[int, int], Array]:
        return {}

    def __reduce__(self) -> tuple[Any, ...]:
        """The draws are quicker to make again than to send to a worker."""
        return Posterior, (self.quantiles, self.correlations)

    def _draws(self, count: int, seed: int) -> Array:
        generator = np.random.default_rng(stream(seed, "posterior"))
        points = qmc.Sobol(len(self.quantiles), seed=generator).random(
            2 ** (count - 1).bit_length()
        )
        scores = np.clip(self._mixing @ ndtri(points[:count].clip(1e-9, 1 - 1e-9)).T, -3, 3)
        pairs = zip(self.quantiles, scores, strict=True)
        return np.array([PchipInterpolator(SCORES, row)(score) for row, score in pairs])

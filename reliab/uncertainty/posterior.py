"""The doubt about some parameters, in few enough numbers to be saved."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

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
        scores = np.clip(self._mixing @ _normals(len(self.quantiles), count, seed), -3, 3)
        piece = np.minimum(np.searchsorted(SCORES, scores, "right"), len(SCORES) - 1) - 1
        (a, b, c, d), x = (
            self._cubics[:, piece, np.arange(len(scores))[:, None]],
            scores - SCORES[piece],
        )
        return ((a * x + b) * x + c) * x + d

    @cached_property
    def _cubics(self) -> Array:
        """Through the quantiles, as (power, piece, parameter)."""
        return PchipInterpolator(SCORES, np.transpose(self.quantiles)).c


@lru_cache(maxsize=16)
def _normals(dimensions: int, count: int, seed: int) -> Array:
    generator = np.random.default_rng(stream(seed, "posterior"))
    points = qmc.Sobol(dimensions, seed=generator).random(2 ** (count - 1).bit_length())
    return ndtri(points[:count].clip(1e-9, 1 - 1e-9)).T

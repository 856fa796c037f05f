"""The standard normal, and tables of the maps from it that cost more than a limit state does.

SciPy's submodules load on first use, so that a sweep by FORM alone starts without them.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import scipy

from reliab.spec import Array

LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


def tail(beta: Array) -> Array:
    """Φ(−β)."""
    halves = map(math.erfc, (beta.ravel() / math.sqrt(2)).tolist())
    return np.fromiter(halves, float, beta.size).reshape(beta.shape) / 2


def index_of(log_pf: Array | float) -> Array:
    """β from the logarithm of pf, which holds its precision where pf would underflow."""
    return -scipy.special.ndtri_exp(log_pf)


@dataclass(frozen=True)
class CubicTable:
    """Cubic pieces through a function's values and slopes. It is flat beyond ±`reach`."""

    reach: float
    per_unit: float
    pieces: tuple[Array, ...]

    @classmethod
    def through(cls, u: Array, y: Array, slope: Array) -> "CubicTable":
        per_unit = (len(u) - 1) / (2 * u[-1])
        rise, left, right = np.diff(y), slope[:-1] / per_unit, slope[1:] / per_unit
        pieces = left + right - 2 * rise, 3 * rise - 2 * left - right, left, y[:-1]
        return cls(u[-1], per_unit, pieces)

    def _locate(self, u: Array) -> tuple[Array, ...]:
        along = (
            np.minimum(np.maximum(u, -self.reach), self.reach - 1e-9) + self.reach
        ) * self.per_unit
        cell = np.fmax(along, 0).astype(np.intp)
        return along - cell, *[piece.take(cell, mode="clip") for piece in self.pieces]

    def value(self, u: Array) -> Array:
        x, a, b, c, d = self._locate(u)
        return ((a * x + b) * x + c) * x + d

    def linearise(self, u: Array) -> tuple[Array, Array]:
        x, a, b, c, d = self._locate(u)
        a = a * x
        b = a + b
        c = b * x + c
        return c * x + d, ((a + b) * x + c) * self.per_unit


@cache
def gumbel_table() -> CubicTable:
    """The standard Gumbel variate −ln(−ln Φ(u)), as far as Φ can be told from 0 and 1."""
    u = np.linspace(-37, 37, 74 * 64 + 1)
    rare = tail(np.abs(u))
    log_p = np.where(u < 0, np.log(rare), np.log1p(-rare))
    return CubicTable.through(
        u, -np.log(-log_p), np.exp(-(u**2) / 2 - LOG_ROOT_TWO_PI - log_p) / -log_p
    )


def student_variate(u: Array, dof: Array | float) -> Array:
    return -np.sign(u) * scipy.special.stdtrit(dof, scipy.special.ndtr(-np.abs(u)))


@lru_cache(maxsize=64)
def student_table(dof: float) -> CubicTable:
    """asinh of Student's variate, which is smooth where the variate itself explodes."""
    u = np.linspace(-14, 14, 28 * 100 + 1)
    t = student_variate(u, dof)
    log_density = -(dof + 1) / 2 * np.log1p(t**2 / dof) - np.log(dof) / 2
    log_density -= scipy.special.betaln(0.5, dof / 2)
    slope = np.exp(-(u**2) / 2 - LOG_ROOT_TWO_PI - log_density) / np.hypot(1, t)
    return CubicTable.through(u, np.arcsinh(t), slope)

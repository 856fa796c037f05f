"""Calibrates one factor of a guide."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from reliab.engine.calibration.objectives import LEAST_SQUARES, MEAN, MINIMUM, loss
from reliab.engine.status import Status
from reliab.spec import Array

SCAN = 7
"""Trial values between the bounds. Upper limits flatten the objective and can trap a search."""
MOST_UNSOLVED = 0.01
"""The weight of cases without a β above which no mean or factor is given."""


@dataclass(frozen=True)
class Search:
    """Where to look, as strictness: the factor's logarithm, signed so that more is safer."""

    bounds: tuple[float, float]
    higher_is_safer: bool

    def strictness(self, factor: float) -> float:
        return np.log(factor) if self.higher_is_safer else -np.log(factor)

    def factor(self, strictness: float) -> float:
        return float(np.exp(strictness if self.higher_is_safer else -strictness))

    def result(self, strictness: float) -> float:
        """The factor that a search found, or NaN if it found none within the bounds."""
        return self.factor(strictness) if np.isfinite(strictness) else np.nan

    def grid(self, points: int) -> Array:
        """From the laxest bound to the strictest."""
        lax, strict = sorted(map(self.strictness, self.bounds))
        return np.linspace(lax, strict, points)


def status(strictness: float) -> Status:
    """What a result of `calibrate` means."""
    if np.isnan(strictness):
        return Status.NOT_CONVERGED
    return {np.inf: Status.UNREACHABLE, -np.inf: Status.ALWAYS_MET}.get(strictness, Status.OK)


def weighted_mean(values: Array, weight: Array) -> float:
    """Over the cases that have a value; NaN if too many have none."""
    solved = np.isfinite(values)
    if not solved.all():
        if weight[~solved].sum() > MOST_UNSOLVED * weight.sum():
            return np.nan
        values, weight = values[solved], weight[solved]
    return float((values * weight).sum() / weight.sum())


def calibrate(
    beta_at: Callable[[float], Array],
    weight: Array,
    target: float,
    search: Search,
    objective: str = LEAST_SQUARES,
) -> float:
    """The strictness that best meets the objective, given each case's β for a factor.

    Infinity means that no factor within the bounds is strict enough, minus infinity that all are,
    and NaN that too many cases had no β. A bound is never returned.
    """

    @cache
    def gaps(strictness: float) -> Array:
        return beta_at(search.factor(strictness)) - target

    def mean_loss(strictness: float) -> float:
        return weighted_mean(loss(objective, gaps(strictness)), weight)

    grid = search.grid(SCAN)
    # The lowest β is not known unless every case has one.
    level = np.min if objective == MINIMUM else partial(weighted_mean, weight=weight)
    levels = np.array([level(gaps(strictness)) for strictness in grid])
    if np.isnan(levels).any():
        return np.nan
    if out_of_reach := beyond_bounds(levels, 0):
        return float(out_of_reach)

    if objective in (MINIMUM, MEAN):
        met = int(np.argmax(levels >= 0))
        try:
            return (
                brentq(lambda s: level(gaps(s)), *grid[[met - 1, met]], xtol=1e-4)
                if met
                else -np.inf
            )
        except ValueError:  # a case with no β
            return np.nan
    best = int(np.argmin([mean_loss(strictness) for strictness in grid]))
    bracket = grid[max(best - 1, 0)], grid[min(best + 1, SCAN - 1)]
    found = minimize_scalar(mean_loss, bounds=bracket, method="bounded", options={"xatol": 5e-4})
    if not found.success:
        return np.nan
    chosen = _off_a_plateau(gaps, float(found.x), grid[[0, -1]])
    if min(chosen - grid[0], grid[-1] - chosen) < 2e-3:
        return np.inf if chosen > grid.mean() else -np.inf
    return chosen


def _off_a_plateau(gaps: Callable[[float], Array], found: float, bounds: Array) -> float:
    """If the factor stops acting on the way to a bound, the search may end anywhere beyond that.

    The result is then the value at which it stops.
    """

    def level(one: float, other: float) -> bool:
        return np.allclose(gaps(one), gaps(other), rtol=0, atol=1e-6, equal_nan=True)

    for bound, acting in (bounds, bounds[::-1]):
        if level(found, bound):
            for _ in range(14):
                middle = (found + acting) / 2
                found, acting = (middle, acting) if level(middle, bound) else (found, middle)
            break
    return found


def beyond_bounds(means: Array, target: float) -> Array:
    """+inf where no mean β on the last axis reaches the target, -inf where all do, else 0."""
    return np.select([means.max(axis=-1) < target, means.min(axis=-1) > target], [np.inf, -np.inf])

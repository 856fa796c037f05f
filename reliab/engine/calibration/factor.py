"""Calibrates one factor of a guide."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from reliab.engine.calibration.objectives import LEAST_SQUARES, MEAN, MINIMUM, loss, mean_losses
from reliab.engine.status import Status
from reliab.spec import Array

SCAN = 7
"""Trial values between the bounds. Upper limits flatten the objective and can trap a search."""
MOST_UNSOLVED = 0.01
"""The weight of cases without a β above which no mean or factor is given."""
AT_A_BOUND = 2e-3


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
    if min(chosen - grid[0], grid[-1] - chosen) < AT_A_BOUND:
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


def calibrate_on_grid(
    beta: Array, grid: Array, weight: Array, targets: Array, objective: str
) -> Array:
    """As `calibrate`, for many targets, from β as (strictness, case) on a fine and even grid."""
    if not (solved := np.isfinite(beta.sum(axis=0))).all():
        if objective == MINIMUM or weight[~solved].sum() > MOST_UNSOLVED * weight.sum():
            return np.full(len(targets), np.nan)
        beta, weight = beta[:, solved], weight[solved]
    weight, each, step = weight / weight.sum(), np.arange(len(targets)), grid[1] - grid[0]
    levels = (beta.min(axis=1) if objective == MINIMUM else beta @ weight) - targets[:, None]
    with np.errstate(all="ignore"):
        if objective in (MINIMUM, MEAN):
            met = (levels >= 0).argmax(axis=1)
            before, after = levels[each, met - 1], levels[each, met]
            found = np.where(met > 0, grid[met] - step * after / (after - before), -np.inf)
        else:
            losses = mean_losses(objective, beta, weight, targets)
            # Where the factor has stopped acting, the result is the value at which it stops.
            least = losses <= losses.min(axis=1, keepdims=True) + 1e-12
            best = np.where(least[:, 0], least.argmin(axis=1) - 1, least.argmax(axis=1))
            middle = np.clip(best, 1, len(grid) - 2)
            low, at, high = (losses[each, middle + k] for k in (-1, 0, 1))
            bend = low + high - 2 * at
            vertex = np.where(bend > 0, (low - high) / (2 * bend), best - middle)
            found = grid[middle] + step * np.where(least.sum(axis=1) > 1, best - middle, vertex)
            ends = [found < grid[0] + AT_A_BOUND, found > grid[-1] - AT_A_BOUND]
            found = np.select(ends, [-np.inf, np.inf], found)
    beyond = beyond_bounds(levels, 0)
    return np.where(beyond == 0, found, beyond)

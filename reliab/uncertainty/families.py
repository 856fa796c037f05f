"""Lognormal, normal, Weibull and gamma fits of the ratios, for comparison.

Each is by maximum likelihood with the same censoring. A test weighs 1/(1 + (n − 1)·icc), where n is
the size of its programme, so that the weights sum to their worth in independent tests.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats
from scipy.optimize import minimize

from reliab.engine.solvers import distributions
from reliab.engine.solvers.marginal import Marginal
from reliab.engine.solvers.normal import student_table
from reliab.spec import Array

FAMILIES: dict[str, tuple[Any, Any]] = {
    "lognormal": (stats.lognorm, distributions.Lognormal),
    "normal": (stats.norm, distributions.Normal),
    "weibull": (stats.weibull_min, distributions.Weibull),
    "gamma": (stats.gamma, distributions.Gamma),
}


@dataclass(frozen=True)
class Widened(Marginal):
    """A fitted distribution with the small-sample allowance: its normal score is factor·t."""

    parent: Marginal
    factor: float
    dof: float

    def from_normal(self, u: Array) -> Array:
        score = self.factor * np.sinh(student_table(self.dof).value(u))
        return self.parent.from_normal(np.clip(score, -30, 30))


def marginal_of(family: str, mean: float, cov: float) -> Marginal:
    return FAMILIES[family][1].by_moments(mean, abs(mean) * cov)


def compare(ratio: Array, weight: Array, limit: float) -> list[dict[str, Any]]:
    """Each family's `mean` and `cov`, with two measures of misfit in which less is better."""
    order = np.argsort(ratio)
    ratio, weight = np.maximum(ratio[order], limit), weight[order]
    rows = [_fitted(name, ratio, weight, limit) for name in FAMILIES]
    best = min(row["aic"] for row in rows)
    return [row | {"aic": row["aic"] - best} for row in rows]


def _fitted(name: str, ratio: Array, weight: Array, limit: float) -> dict[str, Any]:
    family, kind = FAMILIES[name]
    seen, total = ratio > limit, weight.sum()
    mean = np.average(ratio, weights=weight)
    start = vars(
        kind.by_moments(
            mean, max(np.sqrt(np.average((ratio - mean) ** 2, weights=weight)), 1e-4 * mean)
        )
    )

    def parameters(x: Array) -> tuple[float, ...]:
        return (x[0], np.exp(x[1])) if name == "normal" else (np.exp(x[0]), 0.0, np.exp(x[1]))

    def misfit(x: Array) -> float:
        fit = (weight[seen] * family.logpdf(ratio[seen], *parameters(x))).sum()
        return -(
            fit
            + (weight[~seen].sum() and weight[~seen].sum() * family.logcdf(limit, *parameters(x)))
        )

    first = start["loc"] if name == "normal" else np.log(start["shape"])
    with np.errstate(all="ignore"):
        options = {"xatol": 1e-4, "fatol": 1e-5, "maxfev": 200}
        found = minimize(
            misfit, [first, np.log(start["scale"])], method="Nelder-Mead", options=options
        )
        fitted = family(*parameters(found.x))
        # Anderson-Darling above the limit: between tests the empirical distribution is level.
        p = np.clip(np.append(fitted.cdf([limit, *ratio[seen]]), 1), 1e-300, 1 - 1e-16)
        level = np.cumsum([weight[~seen].sum(), *weight[seen]]) / total
        pieces = (
            level**2 * np.diff(np.log(p)) - (1 - level) ** 2 * np.diff(np.log1p(-p)) - np.diff(p)
        )
    return {
        "distribution": name,
        "mean": float(fitted.mean()),
        "cov": float(fitted.std() / abs(fitted.mean())),
        "aic": 2 * float(found.fun),
        "anderson_darling": float(total * pieces.sum()),
    }

"""How well a fit predicts the total resistance of a programme that it has not seen."""

from collections.abc import Iterable, Mapping
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reliab.engine.solvers.marginal import Marginal
from reliab.spec import Array
from reliab.uncertainty.formulations import Formulation
from reliab.uncertainty.paired.fit import covariate_of
from reliab.uncertainty.theta import Correlated, Fitted, Theta

SAMPLES = 610
MOST_PROGRAMMES, FOLDS = 100, 20
"""With more programmes than the first, they are left out in so many groups."""


def refits(theta: Theta) -> list[tuple[list[str], Theta]]:
    """Each programme with the fit that lacks it; none if that would leave fewer than two."""
    k = len(theta.programmes)
    folds = k if k <= MOST_PROGRAMMES else FOLDS
    groups = (list(range(first, k, folds)) for first in range(folds if k > 2 else 0))
    return [([theta.programmes[i] for i in group], theta.without(group)) for group in groups]


@cache
def _normals() -> Array:
    """A lattice in three dimensions, each of which has every quantile once."""
    ranks = np.arange(SAMPLES) * np.array([[1], [377], [149]]) % SAMPLES
    return ndtri((ranks + 0.5) / SAMPLES)[:, :, None]


def scores(
    tests: pd.DataFrame,
    formulation: Formulation,
    theta: Fitted,
    without: Iterable[tuple[list[str], Fitted]],
    theta_rc: Marginal,
) -> pd.DataFrame:
    """For each of `tests`, whose `measured` is the total, the error of its predicted distribution.

    `crps` is the continuous ranked probability score of the logarithm: a mean relative error that
    also counts a spread which is too narrow or too wide. `theta_rc` is the prior.
    """
    fits = {name: fit for names, fit in without for name in names}
    if isinstance(theta, Theta):
        fits |= dict.fromkeys(set(tests["programme"]) - set(theta.programmes), theta)
    parts = [pd.DataFrame(columns=["crps", "log_ratio", "below"], dtype=float)]
    known = tests[tests["programme"].isin(fits)]
    for _, same in known.groupby([id(fits[name]) for name in known["programme"]], sort=False):
        fit = fits[same["programme"].iloc[0]]
        for rows in (same.iloc[i : i + 500] for i in range(0, len(same), 500)):
            measures = rows["covariate"].to_numpy() if formulation.one_ratio else covariate_of(rows)
            totals = _totals(rows, formulation, fit.fitted(measures), theta_rc)
            predicted = np.sort(np.log(totals), axis=0)
            error = np.log(rows["measured"].to_numpy()) - predicted
            level = (np.arange(SAMPLES)[:, None] + 0.5) / SAMPLES
            figures = {
                "crps": 2 * (error * (level - (error < 0))).mean(axis=0),
                "log_ratio": error[SAMPLES // 2],
                "below": (error[SAMPLES // 20] < 0) * 1.0,
            }
            parts.append(pd.DataFrame(figures, index=rows.index))
    return pd.concat(parts).join(tests["programme"])


def _totals(
    rows: pd.DataFrame, formulation: Formulation, fitted: Mapping[str, Marginal], prior: Marginal
) -> Array:
    variables = {"theta_rc": prior, **fitted}
    u = dict(zip(("theta", "theta_rc", "theta_test"), _normals(), strict=True))
    if isinstance(fitted, Correlated):
        rho = fitted.correlation
        u["theta"] = rho * u["theta_rc"] + np.sqrt(1 - rho**2) * u["theta"]
    x = {name: variables[name].from_normal(u[name]) for name in u if name in variables}
    gain, unstrengthened, predicted = rows[["gain", "unstrengthened", "predicted"]].to_numpy().T
    terms = {"gain": gain, "bare": unstrengthened, "whole": predicted}
    return np.maximum(formulation.combined(x, terms), 1e-9)

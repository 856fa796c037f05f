"""Whether a power of ρf·Ef makes a model predict better, on programmes that it has not seen."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliab.spec import Pairing
from reliab.uncertainty.paired.fit import RC, Paired, covariate_of

STEP = 0.05
"""A power is rounded to this, as a guide would write it."""


@dataclass(frozen=True)
class Power:
    power: float
    error_plain: float
    error_corrected: float
    """The root-mean-square error in what the FRP added, as a share of the whole resistance."""
    better: bool
    """The correction lowers that error by more than two standard errors."""


def judged(
    used: pd.DataFrame,
    stiffness: pd.Series,
    pairing: Pairing,
    whole: Paired,
    refits: list[tuple[list[str], Paired]],
) -> Power | None:
    """Each group of programmes is predicted from the others, with and without their power.

    Either way, each scheme's FRP share gets the multiplier that suits those others best.
    """
    tests = used[used["gain"] > 0]
    if not (power := STEP * round(whole.power(pairing, tests) / STEP)):
        return None
    view = whole.for_scheme(whole.layout.schemes[0])
    rc = view.log_normals(whole.posterior.medians[:, None], covariate_of(tests))[RC][0][0]
    control = tests["control"].fillna(tests["unstrengthened"] * np.exp(rc))
    added, scheme = 1 - control / tests["measured"], tests["scheme"]
    weight = 1 / tests.groupby("programme")["gain"].transform("size")
    squares = pd.DataFrame(np.nan, tests.index, ["plain", "corrected"])
    for names, fit in refits:
        out = tests["programme"].isin(names)
        for column, p in (("plain", 0.0), ("corrected", fit.power(pairing, tests[~out]))):
            share = tests["gain"] / tests["measured"] * stiffness[tests.index] ** p
            both, own = ((weight * share * x)[~out].groupby(scheme).sum() for x in (added, share))
            squares.loc[out, column] = (added - scheme.map(both / own) * share)[out] ** 2
    means = squares.groupby(tests["programme"]).mean().dropna()
    saved = (means["plain"] - means["corrected"]).to_numpy()
    plain, corrected = (round(float(x), 4) for x in np.sqrt(means.mean()))
    return Power(
        round(power, 2),
        plain,
        corrected,
        bool(saved.mean() > 2 * saved.std(ddof=1) / np.sqrt(len(saved))),
    )

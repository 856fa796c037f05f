"""The figures of one fit, as users see them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reliab.engine.status import Status
from reliab.guides.study.schema import Uncertainty
from reliab.spec import Array
from reliab.uncertainty import families
from reliab.uncertainty.annex_d import CHARACTERISTIC, DESIGN, annex_d
from reliab.uncertainty.few_programmes import FewProgrammes
from reliab.uncertainty.formulations import Formulation
from reliab.uncertainty.likelihood import interval_ends
from reliab.uncertainty.random_intercept import RandomIntercept
from reliab.uncertainty.theta import NoFit, Theta


@dataclass(frozen=True, kw_only=True)
class Fit:
    """θ = test / prediction. Unless `status` is `ok`, `reason` says why the figures are None.

    For a new member, ln θ is ln(median) + scale·t, where t is Student's with `dof` degrees of
    freedom. `mean` and `cov` are those of the tests' ratios, taken as they come. In the joint
    formulation the ratios are of the total, and θ is that of the FRP's share.
    """

    model: str
    scheme: str
    formulation: str
    n: int
    n_programmes: int
    n_excluded: int
    n_censored: int
    mean: float | None = None
    cov: float | None = None
    median: float | None = None
    median_low: float | None = None
    median_high: float | None = None
    icc: float | None = None
    """The share of the variance of ln θ that lies between programmes."""
    between_stated: float | None = None
    """The deviation between programmes that the fit leans on, where it has too few of them."""
    scale: float | None = None
    dof: int | None = None
    status: str = Status.OK
    reason: str = ""
    characteristic: float | None = None
    design: float | None = None
    """The 5% and 0.1% fractiles of θ for a new member."""
    d7_characteristic: float | None = None
    d7_design: float | None = None
    d8_b: float | None = None
    d8_cov: float | None = None
    d8_characteristic: float | None = None
    d8_design: float | None = None
    """The same by EN 1990 Annex D, which takes the tests as independent."""
    covariate: str | None = None
    covariate_centre: float | None = None
    slope: float | None = None
    slope_low: float | None = None
    slope_high: float | None = None
    """Of ln θ against the covariate's logarithm. The other figures hold at its centre."""
    median_rc: float | None = None
    scale_rc: float | None = None
    scale_test: float | None = None
    """Of the joint formulation's θrc, and of the scatter between the tests of a programme."""
    exclusions: Mapping[str, int]
    """How many tests were left out, by reason."""
    assumptions: Mapping[str, int]
    """How many of the fitted tests lean on each rule for a missing input."""
    distributions: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    """Four families fitted to the ratios, with their goodness of fit."""

    def _repr_html_(self) -> str:
        from reliab.reports.notebook import fit_html

        return fit_html(self)


def summarise(
    rows: pd.DataFrame,
    resistance: Formulation,
    scheme: str | None,
    theta: Theta | NoFit,
    plausible: Array | None,
    settings: Uncertainty,
) -> Fit:
    """`rows` are the scheme's tests, the excluded ones among them."""
    used = rows[rows["excluded"] == ""]
    ratio = used["ratio"].to_numpy()
    assumed = Counter[str]()
    for text, count in Counter(used["assumed"]).items():
        assumed.update(dict.fromkeys(filter(None, text.split("; ")), count))
    counted = Fit(
        model=resistance.model.id,
        scheme=scheme or "all",
        formulation=resistance.name,
        n=len(used),
        n_programmes=used["programme"].nunique(),
        n_excluded=len(rows) - len(used),
        n_censored=int((ratio <= settings.censor_below).sum()),
        exclusions=dict(Counter(filter(None, rows["excluded"]))),
        assumptions=dict(assumed),
    )
    if isinstance(theta, NoFit):
        reason = theta.reason
        if counted.exclusions and theta.status in (Status.TOO_FEW, Status.PRIOR):
            cause = max(counted.exclusions, key=counted.exclusions.__getitem__)
            reason += f" ({counted.n_excluded} excluded, most often for this: {cause})"
        return replace(counted, status=theta.status, reason=reason)
    assert plausible is not None
    figures = {"mean": ratio.mean(), "cov": ratio.std(ddof=1) / abs(ratio.mean())}
    figures |= _figures(theta, plausible, settings)
    return replace(
        counted, **{k: v.item() if isinstance(v, np.generic) else v for k, v in figures.items()}
    )


def weights_of(theta: Theta) -> Array:
    assert isinstance(theta.likelihood, RandomIntercept)
    size = theta.likelihood.size[theta.used["number"]]
    return 1 / (1 + (size - 1) * theta.likelihood.icc(theta.best))


def _figures(theta: Theta, plausible: Array, settings: Uncertainty) -> dict[str, Any]:
    likelihood, used = theta.likelihood, theta.used
    single = likelihood if isinstance(likelihood, RandomIntercept) else None
    fitted = theta.fitted(np.array(single.centre if single else 0.0))
    own = fitted["theta"]
    low, high = np.exp(plausible[0, list(interval_ends(plausible[0]))])
    characteristic, design = own.from_normal(ndtri(np.array([CHARACTERISTIC, DESIGN])))
    median = np.exp(own.mu)
    figures = {
        "median": median,
        "median_low": min(low, median),
        "median_high": max(high, median),
        "scale": own.scale,
    }
    figures |= {"dof": own.dof, "characteristic": characteristic, "design": design}
    if single is None:
        rc = fitted["theta_rc"]
        return figures | {
            "median_rc": np.exp(rc.mu),
            "scale_rc": rc.scale,
            "scale_test": fitted["theta_test"].scale,
        }

    if isinstance(single, FewProgrammes):
        figures["between_stated"] = single.stated.deviation
    if single.sloped:
        low, high = plausible[3, list(interval_ends(plausible[3]))]
        figures |= {"covariate": settings.covariate, "covariate_centre": np.exp(single.centre)}
        figures |= {"slope": theta.best[3], "slope_low": low, "slope_high": high}
    ratio, predicted = used["ratio"].to_numpy(), used["predicted"].to_numpy()
    # Annex D has no censoring, so it takes such a test at the limit.
    return (
        figures
        | annex_d(np.maximum(ratio, settings.censor_below) * predicted, predicted)
        | {
            # With one test a programme, the two variances cannot be told apart.
            "icc": single.icc(theta.best) if len(used) > len(theta.counts) else None,
            "distributions": tuple(
                families.compare(ratio, weights_of(theta), settings.censor_below)
            ),
        }
    )

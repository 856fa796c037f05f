"""The figures of one fit, as users see them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reliab.engine.solvers.distributions import LogStudent
from reliab.engine.status import Status
from reliab.guides.study.schema import Uncertainty
from reliab.spec import Array
from reliab.uncertainty import families
from reliab.uncertainty.annex_d import CHARACTERISTIC, DESIGN, annex_d
from reliab.uncertainty.few_programmes import FewProgrammes
from reliab.uncertainty.formulations import Formulation
from reliab.uncertainty.likelihood import interval_ends
from reliab.uncertainty.paired.fit import FRP, RC, Paired, covariate_of
from reliab.uncertainty.theta import Fitted, NoFit, Theta


@dataclass(frozen=True, kw_only=True)
class Fit:
    """θ = test / prediction. Unless `status` is `ok`, `reason` says why the figures are None.

    For a new member, ln θ is ln(median) + scale·t, where t is Student's with `dof` degrees of
    freedom. `mean` and `cov` are those of the tests' ratios, taken as they come. In the joint
    formulation the ratios are of the total, and θ is that of the FRP's share in a member like
    the average test.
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
    n_controls: int | None = None
    correlation: float | None = None
    r_hat: float | None = None
    """Of the joint fit: its controls, the correlation of ln θrc and ln θ, and how far its sampler's
    chains agree, which is 1 at best."""
    trends: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    """Each `trend` of the joint fit: the θ that it is `of`, and its `slope`, `low` and `high`."""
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
    theta: Fitted | NoFit,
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
    if isinstance(theta, Paired):
        figures |= _of_pairs(theta, plausible, used)
    elif isinstance(theta, Theta):
        figures |= _figures(theta, plausible, settings)
    return replace(
        counted, **{k: v.item() if isinstance(v, np.generic) else v for k, v in figures.items()}
    )


def weights_of(theta: Theta) -> Array:
    size = theta.likelihood.size[theta.used["number"]]
    return 1 / (1 + (size - 1) * theta.likelihood.icc(theta.best))


def _of_a_new_member(own: LogStudent, means: Array) -> dict[str, Any]:
    """`means` are the plausible values of ln θ's mean."""
    low, high = np.exp(means[list(interval_ends(means))])
    characteristic, design = own.from_normal(ndtri(np.array([CHARACTERISTIC, DESIGN])))
    median = np.exp(own.mu)
    return {
        "median": median,
        "median_low": min(low, median),
        "median_high": max(high, median),
        "scale": own.scale,
        "dof": own.dof,
        "characteristic": characteristic,
        "design": design,
    }


def _of_pairs(theta: Paired, plausible: Array, used: pd.DataFrame) -> dict[str, Any]:
    """Each figure is a mean over the members that were tested."""
    schemes = [(theta.for_scheme(str(s)), covariate_of(rows)) for s, rows in used.groupby("scheme")]
    means = np.hstack([fit.log_normals(plausible, x)["theta"][0] for fit, x in schemes])
    each = [(fit.fitted(x), x.shape[1]) for fit, x in schemes]

    def typical(name: str) -> LogStudent:
        parts = [(np.mean(x[name].mu), np.mean(x[name].scale)) for x, _ in each]
        mu, scale = np.average(parts, axis=0, weights=[count for _, count in each])
        return LogStudent(mu, scale, min(x[name].dof for x, _ in each))

    trends = [
        {"of": of, "trend": term.name}
        | dict(
            zip(("slope", "low", "high"), np.quantile(x, [0.5, 0.05, 0.95]).tolist(), strict=True)
        )
        for of in (RC, FRP)
        for term, x in theta.layout.slopes(plausible, of)
    ]
    return _of_a_new_member(typical(FRP), means.mean(axis=1)) | {
        "median_rc": np.exp(typical(RC).mu),
        "scale_rc": typical(RC).scale,
        "scale_test": typical("theta_test").scale,
        "n_controls": theta.n_controls,
        "correlation": np.median(theta.correlation(plausible)),
        "r_hat": theta.r_hat,
        "trends": tuple(trends),
    }


def _figures(theta: Theta, plausible: Array, settings: Uncertainty) -> dict[str, Any]:
    single, used = theta.likelihood, theta.used
    figures = _of_a_new_member(theta.fitted(np.array(single.centre))["theta"], plausible[0])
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

"""The paired model as fitted to all the schemes of one guide, and θ of a new member by it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliab.engine.solvers.distributions import LogStudent
from reliab.spec import Array, Pairing
from reliab.uncertainty.likelihood import LogNormals
from reliab.uncertainty.paired.controls import sets_of
from reliab.uncertainty.paired.sampler import SCATTER, PairedTests
from reliab.uncertainty.posterior import Posterior
from reliab.uncertainty.theta import Correlated, Fitted

RC, FRP = "theta_rc", "theta"
_MOMENTS, _MOST_DOF = 1024, 200
"""The draws behind θ of a new member, and the degrees of freedom that stand for a normal."""


def trend_names(pairing: Pairing) -> list[tuple[str, str]]:
    """Each trend's θ and name. The rows of a covariate are in this order."""
    return [*((RC, name) for name in pairing.concrete), *((FRP, name) for name in pairing.frp)]


@dataclass(frozen=True)
class Term:
    """A trend, with the mean and the range of its measure in the tests."""

    of: str
    name: str
    row: int
    centre: float
    low: float
    high: float

    @property
    def varies(self) -> bool:
        """Without that, the tests say nothing of it, and it is left out."""
        return self.high - self.low > 1e-6

    def measures(self, covariate: Array) -> tuple[Array, Array]:
        """What a rising slope multiplies, and what a falling one does.

        Beyond the tests, a trend is followed only where it lowers θ.
        """
        given = np.where(np.isnan(covariate[self.row]), self.centre, covariate[self.row])
        return np.minimum(given, self.high) - self.centre, np.maximum(given, self.low) - self.centre


@dataclass(frozen=True)
class Layout:
    """What the parameters are.

    First ln θrc's intercept and slopes, and the schemes' intercepts and the slopes of ln θf. Then
    the deviation of ln θf within a programme, those of ln θrc and ln θf for a new member, their
    correlation, and the deviation of ln ε.
    """

    schemes: list[str]
    terms: list[Term]

    def fitted(self, of: str) -> list[Term]:
        return [term for term in self.terms if term.of == of and term.varies]

    def slopes(self, x: Array, of: str) -> list[tuple[Term, Array]]:
        first = 1 if of == RC else 1 + len(self.fitted(RC)) + len(self.schemes)
        return list(zip(self.fitted(of), x[first:], strict=False))

    def linear(self, x: Array, of: str, scheme: str, covariate: Array) -> tuple[Array, Array]:
        """The mean of ln θ, as the product of arrays that are (draw, part) and (part, member)."""
        level = x[0] if of == RC else x[1 + len(self.fitted(RC)) + self.schemes.index(scheme)]
        weights, measures = [level], [np.ones(covariate.shape[1])]
        for term, slope in self.slopes(x, of):
            weights += [np.maximum(slope, 0), np.minimum(slope, 0)]
            measures += term.measures(covariate)
        return np.transpose(weights), np.array(measures)

    def log_normals(self, x: Array, scheme: str, covariate: Array) -> LogNormals:
        """For parameters as (parameter, draw)."""
        means = {of: np.matmul(*self.linear(x, of, scheme, covariate)) for of in (RC, FRP)}
        rc, frp, _, error = x[-4:, :, None]
        return {RC: (means[RC], rc), FRP: (means[FRP], frp), "theta_test": (0 * error, error)}


def for_a_new_member(draws: Array) -> Array:
    """The sampler's parameters as a `Layout`'s. A new member has both kinds of effect."""
    su, sc, sv, st, rho, error = draws[-len(SCATTER) :]
    rc, frp = np.hypot(su, sc), np.hypot(sv, st)
    return np.array([*draws[: -len(SCATTER)], st, rc, frp, rho * su * sv / (rc * frp), error])


def covariate_of(rows: pd.DataFrame) -> Array:
    """The measures of the trends, from the rows of the evidence."""
    return rows.filter(like="trend ").to_numpy().T


def arranged(
    used: pd.DataFrame, pairing: Pairing, stated: tuple[float, float] | None
) -> tuple[PairedTests, Layout, list[str]]:
    """Rows of the evidence as the sampler takes them, with the programmes in its order."""
    number, controls = sets_of(used)
    strengthened = (used["gain"] > 0).to_numpy()
    tests, covariate = used[strengthened], covariate_of(used)
    _, first = np.unique(number, return_index=True)
    programme, programmes = pd.factorize(used["programme"], sort=True)

    terms, columns = [], {RC: [np.ones(len(first))], FRP: []}
    schemes = list(dict.fromkeys(sorted(tests["scheme"])))
    columns[FRP] += [(tests["scheme"] == scheme).to_numpy(float) for scheme in schemes]
    for row, (of, name) in enumerate(trend_names(pairing)):
        values = covariate[row, first if of == RC else strengthened]
        if np.isnan(values).all() or (stated and of == RC):
            continue
        figures = (round(float(f(values)), 4) for f in (np.nanmean, np.nanmin, np.nanmax))
        terms.append(term := Term(of, name, row, *figures))
        if term.varies:
            columns[of].append(np.nan_to_num(values - term.centre))
    pairs = PairedTests(
        total=tests["measured"].to_numpy(),
        bare=tests["unstrengthened"].to_numpy(),
        gain=tests["gain"].to_numpy(),
        test_set=number.to_numpy()[strengthened],
        frp_terms=np.transpose(columns[FRP]),
        levels=len(schemes),
        set_programme=programme[first],
        concrete_terms=np.transpose(columns[RC]),
        control_set=controls["set"].to_numpy(),
        control=np.log(controls["ratio"].to_numpy(float)),
        stated=stated,
    )
    return pairs, Layout(schemes, terms), list(programmes)


@dataclass(frozen=True)
class Paired(Fitted):
    """One scheme's view of the fit. It holds no test's values."""

    layout: Layout
    posterior: Posterior
    n_programmes: int
    n_controls: int
    rc_is_stated: bool
    """θrc is the study's prior, since too few of the tests have controls."""
    r_hat: float
    effective_draws: float
    scheme: str = ""

    def power(self, pairing: Pairing, used: pd.DataFrame) -> float:
        """The power of ρf·Ef in θf: the mean over the tests, where it differs between schemes."""
        slopes = self.layout.slopes(self.posterior.medians, FRP)
        powers = [(t, slope) for t, slope in slopes if pairing.frp[t.name].of_stiffness]
        tests = [np.isfinite(covariate_of(used)[term.row]).sum() for term, _ in powers]
        return float(np.average([slope for _, slope in powers], weights=tests)) if powers else 0.0

    def for_scheme(self, scheme: str) -> "Paired":
        return replace(self, scheme=scheme)

    def plausible(self, count: int, seed: int) -> Array:
        return self.posterior.draws(count, seed)

    def log_normals(self, parameters: Array, covariate: Array) -> LogNormals:
        return self.layout.log_normals(parameters, self.scheme, covariate)

    def averaged(self, parameters: Array, covariate: Array, averaging: Array) -> LogNormals:
        found = dict(self.log_normals(parameters, covariate[:, :1]))
        for of in (RC, FRP):
            weights, measures = self.layout.linear(parameters, of, self.scheme, covariate)
            found[of] = weights @ (measures @ averaging), found[of][1]
        return found

    def within_a_programme(self) -> float:
        return float(self.posterior.medians[-5])

    def correlation(self, parameters: Array) -> Array:
        return parameters[-2]

    def fitted(self, covariate: Array) -> Mapping[str, LogStudent]:
        """Each has the mean, the variance and the kurtosis of ln θ over all the draws."""
        x, thetas, variances = self.plausible(_MOMENTS, 0), {}, {}
        for name, deviation in ((RC, x[-4]), (FRP, x[-3]), ("theta_test", x[-1])):
            centre = variance = np.zeros(1)
            if name in (RC, FRP):
                weights, measures = self.layout.linear(x, name, self.scheme, covariate)
                spread = np.atleast_2d(np.cov(weights, rowvar=False, ddof=0))
                centre = weights.mean(axis=0) @ measures
                variance = (measures * (spread @ measures)).sum(axis=0)
            variance = variances[name] = variance + (deviation**2).mean()
            doubt = max((deviation**2).var(), 1e-12) / variance.mean() ** 2
            dof = int(min(4 + 2 / doubt, _MOST_DOF))
            scale = np.sqrt(variance * (dof - 2) / dof)
            thetas[name] = LogStudent(centre.squeeze()[()], scale.squeeze()[()], dof)
        shared = (x[-4] * x[-3] * x[-2]).mean() / np.sqrt(variances[RC] * variances[FRP]).mean()
        return Correlated(thetas, float(shared))

"""θ before and after the project's tests, and what speaks against updating it by them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import fdtrc, stdtr

from reliab.data.combine import combine
from reliab.data.load import OneSource, no_tests, read_tests
from reliab.engine.solvers.distributions import LogStudent
from reliab.engine.status import Status
from reliab.errors import KeyFault
from reliab.factors.group import Group
from reliab.io.table import NoRows
from reliab.spec import Array
from reliab.uncertainty.evidence import Evidence, reading_of
from reliab.uncertainty.theta import Fitted
from reliab.uncertainty.updating import OwnTheta, as_prior

USUAL_ICC, STATED_DOF = 0.7, 8
"""For a stated θ: the share of its variance between programmes, as in the public compilations of
every limit state, and how sure it is taken to be."""
UNLIKELY, NEAR_TWICE = 0.05, 1.7


def read_own(source: OneSource | None, database: Evidence) -> tuple[Evidence, Evidence]:
    """The project's tests, and the database less any of them that it holds too."""
    study, theirs = database.study, database.as_read
    own = no_tests(theirs.limit_state)
    if source is not None:
        try:
            own = read_tests(source, theirs.limit_state, reading_of(study)).as_one_programme()
        except NoRows:  # the template, not yet filled in
            source = None
    if source is not None and len(theirs.rows):
        excluded = combine(own, theirs).rows["excluded"].to_numpy()[len(own.rows) :]
        theirs = replace(theirs, rows=theirs.rows.assign(excluded=excluded))
    unfiltered = study.model_copy(update={"filter": []})
    return replace(database, study=unfiltered, as_read=own), replace(database, as_read=theirs)


@dataclass(frozen=True)
class Updating:
    before: OwnTheta
    logs: Array
    """ln θ of the project's tests."""

    @classmethod
    def of(cls, group: Group, tests: pd.DataFrame, censor_below: float) -> "Updating":
        """A test with no gain to speak of is taken at the censoring limit."""
        used = tests[tests["excluded"] == ""]
        ratio = np.maximum(used["ratio"].to_numpy(float), censor_below)
        return cls(_before(group), np.log(ratio * used["to_the_members"].to_numpy(float)))

    @property
    def n(self) -> int:
        return len(self.logs)

    @property
    def mean(self) -> float:
        return float(self.logs.mean())

    @property
    def squares(self) -> float:
        return float(((self.logs - self.mean) ** 2).sum())

    @property
    def deviation(self) -> float:
        return float(np.sqrt(self.squares / (self.n - 1))) if self.n > 1 else np.nan

    @property
    def after(self) -> OwnTheta:
        return self.before.updated(self.n, self.mean, self.squares) if self.n else self.before

    def doubts(self) -> Iterator[str]:
        """Where the tests do not look like a programme of the database."""
        before, n = self.before, self.n
        if n:
            t = (self.mean - before.mu) / (before.within * np.sqrt(1 / before.weight + 1 / n))
            if 2 * stdtr(before.dof, -abs(t)) < UNLIKELY:
                yield (
                    f"The project's tests lie {abs(t):.1f} standard errors "
                    f"{'above' if t > 0 else 'below'} what the database expects of a new "
                    "programme. Check their units, and that they failed as the model describes."
                )
            if self.mean - before.mu > np.log(NEAR_TWICE):
                yield (
                    f"The project's tests give {np.exp(self.mean - before.mu):.1f} times the "
                    "database's median θ. Are they resistances, and not the applied loads?"
                )
        if n > 1 and self.squares < 1e-12:
            yield "The project's tests all have the same θ. Is one test entered several times?"
        if n > 1 and fdtrc(n - 1, before.dof, self.squares / (n - 1) / before.within**2) < UNLIKELY:
            yield (
                "The project's tests scatter more than those of the database's programmes, so the "
                "updated θ may be too narrow. The Annex D value with V unknown uses their scatter."
            )


def to_the_members(group: Group, own: Evidence) -> Array:
    """What the fit's trends would multiply each test's θ by, if it were the average member."""
    rows, theta, resistance = own.database.rows, group.theta, group.members.resistance
    if resistance.one_ratio or not isinstance(theta, Fitted) or rows.empty:
        return np.ones(len(rows))
    values = {str(name): rows[name].to_numpy() for name in rows}
    tested = theta.fitted(resistance.covariates(values, len(rows)))["theta"].mu
    return np.exp(np.mean(group.thetas["theta"].mu) - tested + np.zeros(len(rows)))


def _before(group: Group) -> OwnTheta:
    theta = group.theta
    if isinstance(theta, Fitted):
        return as_prior(theta, group.covariate)
    prior = group.members.priors.get("theta")
    if theta.status != Status.PRIOR or prior is None:
        raise KeyFault("database", f"it gives no θ for this model and scheme: {theta.reason}")
    if prior.distribution != "lognormal" or not prior.cov:
        raise KeyFault(
            "study.uncertainty.priors", "a θ to be updated must be lognormal, with a COV"
        )
    scale = np.sqrt(np.log1p(prior.cov**2))
    stated = LogStudent(np.log(prior.mean(1.0)) - scale**2 / 2, scale, STATED_DOF)
    return OwnTheta.before_tests(stated, scale * np.sqrt(1 - USUAL_ICC))

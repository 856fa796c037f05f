"""The project's own tests, as evidence on its members: their gains, their controls, their
scheme."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reliab.data.combine import combine
from reliab.data.database import Database
from reliab.data.load import OneSource, no_tests, read_tests
from reliab.factors.group import Group
from reliab.guides.resistance import Resistance
from reliab.io.table import NoRows
from reliab.spec import CONTROL, Array
from reliab.uncertainty.evidence import Evidence, reading_of
from reliab.uncertainty.paired.controls import sections_of
from reliab.uncertainty.theta import Fitted

AS_TESTED = "scheme as tested"
"""A column of the rows, where a test stands for another scheme than its own."""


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
    own = _standing_in(own, study.schemes[0])
    unfiltered = study.model_copy(update={"filter": []})
    return replace(database, study=unfiltered, as_read=own), replace(database, as_read=theirs)


def plain_scheme(database: Database, scheme: str) -> str | None:
    """The scheme that this one adds anchors to, if it does."""
    variant = database.limit_state.categories["scheme"].variants.get(scheme)
    return variant[0] if variant else None


def _standing_in(own: Database, scheme: str) -> Database:
    """Anchors do not weaken a wrap, so anchored tests can show that a plain one is poor."""
    tested = own.rows["scheme"]
    anchored = tested.isin([x for x in set(tested) if plain_scheme(own, x) == scheme])
    stand_in = anchored & (scheme not in set(tested))
    rows = own.rows.assign(**{AS_TESTED: tested, "scheme": tested.mask(stand_in, scheme)})
    return replace(own, rows=rows)


def with_gains(own: Evidence, resistance: Resistance) -> Evidence:
    """A test that gives only its total has gained what it carried beyond its controls.

    Those are the project's own of the same section, scaled by the parent code to its concrete.
    """
    rows, limit_state = own.database.rows, own.database.limit_state
    ratio, gain = _over_the_code(own, resistance), f"{limit_state.gain}_test"
    controls = (rows["scheme"] == CONTROL) & (rows["excluded"] == "") & (ratio > 0)
    if not limit_state.gain or not controls.any():
        return own
    section = sections_of(rows, resistance)
    control = section.map(ratio[controls].groupby(section[controls]).mean())
    found = rows[f"{limit_state.total}_test"] * (1 - control / ratio)
    gains = rows[gain].fillna(found.where(rows["scheme"] != CONTROL))
    as_read = own.as_read
    filled = replace(
        as_read, rows=as_read.rows.assign(**{gain: gains}), given=as_read.given | {gain}
    )
    return replace(own, as_read=filled)


def _over_the_code(own: Evidence, resistance: Resistance) -> pd.Series:
    """Each test's total, over the parent code's prediction with no FRP."""
    rows = own.database.rows
    if rows.empty or not own.database.limit_state.gain:
        return pd.Series(np.nan, rows.index)
    with np.errstate(all="ignore"):
        bare = resistance.bare({str(name): rows[name].to_numpy() for name in rows})
        return rows[f"{own.database.limit_state.total}_test"] / bare


def _trend(group: Group, own: Evidence, name: str) -> Array:
    """What the fit's trends would multiply each test's θ by, if it were the average member."""
    rows, theta, resistance = own.database.rows, group.fit.theta, group.members.resistance
    if resistance.one_ratio or not isinstance(theta, Fitted) or rows.empty:
        return np.ones(len(rows))
    values = {str(column): rows[column].to_numpy() for column in rows}
    tested = theta.fitted(resistance.covariates(values, len(rows)))[name].mu
    members = theta.fitted(group.members.covariates())[name].mu
    return np.exp(np.mean(members) - tested + np.zeros(len(rows)))


def to_the_members(group: Group, own: Evidence) -> Array:
    return _trend(group, own, "theta")


def controls_of(group: Group, own: Evidence) -> pd.DataFrame:
    """The specimens with no FRP, where the fit has a θrc for them to update."""
    rows = own.database.rows
    table = rows[["specimen"]].assign(ratio=np.nan, to_the_members=1.0)
    if "theta_rc" in group.thetas:
        table["ratio"] = _over_the_code(own, group.members.resistance)
        table["to_the_members"] = _trend(group, own, "theta_rc")
    return table[(rows["scheme"] == CONTROL) & (rows["excluded"] == "") & (table["ratio"] > 0)]

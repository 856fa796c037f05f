"""Sets each test beside its prediction. Every row stays, with the reason if it cannot be used."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reliab.data.database import Database
from reliab.io import units
from reliab.spec import CONTROL, Array, Model
from reliab.uncertainty.formulations import Formulation


def _by_kind(database: Database, model: Model) -> Iterator[tuple[NDArray[np.intp], dict[str, Any]]]:
    """The tests of each scheme and fibre within the model's scope, with their inputs."""
    return ((at, values) for at, values in database.kinds if not model.not_covered(values))


def for_each_test(
    database: Database, model: Model, equation: Callable[[Mapping[str, Any]], Array]
) -> pd.Series:
    """NaN where an input is blank, or the test is outside the model's scope."""
    result = np.full(len(database.rows), np.nan)
    for at, values in _by_kind(database, model):
        with np.errstate(all="ignore"):
            result[at] = equation(values)
    return pd.Series(np.where(np.isfinite(result), result, np.nan))


def at_design_level(
    database: Database,
    resistance: Formulation,
    published: Callable[[Mapping[str, Any]], Mapping[str, float]],
) -> pd.Series:
    """`predicted` with each test's published factors. The inputs are taken as characteristic."""
    complete = database.rows[list(resistance.test_inputs)].notna().all(axis=1)

    def design_value(values: Mapping[str, Any]) -> Array:
        return resistance.predicted(values, published(values))

    found = for_each_test(database, resistance.model, design_value)
    return found.where(complete) / units.size_of(resistance.unit)


def predictions(database: Database, resistance: Formulation) -> pd.DataFrame:
    """A row per test, with `measured` and `predicted` in their `unit`."""
    rows, model, limit_state = database.rows, resistance.model, database.limit_state
    categories = list(limit_state.categories)
    inputs = list(dict.fromkeys([*resistance.test_inputs, "scheme"]))
    blank = rows[inputs].isna() | rows[inputs].isin([""])
    absent = (", ".join(compress(inputs, row)) for row in blank.to_numpy())
    unusable = np.array([names and f"no value for {names}" for names in absent], dtype=object)
    complete = unusable == ""

    predicted = for_each_test(database, model, resistance.predicted)
    unusable[complete & ~(predicted > 0)] = "outside the model's scope: it gives no result"
    if limit_state.additive or resistance.judges_the_frp:
        gain = for_each_test(database, model, resistance.gain)
        unusable[complete & ~(gain > 0)] = "outside the model's scope: it predicts no FRP share"
    for at, values in database.kinds:
        if why := model.not_covered(values):
            unusable[at[complete[at]]] = why
    unusable[rows["scheme"] == CONTROL] = "a control, with no FRP"

    size = units.size_of(resistance.unit)
    table = rows[["database", "row", "specimen", "programme", "source", *categories]].copy()
    table["measured"] = rows[resistance.measured] / size
    table["predicted"] = predicted.where(complete) / size
    table["unit"] = resistance.unit
    table["excluded"] = rows["excluded"].where(rows["excluded"] != "", unusable)
    table["ratio"] = (table["measured"] / table["predicted"]).where(table["excluded"] == "")
    assumed = database.assumed[[*inputs, resistance.measured]].to_numpy()
    table["assumed"] = ["; ".join(filter(None, row)) for row in assumed]
    outside, mode = np.full((2, len(rows)), "", dtype=object)
    for at, values in _by_kind(database, model):
        outside[at] = model.outside_validity(values, len(at))
        with np.errstate(all="ignore"):
            mode[at] = resistance.governing(values)
    table["outside_validity"], table["mode"], table["failure"] = outside, mode, rows["failure"]
    return table


def evidence(
    database: Database, resistance: Formulation, covariate: str | None = None
) -> pd.DataFrame:
    """`predictions` with their two terms, less what a fit cannot use."""
    table, model = predictions(database, resistance), resistance.model
    size = units.size_of(resistance.unit)
    if resistance.unit == database.limit_state.unit:
        for name, term in (("gain", resistance.gain), ("unstrengthened", resistance.bare)):
            table[name] = for_each_test(database, model, term) / size
    faults = [
        (table["measured"].isna(), f"no value for {resistance.measured}"),
        (table["programme"] == "", "no programme named"),
    ]
    if covariate:
        table["covariate"] = for_each_test(
            database, model, partial(resistance.covariate, covariate)
        )
        faults.append((table["covariate"].isna(), f"no value for the covariate {covariate}"))
    for unusable, reason in faults:
        table = leaving_out(table, unusable, reason)
    return table


def leaving_out(table: pd.DataFrame, unusable: pd.Series, reason: str | pd.Series) -> pd.DataFrame:
    """A test keeps the first reason that it is given."""
    excluded = table["excluded"].mask(unusable & (table["excluded"] == ""), reason)
    return table.assign(excluded=excluded, ratio=table["ratio"].where(excluded == ""))

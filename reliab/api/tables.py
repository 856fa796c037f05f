"""β tables."""

import os
from collections.abc import Sequence

import pandas as pd

from reliab.api.common import listed, warn
from reliab.errors import InputError, unknown
from reliab.factors.verdicts import KEYS
from reliab.reports.pivot import STATISTICS, Pivot, by_form, pivot, variables
from reliab.tasks.run.results import Results
from reliab.tasks.run.stored import read_indices

Names = str | Sequence[str] | None


def table(
    results: Results | str | os.PathLike[str],
    rows: str,
    columns: str,
    *,
    model: Names = None,
    scheme: Names = None,
    formulation: Names = None,
    statistic: str = "mean",
) -> pd.DataFrame:
    """β by FORM at the published factors, with one input of the cases down and another across.

    `results` is what `run` returned, or the folder that it wrote. `rows` and `columns` are named as
    in `beta.csv`, such as `fc_MPa`. `model`, `scheme` and `formulation` each keep one or several.

    The index is the model, scheme, formulation and value of `rows`, so groups are never mixed. A
    cell is the weighted `mean` or the `min` of β over the group's cases with its two values. It is
    NaN if there is no such case, and, with a warning, if any of them did not converge. A group
    with no β at all, such as one with too few tests, has no rows.

    >>> study = {"models": ["fib-14"], "schemes": ["U"], "sensitivity": {"run": False}}
    >>> reliab.table(reliab.run(study, jobs=1), "load_ratio", "fc_MPa").columns.tolist()
    [20.0, 30.0, 40.0]
    """
    run = results if isinstance(results, Results) else read_indices(results)
    found, absent = pivot_of(run, rows, columns, statistic, model, scheme, formulation)
    if found is None:
        warn(absent)
        index = pd.MultiIndex.from_tuples([], names=[*KEYS, rows])
        return pd.DataFrame(index=index, columns=pd.Index([], dtype=float, name=columns))
    warn(found.doubts())
    return found.beta


def pivot_of(
    results: Results, rows: str, columns: str, statistic: str, *kept: Names
) -> tuple[Pivot | None, list[str]]:
    """The table, if any chosen group has a β, and why the others have none.

    `kept` are the models, the schemes and the formulations.
    """
    if statistic not in STATISTICS:
        raise InputError(unknown("statistic", str(statistic), STATISTICS))
    form, known = by_form(results), variables(results)
    for name in (rows, columns):
        if known and name not in known:
            raise InputError(unknown("case variable", str(name), known))
    if rows == columns:
        raise InputError(f"a table needs two different case variables, and has {rows} twice")
    groups = results.factors[results.factors["target"] == "code"]
    for key, names in zip(KEYS, map(listed, kept), strict=True):
        choices = list(results.factors[key].unique())
        for name in names or ():
            if name not in choices:
                raise InputError(unknown(key, str(name), choices))
        if names:
            groups, form = groups[groups[key].isin(names)], form[form[key].isin(names)]
    if groups.empty:
        raise InputError("no group of this run has that model, scheme and formulation together")

    solved = set(form[KEYS].drop_duplicates().itertuples(index=False, name=None))
    absent = [
        f"{', '.join(group)} has no β: {row['reason']}"
        for row in groups.to_dict("records")
        if (group := tuple(row[name] for name in KEYS)) not in solved
    ]
    return (pivot(form, rows, columns, statistic) if solved else None), absent

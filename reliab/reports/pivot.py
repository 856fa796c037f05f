"""β at the published factors, with one input of the cases down and another across."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
import pandas as pd

from reliab.factors.verdicts import KEYS
from reliab.tasks.run.results import Results

STATISTICS = {"mean": "weighted mean", "min": "least"}
NOT_GIVEN = "not given"
_OF_THE_ANALYSIS = {
    *KEYS,
    *("case", "weight", "method", "beta", "pf", "converged", "beta_se", "pf_se", "pf_upper"),
}
_PREFERRED = ["load_ratio", "tf_mm", "fc_MPa"]


@dataclass(frozen=True)
class Pivot:
    rows: str
    columns: str
    statistic: str
    beta: pd.DataFrame
    """By model, scheme, formulation and the value of `rows`. A value that is not given is NaN."""
    unsolved: pd.DataFrame
    """How many cases of each cell did not converge. A cell with any has no β."""
    cases: pd.DataFrame
    """The inputs of the cases that are in any cell."""

    def doubts(self) -> list[str]:
        counts = self.unsolved.groupby(level=KEYS, sort=False)
        return [
            f"{', '.join(map(str, key))}: FORM did not converge for {part.to_numpy().sum()} of the "
            "cases, so the cells that hold them have no β"
            for key, part in counts
            if part.to_numpy().any()
        ]

    def pooled(self) -> list[str]:
        """The inputs that vary within a cell."""
        cells = self.cases.groupby([self.rows, self.columns], dropna=False)
        return [str(name) for name, most in cells.nunique(dropna=False).max().items() if most > 1]

    def tied_to(self, variable: str) -> list[str]:
        """The other inputs whose values differ from one value of `variable` to the next."""
        others = self.cases.drop(columns=[self.rows, self.columns])
        within = others.groupby(self.cases[variable], dropna=False).nunique(dropna=False)
        return [str(n) for n in others if within[n].min() < others[n].nunique(dropna=False)]


def variables(results: Results) -> list[str]:
    """The inputs of the cases, under their headers in `beta.csv`."""
    before = takewhile(lambda name: not name.startswith("design_resistance"), results.beta.columns)
    return [name for name in before if name not in _OF_THE_ANALYSIS]


def by_form(results: Results) -> pd.DataFrame:
    """A row for each group and case. `beta` is NaN where FORM did not converge."""
    form = results.beta[results.beta["method"] == "form"]
    form = form.assign(beta=form["beta"].where(form["converged"]))
    return form[[*KEYS, "case", "weight", "beta", *variables(results)]]


def pivot(form: pd.DataFrame, rows: str, columns: str, statistic: str = "mean") -> Pivot:
    """`form` is `by_form`, or some of its groups."""
    cases = form.drop_duplicates("case").drop(columns=[*KEYS, "case", "weight", "beta"])
    (down, row), (across, column) = _levels(form[rows]), _levels(form[columns])
    group = form.groupby(KEYS, sort=False).ngroup().to_numpy()
    keys = list(form[KEYS].drop_duplicates().itertuples(index=False, name=None))
    shape = len(keys) * len(down), len(across)
    cell = group * len(down) + row, column
    beta, weight = (form[name].to_numpy(float) for name in ("beta", "weight"))

    def total(values: np.ndarray) -> np.ndarray:
        sums = np.zeros(shape)
        np.add.at(sums, cell, values)
        return sums

    unsolved, weights = total(np.isnan(beta)), total(weight)
    if statistic == "mean":
        figures = total(weight * beta) / np.where(weights > 0, weights, np.nan)
    else:
        figures = np.full(shape, np.nan)
        np.fmin.at(figures, cell, beta)
    index = pd.MultiIndex.from_tuples(
        [(*key, value) for key in keys for value in down], names=[*KEYS, rows]
    )
    heads = pd.Index(across, name=columns)
    return Pivot(
        rows,
        columns,
        statistic,
        pd.DataFrame(np.where(unsolved > 0, np.nan, figures), index, heads),
        pd.DataFrame(unsolved.astype(int), index, heads),
        cases,
    )


def _levels(values: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """The distinct values, rising, and each case's place among them.

    They are rounded, since a change of unit leaves 12 in as 304.79999999999995 mm.
    """
    exact, place = np.unique(values.to_numpy(float), return_inverse=True)
    levels, merged = np.unique([float(f"{x:.12g}") for x in exact], return_inverse=True)
    return levels, merged[place]


def labels(values: Sequence[float] | pd.Index) -> list[str]:
    """With six digits, or as many more as tell the values apart."""
    distinct = pd.Series(values, dtype=float).nunique(dropna=False)
    for digits in range(6, 13):
        texts = [
            NOT_GIVEN
            if np.isnan(x)
            else np.format_float_positional(x, digits, fractional=False, trim="-")
            for x in values
        ]
        if len(set(texts)) == distinct:
            break
    return texts


def flat(table: Pivot) -> pd.DataFrame:
    """With one row of headers, such as `load_ratio=0.2`."""
    heads = [f"{table.columns}={label}" for label in labels(table.beta.columns)]
    return table.beta.set_axis(heads, axis=1).reset_index()


def of_study(results: Results) -> list[Pivot]:
    """The tables that the study asks for. There are none if no group has a β."""
    form = by_form(results)
    if form.empty:
        return []
    counts = {name: form[name].nunique(dropna=False) for name in variables(results)}
    pairs = results.record["study"].get("tables") or _usual(counts)
    return [pivot(form, *pair) for pair in dict.fromkeys(map(tuple, pairs))]


def _usual(counts: Mapping[str, int]) -> list[tuple[str, str]]:
    """The FRP's thickness and the concrete against the load ratio, or other inputs that vary."""
    preferred = dict.fromkeys(name for name in [*_PREFERRED, *counts] if name in counts)
    first, *others = sorted(preferred, key=lambda name: counts[name] == 1)
    seconds = [name for name in others[:2] if counts[name] > 1] or others[:1]
    return [
        (first, second) if counts[first] > max(counts[second], 8) else (second, first)
        for second in seconds
    ]

"""Joins databases so that each specimen counts once, and finds where they disagree."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from reliab.data import names, twins
from reliab.data.database import Database
from reliab.data.findings import Finding
from reliab.spec import evaluate

RESULTS_DIFFER, INPUTS_DIFFER = 0.1, 0.25


def combine(first: Database, second: Database) -> Database:
    """Of two accounts of a specimen the first is used, unless it alone is quarantined.

    It takes a measured value that it lacks from the other, and the two programmes become one.
    """
    split, limit_state = len(first.rows), first.limit_state
    rows, assumed, derived, carried = (
        pd.concat([getattr(first, part), getattr(second, part)], ignore_index=True)
        for part in ("rows", "assumed", "derived", "carried")
    )
    moved = (replace(f, rows=tuple(i + split for i in f.rows)) for f in second.findings)
    joined = Database(
        f"{first.name} + {second.name}",
        limit_state,
        rows,
        assumed,
        derived,
        carried.fillna(""),
        first.given | second.given,
        (*first.findings, *moved),
        first.parts + second.parts,
    )
    pairs = twins.across(rows, limit_state, split)
    findings = list(_conflicts(joined, pairs))
    _join_programmes(rows, pairs, split)
    for later, earlier in pairs.items():
        if rows.at[later, "excluded"] or rows.at[earlier, "excluded"]:
            continue
        rows.at[later, "excluded"] = (
            f"also in {rows.at[earlier, 'database']}, whose account is used"
        )
        for name in limit_state.measured:
            if pd.isna(rows.at[earlier, name]) and pd.notna(rows.at[later, name]):
                rows.at[earlier, name] = rows.at[later, name]
                assumed.at[earlier, name] = f"{name} taken from {second.name}"
    return replace(joined, findings=(*joined.findings, *findings))


def _join_programmes(rows: pd.DataFrame, pairs: Mapping[int, int], split: int) -> None:
    programme = rows["programme"].to_numpy()
    links = {(programme[later], programme[earlier]) for later, earlier in pairs.items()}
    by_year: dict[str, list[str]] = {}
    for name in dict.fromkeys(programme[:split]):
        by_year.setdefault(names.citation(name)[1], []).append(name)
    for name in dict.fromkeys(programme[split:]):
        others = by_year.get(names.citation(name)[1], [])[: 10 * names.MOST_COMPARED]
        links |= {(name, other) for other in others if names.same_programme(name, other)}

    becomes: dict[str, str] = {}

    def last(name: str) -> str:
        while name in becomes:
            name = becomes[name]
        return name

    for later, earlier in sorted(links):
        if later and earlier and last(later) != last(earlier):
            becomes[last(later)] = last(earlier)
    rows["programme"] = rows["programme"].map(last)


def _conflicts(joined: Database, pairs: Mapping[int, int]) -> Iterator[Finding]:
    rows, limit_state = joined.rows, joined.limit_state
    columns = {name: rows[name].to_numpy() for name in limit_state.quantities}
    compared = {name: (columns[name], RESULTS_DIFFER) for name in limit_state.measured}
    compared |= {n: (evaluate(m, columns), INPUTS_DIFFER) for n, m in limit_state.extent.items()}
    for later, earlier in pairs.items():
        for name, (values, tolerance) in compared.items():
            with np.errstate(all="ignore"):
                ratio = values[earlier] / values[later]
                apart = abs(np.log(ratio))
            if apart > np.log1p(tolerance):
                twice = name in limit_state.measured and abs(apart - np.log(2)) < 0.06
                hint = ". A factor of two suggests a load in place of a shear" if twice else ""
                twin = f"{joined.places[later]}, the same beam"
                text = f"{name} is {ratio:.2f} times that of {twin}{hint}"
                settled = rows.at[later, "excluded"] or rows.at[earlier, "excluded"]
                yield Finding("conflict", "note" if settled else "warning", text, (earlier,))

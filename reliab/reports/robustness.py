"""Arranges the variants of each factor for the report."""

from typing import Any

import pandas as pd

from reliab.engine.status import Status
from reliab.factors.verdicts import KEYS
from reliab.reports import words
from reliab.tasks.run.results import Results

REJECTED = 6
"""A distribution whose AIC is this much above the best is not counted among the assumptions."""


def effect(row: words.Row) -> str:
    """The factor under a variant, and the mean β at the published one."""
    if pd.isna(row["beta_published"]):
        return words.STATUSES[row["status"]]
    factor = (
        words.figure(row["calibrated"])
        if row["status"] == Status.OK
        else words.STATUSES[row["status"]]
    )
    return f"{factor}; β {row['beta_published']:.2f}"


def by_group(results: Results) -> list[dict[str, Any]]:
    """Each group that has variants, with them by kind and with those that move it most."""
    code = results.factors[results.factors["target"] == "code"]
    bases = {tuple(row[key] for key in KEYS): row for row in code.to_dict("records")}
    fits = results.details.distributions
    reference = results.record["study"].get("resistance_model")
    groups = []
    for key, table in results.variants.groupby(KEYS, sort=False):
        rows = table.to_dict("records")
        counted = [r for r in rows if pd.notna(r["beta_published"]) and not r["aic"] > REJECTED]
        own = fits[(fits[KEYS] == [reference or key[0], *key[1:]]).all(axis=1)]
        groups.append(
            {
                "key": key,
                "base": bases[key],
                "programme": next((r for r in counted if r["kind"] == "programme"), None),
                "assumption": next((r for r in counted if r["kind"] != "programme"), None),
                "named": {(r["kind"], r["variant"]): r for r in rows},
                "rows": rows,
                "fits": {r["distribution"]: r for r in own.to_dict("records")},
            }
        )
    return groups


def names_of(results: Results, kind: str) -> list[str]:
    return sorted(set(results.variants.loc[results.variants["kind"] == kind, "variant"]))

"""Reads back what a run wrote."""

import json
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from reliab.errors import InputError
from reliab.factors.verdicts import KEYS
from reliab.io.reading import read_bytes
from reliab.tasks.run.findings import COLUMNS
from reliab.tasks.run.results import Results, RunRecord

FORMAT_VERSION, SUMMARY = 1, "results.json"
MAX_BYTES = 2_000_000_000
_PARTS = {"study": dict, "data": dict, "versions": dict, "models": dict, "factors": list}
_OF_A_GROUP = ["case", "weight", "beta"]


def summary_path(source: str | os.PathLike[str]) -> Path:
    """`source` is a run's folder or its summary."""
    return Path(source, SUMMARY) if Path(source).is_dir() else Path(source)


def read_summary(source: str | os.PathLike[str]) -> dict[str, Any]:
    path = summary_path(source)
    content = read_bytes(str(path), "no such file. `reliab run` writes it", MAX_BYTES)
    try:
        summary = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path}: not the summary of a run, since it is not JSON ({error})"
        ) from None
    if not isinstance(summary, dict) or "format_version" not in summary:
        raise InputError(f"{path}: not the summary of a run, since it has no format_version")
    if summary["format_version"] != FORMAT_VERSION:
        raise InputError(
            f"{path}, key format_version: this release of reliab reads version {FORMAT_VERSION}"
        )
    for key, kind in _PARTS.items():
        if not isinstance(summary.get(key), kind):
            raise InputError(f"{path}, key {key}: is missing or damaged")
    try:
        _complete(summary)
    except (AttributeError, KeyError, TypeError):
        raise InputError(f"{path}, key study, models or warnings: is damaged") from None
    return summary


def _complete(summary: dict[str, Any]) -> None:
    """Add the keys that release 0.1.0 did not write, from the text in which it held them."""
    added = {"load": "imposed", "tolerance": 0.25, "saved_fit": "", "ignore_rows": []}
    summary["study"] = added | summary["study"]
    summary["study"]["uncertainty"].setdefault("joint_scope", True)
    summary["study"]["solvers"].setdefault("survey_cases", 100)
    for changes in summary["study"].get("formats", {}).values():
        changes.setdefault("coefficients", {})
    summary["study"].setdefault("reference_period_years", 50)
    summary.setdefault("bases", summary["study"].get("bases", {}))
    summary.setdefault("saved_fit", {})
    summary["data"].setdefault("assumed", {})
    for model in summary["models"].values():
        in_source = re.search(r", SHA-256 ([0-9a-f]{64})", str(model["source"]))
        doubts = [name for name, factor in model["factors"].items() if not factor["confirmed"]]
        doubts += ["its equations"] * (model["verification"] in ("source in doubt", "not verified"))
        schemes = model.setdefault("schemes", summary["study"]["schemes"])
        model.setdefault("provisional", dict.fromkeys(schemes, doubts) if doubts else {})
        for key, nothing in (("corrected", {}), ("checked_by", ""), ("superseded_by", "")):
            model.setdefault(key, nothing)
        model.setdefault("sha256", in_source[1] if in_source else "")
    if "doubts" not in summary:
        parts = (str(text).partition(": ") for text in summary.get("warnings") or ())
        summary["doubts"] = [{"group": head.split(", "), "text": text} for head, _, text in parts]


def stored_indices(form: pd.DataFrame) -> dict[str, Any]:
    """β by FORM of each group and case, as the summary holds it: with each case's inputs once.

    `beta.csv` has them too, but a spreadsheet that saves it may round, filter or translate it.
    """
    cases = form.drop_duplicates("case").drop(columns=[*KEYS, "weight", "beta"])
    return {
        "cases": cases.sort_values("case").to_dict("list"),
        "groups": [
            dict(zip(KEYS, key, strict=True)) | {name: rows[name].tolist() for name in _OF_A_GROUP}
            for key, rows in form.groupby(KEYS, sort=False)
        ],
    }


def as_results(summary: Mapping[str, Any]) -> Results:
    """A run's record, findings, factors and warnings. Its other tables are empty."""
    none = pd.DataFrame()
    return Results(
        findings=pd.DataFrame(summary.get("findings") or [], columns=[*KEYS, *COLUMNS]),
        uncertainty=none,
        beta=none,
        factors=pd.DataFrame(summary["factors"]),
        ranking=none,
        variants=none,
        tests=none,
        warnings=tuple(map(str, summary.get("warnings") or ())),
        record=cast(RunRecord, summary),
    )


def read_indices(source: str | os.PathLike[str]) -> Results:
    """As much of a run as its β tables need: the record, the factors, and β by FORM."""
    summary, path = read_summary(source), summary_path(source)
    try:
        run, beta = as_results(summary), _indices(**summary["indices"])
        groups = beta[KEYS].drop_duplicates().itertuples(index=False, name=None)
        whole = set(groups) <= set(run.factors[KEYS].itertuples(index=False, name=None))
    except (KeyError, TypeError, ValueError):
        whole = False
    if not whole:
        raise InputError(
            f"{path}, key indices: is missing or damaged. `reliab run {path}` writes it anew"
        )
    return replace(run, beta=beta.assign(method="form", converged=beta["beta"].notna()))


def _indices(cases: dict[str, list[float]], groups: list[dict[str, Any]]) -> pd.DataFrame:
    if not groups:
        return pd.DataFrame(columns=[*KEYS, *_OF_A_GROUP])
    rows = pd.concat([pd.DataFrame(group)[[*KEYS, *_OF_A_GROUP]] for group in groups])
    rows = rows.astype(dict.fromkeys(_OF_A_GROUP, float))
    joined = rows.merge(pd.DataFrame(cases, dtype=float), on="case", validate="many_to_one")
    totals = joined.groupby(KEYS)["weight"].sum()
    if len(joined) < len(rows) or not (joined["weight"] > 0).all() or not np.allclose(totals, 1):
        raise ValueError("cases are missing")
    return joined

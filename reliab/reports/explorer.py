"""What the report's controls show: solved figures in words, and the curves between them."""

from base64 import b64encode
from collections.abc import Mapping
from hashlib import sha256
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

from reliab.engine.status import Status
from reliab.factors.curves import LEVELS, TARGET_SPAN, TARGET_STEP, on_curve
from reliab.factors.frp_needed import MOST
from reliab.factors.verdicts import KEYS, Verdict
from reliab.reports import words
from reliab.spec import Array
from reliab.tasks.run.results import Results

_TABLES = "responses", "percentiles", "needs", "amounts"
_ENDS = {"none": "no amount", "little": f"under {1 / MOST:g} ×"}


def explorer(results: Results) -> dict[str, Any]:
    """For the template. Its script gets `data`, and may run because the page lists `digest`."""
    tables = {name: dict(list(getattr(results.details, name).groupby(KEYS))) for name in _TABLES}
    groups: list[dict[str, Any]] = []
    judged = results.findings.dropna(subset="delta_beta").to_dict("records")
    findings = {tuple(row[name] for name in KEYS): row for row in judged}
    for key, table in results.factors.groupby(KEYS, sort=False):
        rows = {row["target"]: row for row in table.to_dict("records")}
        own = {name: by_key[key] for name, by_key in tables.items() if key in by_key}
        data = _data(rows, **own) if own else None
        groups.append({"code": rows["code"], "finding": findings.get(key), "data": data})
    schemes, models = (results.record["study"][key] for key in ("schemes", "models"))
    groups.sort(
        key=lambda g: (models.index(g["code"]["model"]), schemes.index(g["code"]["scheme"]))
    )
    script = files("reliab.reports.templates").joinpath("explorer.js").read_text("utf-8")
    targets = results.details.needs["beta_target"]
    return {
        "groups": groups,
        "data": {"groups": [group["data"] for group in groups], "ends": _ENDS},
        "targets": {"min": targets.min(), "max": targets.max(), "step": TARGET_STEP},
        "has_parent": results.factors.query("target == 'parent'")["beta_target"].notna().any(),
        "most": MOST,
        "span": TARGET_SPAN,
        "script": script,
        "digest": b64encode(sha256(script.encode()).digest()).decode(),
    }


def _data(
    rows: Mapping[str, words.Row],
    responses: pd.DataFrame,
    percentiles: pd.DataFrame,
    needs: pd.DataFrame,
    amounts: pd.DataFrame,
) -> dict[str, Any]:
    each = percentiles["beta"].to_numpy(float).reshape(-1, len(LEVELS))
    responses = responses.assign(percentiles=pd.Series(map(_packed, each), responses.index))
    curve = on_curve(responses)
    named = responses[responses["point"] != ""].to_dict("records")
    return {
        "points": {point["point"]: _point(point) for point in named},
        "targets": {name: _target(row) for name, row in rows.items()},
        "curve": {
            "value": _numbers(curve["value"], 8),
            **{name: _numbers(curve[name], 4) for name in ("beta", "low", "high")},
            "percentiles": curve["percentiles"].tolist(),
        },
        "amounts": {
            "value": _numbers(amounts["value"], 8),
            **{name: _numbers(amounts[name], 4) for name in ("frp", "frp_none")},
            "straight": amounts["straight"].astype(int).tolist(),
        },
        "needs": {
            f"{target:z.2f}": words.STATUSES.get(state, value)
            for target, state, value in zip(
                needs["beta_target"], needs["status"], _numbers(needs["value"], 5), strict=True
            )
        },
    }


def _target(row: words.Row) -> dict[str, Any]:
    return {
        "beta": row["beta_target"] if pd.notna(row["beta_target"]) else None,
        "text": words.figure(row["beta_target"], blank="none"),
        "calibrated": words.supported(row),
        "reason": f"No factor: {row['reason']}." if row["status"] != Status.OK else "",
        "verdicts": {
            "published": words.VERDICTS[row["verdict"]],
            "proposed": words.VERDICTS[row["verdict_proposed"] or Verdict.NONE],
        },
    }


def _point(point: words.Row) -> dict[str, Any]:
    beta, frp = (
        words.figure(point["beta"], blank=words.STATUSES[Status.NOT_CONVERGED]),
        point["frp"],
    )
    if pd.notna(point["low"]) and pd.notna(point["high"]):
        about = "≈ " if point["point"] not in ("published", "proposed") else ""
        beta += f" ({about}{words.figure(point['low'])} to {words.figure(point['high'])})"
    amount = {np.inf: _ENDS["none"], 0: _ENDS["little"]}.get(frp, f"{frp:.2f} ×")
    return {
        "value": point["value"],
        "on_curve": point["on_curve"],
        "beta": beta,
        "below": {name: words.percent(point[f"below_{name}"]) for name in ("code", "parent")},
        "frp": "-" if pd.isna(frp) else amount,
        "frp_none": words.percent(point["frp_none"]),
        "percentiles": point["percentiles"] if pd.notna(point["beta"]) else None,
    }


def _numbers(column: pd.Series, digits: int) -> list[float | str | None]:
    """JSON has no infinity, and JavaScript reads it from text."""
    return [
        None if np.isnan(x) else "Infinity" if x == np.inf else round(x, digits)
        for x in column.tolist()
    ]


def _packed(percentiles: Array) -> list[int]:
    """As steps in thousandths, rounded down so that each keeps its side of a round target."""
    thousandths = np.floor(1000 * np.nan_to_num(percentiles).clip(-99, 99)).astype(int)
    return np.diff(thousandths, prepend=0).tolist()

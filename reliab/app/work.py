"""What the workers do: a call of the API, and its answer in the words that a page shows."""

import io
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd
import tomli_w

import reliab
from reliab.api.running import first_results
from reliab.engine.workers.pool import Pool
from reliab.errors import InputError
from reliab.reports import assessment, findings, note_words, words

Keys = Mapping[str, Any]
Progress = Callable[[int, int], None]
View = dict[str, Any]
MOST_POINTS = 2000


def findings_of(study: Keys, progress: Progress) -> View:
    results = first_results(study, None, Pool(progress=progress))
    rules = findings.rules(results)
    rows = {(x["model"], x["scheme"]): x for x in results.findings.to_dict("records")}
    return {
        "headline": findings.headline(rules),
        "summary": [*findings.summary(results, rules), *findings.not_saved(results)],
        "terms": list(findings.terms(results, rules)),
        "tolerance": results.record["study"]["tolerance"],
        "rules": [asdict(rule) | _figures(rows[rule.model, rule.scheme], rule) for rule in rules],
        "proposals": [
            _proposal(results, rows[rule.model, rule.scheme], rule)
            for rule in rules
            if rows[rule.model, rule.scheme]["proposed_factors"]
        ],
    }


def _figures(row: words.Row, rule: findings.RuleInWords) -> View:
    low, middle, high = rule.margin
    return {
        "margin": None if pd.isna(middle) else [round(x, 3) for x in rule.margin],
        "delta": findings.signed(middle, low, high),
        "beta": words.figure(row["beta"]),
        "bare": words.figure(row["beta_unstrengthened"]),
        "target": words.figure(row["beta_target"]),
    }


def _proposal(results: reliab.Results, row: words.Row, rule: findings.RuleInWords) -> View:
    """A rule that has no Δβ is judged against the code's target."""
    own = results.factors.query("best_supported and target == 'code'")
    code = own[(own["model"] == rule.model) & (own["scheme"] == rule.scheme)].to_dict("records")[0]
    outcome = row["finding_proposed"]
    delta = (row[f"delta_proposed{end}"] for end in ("", "_low", "_high"))
    return {
        "rule": rule.name,
        "values": words.proposed_values(results.record, rule.model, rule.scheme),
        "outcome": outcome or code["verdict_proposed"],
        "finding": findings.FINDINGS[outcome]
        if outcome
        else words.VERDICTS[code["verdict_proposed"]],
        "beta": words.figure(code["beta_proposed"]),
        "delta": findings.signed(*delta),
        "cost": findings.frp_cost(row["frp_needed_proposed"], row["frp_none_proposed"]),
    }


def report_of(study: Keys, progress: Progress) -> dict[str, bytes]:
    reliab.run(study, out="results", progress=progress)
    Path("study.toml").write_text(tomli_w.dumps(study), "utf-8")
    with zipfile.ZipFile(archive := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as everything:
        for path in sorted(Path().rglob("*")):
            everything.write(path)
    main = {name: Path("results", name).read_bytes() for name in ("report.html", "results.xlsx")}
    return main | {"results.zip": archive.getvalue()}


def columns_of(study: Keys, _: Progress) -> View:
    """With no limit state, it is the one that knows the most of the file's headers."""
    keys = dict(study)
    tests = keys.pop("tests")
    if "limit_state" not in keys:
        keys["limit_state"] = reliab.read_columns(tests)["limit_state"].iloc[0]
    faults = reliab.check_data(tests, study=keys)
    return {
        "limit_state": keys["limit_state"],
        "columns": _records(reliab.read_columns(tests, study=keys)),
        "faults": _records(faults),
    }


def ranking_of(study: Keys, _: Progress) -> View:
    models = list(study["models"])
    each = reliab.assess(None, models, study=study)
    used = each.tests[
        (each.tests["excluded"] == "") & (each.tests["quantity"] == each.tests["quantity"].iloc[0])
    ]
    if used.empty:
        why = each.tests["excluded"].mode().iloc[0]
        raise InputError(f"No guide can be set beside these tests. Most often: {why}")
    titles = {name: words.title(about) for name, about in each.record["models"].items()}
    view: View = {
        "titles": titles,
        "quantity": used["quantity"].iloc[0],
        "unit": used["unit"].iloc[0],
    }
    view["points"] = {
        model: _records(rows[["specimen", "scheme", "predicted", "measured"]][:MOST_POINTS])
        for model, rows in used.groupby("model", sort=False)
    }
    view["counts"] = used["model"].value_counts().to_dict()
    own = each.tests[each.tests["quantity"] == view["quantity"]]
    view["left_out"] = {
        model: rows["excluded"].value_counts().to_dict()
        for model, rows in own[own["excluded"] != ""].groupby("model", sort=False)
    }
    view["assumed"] = words.assumed_inputs(each.record)
    try:
        shared = reliab.assess(None, models, study=study, shared=True)
    except InputError as error:
        return view | {"no_ranking": str(error)}
    table = assessment.side_by_side(shared)
    table = table[(table["by"] == "all") & (table["quantity"] == view["quantity"])]
    return view | {"ranking": _records(table), "leaders": assessment.leaders(shared)[:1]}


def _records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    return table.astype(object).where(table.notna(), None).to_dict("records")


def checks_of(project: Keys, _: Progress) -> View:
    found = reliab.justify(project, out="note")
    model, unconfirmed = found.record["model"], note_words.unconfirmed(found)
    cautions = [*found.warnings, *(f"{model['title']}: {x}." for x in words.cautions(model))]
    cautions += [f"Not confirmed in a source: {', '.join(unconfirmed)}."] * bool(unconfirmed)
    return {
        "adequate": found.adequate,
        "headline": note_words.headline(found),
        "members": [asdict(member) for member in note_words.checked(found)],
        "factor": f"{note_words.on_the_factor(found)} {note_words.on_the_carry_over(found)}",
        "target": f"{found.beta_target:.2f}: {found.record['target_source']}",
        "cautions": cautions,
        "files": {name: Path("note", name).read_bytes() for name in ("note.html", "members.csv")},
    }

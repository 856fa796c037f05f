"""The report: one HTML file with its plots inside it."""

from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from reliab.data.database import UNNAMED
from reliab.engine.calibration import objectives
from reliab.factors.verdicts import KEYS
from reliab.io.formats import roughly
from reliab.reports import evidence, findings, robustness, words
from reliab.reports.explorer import explorer
from reliab.tasks.run.results import Results
from reliab.uncertainty.failure_modes import ANY
from reliab.uncertainty.families import FAMILIES
from reliab.uncertainty.theta import RestsOn

if TYPE_CHECKING:
    from reliab.reports.drawing import Drawn


def environment() -> Environment:
    templates = Environment(
        loader=PackageLoader("reliab.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "figure": words.figure,
        "symbol": words.symbol,
        "percent": words.percent,
        "roughly": roughly,
        "records": lambda table: table.to_dict("records"),
    }
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return templates


def report(
    contents: Mapping[str, Any], drawn: Mapping[str, Mapping[str, "Drawn"]], chart: "Drawn"
) -> str:
    plots = {
        formulation: {name: b64encode(x["svg"]).decode() for name, x in each.items()}
        for formulation, each in drawn.items()
    }
    front = contents["front"] | {"chart": b64encode(chart.get("svg", b"")).decode()}
    return environment().get_template("report.html").render(contents, front=front, plots=plots)


def contents_of(results: Results) -> dict[str, Any]:
    """All that the report shows but its figures, which may be drawn meanwhile."""
    details, every = results.details, findings.rules(results)
    code = results.factors[results.factors["target"] == "code"]
    return {
        **results.record,
        "words": words,
        "objectives": objectives.WORDS,
        "results": results,
        "robustness": robustness,
        "robust": robustness.by_group(results),
        "families": list(FAMILIES),
        "several": code["formulation"].nunique() > 1,
        "findings": findings,
        "front": {
            "rules": every,
            "headline": findings.headline(every),
            "summary": [*findings.summary(results, every), *findings.not_saved(results)],
            "terms": list(findings.terms(results, every)),
        },
        "guides": list(_guides(results)),
        "evidence": _evidence(results, code),
        "best": set(code.loc[code["best_supported"], KEYS].itertuples(index=False, name=None)),
        "costs": list(evidence.costs(results)),
        "details": details,
        "explorer": explorer(results) if len(details.responses) else None,
        "observed": failure_modes(details.failure_modes),
        "agreement": _agreement(details.agreement) if len(details.agreement) else [],
        "sensitivity": _sensitivity(details.sensitivity) if len(details.agreement) else None,
        "combinations": (
            details.combinations.merge(code).to_dict("records") if len(details.combinations) else []
        ),
        "exclusions": _tests_by(results.tests, "excluded"),
        "filled": _tests_by(results.tests[results.tests["excluded"] == ""], "assumed"),
    }


def _verdicts(rows: Sequence[words.Row]) -> str:
    """Each verdict with the schemes for which it holds."""
    schemes = {v: [row["scheme"] for row in rows if row["verdict"] == v] for v in words.VERDICTS}
    return "; ".join(
        f"{words.VERDICTS[v]} for {words.listed(names)}" for v, names in schemes.items() if names
    )


def _rows_of(table: pd.DataFrame, model: str) -> list[dict[Any, Any]]:
    return table[table["model"] == model].to_dict("records")


def _guides(results: Results) -> Iterator[dict[str, Any]]:
    details = results.details
    for model, rows in words.by_guide(results):
        best = [pair for pair in rows if pair[0]["best_supported"]]
        # With one model for every guide's resistance, the fits go by that model's name.
        fitted, fits = results.record["study"].get("resistance_model", model), results.uncertainty
        joint = fits[(fits["model"] == fitted) & fits["n_controls"].notna()]
        trends, left_out = (x.merge(joint[KEYS]) for x in (details.trends, details.exclusions))
        yield {
            "id": model,
            "rows": rows,
            "findings": _rows_of(results.findings, model),
            "checks": _rows_of(details.checks, model),
            "corrections": _rows_of(details.corrections, model),
            "joint": joint.to_dict("records"),
            "trends": trends[trends["scheme"] == trends["scheme"].max()].to_dict("records"),
            "left_out": left_out.groupby("reason")["n"].sum().to_dict() if len(left_out) else {},
            "verdicts": _verdicts([code for code, _ in best]),
            "concrete_misses": any(x["beta_unstrengthened"] < x["beta_target"] for x, _ in best),
            "beta": words.span(code["beta_published"] for code, _ in best),
            "bare": words.span(code["beta_unstrengthened"] for code, _ in best),
            "further": list(evidence.of_guide(results, model)),
            "unconfirmed": words.unconfirmed(results, model),
            "changed": words.set_by_study(results, model),
        }


def _evidence(results: Results, code: pd.DataFrame) -> dict[str, Any]:
    """The size and the fitness of the evidence, for the warning under the verdict."""
    used = results.tests[results.tests["excluded"] == ""].drop_duplicates(["database", "row"])
    fitted = code[code["share_extrapolated"].notna() & (code["evidence"] != RestsOn.PRIOR)]
    fitted = fitted[fitted["best_supported"]]
    schemes = fitted.loc[~fitted["saved_fit"], "scheme"]
    unlike = [
        f"The members are {value}, but {count} of the {(used['scheme'] == scheme).sum()} tests in "
        f"the {scheme} fit are not."
        for category, value in results.record["cases"]["categories"].items()
        for scheme, count in used.loc[
            (used[category] != value) & used["scheme"].isin(schemes), "scheme"
        ]
        .value_counts()
        .items()
    ]
    return {
        "tests": len(used),
        "programmes": used["programme"].nunique(),
        "named": not used["programme"].astype(str).str.startswith(UNNAMED).any(),
        "fitted": len(fitted),
        "per_fit": words.span(fitted["n_programmes"], "{:.0f}"),
        "extrapolated": words.span(fitted["share_extrapolated"], "{:.0%}"),
        "unlike": unlike,
        "assumed": words.assumed_inputs(results.record),
        "by_programme": used.groupby(["programme", "scheme"]).size().unstack(fill_value=0),
        "sources": used.groupby("programme")["source"].agg(_distinct),
    }


def _distinct(sources: pd.Series) -> str:
    return "; ".join(dict.fromkeys(filter(None, "; ".join(sources).split("; "))))


def failure_modes(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """For each model, its predicted modes down and the observed ones across, after the totals."""
    tables = {}
    for model, rows in table.groupby("model", sort=False):
        totals = rows[rows["failure"] == ANY].set_index("mode")[["n", "mean", "cov"]]
        counts = rows[rows["failure"] != ANY].pivot_table("n", "mode", "failure", "sum", 0)
        tables[str(model)] = pd.concat([totals, counts], axis=1).sort_values("n", ascending=False)
    return tables


def _agreement(table: pd.DataFrame) -> list[dict[Any, Any]]:
    overall = table.groupby("method", sort=False).agg(
        cases=("cases", "sum"),
        solved=("solved", "sum"),
        least=("mean_difference", "min"),
        most=("mean_difference", "max"),
        largest=("largest_difference", "max"),
        se=("largest_se", "max"),
        z=("largest_z", "max"),
    )
    return overall.reset_index().to_dict("records")


def _sensitivity(table: pd.DataFrame) -> pd.DataFrame:
    shares = table.pivot_table("alpha_squared", KEYS, "variable", sort=False, dropna=True)
    return shares[shares.mean().sort_values(ascending=False).index]


def _tests_by(tests: pd.DataFrame, column: str) -> list[dict[str, Any]]:
    """Each reason with its tests, and the models for which it holds where that is not all."""
    rows = tests[tests[column] != ""].astype({column: str})
    if column == "assumed":
        rows = rows.assign(assumed=rows[column].str.split("; ")).explode(column)
    fits = len(tests[["model", "formulation"]].drop_duplicates())
    groups: dict[tuple[str, tuple[Any, ...]], dict[str, Any]] = {}
    for (reason, model, formulation), same in rows.groupby(
        [column, "model", "formulation"], sort=False
    ):
        entry: dict[str, Any] = {"reason": reason, "tests": same.to_dict("records"), "fits": []}
        entry = groups.setdefault((str(reason), (*same["row"], *same["database"])), entry)
        entry["fits"].append((model, formulation))
    return [entry | {"all": len(entry["fits"]) == fits} for entry in groups.values()]

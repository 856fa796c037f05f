"""The files of a run."""

from pathlib import Path

from reliab.io.folder import replace_files
from reliab.io.formats import csv_text, json_text
from reliab.reports import figures, findings, findings_chart, latex, pivot
from reliab.reports.html import report
from reliab.reports.workbook import workbook
from reliab.tasks.run.results import Results
from reliab.tasks.run.stored import FORMAT_VERSION, stored_indices
from reliab.uncertainty.formulations import FORMULATIONS

DETAILS = (
    "checks",
    "corrections",
    "trends",
    "exclusions",
    "agreement",
    "sensitivity",
    "combinations",
    "curves",
    "distributions",
    "modes",
    "failure_modes",
    "accidental",
)


def write_results(results: Results, folder: Path) -> None:
    summary = {
        "format_version": FORMAT_VERSION,
        **results.record,
        "warnings": results.warnings,
        "findings": results.findings,
        "uncertainty": results.uncertainty,
        "factors": results.factors,
        "ranking": results.ranking,
        "variants": results.variants,
        **{name: getattr(results.details, name) for name in DETAILS},
        "tests": results.tests,
        "indices": stored_indices(pivot.by_form(results)),
    }
    pivots = pivot.of_study(results)
    drawn = figures.draw(results)
    chart = findings_chart.chart(findings.rules(results), results.record["study"]["tolerance"])
    pdfs = {
        f"figure-{name.replace('_', '-')}-{formulation}.pdf": drawn.get(formulation, {})
        .get(name, {})
        .get("pdf")
        for name in figures.PLOTS
        for formulation in FORMULATIONS
    }
    replace_files(
        folder,
        {
            **pdfs,
            "figure-findings.pdf": chart.get("pdf"),
            "findings.csv": csv_text(results.findings),
            "uncertainty.csv": csv_text(results.uncertainty),
            "beta.csv": csv_text(results.beta),
            "factors.csv": csv_text(results.factors),
            "results.json": json_text(summary) + "\n",
            "report.html": report(results, drawn, chart),
            "results.xlsx": workbook(results, pivots),
            "tables.tex": latex.document(results, pivots),
        },
    )

"""The files of a run."""

from pathlib import Path
from typing import Any

from reliab.engine.workers.pool import Pool
from reliab.io.folder import check_writable, replace_files
from reliab.io.formats import csv_text, json_text
from reliab.reports import drawing_tasks, latex, pivot
from reliab.reports.drawing_tasks import CHART, PLOTS
from reliab.reports.html import contents_of, report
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
    "years",
)
_PDFS = {
    f"figure-{name.replace('_', '-')}-{formulation}.pdf": (formulation, name)
    for name in PLOTS
    for formulation in FORMULATIONS
}
FILES = (
    *("findings.csv", "uncertainty.csv", "beta.csv", "factors.csv", "results.json"),
    *("report.html", "results.xlsx", "tables.tex", "figure-findings.pdf", *_PDFS),
)


def write_results(results: Results, folder: Path, pool: Pool | None = None) -> None:
    """The workers of `pool` draw the figures while the tables are written here."""
    check_writable(folder, FILES, [part["name"] for part in results.record["data"]["parts"]])
    tasks = drawing_tasks.tasks(results)
    drawing = (pool or Pool(1)).begin(list(tasks.values()))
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
    texts: dict[str, str | bytes] = {
        "findings.csv": csv_text(results.findings),
        "uncertainty.csv": csv_text(results.uncertainty),
        "beta.csv": csv_text(results.beta),
        "factors.csv": csv_text(results.factors),
        "results.json": json_text(summary) + "\n",
        "results.xlsx": workbook(results, pivots),
        "tables.tex": latex.document(results, pivots),
    }
    contents = contents_of(results)
    drawn: dict[str, dict[str, Any]] = {}
    for (formulation, name), figure in zip(tasks, drawing(), strict=True):
        drawn.setdefault(formulation, {})[name] = figure
    chart = drawn.pop(CHART[0])[CHART[1]]
    pdfs = {file: drawn.get(x, {}).get(name, {}).get("pdf") for file, (x, name) in _PDFS.items()}
    pages = {"figure-findings.pdf": chart.get("pdf"), "report.html": report(contents, drawn, chart)}
    replace_files(folder, {**pdfs, **texts, **pages})

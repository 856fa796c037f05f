"""Commands that run studies and read their results."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import reliab
from reliab.cli.common import (
    BAD_INPUT,
    app,
    fail,
    filter_option,
    json_option,
    worker_options,
)
from reliab.engine.status import Status

if TYPE_CHECKING:
    import pandas as pd


@app.command()
@click.argument("study", required=False)
@click.option(
    "--tests", multiple=True, metavar="TESTS", help="In place of the study's. Repeat it to combine."
)
@filter_option
@click.option("--out", metavar="DIR", help="[default: results, or results-repeat for a repeat]")
@click.option("--seed", type=int, metavar="N", help="In place of the study's.")
@click.option("--engine", metavar="E", help="reliab (the default) or openturns.")
@worker_options
def run(
    study: str | None,
    tests: tuple[str, ...],
    out: str | None,
    workers: dict[str, Any],
    **options: Any,
) -> None:
    """From tests to beta tables, calibrated factors and a report.

    STUDY is a TOML file, or shear (the default), flexure, bond, confinement, tension,
    serviceability, bridges or existing-buildings. An earlier run's results.json repeats that run.
    """
    from reliab.reports.terminal import first_findings, run_text
    from reliab.tasks.run.repeat import Earlier, is_a_record

    repeat = study if study and is_a_record(study) else None
    if out is None:
        out = "results-repeat" if repeat else "results"
    for own in Earlier.read(repeat).own_models() if repeat and sys.stdin.isatty() else ():
        if not click.confirm(f"{own.notice}. Such code can do anything. Go on?", err=True):
            fail("nothing was run", BAD_INPUT)

    def early(findings: "pd.DataFrame") -> None:
        print(first_findings(findings), file=sys.stderr)

    options["on_findings"] = early if sys.stderr.isatty() else None
    results = reliab.run(study, tests=tests or None, out=out, **options, **workers)
    print(run_text(results))
    if repeats := results.record.get("repeats"):
        data = "are unchanged" if repeats["same_data"] else "have changed"
        factors = "are reproduced" if repeats["reproduced"] else "or their intervals differ"
        print(f"\nA repeat of {repeats['path']}: the data {data}, and the factors {factors}.")
    print(f"\nReport: {Path(out) / 'report.html'}")
    status = results.factors["status"].mask(lambda s: s == Status.NO_PARENT, Status.OUT_OF_SCOPE)
    if status.isin([Status.TOO_FEW, Status.NOT_IDENTIFIED, Status.OUT_OF_SCOPE]).all():
        fail("there are too few usable tests for any verdict. The report gives each reason")
    if (status == Status.NOT_CONVERGED).any():
        fail("FORM or the sampler did not converge for some guides, which have no finding")


@app.command()
@click.argument("first")
@click.argument("second")
@click.option("--out", metavar="DIR", help="Write comparison.html and comparison.csv there.")
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
@json_option
def compare(first: str, second: str, out: str | None, as_csv: bool, as_json: bool) -> None:
    """Set two runs side by side. Each is a folder of results, or its results.json."""
    from reliab.io.formats import csv_text, json_text
    from reliab.reports.comparison import comparison_text

    comparison = reliab.compare(first, second, out=out)
    if as_json:
        print(json_text({k: x for k, x in vars(comparison).items() if k != "runs"}))
    elif as_csv:
        print(csv_text(comparison.factors), end="")
    else:
        print(comparison_text(comparison))

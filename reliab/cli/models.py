"""Commands that list models and set them beside tests."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

import reliab
from reliab.cli.common import (
    BAD_INPUT,
    app,
    fail,
    file_option,
    filter_option,
    json_option,
    model_option,
    study_option,
)
from reliab.engine.status import Status


@app.command()
@click.option("--codes", is_flag=True, help="List the concrete codes in their place.")
@json_option
def models(codes: bool, as_json: bool) -> None:
    """List the models: their factors, inputs, range and verification."""
    from reliab.io import formats
    from reliab.reports import terminal

    show = formats.json_text if as_json else terminal.code_list if codes else terminal.model_list
    print(show(reliab.parent_codes() if codes else reliab.models()))


@app.command()
@click.argument("model")
@click.option("--study", metavar="FILE", help="The study whose corrections it should show.")
@click.option("--out", metavar="FILE", help="[default: MODEL-sheet.html]")
def sheet(model: str, study: str | None, out: str | None) -> None:
    """Write a model's equations and factors on one page, to hold against the standard.

    MODEL is one of `reliab models`, or a Python file.
    """
    out = out or f"{Path(model).name.removesuffix('.py')}-sheet.html"
    reliab.sheet(model, study=study, out=out)
    print(f"Sheet: {out}")


@app.command()
@click.argument("tests")
@model_option
@click.option("--design", is_flag=True, help="With the published safety factors.")
@click.option("--explain", is_flag=True, help="Add the branch that governs, and the working.")
@click.option("--specimen", metavar="NAME", help="Show this test alone, as text.")
@study_option
@file_option
def predict(tests: str, model: str, specimen: str | None, out: Path | None, **options: Any) -> None:
    """Predict each test as CSV, with no safety factors unless asked.

    TESTS is a CSV file, a workbook, or one of `reliab data list`.
    """
    from reliab.errors import unknown
    from reliab.io import formats
    from reliab.reports import export, terminal

    if out and specimen is not None:
        raise click.UsageError("give --out or --specimen, not both")
    if out:
        export.check_file(out, [tests])
    table = reliab.predict(tests, model, **options)
    if out:
        export.write_table(out, table)
        print(f"{formats.counted(len(table), 'row')} written to {out}")
    elif specimen is None:
        print(formats.csv_text(table), end="")
    elif specimen in set(table["specimen"]):
        print(terminal.working_text(table[table["specimen"] == specimen]))
    else:
        fail(f"{tests}: {unknown('specimen', specimen, table['specimen'])}", BAD_INPUT)


@app.command()
@click.argument("tests", nargs=-1)
@click.option("--model", "models", multiple=True, metavar="ID", help="Repeat it. [default: all]")
@click.option(
    "--parent", "parents", multiple=True, metavar="ID", help="One of `reliab models --codes`."
)
@click.option("--shared", is_flag=True, help="Keep to the tests that all the models can predict.")
@filter_option
@study_option
@click.option("--out", metavar="DIR", help="Also write the tables, and a report with plots.")
@json_option
def assess(tests: tuple[str, ...], out: str | None, as_json: bool, **options: Any) -> None:
    """Rank models against tests, as the papers do.

    TESTS are files or databases. The default is the study's.
    """
    from reliab.io import formats
    from reliab.reports import assessment

    found = reliab.assess(tests or None, out=out, **options)
    print(formats.json_text(found.summary) if as_json else assessment.assessment_text(found))
    if not as_json:
        print(
            f"\nReport: {Path(out) / 'assessment.html'}"
            if out
            else "\nAdd --out DIR for schemes, trends and plots."
        )
    if found.summary.empty:
        fail("no model can predict any of these tests")


@app.command()
@click.argument("tests")
@model_option
@click.option("--scheme", metavar="S", help="Such as U. [default: all, pooled]")
@click.option("--formulation", metavar="F", help="component, total or joint.")
@click.option("--covariate", metavar="C", help="Let theta vary with gain_ratio, rho_f*Ef, d or fc.")
@filter_option
@study_option
@json_option
def fit(tests: str, model: str, as_json: bool, **options: Any) -> None:
    """Fit a model's uncertainty, theta = test / prediction.

    TESTS is a CSV file, a workbook, or one of `reliab data list`.
    """
    from reliab.io import formats
    from reliab.reports import terminal

    fitted = reliab.fit(tests, model, **options)
    print(formats.json_text(asdict(fitted)) if as_json else terminal.fit_summary(fitted))
    if fitted.status != Status.OK:
        fail(f"no fit: {fitted.reason}")

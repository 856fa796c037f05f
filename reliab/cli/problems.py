"""Commands for users' own limit states and safety formats."""

import sys
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import click

import reliab
from reliab.cli.common import (
    app,
    engine_option,
    fail,
    file_option,
    json_option,
    seed_option,
    show_warning,
    worker_options,
)
from reliab.engine.status import Status


@app.command()
@click.argument("problem")
@click.option("--method", default="auto", metavar="M", help="auto, form, sorm, mc, is or subset.")
@click.option(
    "--cases", metavar="FILE", help="A CSV file or workbook whose columns replace constants."
)
@click.option("--cov", type=float, metavar="C", help="Sample until pf has this COV, such as 0.02.")
@click.option("--samples", type=float, metavar="N", help="The most samples to draw.")
@click.option("--target", type=float, metavar="BETA", help="With --for: the beta to reach.")
@click.option("--for", "solve_for", metavar="NAME", help="The constant whose value is to be found.")
@click.option("--sobol", is_flag=True, help="Add each variable's Sobol indices, by OpenTURNS.")
@seed_option
@engine_option
@worker_options
@json_option
@file_option
def solve(
    problem: str,
    cases: str | None,
    target: float | None,
    solve_for: str | None,
    sobol: bool,
    out: Path | None,
    workers: dict[str, Any],
    as_json: bool,
    **options: Any,
) -> None:
    """Find beta and pf of any limit state, for one case or many.

    PROBLEM is a TOML file.
    """
    from reliab.engine.problems.many import solve_table
    from reliab.engine.solvers.outcome import Settings
    from reliab.engine.workers.pool import Pool
    from reliab.io import formats
    from reliab.reports import answers

    pool = Pool(**workers)
    if cases and sobol:
        raise click.UsageError("--sobol is for one case, and not for --cases")
    if out:
        from reliab.reports import export

        export.check_file(out, [problem, *filter(None, [cases])])
    if cases is None:
        solution = reliab.solve(problem, target=target, solve_for=solve_for, sobol=sobol, **options)
        if out:
            export.write_table(out, answers.variable_table(solution))
        print(formats.json_text(asdict(solution)) if as_json else answers.solution_text(solution))
        for text in solution.warnings:
            show_warning(text)
        if not solution.converged:
            fail("there is no trustworthy estimate")
        return

    check_size = partial(export.check_rows, out) if out else None
    solved = solve_table(problem, cases, Settings(**options), pool, check_size, target, solve_for)
    if out:
        export.write_table(out, solved.frame())
        print(f"{formats.counted(len(solved.cases.rows), 'case')} written to {out}")
    else:
        sys.stdout.writelines(
            [formats.json_text(solved.frame()), "\n"] if as_json else solved.csv()
        )
    if failed := int((~solved.results["converged"]).sum()):
        fail(f"no trustworthy estimate for {failed:,} of the cases")


@app.command()
@click.argument("study")
@click.option("--objective", metavar="O", help="least_squares, penalty, minimum or design_value.")
@click.option("--method", metavar="M", help="form or sorm.")
@seed_option
@engine_option
@worker_options
@click.option("--csv", "as_csv", is_flag=True, help="Print each case's beta as CSV.")
@json_option
def calibrate(
    study: str, workers: dict[str, Any], as_csv: bool, as_json: bool, **options: Any
) -> None:
    """Calibrate the factors of your own design equation.

    STUDY is a TOML file, or eurocode-load-factors or eurocode-shear.
    """
    from reliab.io import formats
    from reliab.reports import answers

    found = reliab.calibrate(study, **options, **workers)
    if as_json:
        print(formats.json_text(vars(found)))
    elif as_csv:
        print(formats.csv_text(found.cases), end="")
    else:
        print(answers.calibration_text(found))
    if found.status != Status.OK:
        fail(f"{found.status}: {found.reason}")

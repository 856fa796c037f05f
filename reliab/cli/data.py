"""Commands on test databases."""

import click

import reliab
from reliab.cli.common import (
    app,
    json_option,
    study_option,
)


@app.group()
def data() -> None:
    """List, check and add test databases."""


@data.command("list")
@json_option
def data_list(as_json: bool) -> None:
    """List the named databases."""
    from reliab.io import formats
    from reliab.reports import data_text

    databases = reliab.databases()
    print(formats.json_text(databases) if as_json else data_text.database_list(databases))


@data.command("check")
@click.argument("tests", nargs=-1, required=True)
@study_option
@click.option("--csv", "as_csv", is_flag=True, help="Print a row for each finding and test.")
@json_option
def data_check(tests: tuple[str, ...], study: str | None, as_csv: bool, as_json: bool) -> None:
    """Report faults in files or databases, and between them. Nothing is edited."""
    from reliab.io import formats
    from reliab.reports import data_text

    show = formats.json_text if as_json else formats.csv_text if as_csv else data_text.findings_text
    print(show(reliab.check_data(tests, study=study)).rstrip("\n"))


@data.command("add")
@click.argument("name")
@click.option("--from", "source", metavar="FILE", help="A local copy, in place of the download.")
def data_add(name: str, source: str | None) -> None:
    """Download a public database from its author's repository."""
    print(f"{name} is stored in {reliab.add_database(name, source)}")

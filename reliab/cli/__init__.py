"""The command line. Bad input exits with 2, and an analysis with no trustworthy answer with 3."""

import io
import sys
import warnings
from concurrent.futures import BrokenExecutor

import reliab
from reliab.cli import data, models, problems, projects, serving, studies, tables  # noqa: F401
from reliab.cli.common import BAD_INPUT, app, fail, show_warning


def main() -> None:
    for pipe in (sys.stdout, sys.stderr):
        if isinstance(pipe, io.TextIOWrapper):
            pipe.reconfigure(encoding="utf-8", errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", reliab.DataWarning)
        warnings.showwarning = show_warning
        try:
            app(prog_name="reliab")
        except reliab.InputError as error:
            fail(error, BAD_INPUT)
        except BrokenExecutor as error:
            fail(error)

"""A problem with a table of cases, and their results as a DataFrame or as CSV."""

import os
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from operator import add
from typing import TYPE_CHECKING, Any

import numpy as np

from reliab.engine.problems.cases import CaseTable, csv_line, read_cases
from reliab.engine.problems.digits import beta_and_pf
from reliab.engine.problems.inverse import check_target, with_target
from reliab.engine.problems.problem import ProblemSource, as_problem
from reliab.engine.problems.sweep import COLUMNS, check_cases, prepared, sweep
from reliab.engine.solvers.outcome import Settings
from reliab.engine.workers.blocks import Block
from reliab.engine.workers.pool import Pool, Progress
from reliab.errors import DataWarning, placed

if TYPE_CHECKING:
    import pandas as pd

SLOW = 2000
"""With more cases than this, `auto` says that there is a faster way."""


@dataclass(frozen=True)
class SolvedCases:
    """The command line writes this without pandas, which takes longer to load than FORM to run."""

    cases: CaseTable
    results: Block
    """With the constant that was solved for, if any, before the `COLUMNS`."""

    @property
    def header(self) -> list[str]:
        return [f"{name}_input" if name in self.results else name for name in self.cases.header]

    def frame(self, given: Any = None) -> "pd.DataFrame":
        """`given` holds the cases, if they did not come from a file."""
        import pandas as pd

        table = self.cases
        if given is not None:
            inputs = pd.DataFrame(given)
        elif len(table.values) == len(table.header):
            inputs = pd.DataFrame(table.values)
        else:
            cells = table.cells or [line.split(",") for line in table.lines]
            inputs = pd.DataFrame(cells, columns=table.header).assign(**table.values)
        return inputs.set_axis(self.header, axis=1).assign(**self.results)

    def csv(self) -> Iterator[str]:
        yield csv_line([*self.header, *self.results]) + "\n"
        r, lines = self.results, self.cases.lines
        for name in r.keys() - COLUMNS:
            cells = (f"{x:.8g}" if x == x else "" for x in r[name].tolist())
            lines = [f"{line},{cell}" for line, cell in zip(lines, cells, strict=True)]
        usual = (np.abs(r["beta"]) < 9.99) & (r["pf"] > 1e-99) & np.isnan(r["pf_cov"])
        usual &= (r["warning"] == "") & (r["method"] == r["method"][0])
        for first in range(0, len(usual), 16_384):
            part = slice(first, first + 16_384)
            beta, pf = (np.where(usual[part], r[name][part], 1.0) for name in ("beta", "pf"))
            ends = beta_and_pf(beta, pf, f",True,{r['method'][0]},,,\n")
            rows = list(map(add, lines[part], ends))
            for case in np.flatnonzero(~usual[part]).tolist():
                rows[case] = f"{lines[first + case]},{self._row(first + case)}\n"
            yield "".join(rows)

    def _row(self, case: int) -> str:
        styles = {"beta": ".6f", "pf": ".5e", "pf_cov": ".3g", "pf_upper": ".3e"}
        cells = [
            "" if name in styles and not np.isfinite(value) else format(value, styles.get(name, ""))
            for name, value in ((name, self.results[name][case]) for name in COLUMNS)
        ]
        return csv_line(cells)


def solve_table(
    problem: ProblemSource,
    cases: Any,
    settings: Settings,
    pool: Pool,
    check_size: Callable[[int], None] | None = None,
    target: float | None = None,
    solve_for: str | None = None,
) -> SolvedCases:
    """`check_size` may refuse the number of cases, before any is solved."""
    read = as_problem(problem)
    wanted = None
    if target is not None or solve_for is not None:
        wanted = check_target(read._definition, solve_for, target)
    table = read_cases(cases, read._definition)
    size = len(table.rows)
    if check_size:
        check_size(size)
    with placed(read.name, table.place):
        definition = prepared(read._definition, table.values)
        remarks = [*table.remarks, *definition.remarks(table.values)]
    if settings.method == "auto" and size > SLOW:
        remarks.append(
            f"auto checks each of the {size:,} cases by sampling. The method form does not, and is "
            "hundreds of times faster"
        )
    for remark in remarks:
        warnings.warn(remark, DataWarning, stacklevel=3)
    with placed(read.name, table.place), pool:
        if wanted:
            check_cases(definition, table.values)
            values, results = with_target(definition, table.values, *wanted, settings, pool)
            results = {wanted[0] + "_solved" * (wanted[0] in COLUMNS): values} | results
        else:
            results = sweep(definition, table.values, settings, pool)
    if (doubtful := np.flatnonzero(results["warning"] != "")).size:
        warnings.warn(
            f"{doubtful.size:,} of {size:,} cases have a warning. That of "
            f"{table.place(doubtful[0])} is: {results['warning'][doubtful[0]]}",
            DataWarning,
            stacklevel=3,
        )
    return SolvedCases(table, results)


def solve_cases(
    problem: ProblemSource,
    cases: "str | os.PathLike[str] | pd.DataFrame | Mapping[str, Any]",
    *,
    method: str = "auto",
    cov: float | None = None,
    samples: int | None = None,
    seed: int = 1,
    engine: str = "reliab",
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress = False,
    target: float | None = None,
    solve_for: str | None = None,
) -> "pd.DataFrame":
    """`solve` for each row of `cases`, whose columns replace the constants of the same names.

    The work is spread over `jobs` processes, or over the Dask cluster at `scheduler`; neither
    changes the results. A call that is repeated after an interruption takes up the finished blocks
    that it left in the folder `checkpoint`. With `target`, the constant named `solve_for` gets a
    column, with the value that gives each case that β.

    >>> R = {"distribution": "normal", "mean": 200, "std": 25}
    >>> problem = reliab.Problem("R - S", {"R": R, "S": 100})
    >>> reliab.solve_cases(problem, {"S": [100, 150]}, method="form")["beta"].round(3).tolist()
    [4.0, 2.0]
    """
    settings = Settings(method, engine, seed, cov, samples)
    pool = Pool(jobs, scheduler, checkpoint, progress)
    solved = solve_table(problem, cases, settings, pool, None, target, solve_for)
    return solved.frame(None if solved.cases.lines else cases)

"""The main job, and two of its runs side by side."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from reliab.api.common import default_study, files_among, listed, warn
from reliab.data.load import Tests
from reliab.engine.solvers.engine import BATCHED, check_engine
from reliab.engine.workers.pool import Pool, Progress
from reliab.errors import DataWarning, InputError, placed
from reliab.guides.study.load import StudySource, load_study, study_name
from reliab.io.folder import check_writable
from reliab.tasks.run.comparison import Comparison, Run, compared
from reliab.tasks.run.execute import execute, findings_of, seconds_for
from reliab.tasks.run.plan import plan
from reliab.tasks.run.repeat import Earlier, is_a_record
from reliab.tasks.run.results import Results
from reliab.tasks.run.stored import SUMMARY

_FOR_WORKERS = "reliab.tasks.run.execute", "reliab.engine.solvers.openturns.approximation"


def run(
    study: StudySource | None = None,
    *,
    tests: Tests | None = None,
    filters: Sequence[str] | None = None,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    seed: int | None = None,
    engine: str | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress = False,
    on_findings: Callable[[pd.DataFrame], None] | None = None,
) -> Results:
    """Fit θ, solve every design case and calibrate each guide's factor.

    `study` is a TOML file, a bundled study's name, or a mapping with a study file's keys. The
    default is `shear`, unless `tests` is a named database of another limit state. `tests`,
    `filters` and `seed` replace the study's. The result files are written if `out` names a
    folder. The findings are solved first, and `on_findings` is called with their table while the
    rest goes on. The other arguments are those of `solve_cases`.

    `study` may also be an earlier run's `results.json` or folder. That run is then repeated, with a
    warning if the data have changed or the factors differ. A Python file that it names is run, and
    a warning says so beforehand.

    >>> study = {"models": ["fib-14"], "schemes": ["U"], "sensitivity": {"run": False}}
    >>> reliab.run(study, tests="published-shear", jobs=1).factors["target"].tolist()
    ['code', 'parent']
    """
    pool = Pool(jobs, scheduler, checkpoint, progress)
    _check_seed(seed)
    study = default_study(tests) if study is None else study
    changes: dict[str, Any] = {"seed": seed, "filter": listed(filters)}
    if not isinstance(study, Mapping) and is_a_record(study):
        earlier = Earlier.read(study)
        if out is not None and Path(out, SUMMARY).resolve() == earlier.path.resolve():
            raise InputError(f"{out}: a repeat may not replace its own record. Name another folder")
        for own in earlier.own_models():
            warnings.warn(own.notice, DataWarning if own.changed else UserWarning, stacklevel=2)
        resolved = earlier.study(tests is None, changes)
        engine = engine or str(earlier.summary.get("engine", BATCHED))
    else:
        earlier, resolved, engine = None, load_study(study, **changes), engine or BATCHED
    check_engine(engine)
    if out is not None:
        from reliab.reports.files import FILES, write_results

        check_writable(Path(out), FILES, files_among(resolved.tests if tests is None else tests))
    with pool:  # if the files cannot be written, the solved blocks are kept
        rules = len(resolved.models) * len(resolved.schemes)
        pool.wake(
            [*_FOR_WORKERS, *["reliab.reports.figures"] * (out is not None)],
            seconds_for(rules, 0, engine),
        )
        with placed(study_name(study)):
            planned = plan(resolved, tests)
        warn(planned.warnings)
        results = execute(planned, engine, pool, on_findings)
        results = earlier.beside(results) if earlier else results
        warn(results.warnings[len(planned.warnings) :])
        if out is not None:
            write_results(results, Path(out), pool)
    return results


def findings(
    study: StudySource | None = None,
    *,
    tests: Tests | None = None,
    filters: Sequence[str] | None = None,
    jobs: int | None = None,
    seed: int | None = None,
    progress: Progress = False,
) -> pd.DataFrame:
    """The table `Results.findings` alone, which takes a fraction of the time of `run`.

    The arguments are those of `run`. FORM goes unchecked by the other methods.

    >>> reliab.findings({"models": ["fib-14"], "schemes": ["U"]})["finding"].tolist()
    ['falls_short']
    """
    _check_seed(seed)
    study, pool = default_study(tests) if study is None else study, Pool(jobs, progress=progress)
    return first_results(study, tests, pool, seed=seed, filter=listed(filters)).findings


def first_results(study: StudySource, tests: Tests | None, pool: Pool, **changes: Any) -> Results:
    """As much of a run as its first page needs."""
    resolved = load_study(study, **changes)
    no_variants = resolved.sensitivity.model_copy(update={"run": False})
    with placed(study_name(study)):
        planned = plan(resolved.model_copy(update={"sensitivity": no_variants}), tests)
    warn(planned.warnings)
    with pool:
        results = findings_of(planned, pool)
    warn(results.warnings[len(planned.warnings) :])
    return results


def _check_seed(seed: int | None) -> None:
    if seed is not None and seed < 0:
        raise InputError(f"seed must be 0 or more, and is {seed}")


def compare(first: Run, second: Run, *, out: str | os.PathLike[str] | None = None) -> Comparison:
    """Set the factors of two runs side by side, with what differs in their data and studies.

    A run is a `Results`, or the folder or the `results.json` that it wrote.

    >>> study = {"models": ["fib-14"], "schemes": ["U"], "formulations": ["component"]}
    >>> study |= {"cases": {"fc_MPa": 30}, "sensitivity": {"run": False}}
    >>> first, second = (reliab.run(study, seed=seed, jobs=1) for seed in (1, 2))
    >>> reliab.compare(first, second).differences["key"].tolist()
    ['seed']
    """
    comparison = compared(first, second)
    if out is not None:
        comparison.write(out)
    return comparison

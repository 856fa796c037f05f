"""Solves one problem for many cases, in blocks that workers can share and a run can resume."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliab.engine.problems.definition import Definition
from reliab.engine.problems.formula import Formula
from reliab.engine.solvers import cautions
from reliab.engine.solvers.analysis import analyse
from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.engine import BATCHED
from reliab.engine.solvers.first_order import FirstOrder
from reliab.engine.solvers.normal import tail
from reliab.engine.solvers.outcome import Outcome, Settings
from reliab.engine.solvers.warm_start import WarmStart
from reliab.engine.workers.blocks import Block, fingerprint
from reliab.engine.workers.pool import Pool
from reliab.errors import KeyFault
from reliab.spec import Array

COLUMNS = ("beta", "pf", "converged", "method", "pf_cov", "pf_upper", "warning")
TRIAL = 64
"""Evenly spread cases that show, with each column's extremes, whether one search a case will do."""


@dataclass(frozen=True)
class Pace:
    block: int
    seconds: float
    """A rough time for one case, which only decides whether workers are worth starting."""


QUICK, SURVEYED, SAMPLED = Pace(65_536, 2e-6), Pace(1024, 2e-4), Pace(16, 3e-2)


def prepared(definition: Definition, columns: Mapping[str, Array]) -> Definition:
    """With a step of differences that suits a few of these cases."""
    size = len(next(iter(columns.values())))
    few = np.unique(np.linspace(0, size - 1, 3).astype(np.intp))
    return definition.stepped(_batch(definition, columns, few))


def check_cases(definition: Definition, columns: Mapping[str, Array]) -> None:
    """Raises KeyFault for the first that is at fault."""
    size = len(next(iter(columns.values())))
    for first in range(0, size, 8192):
        _batch(definition, columns, np.arange(first, min(first + 8192, size)))


def sweep(
    definition: Definition,
    columns: Mapping[str, Array],
    settings: Settings,
    pool: Pool,
    numbers: NDArray[np.intp] | None = None,
) -> Block:
    """`COLUMNS`, with an entry for each case. Raises KeyFault before any case is solved.

    `numbers` choose the cases' random streams, where they are not their places.
    """
    size = len(next(iter(columns.values())))
    numbers = np.arange(size) if numbers is None else numbers
    check_cases(definition, columns)
    spread = np.linspace(0, size - 1, TRIAL).astype(np.intp)
    ends = [pick(column) for column in columns.values() for pick in (np.argmin, np.argmax)]
    trial = _batch(definition, columns, np.array(sorted({*spread.tolist(), *ends})))

    batched, start = settings.engine == BATCHED, None
    # A trial that holds every case would save nothing.
    quick = batched and settings.method == "form" and trial.size < size
    if quick and isinstance(g := trial.g, Formula):
        branches = [g] if g.smooth else g.branches(trial.variables)
        start = WarmStart.of(trial, branches, settings.cautious) if branches else None
    task: Callable[..., Block] = _in_full if start is None else partial(_quickly, start)
    pace = SURVEYED if batched and settings.method in ("form", "sorm") else SAMPLED
    pace = pace if start is None else QUICK
    tasks = [
        partial(task, definition, _rows(columns, part), numbers[part], settings)
        for part in (slice(first, first + pace.block) for first in range(0, size, pace.block))
    ]
    key = fingerprint(settings, pace.block, columns, _behaviour(definition, trial))
    blocks = pool.run(key, tasks, seconds=pace.seconds * size)
    return {name: np.concatenate([block[name] for block in blocks]) for name in COLUMNS}


def _rows(columns: Mapping[str, Array], cases: Any) -> dict[str, Array]:
    return {name: column[cases] for name, column in columns.items()}


def _batch(definition: Definition, columns: Mapping[str, Array], cases: Any) -> Batch:
    try:
        return definition.batch(_rows(columns, cases), len(cases))
    except KeyFault as fault:
        case = None if fault.case is None else int(cases[fault.case])
        raise KeyFault(fault.key, fault.cause, case) from None


def _behaviour(definition: Definition, trial: Batch) -> list[Any]:
    """A function can change without a trace in its name, so it is known by its values."""
    u = 2.5 * np.random.default_rng(0).standard_normal((len(trial.variables), 32, trial.size))
    return [definition.text, trial.step, *(mode.value(u) for mode in trial.modes())]


def _in_full(
    definition: Definition,
    columns: Mapping[str, Array],
    numbers: NDArray[np.intp],
    settings: Settings,
) -> Block:
    size = len(next(iter(columns.values())))
    batch = definition.batch(columns, size)
    return _columns(analyse(batch, settings, numbers.tolist())[0])


def _quickly(
    start: WarmStart,
    definition: Definition,
    columns: Mapping[str, Array],
    numbers: NDArray[np.intp],
    settings: Settings,
) -> Block:
    batch = definition.batch(columns, len(next(iter(columns.values()))))
    usual = _columns([Outcome("form", True)])
    block = {name: np.repeat(column, batch.size) for name, column in usual.items()}

    def analysed(cases: NDArray[np.intp], known: FirstOrder | None = None) -> None:
        outcomes, _ = analyse(batch.take(cases), settings, numbers[cases].tolist(), first=known)
        for name, column in _columns(outcomes).items():
            block[name][cases] = column

    for part in batch.blocks():
        found = start.search(some := batch.take(part))
        block["beta"][part], block["pf"][part] = found.beta, tail(found.beta)
        if start.curved:
            second = start.second_order(some, found)
            block["warning"][part] = cautions.of_curvature(found.beta, second)
        if (k := np.flatnonzero(~found.plain & np.isfinite(found.beta))).size:
            analysed(part.start + k, found.first_order(k))
    doubtful = np.flatnonzero(np.isnan(block["beta"]))
    for i in range(0, doubtful.size, SURVEYED.block):
        analysed(doubtful[i : i + SURVEYED.block])
    return block


def _columns(outcomes: list[Outcome]) -> Block:
    block = {
        name: np.array([getattr(o, name) for o in outcomes], object if name == "method" else None)
        for name in COLUMNS[:-1]
    }
    return block | {"warning": np.array(["; ".join(o.warnings) for o in outcomes], dtype=object)}

"""Solves one problem for many cases, in blocks that workers can share and a run can resume."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from reliab.engine.problems.definition import Definition
from reliab.engine.solvers.analysis import analyse
from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.engine import BATCHED
from reliab.engine.solvers.normal import tail
from reliab.engine.solvers.outcome import Outcome, Settings
from reliab.engine.solvers.warm_start import quick_form, start_for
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


def sweep(
    definition: Definition, columns: Mapping[str, Array], settings: Settings, pool: Pool
) -> Block:
    """`COLUMNS`, with an entry for each case. Raises KeyFault before any case is solved."""
    size = len(next(iter(columns.values())))
    for first in range(0, size, 8192):
        _batch(definition, columns, np.arange(first, min(first + 8192, size)))
    spread = np.linspace(0, size - 1, TRIAL).astype(np.intp)
    ends = [pick(column) for column in columns.values() for pick in (np.argmin, np.argmax)]
    trial = _batch(definition, columns, np.array(sorted({*spread.tolist(), *ends})))

    batched = settings.engine == BATCHED
    start = (
        start_for(trial) if batched and settings.method == "form" and definition.smooth else None
    )
    task: Callable[..., Block] = _in_full if start is None else partial(_quickly, start)
    pace = SURVEYED if batched and settings.method in ("form", "sorm") else SAMPLED
    pace = pace if start is None else QUICK
    tasks = [
        partial(task, definition, _rows(columns, slice(first, first + pace.block)), first, settings)
        for first in range(0, size, pace.block)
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
    return [definition.text, *(mode.value(u) for mode in trial.modes())]


def _in_full(
    definition: Definition, columns: Mapping[str, Array], first: int, settings: Settings
) -> Block:
    size = len(next(iter(columns.values())))
    batch = definition.batch(columns, size)
    return _columns(analyse(batch, settings, range(first, first + size))[0])


def _quickly(
    start: Array,
    definition: Definition,
    columns: Mapping[str, Array],
    first: int,
    settings: Settings,
) -> Block:
    batch = definition.batch(columns, len(next(iter(columns.values()))))
    beta = quick_form(batch, start)
    usual = _columns([Outcome("form", True)])
    block = {name: np.repeat(column, batch.size) for name, column in usual.items()}
    block |= {"beta": beta, "pf": tail(beta)}
    doubtful = np.flatnonzero(np.isnan(beta))
    for cases in (
        doubtful[i : i + SURVEYED.block] for i in range(0, doubtful.size, SURVEYED.block)
    ):
        outcomes, _ = analyse(batch.take(cases), settings, (first + cases).tolist())
        for name, column in _columns(outcomes).items():
            block[name][cases] = column
    return block


def _columns(outcomes: list[Outcome]) -> Block:
    block = {
        name: np.array([getattr(o, name) for o in outcomes], object if name == "method" else None)
        for name in COLUMNS[:-1]
    }
    return block | {"warning": np.array(["; ".join(o.warnings) for o in outcomes], dtype=object)}

"""Samples of a fixed size for many cases, as columns of the β table."""

from collections.abc import Callable, Iterable

import numpy as np

from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.engine import BATCHED, Engine
from reliab.engine.solvers.form import FormResult
from reliab.engine.solvers.normal import LOG_ROOT_TWO_PI, index_of
from reliab.engine.solvers.sampling import Budget, Estimate, Proposal, Stream, generator_of
from reliab.engine.solvers.series import SeriesResult
from reliab.engine.solvers.shaped_sampling import along_lines, in_pairs
from reliab.factors.solver import MANY
from reliab.spec import Array

Streams = Callable[[int], Stream]
COLUMNS = ("beta", "beta_se", "pf_se", "pf_upper")
WORTH, FEWEST = 25, 24
"""A line is worth about so many plain samples about the design point."""


def spread(beta: Array, count: int) -> list[int]:
    """Cases at even steps through the ranking by β, from the lowest."""
    count = min(count, len(beta))
    ranks = np.arange(count) * len(beta) // max(count, 1)
    return sorted(np.argsort(beta.round(9), kind="stable")[ranks].tolist())


def about_design_points(
    batch: Batch, points: FormResult, samples: int, streams: Streams, engine: Engine
) -> dict[str, Array]:
    if _shaped(batch, engine):
        lines = max(samples // WORTH, FEWEST)
        rare, error = along_lines(batch, points, lines, generator_of(streams(0)))
        with np.errstate(all="ignore"):
            index = np.where(rare > 0, index_of(np.log(rare)), np.nan)
            in_beta = error * np.exp(index**2 / 2 + LOG_ROOT_TWO_PI)
        figures = np.copysign(1, points.beta) * index, in_beta, error, np.full(batch.size, np.nan)
        return dict(zip(COLUMNS, figures, strict=True))

    def one(case: int) -> Estimate | None:
        beta = points.beta[case]
        if np.isnan(beta):
            return None
        proposal = Proposal.at(-1.0 if beta < 0 else 1.0, points.design_point[:, case])
        if isinstance(points, SeriesResult) and beta > 0:
            possible = (m for m in points.modes.values() if np.isfinite(m.beta[case]))
            proposal = Proposal.about(
                1.0, np.array([m.beta[case] * m.alpha[:, case] for m in possible])
            )
        return engine.importance(batch.take([case]), proposal, Budget(samples), streams(case))

    return _columns(map(one, range(batch.size)))


def crudely(
    batch: Batch, cases: list[int], samples: int, streams: Streams, engine: Engine
) -> dict[str, Array]:
    if _shaped(batch, engine):
        each = ((batch.take([case]), generator_of(streams(case))) for case in cases)
        return _columns(in_pairs(*x, samples) for x in each)
    return _columns(engine.crude(batch.take([c]), Budget(samples), streams(c)) for c in cases)


def _shaped(batch: Batch, engine: Engine) -> bool:
    """A few members, such as a project's, can afford plain samples."""
    return bool(batch.staged) and engine.name == BATCHED and batch.size >= MANY


def _columns(estimates: Iterable[Estimate | None]) -> dict[str, Array]:
    """A capacity model that is undefined somewhere gives no figure."""
    rows = [
        (np.nan,) * 4
        if e is None or e.undefined
        else (
            e.beta,
            e.beta_error,
            e.pf_error,
            e.bound if e.method == "mc" and not e.pf else np.nan,
        )
        for e in estimates
    ]
    return dict(zip(COLUMNS, np.reshape(rows, (-1, 4)).T, strict=True))

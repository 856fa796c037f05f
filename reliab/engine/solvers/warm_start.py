"""FORM with one search a case, for sweeps in which a trial has shown one design point."""

import numpy as np

from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.design_points import across, crosses
from reliab.engine.solvers.first_order import first_order
from reliab.engine.solvers.form import form
from reliab.spec import Array


def start_for(trial: Batch) -> Array | None:
    """Where to start every case; None unless that gives what the full survey does in the trial."""
    first = first_order(trial, form)
    solved = np.isfinite(first.beta)
    if not solved.any() or (first.count > 1).any() or (first.doubt[solved] != "").any():
        return None
    points = first.points.distance[0, solved] * first.points.direction[0][:, solved]
    start = points.mean(axis=1, keepdims=True)
    beta = quick_form(trial, start)
    wrong = np.isfinite(beta) & ~(np.abs(beta - first.beta) < 1e-4)
    return None if wrong.any() else start


def quick_form(batch: Batch, start: Array) -> Array:
    """β for each case; NaN for one that needs the full survey."""
    blocks = map(batch.take, batch.blocks())
    with np.errstate(all="ignore"):
        return np.concatenate([_screened(block, start) for block in blocks])


def _screened(batch: Batch, start: Array) -> Array:
    """Set aside a case that crosses the limit state on an axis, nearer than its design point."""
    found, shape = form(batch, start), (batch.size,)
    medians = batch.physical(np.zeros((len(start), 1)))
    g = batch.at(medians, shape)
    side = np.where(g < 0, -1.0, 1.0)
    sound = crosses(batch, found, side) & ~np.isnan(g)

    radius = np.abs(found.beta) * np.array([[0.99], [-0.99]])
    for axis, (name, marginal) in zip(np.eye(len(start)), batch.variables.items(), strict=True):
        if batch.mixing:
            x = batch.physical(axis[:, None, None] * radius)
        else:
            x = medians | {name: marginal.from_normal(radius)}
        sound &= ~across(batch.at(x, radius.shape), side).any(axis=0)
    return np.where(sound, found.beta, np.nan)

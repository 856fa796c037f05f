"""SORM: FORM corrected for the curvatures at a design point."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.form import FormResult
from reliab.engine.solvers.normal import LOG_ROOT_TWO_PI, index_of
from reliab.spec import Array

FORMULAS = ("breitung", "hohenbichler", "tvedt")
HEADLINE = FORMULAS.index("hohenbichler")
FINE, WIDE = 1e-3, 0.2
"""Steps for the curvatures. With the wide one, a kink near the point reads as a bend."""
KINK = 0.05
"""If β moves this much with the step, the surface is not smooth."""


def sorm(batch: Batch, point: FormResult, step: float = FINE) -> Array:
    """β as (formula, case); NaN where FORM failed or the surface bends too far for the formula."""
    beta = np.full((len(FORMULAS), batch.size), np.nan)
    solved = np.flatnonzero(np.isfinite(point.beta))
    chunk = max(4096 // len(batch.variables), 1)
    for cases in (solved[first : first + chunk] for first in range(0, solved.size, chunk)):
        side = np.where(point.beta[cases] < 0, -1.0, 1.0)
        u, alpha = point.design_point[:, cases], point.alpha[:, cases]
        with np.errstate(all="ignore"):
            kappa = side * _curvatures(batch.take(cases), u, alpha, step)
            beta[:, cases] = side * index_of(_log_probabilities(side * point.beta[cases], kappa))
    return np.where(np.isfinite(beta), beta, np.nan)


def smooth_sorm(
    batch: Batch, point: FormResult, formulas: Callable[[Batch, FormResult], Array] = sorm
) -> Array:
    """As `sorm`, and NaN also where the surface has a kink near the point."""
    beta, wide = formulas(batch, point), sorm(batch, point, WIDE)
    return np.where(np.abs(beta - wide)[HEADLINE] < KINK, beta, np.nan)


def _log_probabilities(beta: Array, kappa: Array) -> Array:
    def bent(by: Any) -> Any:
        return np.exp(-np.log(1 + by * kappa).sum(axis=0) / 2)

    log_tail = scipy.special.log_ndtr(-beta)
    hazard = np.exp(-(beta**2) / 2 - LOG_ROOT_TWO_PI - log_tail)
    breitung = bent(beta)
    second = breitung - bent(beta + 1)
    third = (beta + 1) * (breitung - bent(beta + 1j).real)
    tvedt = breitung + (beta - hazard) * (second + third)
    return log_tail + np.log([breitung, bent(hazard), tvedt])


def _curvatures(batch: Batch, u: Array, alpha: Array, step: float) -> Array:
    """Principal curvatures as (variable, case), with a zero for the direction of alpha."""
    n, step, near = len(u), max(step, min(5 * batch.step, 1)), max(1e-4, batch.step)
    unit = step * np.eye(n)[:, :, None]
    centre = batch.value(u)

    def second_differences(moves: Array) -> Array:
        ahead, behind = batch.value(u[:, None] + moves), batch.value(u[:, None] - moves)
        return (ahead + behind - 2 * centre) / step**2

    hessian = np.zeros((n, n, batch.size))
    hessian[range(n), range(n)] = second_differences(unit)
    # A load and a variable of the resistance have no mixed derivative.
    loads = np.isin(list(batch.variables), list(batch.staged.loads) if batch.staged else [])
    for i in range(1, n):
        if (k := np.flatnonzero(loads[:i] == loads[i])).size:
            one, others = unit[:, i, None], unit[:, k]
            mixed = second_differences(one + others) - second_differences(one - others)
            hessian[i, k] = hessian[k, i] = mixed / 4

    slope = (batch.value(u - near * alpha) - batch.value(u + near * alpha)) / (2 * near)
    tangent = np.eye(n) - np.einsum("ic,jc->cij", alpha, alpha)
    bend = tangent @ (hessian / slope).transpose(2, 0, 1) @ tangent
    defined = np.isfinite(bend).all(axis=(1, 2))
    kappa = np.full((batch.size, n), np.nan)
    kappa[defined] = np.linalg.eigvalsh(bend[defined])
    return kappa.T

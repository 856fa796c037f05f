"""FORM and SORM by OpenTURNS, one case at a time."""

from contextlib import suppress
from typing import Any

import numpy as np
import openturns as ot

from reliab.engine.solvers import sorm as batched
from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.form import TOLERANCE, FormResult
from reliab.engine.solvers.openturns import objects
from reliab.spec import Array

FAILURES = (RuntimeError, TypeError, ValueError)
"""How OpenTURNS reports a search that failed or a formula that does not apply."""
MOST_CALLS = 200


def form(batch: Batch, start: Array | None = None) -> FormResult:
    shape = len(batch.variables), batch.size
    start = np.broadcast_to(0.0 if start is None else start, shape)
    beta, alpha = np.full(batch.size, np.nan), np.full(shape, np.nan)
    with objects.quiet(), np.errstate(all="ignore"):
        for i in range(batch.size):
            case = batch.take([i])
            found = _on_the_log_margin(case, start[:, i]) if case.staged else None
            if found is None and (result := _design_point(case, start[:, [i]])) is not None:
                fails = result.getIsStandardPointOriginInFailureSpace()
                found = np.array(result.getStandardSpaceDesignPoint()), fails
            if found is not None:
                u, fails = found
                beta[i] = (-1 if fails else 1) * np.linalg.norm(u)
                # At the origin the point has no direction of its own.
                normal = (
                    u / beta[i] if abs(beta[i]) > 1e-6 else -case.linearise(u[:, None])[1][:, 0]
                )
                alpha[:, i] = normal / np.linalg.norm(normal)
    return FormResult(beta, alpha)


def sorm(batch: Batch, point: FormResult) -> Array:
    beta = np.full((len(batched.FORMULAS), batch.size), np.nan)
    with objects.quiet():
        for i in np.flatnonzero(np.isfinite(point.beta)).tolist():
            case, fails = batch.take([i]), bool(point.beta[i] < 0)
            event = objects.event(case, objects.limit_state(case))
            for row, formula in enumerate(batched.FORMULAS):
                with suppress(*FAILURES):
                    result = ot.SORMResult(point.design_point[:, i], event, fails)
                    index = getattr(result, f"getGeneralisedReliabilityIndex{formula.title()}")()
                    beta[row, i] = np.copysign(index, point.beta[i])
    beta[np.abs(beta) > 37] = np.nan
    if (remote := np.abs(point.beta) > 37).any():  # OpenTURNS's probabilities underflow
        beta[:, remote] = batched.sorm(batch, point)[:, remote]
    return beta


def _on_the_log_margin(case: Batch, u: Array) -> tuple[Array, bool] | None:
    """The design point and whether the medians fail, by OpenTURNS's transformation and optimiser.

    Its `FORM` class, and a search on g itself, would take several times as long.
    """
    margin, distribution = objects.log_margin(case), objects.joint(case)
    with suppress(*FAILURES):
        physical = distribution.getInverseIsoProbabilisticTransformation()
        function, solver = ot.ComposedFunction(margin, physical), ot.NLopt("LD_SLSQP")
        solver.setProblem(ot.NearestPointProblem(function, 0.0))
        solver.setStartingPoint(u)
        solver.setMaximumCallsNumber(MOST_CALLS)
        solver.setMaximumAbsoluteError(3 * TOLERANCE)
        solver.setMaximumRelativeError(0.0)
        solver.setMaximumResidualError(1e-4)
        solver.setMaximumConstraintError(1e-4)
        solver.run()
        if (result := solver.getResult()).getCallsNumber() < MOST_CALLS:
            return np.array(result.getOptimalPoint()), function(0 * u)[0] < 0
    return None


def _design_point(case: Batch, u: Array) -> Any:
    """By Abdo-Rackwitz, or by the slower Cobyla where that does not settle.

    By default Abdo-Rackwitz also stops on merely touching the limit state, so that rule is off.
    Cobyla can stall along a kink, so it starts again from its own answer until that stands still.
    """
    event, start = objects.event(case, objects.limit_state(case)), objects.point(case, u)
    # The tolerance on g is absolute, so it must follow g's unit.
    unit = np.abs(case.value(np.zeros_like(u))).item() or 1.0

    solver = ot.AbdoRackwitz()
    solver.setMaximumIterationNumber(100)
    solver.setMaximumAbsoluteError(TOLERANCE)
    solver.setMaximumRelativeError(TOLERANCE / 10)
    solver.setMaximumResidualError(0.0)
    result = _search(solver, event, start, unit)
    if result is not None and result.getOptimizationResult().getAbsoluteError() < TOLERANCE:
        return result

    best = None
    for _ in range(10):
        result = _search(ot.Cobyla(), event, start, unit)
        if result is None or (
            best is not None
            and result.getHasoferReliabilityIndex() > best.getHasoferReliabilityIndex() - 1e-4
        ):
            break
        best, start = result, result.getPhysicalSpaceDesignPoint()
    return best


def _search(solver: Any, event: Any, start: Any, unit: float) -> Any:
    try:
        solver.setStartingPoint(start)
        solver.setMaximumConstraintError(1e-5 * unit)
        solver.setMaximumCallsNumber(20_000)
        analysis = ot.FORM(solver, event)
        analysis.run()
    except FAILURES:
        return None
    return analysis.getResult()

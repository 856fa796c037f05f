"""Sampling that uses the shape of a guide's limit state, to need far fewer points for a
precision."""

import math

import numpy as np
from scipy.special import ndtr

from reliab.engine.solvers.batch import Batch, Staged
from reliab.engine.solvers.form import FormResult
from reliab.engine.solvers.planes import dot
from reliab.engine.solvers.sampling import CHUNK, Estimate
from reliab.spec import Array

STEPS, SETTLED, REACH = 8, 0.1, 12.0
"""A line's crossing is taken from the secant once that moves it by less than `SETTLED`."""
WIDTHS, SHARES, PRECISE = (1.8, 1.25), 0.5 ** np.arange(6, -1, -1), 0.02
"""The deviations with which a model uncertainty, and any other variable, is drawn for pairs."""


def along_lines(
    batch: Batch, points: FormResult, lines: int, generator: np.random.Generator
) -> tuple[Array, Array]:
    """Each case's probability of the rarer outcome, and its standard error; NaN where g is
    undefined.

    This is importance sampling in which the direction of the design point is not sampled but
    integrated. Each random line in that direction meets the limit state at some distance, and
    Φ(−distance) is the probability of failure on it.
    """
    rare, error = np.full((2, batch.size), np.nan)
    solved, chunk = np.flatnonzero(np.isfinite(points.beta)), max(CHUNK // lines, 1)
    with np.errstate(all="ignore"):
        for cases in (solved[first : first + chunk] for first in range(0, solved.size, chunk)):
            beta, alpha = points.beta[cases], points.alpha[:, None, cases]
            across = generator.standard_normal((len(alpha), lines, cases.size))
            across -= dot(across, alpha) * alpha
            crossing = _crossings(batch.take(cases), across, alpha, beta)
            each = ndtr(np.where(beta < 0, crossing, -crossing))
            rare[cases], error[cases] = each.mean(axis=0), each.std(axis=0, ddof=1) / lines**0.5
    return rare, error


def _crossings(batch: Batch, across: Array, alpha: Array, beta: Array) -> Array:
    """As (line, case). The first step has the slope of the line through the design point."""
    ends = batch.margin(alpha * (beta + np.array([[-0.1], [0.1]])))
    slope = np.minimum((ends[1] - ends[0]) / 0.2, -1e-6)
    before = batch.margin(across + beta * alpha)
    last, at = np.broadcast_to(beta, before.shape), np.clip(beta - before / slope, -REACH, REACH)
    here, crossing = batch.margin(across + at * alpha), np.empty(before.shape)
    line, case = np.indices(before.shape)[0], np.indices(before.shape)[1]
    for _ in range(STEPS):
        secant = (here - before) / (at - last)
        ahead = np.clip(at - here / np.where(secant < 0, secant, slope[case]), -REACH, REACH)
        crossing[line, case] = ahead
        if not (going := np.abs(ahead - at) > SETTLED).any():
            break
        line, case, before, last, at = (x[going] for x in (line, case, here, at, ahead))
        here = batch.take(case).margin(across[:, line, case] + at * alpha[:, 0, case])
    return crossing


def in_pairs(case: Batch, generator: np.random.Generator, most: int) -> Estimate:
    """Monte Carlo that uses no design point. Every resistance meets every load effect.

    All the variables are drawn somewhat wide, and weighted back. The draws are doubled until pf is
    as precise as the `most` plain samples would make it, or has a COV of `PRECISE`.
    """
    g, drawn, samples = case.g, [], 0
    assert isinstance(g, Staged)
    names = list(case.variables)
    loads = np.isin(names, list(g.loads))
    widths = np.where(np.isin(names, list(g.uncertainties)), *WIDTHS)[:, None]
    for share in SHARES:
        while size := min(CHUNK, max(int(share * most), 100) - samples):
            u = widths * generator.standard_normal((len(names), size))
            logs = u**2 * (1 / widths**2 - 1) / 2
            with np.errstate(all="ignore"):
                x = {**case.constants, **case.physical(u)}
                sides = [
                    np.broadcast_to(y, size) for y in (g.resistance(x, g.terms(x)), g.effect(x))
                ]
            drawn.append(
                [*sides, np.exp(logs[~loads].sum(axis=0)), np.exp(logs[loads].sum(axis=0))]
            )
            samples += size
        estimate = _paired(*np.concatenate(drawn, axis=1))
        plain = estimate.pf * (1 - estimate.pf) / most
        if estimate.undefined or estimate.cov < PRECISE or estimate.pf_error**2 <= plain:
            break
    return estimate


def _paired(resistance: Array, effect: Array, of_resistance: Array, of_effect: Array) -> Estimate:
    """The last two are the weights. The variance is the sum of what each side's draws add."""
    samples = len(resistance)
    if undefined := int(np.isnan(resistance + effect).sum()):
        return Estimate.counted("mc", undefined, samples, undefined)
    rising, falling = np.argsort(resistance), np.argsort(-effect)
    weak, heavy = resistance[rising], effect[falling]
    weights = of_resistance[rising] / of_resistance.sum(), of_effect[falling] / of_effect.sum()
    weaker, heavier = (np.append(0, weight.cumsum()) for weight in weights)
    # For each draw, the probability of failure over the other side.
    given = heavier[np.searchsorted(-heavy, -weak)], weaker[np.searchsorted(weak, heavy)]
    if not 0 < (pf := float((weights[0] * given[0]).sum())) < 1 - 1e-12:
        return Estimate.counted("mc", round(pf) * samples, samples, 0)
    variance = sum(((w * (p - pf)) ** 2).sum() for w, p in zip(weights, given, strict=True))
    return Estimate.of("mc", 1.0, math.log(pf), math.sqrt(variance) / pf, samples)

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


def _margin(batch: Batch, u: Array) -> Array:
    """ln(resistance / effect), which is nearly straight along a line."""
    g = batch.g
    assert isinstance(g, Staged)
    x = {**batch.constants, **batch.physical(u)}
    resistance, effect = g.resistance(x, g.terms(x)), g.effect(x)
    return np.log(np.maximum(resistance, 1e-12) / np.maximum(effect, 1e-12))


def _crossings(batch: Batch, across: Array, alpha: Array, beta: Array) -> Array:
    """As (line, case). The first step has the slope of the line through the design point."""
    ends = _margin(batch, alpha * (beta + np.array([[-0.1], [0.1]])))
    slope = np.minimum((ends[1] - ends[0]) / 0.2, -1e-6)
    before = _margin(batch, across + beta * alpha)
    last, at = np.broadcast_to(beta, before.shape), np.clip(beta - before / slope, -REACH, REACH)
    here, crossing = _margin(batch, across + at * alpha), np.empty(before.shape)
    line, case = np.indices(before.shape)[0], np.indices(before.shape)[1]
    for _ in range(STEPS):
        secant = (here - before) / (at - last)
        ahead = np.clip(at - here / np.where(secant < 0, secant, slope[case]), -REACH, REACH)
        crossing[line, case] = ahead
        if not (going := np.abs(ahead - at) > SETTLED).any():
            break
        line, case, before, last, at = (x[going] for x in (line, case, here, at, ahead))
        here = _margin(batch.take(case), across[:, line, case] + at * alpha[:, 0, case])
    return crossing


def in_pairs(case: Batch, samples: int, generator: np.random.Generator) -> Estimate:
    """Crude sampling in which every resistance meets every load effect. It uses no design point."""
    g = case.g
    assert isinstance(g, Staged)
    resistance, effect = np.empty((2, samples))
    with np.errstate(all="ignore"):
        for first in range(0, samples, CHUNK):
            x = {**case.constants, **case.drawn(generator, min(CHUNK, samples - first))}
            part = slice(first, first + CHUNK)
            resistance[part], effect[part] = g.resistance(x, g.terms(x)), g.effect(x)
    if undefined := int(np.isnan(resistance + effect).sum()):
        return Estimate.counted("mc", undefined, samples, undefined)
    resistance.sort()
    effect.sort()
    weak, heavy = resistance[resistance < effect[-1]], effect[effect > resistance[0]]
    # For each draw that can fail, the share of the other side's draws with which it does.
    shares = (
        1 - np.searchsorted(effect, weak, "right") / samples,
        np.searchsorted(resistance, heavy) / samples,
    )
    if (pf := shares[0].sum() / samples) in (0, 1):
        return Estimate.counted("mc", int(pf) * samples, samples, 0)
    variance = sum((share**2).sum() / samples - pf**2 for share in shares) / samples
    return Estimate.of("mc", 1.0, math.log(pf), math.sqrt(max(variance, 0)) / pf, samples)

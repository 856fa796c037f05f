"""Subset simulation of one case: pf as a product of larger conditional probabilities.

Each level's chains move by conditional sampling in standard normal space, with a spread that adapts
toward 44% acceptance. The usual formula for the error ignores the dependence between levels, so the
error here is the scatter of independent runs.
"""

import math
from collections.abc import Callable

import numpy as np

from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.sampling import Budget, Estimate, Stream, generator_of
from reliab.spec import Array

CHAINS, LENGTH = 1000, 10
"""A level has CHAINS × LENGTH samples, and the best 1/LENGTH of them seed the next."""
MOST_LEVELS, FEWEST_RUNS = 30, 10

Run = Callable[[int], tuple[float, int]]
"""Given the samples for a level, one run's probability and the samples that it took."""


class Margin:
    """side·g, with an undefined point counted and taken as a failure."""

    def __init__(self, g: Callable[[Array], Array], side: float) -> None:
        self.g, self.side, self.undefined, self.failed = g, side, 0, False

    def __call__(self, points: Array) -> Array:
        g = self.g(points)
        lost = np.isnan(g)
        self.undefined += int(lost.sum())
        self.failed |= bool((g < 0).any())
        # g = 0 is safe, on whichever side it is seen from.
        g = np.where(lost, -1e300, np.where(g == 0, 1e-300, np.clip(g, -1e300, 1e300)))
        return self.side * g

    @property
    def pf_undefined(self) -> float:
        """Not known, unless it is all of pf."""
        return math.nan if self.failed else math.inf


def subset(case: Batch, side: float, budget: Budget, stream: Stream) -> Estimate:
    margin, generator, n = Margin(case.value, side), generator_of(stream), len(case.variables)
    return repeated(lambda size: _run(margin, n, size // LENGTH, generator), margin, budget)


def repeated(run: Run, margin: Margin, budget: Budget) -> Estimate:
    """The mean of independent runs, until it is precise enough or the budget is spent."""
    size = int(np.clip(budget.samples // (10 * FEWEST_RUNS * LENGTH), 20, CHAINS)) * LENGTH
    found, samples, cov = [], 0, math.inf
    while True:
        p, spent = run(size)
        found.append(p)
        samples += spent
        if len(found) > 2 and max(found) > 0:
            runs = len(found)
            # The scatter is itself an estimate: this is the variance of Student's t.
            allowance = (runs - 1) / max(runs - 3, 0.5)
            cov = float(np.std(found, ddof=1) / np.mean(found)) * math.sqrt(allowance / runs)
        settled = len(found) >= FEWEST_RUNS and (cov <= budget.cov or not max(found))
        if settled or samples + spent > budget.samples:
            break
    if not max(found):  # the first levels are a crude sample, which gives a bound
        return Estimate("subset", margin.side, -math.inf, cov, size * len(found), margin.undefined)
    log_p = math.log(np.mean(found))
    return Estimate.of(
        "subset", margin.side, log_p, cov, samples, margin.undefined, margin.pf_undefined
    )


def _run(margin: Margin, n: int, chains: int, generator: np.random.Generator) -> tuple[float, int]:
    u = generator.standard_normal((n, chains * LENGTH))
    g, p, spread, spent = margin(u), 1.0, 0.6, chains * LENGTH
    for _ in range(MOST_LEVELS):
        level = max(np.partition(g, chains)[chains], 0.0)
        below = np.flatnonzero(g < level)
        if level > 0 and not below.size and (g > level).any():  # the lowest values are a plateau
            level = np.nextafter(level, np.inf)
            below = np.flatnonzero(g < level)
        p *= below.size / g.size
        if level == 0 or not below.size:
            return p, spent

        seeds = np.resize(generator.permutation(below), chains)
        states = [(u[:, seeds], g[seeds])]
        for step in range(1, LENGTH + 1):
            here, value = states[-1]
            trial = math.sqrt(1 - spread**2) * here + spread * generator.standard_normal(here.shape)
            reached = margin(trial)
            accepted = reached < level
            states.append((np.where(accepted, trial, here), np.where(accepted, reached, value)))
            spread = min(spread * math.exp((accepted.mean() - 0.44) / math.sqrt(step)), 1.0)
        u, g = (np.hstack(part) for part in zip(*states[1:], strict=True))
        spent += g.size
    return 0.0, spent

"""Sampling by OpenTURNS. g is a call into Python, so that undefined points can be counted."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
import openturns as ot

from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.openturns import objects
from reliab.engine.solvers.openturns.approximation import FAILURES
from reliab.engine.solvers.sampling import CHUNK, Budget, Estimate, Proposal, Stream
from reliab.engine.solvers.subset import LENGTH, MOST_LEVELS, Margin, repeated
from reliab.engine.solvers.subset import subset as batched_subset
from reliab.spec import Array


@contextmanager
def _seeded(stream: Stream) -> Iterator[None]:
    with objects.quiet():
        state = ot.RandomGenerator.GetState()
        ot.RandomGenerator.SetSeed(int(stream.generate_state(1)[0]))
        try:
            yield
        finally:
            ot.RandomGenerator.SetState(state)


def crude(case: Batch, budget: Budget, stream: Stream) -> Estimate:
    margin = Margin(objects.g_of(case), 1.0)
    with _seeded(stream):
        event = objects.event(case, objects.wrapped(margin, case))
        # OpenTURNS stops on the COV of pf, which says little of β where most samples fail.
        fails = bool(case.value(np.zeros((len(case.variables), 1)))[0] < 0)
        budget = Budget(min(budget.samples, 10**6)) if fails else budget
        p, _, samples = _simulate(event, ot.MonteCarloExperiment(), budget)
    return Estimate.counted("mc", round(p * samples), samples, margin.undefined)


def importance(case: Batch, proposal: Proposal, budget: Budget, stream: Stream) -> Estimate:
    margin, n = Margin(objects.g_of(case), proposal.side), len(case.variables)
    with _seeded(stream):
        event = ot.StandardEvent(objects.event(case, objects.wrapped(margin, case)))
        parts = zip(proposal.centres, proposal.widths, strict=True)
        mixture = ot.Mixture([ot.Normal(c, [w] * n) for c, w in parts], proposal.shares)
        p, error, samples = _simulate(event, ot.ImportanceSamplingExperiment(mixture), budget)
    log_p, cov = (math.log(p), error / p) if p > 0 else (-math.inf, math.inf)
    return Estimate.of(
        "is", proposal.side, log_p, cov, samples, margin.undefined, margin.pf_undefined
    )


def subset(case: Batch, side: float, budget: Budget, stream: Stream) -> Estimate:
    """On a plateau of g, OpenTURNS gives a wrong pf or never ends, so reliab steps in."""
    margin = Margin(objects.g_of(case), side)

    def run(size: int) -> tuple[float, int]:
        spent = 0

        def watched(x: Array) -> Array:
            nonlocal spent
            spent, g = spent + x.shape[1], margin(x)
            tied = np.unique(g[g > 0], return_counts=True)[1].max(initial=0)
            if spent > MOST_LEVELS * size or tied > max(len(g) / 50, 4):
                raise ValueError("a plateau")
            return g

        algorithm = ot.SubsetSampling(objects.event(case, objects.wrapped(watched, case)))
        algorithm.setBlockSize(size // LENGTH)
        algorithm.setMaximumOuterSampling(LENGTH)
        algorithm.setConditionalProbability(1 / LENGTH)
        algorithm.run()
        return algorithm.getResult().getProbabilityEstimate(), spent

    with _seeded(stream), suppress(*FAILURES):
        return repeated(run, margin, budget)
    return batched_subset(case, side, budget, stream)


def _simulate(event: Any, experiment: Any, budget: Budget) -> tuple[float, float, int]:
    """The probability, its standard error, and the samples drawn."""
    blocks = math.ceil(budget.samples / CHUNK)
    algorithm = ot.ProbabilitySimulationAlgorithm(event, experiment)
    algorithm.setBlockSize(budget.samples // blocks)
    algorithm.setMaximumOuterSampling(blocks)
    algorithm.setMaximumCoefficientOfVariation(budget.cov)
    algorithm.run()
    result = algorithm.getResult()
    samples = result.getOuterSampling() * result.getBlockSize()
    return result.getProbabilityEstimate(), max(result.getStandardDeviation(), 0), samples

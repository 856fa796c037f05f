"""Crude Monte Carlo and importance sampling of one case, to a stated precision.

Each case draws from its own stream, so its result does not depend on which other cases are solved,
in which order, or by which worker. A point at which g is undefined counts as a failure.
"""

import math
from dataclasses import dataclass

import numpy as np

from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.design_points import across
from reliab.engine.solvers.normal import index_of
from reliab.spec import Array

Stream = np.random.SeedSequence
CHUNK = 8192
ENOUGH_HITS = 100
"""With fewer, the estimate of the error is too rough to stop on."""


@dataclass(frozen=True)
class Budget:
    samples: int
    """The most that may be drawn."""
    cov: float = 0.0
    """Sampling stops once it is this precise."""


@dataclass(frozen=True)
class Estimate:
    """The probability of the rarer outcome: failure if `side` is 1, survival if it is -1."""

    method: str
    side: float
    log_rare: float
    """Minus infinity if that outcome never came up."""
    cov: float
    samples: int
    undefined: int = 0
    pf_undefined: float = 0.0
    """The part of pf that is due to undefined points, where the method can tell."""

    @classmethod
    def of(
        cls,
        method: str,
        side: float,
        log_p: float,
        cov: float,
        samples: int,
        undefined: int = 0,
        pf_undefined: float = 0.0,
    ) -> "Estimate":
        """From the probability of the outcome that `side` names, whichever is the rarer."""
        if log_p > -math.log(2):
            p = min(math.exp(log_p), 1.0)
            side = -side
            log_p, cov = (math.log1p(-p), cov * p / (1 - p)) if p < 1 else (-math.inf, math.inf)
        return cls(method, side, log_p, cov, samples, undefined, pf_undefined)

    @classmethod
    def counted(cls, method: str, failed: int, samples: int, undefined: int) -> "Estimate":
        """From a crude sample."""
        side, rare = (1.0, failed) if 2 * failed <= samples else (-1.0, samples - failed)
        log_p = math.log(rare / samples) if rare else -math.inf
        cov = math.sqrt(1 / rare - 1 / samples) if rare else math.inf
        return cls(method, side, log_p, cov, samples, undefined, undefined / samples)

    @property
    def seen(self) -> bool:
        return self.log_rare > -math.inf

    @property
    def pf(self) -> float:
        return math.exp(self.log_rare) if self.side > 0 else -math.expm1(self.log_rare)

    @property
    def pf_error(self) -> float:
        return self.cov * math.exp(self.log_rare) if self.seen else math.nan

    @property
    def bound(self) -> float:
        """On the probability of an outcome that a crude sample never showed, at 95%."""
        return -math.expm1(math.log(0.05) / self.samples)

    @property
    def beta(self) -> float:
        return self.side * float(index_of(self.log_rare)) if self.seen else math.nan

    @property
    def beta_error(self) -> float:
        return self.cov * math.sqrt(2 * math.pi) * math.exp(self.log_rare + self.beta**2 / 2)


@dataclass(frozen=True)
class Proposal:
    """A mixture of round normals, as (component, variable), (component,) and (component,)."""

    side: float
    centres: Array
    widths: Array
    shares: Array

    @classmethod
    def at(cls, side: float, point: Array) -> "Proposal":
        return cls(side, point[None], np.ones(1), np.ones(1))

    @classmethod
    def about(cls, side: float, points: Array) -> "Proposal":
        """A tenth of it is crude and a tenth is wide, to show up what the points miss."""
        squares = (points**2).sum(axis=1)
        likelihood = np.exp((squares.min() - squares) / 2)
        shares = 0.7 * likelihood / likelihood.sum() + 0.1 / len(points)
        wide = max(math.sqrt(squares.min()) / 2, 1.5)
        return cls(
            side,
            np.vstack([points, np.zeros((2, points.shape[1]))]),
            np.append(np.ones(len(points)), [1, wide]),
            np.append(shares, [0.1, 0.1]),
        )

    def draw(self, generator: np.random.Generator, size: int) -> Array:
        u = generator.standard_normal((self.centres.shape[1], size))
        ends = np.cumsum(generator.multinomial(size, self.shares))
        parts = np.split(u, ends[:-1], axis=1)
        for part, centre, width in zip(parts, self.centres, self.widths, strict=True):
            if width != 1:
                part *= width
            part += centre[:, None]
        return u

    def log_weights(self, u: Array) -> Array:
        """The standard normal density over this one."""
        variance = self.widths[:, None] ** 2
        toward = (
            np.einsum("kv,vs->ks", self.centres, u) - (self.centres**2).sum(axis=1)[:, None] / 2
        )
        ratio = toward / variance + np.log(self.shares)[:, None]
        if (variance != 1).any():
            ratio += (1 - 1 / variance) / 2 * (u**2).sum(axis=0) - len(u) * np.log(variance) / 2
        top = ratio.max(axis=0)
        return -top - np.log(np.exp(ratio - top).sum(axis=0))


def generator_of(stream: Stream) -> np.random.Generator:
    return np.random.Generator(np.random.SFC64(stream))


def crude(case: Batch, budget: Budget, stream: Stream) -> Estimate:
    generator = generator_of(stream)
    samples = failed = undefined = 0
    while True:
        size = min(CHUNK, budget.samples - samples)
        g = case.sample(generator, size)
        samples += size
        failed += size - int(np.count_nonzero(g >= 0))
        undefined += int(np.count_nonzero(np.isnan(g)))
        estimate = Estimate.counted("mc", failed, samples, undefined)
        hits = min(failed, samples - failed)
        if samples == budget.samples or (estimate.cov <= budget.cov and hits >= ENOUGH_HITS):
            return estimate


def importance(case: Batch, proposal: Proposal, budget: Budget, stream: Stream) -> Estimate:
    generator = generator_of(stream)
    samples = hits = undefined = 0
    # The sums are in units of the largest weight so far, since the weights may underflow.
    log_unit, total, squares, pf_undefined = -math.inf, 0.0, 0.0, 0.0
    while True:
        size = min(CHUNK // 2 if budget.cov else CHUNK, budget.samples - samples)
        u = proposal.draw(generator, size)
        g = case.value(u)
        samples += size
        if (lost := np.isnan(g)).any():
            undefined += int(lost.sum())
            pf_undefined += float(np.exp(proposal.log_weights(u[:, lost])).sum())
        if (hit := np.flatnonzero(across(g, np.asarray(proposal.side)))).size:
            log_weights = proposal.log_weights(u.take(hit, axis=1))
            before, log_unit = log_unit, max(log_unit, float(log_weights.max()))
            weights, shrink = np.exp(log_weights - log_unit), math.exp(before - log_unit)
            total = total * shrink + float(weights.sum())
            squares = squares * shrink**2 + float((weights**2).sum())
            hits += hit.size
        log_p = log_unit + math.log(total / samples) if hits else -math.inf
        cov = math.sqrt(max(squares / total**2 - 1 / samples, 0)) if hits else math.inf
        estimate = Estimate.of(
            "is", proposal.side, log_p, cov, samples, undefined, pf_undefined / samples
        )
        if samples == budget.samples or (estimate.cov <= budget.cov and hits >= ENOUGH_HITS):
            return estimate

"""What a model of θ must offer, and the two things done with it: its best fit, and its doubt."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, Protocol

import numpy as np
from scipy.optimize import minimize
from threadpoolctl import ThreadpoolController

from reliab.spec import Array

LogNormals = Mapping[str, tuple[Array, Array]]
"""For each θ, the mean and the deviation of its logarithm, as (set of parameters, member)."""
WALKERS, BURN_IN, THINNING = 100, 120, 12


class Likelihood(Protocol):
    """Parameters come as (parameter, set). `counts` say how often each programme counts."""

    size: Array
    """The tests in each programme."""
    bounds: Array

    def start(self) -> Array: ...

    def by_programme(self, x: Array) -> Array:
        """The log-likelihood as (set, programme)."""

    def restriction(self, x: Array, counts: Array) -> Array:
        """Added for the best fit, so that it allows for the means that are estimated."""

    def log_prior(self, x: Array) -> Array: ...


def objective_of(likelihood: Likelihood, counts: Array) -> Callable[[Array], Array]:
    return lambda x: (
        (likelihood.by_programme(x) * counts).sum(axis=1) + likelihood.restriction(x, counts)
    )


def best_fit(likelihood: Likelihood, counts: Array, start: Array | None = None) -> Array:
    objective, tests = objective_of(likelihood, counts), (counts * likelihood.size).sum()
    start = likelihood.start() if start is None else start
    moves = 1e-5 * np.hstack([np.zeros((len(start), 1)), np.eye(len(start)), -np.eye(len(start))])

    def with_gradient(x: Array) -> tuple[float, Array]:
        here, *around = objective(x[:, None] + moves) / -tests
        up, down = np.reshape(around, (2, -1))
        return here, (up - down) / 2e-5

    options = {"ftol": 1e-14, "gtol": 1e-8, "maxiter": 300}
    with one_thread():
        return minimize(
            with_gradient,
            start,
            jac=True,
            method="L-BFGS-B",
            bounds=likelihood.bounds,
            options=options,
        ).x


def one_thread() -> Any:
    """BLAS would share each tiny step among threads, whose waiting costs far more than a fit."""
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _thread_pools() -> Any:
    return ThreadpoolController()


def plausible(
    likelihood: Likelihood, best: Array, count: int, stream: np.random.SeedSequence
) -> Array:
    """Sets of parameters drawn in proportion to their likelihood, under a prior that says nothing.

    Intervals from these cover the truth about as often as they claim, which those from resampling a
    few programmes do not. The chains move by differential evolution (ter Braak's method).
    """
    generator, (low, high) = np.random.default_rng(stream), likelihood.bounds.T[:, :, None]

    def density(x: Array) -> Array:
        x, given = np.minimum(np.maximum(x, low), high), x
        inside = (x == given).all(axis=0)
        return np.where(
            inside, likelihood.by_programme(x).sum(axis=1) + likelihood.log_prior(x), -np.inf
        )

    # Each parameter starts out spread as far as it alone can go.
    steps, peak = 2.0 ** np.arange(-14, 1), density(best[:, None])
    reach = [
        steps[
            np.maximum(*(density(best[:, None] + s * axis[:, None] * steps) for s in (1, -1)))
            > peak - 1
        ].max(initial=steps[0])
        for axis in np.eye(len(best))
    ]
    # The chains amplify any difference in their start, such as another processor's rounding.
    spread = np.array(reach)[:, None]
    x = spread * (
        np.round(best[:, None] / spread) + generator.standard_normal((len(best), WALKERS))
    )
    x = np.clip(np.where(x < low, 2 * low - x, np.where(x > high, 2 * high - x, x)), low, high)
    now, kept, half = density(x), [], WALKERS // 2
    shape = BURN_IN + THINNING * -(-count // WALKERS), 2, half
    firsts = generator.integers(half, size=shape)
    seconds = (firsts + generator.integers(1, half, size=shape)) % half
    lengths = 2.38 / np.sqrt(2 * len(best)) * generator.uniform(0.3, 1.3, shape)
    allowed = generator.standard_exponential(shape)
    for step in range(shape[0]):
        for side, (moving, others) in enumerate((np.s_[:half, half:], np.s_[half:, :half])):
            apart = x[:, others][:, firsts[step, side]] - x[:, others][:, seconds[step, side]]
            trial = x[:, moving] + lengths[step, side] * apart
            then = density(trial)
            accepted = then - now[moving] > -allowed[step, side]
            x[:, moving], now[moving] = (
                np.where(accepted, trial, x[:, moving]),
                np.where(accepted, then, now[moving]),
            )
        if step >= BURN_IN and (step - BURN_IN + 1) % THINNING == 0:
            kept.append(x.copy())
    return np.hstack(kept)[:, :count]


def interval_ends(statistic: Array) -> tuple[int, int]:
    """Which of the plausible sets give the low and the high end of the 90% interval."""
    order, rank = np.argsort(statistic, kind="stable"), len(statistic) // 20
    return int(order[rank]), int(order[-1 - rank])


def variances(log_within: Array, excess: Array, typical: float) -> tuple[Array, Array]:
    """Between and within programmes, from the two parameters in which the prior is flat.

    `excess` is the logarithm of the ratio of the two mean squares, for a programme of typical size.
    """
    within = np.exp(log_within)
    return within * np.expm1(excess) / typical, within


VARIANCE_BOUNDS = [(-20.0, 5.0), (0.0, 25.0)]

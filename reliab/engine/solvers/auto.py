"""Checks FORM by sampling, and moves to stronger methods until two of them agree.

A sampler errs by missing failures, and hardly ever by finding too many. So where two estimates
contradict each other, the lower one is dropped.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from reliab.engine.solvers.batch import Batch
from reliab.engine.solvers.engine import Engine
from reliab.engine.solvers.first_order import FirstOrder
from reliab.engine.solvers.outcome import Outcome, Settings, sampled
from reliab.engine.solvers.sampling import Budget, Estimate, Proposal, Stream

Streams = Callable[[str], Stream]
PILOT = 1_000_000
WITNESS_COV = 0.05
ANCHOR_REACH = 2 * math.log(10)
"""An anchor farther than this in β² has under a tenth of the probability."""
MILD = math.log(2)
"""Within this factor of FORM's pf, one smooth design point explains the difference."""


def proposal_for(first: FirstOrder, case: int) -> Proposal | None:
    points = np.vstack([first.points.points(case), first.anchors.points(case)])
    return Proposal.about(float(first.side[case]), points) if len(points) else None


def auto(
    case: Batch, first: FirstOrder, i: int, engine: Engine, settings: Settings, streams: Streams
) -> Outcome:
    """`case` is number i of those that `first` holds."""
    budget, side, beta = settings.budget, float(first.side[i]), float(first.beta[i])

    def up_to(samples: float, cov: float = budget.cov) -> Budget:
        return Budget(int(min(samples, budget.samples)), cov)

    found: list[Estimate] = []
    if proposal := proposal_for(first, i):
        check = engine.importance(case, proposal, up_to(100 / budget.cov**2), streams("is"))
        found.append(check)
        whole = not first.doubt[i] and (first.modes > 1 or first.count[i] == 1)
        if whole and settings.precise(check):
            outcome = sampled(check, settings)
            if abs(check.beta - beta) <= 3 * check.beta_error or outcome.pf == first.pf[i] == 1:
                pf, warnings = float(first.pf[i]), outcome.warnings if check.seen else ()
                confirmed = {"method": "form", "pf_sampled": outcome.pf, "warnings": warnings}
                return replace(outcome, beta=beta, pf=pf, **confirmed)  # type: ignore[arg-type]
            # β moves by one beta_error where pf moves by one COV.
            mild = abs(check.beta - beta) <= MILD * check.beta_error / check.cov
            alone = first.anchors.distance[0, i] ** 2 > beta**2 + ANCHOR_REACH
            if mild and alone and check.cov <= budget.cov:
                return _in_place_of_form(outcome, first, i)

    def best() -> Estimate:
        standing = [e for e in found if not any(_refutes(other, e, side) for other in found)]
        return min(
            standing, key=lambda e: (e.cov, e.method == "is", -e.samples * (e.method == "mc"))
        )

    # Two witnesses that know nothing of the design points, first roughly and then in full.
    pilot = engine.crude(case, up_to(PILOT, max(budget.cov, WITNESS_COV)), streams("pilot"))
    found.append(pilot)
    if pilot.cov > 2 * WITNESS_COV:
        found.append(engine.subset(case, side, up_to(3 * PILOT, WITNESS_COV), streams("witness")))
    if best().cov > budget.cov and best().seen:
        affordable = pilot.samples * pilot.cov**2 <= budget.samples * (3 * budget.cov) ** 2
        if affordable or best().method == "mc":
            found.append(engine.crude(case, budget, streams("mc")))
        if best().cov > 3 * budget.cov or not settings.precise(best()):
            found.append(engine.subset(case, side, budget, streams("subset")))

    outcome = replace(sampled(best(), settings), samples=sum(e.samples for e in found))
    if best().seen and not outcome.converged:
        said = ", ".join(f"{e.pf:.1e} by {e.method}" for e in found if e.seen)
        outcome = replace(outcome, beta=math.nan, pf=math.nan, pf_cov=math.nan)
        return outcome.with_warning(f"no method gave a pf that can be trusted ({said})")
    return _in_place_of_form(outcome, first, i)


def _refutes(higher: Estimate, lower: Estimate, side: float) -> bool:
    """On the probability of crossing the limit state. One great weight has no error to go by."""
    high, low = (
        math.exp(e.log_rare) if e.side == side else -math.expm1(e.log_rare) for e in (higher, lower)
    )
    errors = (e.pf_error if e.seen else e.bound * (e.method == "mc") for e in (higher, lower))
    if not lower.seen:
        return high - low > 4 * math.hypot(*errors)
    return high > 30 * low or high - low > 4 * math.hypot(*errors)


def _in_place_of_form(outcome: Outcome, first: FirstOrder, i: int) -> Outcome:
    """Say what FORM would have given, where that would have misled."""
    if first.doubt[i]:
        return outcome.with_warning(first.doubt[i])
    if abs(first.beta[i] - outcome.beta) < 0.1:
        return outcome
    return outcome.with_warning(
        f"FORM gives β = {first.beta[i]:.3f}, which sampling does not confirm"
    )

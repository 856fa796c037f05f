"""What a user must be told beside a β, for one case or many."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from reliab.engine.seeds import stream
from reliab.engine.solvers.batch import STEP, Batch
from reliab.engine.solvers.sampling import Budget, Proposal, generator_of, importance
from reliab.spec import Array

CURVED = 0.1
"""FORM warns if SORM or sampling would move its β by more."""
AT_A_MEETING = Budget(40_000, 0.03)
TIES, TIE_PROBES = 200_000, 128
FEW_VALUES = 12
_CHECK = "Check by the method auto"


def of_curvature(first_order: Array, second_order: Array) -> NDArray[np.object_]:
    """From each case's β by FORM and by SORM, which is NaN where SORM declines."""
    texts = np.full(first_order.shape, "", dtype=object)
    kinked = np.isnan(second_order) & ~np.isnan(first_order)
    texts[kinked] = f"the surface has a kink or a sharp bend at a design point. {_CHECK}"
    for i in np.flatnonzero(np.abs(second_order - first_order) > CURVED):
        texts[i] = f"the surface is curved, and SORM gives β = {second_order[i]:.3f}. {_CHECK}"
    return texts


def of_a_meeting(case: Batch, side: float, point: Array, beta: float) -> str:
    """Where the modes of a system meet, SORM has no formula, so a small sample checks FORM."""
    proposal = Proposal.about(side, point)
    found = importance(case, proposal, AT_A_MEETING, stream(0, 0, "is"))
    if found.seen and abs(found.beta - beta) <= CURVED + found.beta_error:
        return ""
    gives = f"gives β = {found.beta:.2f}" if found.seen else "does not confirm FORM"
    return f"the modes are curved where they meet, and sampling {gives}. {_CHECK}"


def of_stairs(case: Batch, point: Array) -> str:
    """g may be flat in a variable at the design point only because it moves in steps."""
    along = np.linspace(-4, 4, 8 * FEW_VALUES)
    for i, name in enumerate(case.variables):
        if point[i] == 0:
            u = np.repeat(point[:, None], along.size, axis=1)
            u[i] = along
            g = case.value(u)
            # Between two steps it is flat, where past a kink it would slope.
            steps = np.unique(g).size <= FEW_VALUES and (np.diff(g)[[0, -1]] == 0).all()
            if steps and np.ptp(g) > 1e-9 * np.abs(case.value(0 * u[:, :1])).item():
                return f"g moves in steps with {name}, so FORM sees no effect of it. {_CHECK}"
    return ""


def ties(batch: Batch) -> Iterator[tuple[int, float]]:
    """The cases in which g is exactly 0 over a region, each with the probability of that."""
    if getattr(batch.g, "smooth", False) or batch.step != STEP:  # rounding makes harmless ties
        return
    probes = 2.5 * np.random.default_rng(0).standard_normal((len(batch.variables), TIE_PROBES, 1))
    for block in batch.blocks():
        for i in block.start + np.flatnonzero((batch.take(block).value(probes) == 0).any(axis=0)):
            g = batch.take([i]).sample(generator_of(stream(0, 0, "mc")), TIES)
            yield int(i), float(np.mean(g == 0))


def of_ties(share: float) -> str:
    where = f"{100 * share:.2g}% of the samples" if share else "some remote points"
    return (
        f"g is exactly 0 at {where}. Only a negative g is a failure, so they count as safe. If "
        "they are failures, let g fall below 0 there"
    )


def why_undefined(batch: Batch) -> str:
    """The error that a user's function last raised, if any."""
    raised = [text for mode in batch.modes() for text in getattr(mode.g, "raised", ())]
    return f". The function raised {raised[0]}" if raised else ""

"""Runs the sampler until its chains agree, on all the programmes or with some left out."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reliab.engine.seeds import stream
from reliab.engine.status import Status
from reliab.spec import Pairing
from reliab.uncertainty.likelihood import one_thread
from reliab.uncertainty.paired.fit import RC, Paired, arranged, for_a_new_member
from reliab.uncertainty.paired.sampler import Chains, agreement
from reliab.uncertainty.posterior import Posterior
from reliab.uncertainty.theta import NoFit

Stated = tuple[float, float] | None
CHAINS, BURN_IN, ROUND, MOST_ROUNDS = 16, 150, 400, 8
MOST_R_HAT = 1.1
"""The chains have converged if no parameter's R-hat is above this."""
WANTED_R_HAT, WANTED_DRAWS = 1.05, 1500
"""A main fit goes on until it has these, the second for each coefficient, so that the end of an
interval is steady."""
MOST_DOUBT = 0.5
"""The standard error of ln θf's mean beyond which the tests say next to nothing of it."""
FOLDS = 20


def fit_paired(
    used: pd.DataFrame, pairing: Pairing, stated: Stated, seed: int, roughly: bool = False
) -> Paired | NoFit:
    """`roughly` is for a fit that is only compared with the main one."""
    pairs, layout, programmes = arranged(used, pairing, stated)
    generator = np.random.default_rng(stream(seed, "paired"))
    with one_thread():
        chains = Chains(pairs, np.ones((len(programmes), CHAINS)), generator)
        draws = chains.run(BURN_IN, ROUND)
        for rounds in range(1, MOST_ROUNDS + 1):
            x = for_a_new_member(draws.transpose(1, 0, 2)).transpose(1, 0, 2)
            # The deviation of ln ε is the slowest to settle, and matters least.
            r_hat, effective = agreement(x[:, :-1] if roughly else x)
            converged = r_hat <= MOST_R_HAT
            steady = roughly or (r_hat <= WANTED_R_HAT and agreement(x[:, :-5])[1] >= WANTED_DRAWS)
            if (converged and steady) or rounds == MOST_ROUNDS:
                break
            draws = np.concatenate([draws, chains.run(0, ROUND)])
    if not converged:
        return NoFit(
            Status.NOT_CONVERGED,
            f"the sampler did not converge (R-hat {r_hat:.2f}, {effective:.0f} effective draws)",
        )
    x = x.transpose(1, 0, 2).reshape(x.shape[1], -1)
    if x[1 + len(layout.fitted(RC)) :][: pairs.levels].std(axis=1).min() > MOST_DOUBT:
        why = "the tests cannot tell the FRP's θ from the concrete's. Give their control beams"
        return NoFit(Status.NOT_IDENTIFIED, why)
    return Paired(
        layout=layout,
        posterior=Posterior.of(x),
        n_programmes=len(programmes),
        n_controls=len(pairs.control),
        rc_is_stated=stated is not None,
        r_hat=round(r_hat, 3),
        effective_draws=round(effective),
    )


def refits(
    used: pd.DataFrame, whole: Paired, pairing: Pairing, stated: Stated, seed: int
) -> list[tuple[list[str], Paired]]:
    """Groups of programmes, each with a rough fit that lacks them. One chain makes each fit."""
    pairs, _, programmes = arranged(used, pairing, stated)
    folds = min(len(programmes), FOLDS)
    kept = np.arange(len(programmes))[:, None] % folds != np.arange(folds)
    generator = np.random.default_rng(stream(seed, "paired", "left out"))
    with one_thread():
        draws = Chains(pairs, 1.0 * kept, generator).run(BURN_IN, ROUND)
    return [
        (programmes[k::folds], replace(whole, posterior=Posterior.of(for_a_new_member(chain))))
        for k, chain in enumerate(draws.transpose(2, 1, 0))
    ]

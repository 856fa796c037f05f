"""Finds the factors that the cases cannot tell apart."""

import numpy as np

from reliab.engine.calibration.designs import Designs
from reliab.spec import Array


def dependent(designs: Designs, free: list[str]) -> dict[str, str]:
    """The factors that cannot be found beside those before them, each with the reason."""
    factors, published = designs.format.factors, designs.format.published
    # A factor may act only in a combination that governs elsewhere within the bounds.
    trials = [published, *(published | {n: end} for n in free for end in factors[n].bounds or ())]
    sizes = [designs.sizes(trial) for trial in trials]
    held: dict[str, str] = {}
    effects: dict[str, Array] = {}
    for name in free:
        up, down = (
            np.array(
                [
                    designs.sizes(t | {name: t[name] * step}, near)
                    for t, near in zip(trials, sizes, strict=True)
                ]
            )
            for step in (1 + 1e-4, 1 / (1 + 1e-4))
        )
        effect = (up - down) / 2e-4
        if np.abs(effect).max() < 1e-6:
            held[name] = "it changes no design"
            continue
        known = np.reshape(list(effects.values()), (len(effects), *effect.shape))
        shares = [np.linalg.lstsq(known[:, i].T, row)[0] for i, row in enumerate(effect)]
        explained = np.einsum("tk,ktc->tc", shares, known)
        if np.linalg.norm(effect - explained) < 1e-5 * np.linalg.norm(effect):
            others = (
                n for n, s in zip(effects, np.abs(shares).max(axis=0), strict=True) if s > 1e-3
            )
            held[name] = (
                f"in these cases its effect cannot be told from that of {' and '.join(others)}"
            )
        else:
            effects[name] = effect
    return held

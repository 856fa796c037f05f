"""Chen and Teng (2001): the bond strength from fracture mechanics, fitted to pull tests.

Equation numbers are those of Tumialan (2007).
"""

import numpy as np

from reliab.spec import Array, Factor, Model, SafetyFormat

from ..materials import COMMON_FIBRES
from .joint import BOND, PARENT, bonded_share

MEAN_BOND = 0.427


def effective_length(fc: Array, Ef: Array, tf: Array) -> Array:
    """Le (Eq. 62)."""
    return np.sqrt(Ef * tf / np.sqrt(fc))


def width_factor(cover: Array) -> Array:
    """βw (Eq. 59), from the part of the concrete that the FRP covers, at most all of it."""
    cover = np.minimum(cover, 1)
    return np.sqrt((2 - cover) / (1 + cover))


def bond_stress(coefficient: Array | float, fc: Array, Ef: Array, tf: Array) -> Array:
    """The second term of Eq. 57. `coefficient` includes βw and βL."""
    return coefficient * np.sqrt(Ef / tf * np.sqrt(fc))


def P(
    bc: Array,
    bf: Array,
    tf: Array,
    lf: Array,
    Ef: Array,
    fc: Array,
    *,
    k_bond: float = 1.0,
    gamma_b: float = 1.0,
) -> Array:
    """In N."""
    Le = effective_length(fc, Ef, tf)
    beta_L = np.sin(np.pi / 2 * bonded_share(lf, Le))  # Eq. 58
    beta_w = width_factor(bf / bc)
    return bf * tf * bond_stress(k_bond * MEAN_BOND * beta_w * beta_L, fc, Ef, tf) / gamma_b


ENTRIES = [
    Model(
        id="chen-teng-2001-bond",
        title="Chen and Teng (2001)",
        limit_state=BOND,
        covers={"scheme": ("sheet", "plate"), "fibre": COMMON_FIBRES},
        source="Chen and Teng (2001), as given by Tumialan (2007), Eq. 57-59 and 62",
        equation=P,
        format=SafetyFormat(
            {
                "gamma_b": Factor("divides the bond strength", 1.25, confirmed=False),
                "k_bond": Factor(
                    "the design coefficient 0.315 over the mean 0.427",
                    0.315 / MEAN_BOND,
                    bounds=None,
                ),
            },
            calibrate="gamma_b",
            parent=PARENT,
        ),
        verification="worked examples only",
        verified="worked examples for every branch",
        notes=(
            "0.315 is confirmed second-hand, in github.com/cedavidyang/FRP_reliability. The CIDAR "
            "draft has 0.35.",
            "γb = 1.25 is the CIDAR draft's factor on this stress (Lima and Barros 2007). That "
            "the authors propose the same is from a language model's memory.",
            "The design takes fck for fc. EN 1990 stands in for a load code.",
            "0.427 was fitted to pull tests, some of which are in li-bond.",
        ),
    )
]

"""Cao et al. (2005): the debonding of wrapped strips, with a factor for the shear span."""

import numpy as np

from reliab.spec import Array, Model, unpublished_format
from reliab.trace import either, greatest

from ..bond.chen_teng_2001 import MEAN_BOND, bond_stress, width_factor
from ..materials import COMMON_FIBRES
from .beam import SHEAR
from .chen_teng_2003 import (
    bond_length_ratio,
    effective_height,
)


def Vf(
    scheme: str,
    bw: Array,
    d: Array,
    df: Array,
    a_over_d: Array,
    fc: Array,
    Ef: Array,
    tf: Array,
    rho_f: Array,
    angle: Array,
    *,
    gamma_Rd: float = 1.0,
) -> Array:
    """The FRP's share of the shear, in N. Equation numbers are those of Tumialan (2007)."""
    hfe, _ = effective_height(d, df)
    lam = bond_length_ratio(scheme, hfe, fc, Ef, tf, angle)
    Df = greatest({"debonding": 1 - (np.pi - 2) / (np.pi * lam), "too short a bond": 0})
    spans = {
        "a/d < 3": 1 / (1 - 0.2 * (np.clip(a_over_d, 1.4, 3) - 1.4) ** 2),  # 1 up to a/d = 1.4
        "a/d ≥ 3": 2.05,
    }
    span_factor = either(a_over_d < 3, spans)
    Df_theta = Df * span_factor  # Eq. 82
    beta_w = width_factor(rho_f * bw / (2 * tf))  # Eq. 84
    eps_max = bond_stress(MEAN_BOND * beta_w, fc, Ef, tf) / Ef  # Eq. 85
    return rho_f * bw * 0.9 * d / gamma_Rd * Df_theta * Ef * eps_max  # Eq. 83


ENTRIES = [
    Model(
        id="cao-2005",
        title="Cao et al. (2005)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Cao et al. (2005), as given by Tumialan (2007), Eq. 82-85",
        equation=Vf,
        format=unpublished_format(),
        verification="worked examples only",
        verified="worked examples",
        validity={
            "wrapped sections": lambda scheme: scheme == "wrapped",
            "vertical fibres": lambda angle: angle == 90,
            "a/d from 1.4 to 3": lambda a_over_d: (a_over_d >= 1.4) & (a_over_d <= 3),
        },
        notes=(
            "It predicts the shear at which a wrap debonds, not that at which it ruptures. Nothing "
            "caps the strain, not even the FRP's strength.",
            "The middle branch of Eq. 82 takes a/d where Tumialan prints λ. It then meets the "
            "other two, at 1 and, within 0.04%, at 2.05.",
            "λ is Chen and Teng's (Eq. 60-62), who give no Lmax for a wrap: that of a U-jacket is "
            "taken. Eq. 82 has only their branch for λ > 1, and it is used for any λ.",
            "Eq. 83 is for vertical strips. The angle of inclined fibres enters only through λ.",
        ),
    )
]

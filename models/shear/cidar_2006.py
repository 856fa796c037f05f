"""The CIDAR draft guideline: Chen and Teng's uneven stress along the crack, in design form."""

import numpy as np

from reliab.spec import Array, Factor, Model, SafetyFormat
from reliab.trace import least

from ..bond.chen_teng_2001 import bond_stress, width_factor
from ..materials import COMMON_FIBRES
from .beam import SHEAR, sin, sin_plus_cos
from .chen_teng_2003 import (
    Df_debonding,
    bond_length_ratio,
    effective_height,
    rupture_stress,
)

PHI_R = 0.80  # the loss of strength at corners


def Vf(
    scheme: str,
    bw: Array,
    d: Array,
    df: Array,
    fc: Array,
    Ef: Array,
    ffu: Array,
    tf: Array,
    rho_f: Array,
    angle: Array,
    *,
    gamma_f: float = 1.0,
) -> Array:
    """The FRP's share of the shear, in N, after Lima and Barros (2007), Table 1."""
    hfe, xi = effective_height(d, df)
    if scheme == "wrapped":
        Df = 0.5 * (1 + xi)
        f_max = PHI_R * rupture_stress(Ef, ffu)
    else:
        lam = bond_length_ratio(scheme, hfe, fc, Ef, tf, angle)
        beta_L = np.minimum(lam, 1)
        Df = Df_debonding(lam)
        beta_w = width_factor(rho_f * bw / (2 * tf * sin(angle)))  # of wf/(sf·sin β)
        f_bond = bond_stress(0.35 * beta_w * beta_L, fc, Ef, tf)
        f_max = least({"debonding": f_bond, "rupture, φR·ffu": PHI_R * ffu})
    return rho_f * bw * hfe * sin_plus_cos(angle) / gamma_f * Df * f_max


ENTRIES = [
    Model(
        id="cidar-2006",
        title="CIDAR 2006",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="CIDAR (2006), draft 3, as given by Lima and Barros (2007), Table 1",
        equation=Vf,
        format=SafetyFormat(
            factors={"gamma_f": Factor("divides the greatest FRP stress", 1.25)},
            calibrate="gamma_f",
            parent="eurocode-2-additive",
        ),
        verification="worked examples only",
        verified="worked examples for every branch",
        notes=(
            "The characteristic bond coefficient 0.35 (Chen and Teng's mean is 0.427) and "
            "φR = 0.80 are part of the model, so θ carries the margin that they give.",
            "βL = λ for λ ≤ 1, as the source prints it. Chen and Teng have sin(πλ/2).",
            "The usable strain of a wrap stops at 1.5%, as in Chen and Teng (Tumialan 2007).",
            "Eurocode 2 and EN 1990 stand in for the Australian codes that the draft accompanies.",
            "Lima and Barros state no range of validity, and the draft's own was not seen.",
        ),
    )
]

"""Pellegrino and Modena (2002): Khalifa's model, with a bond that weakens among stiff links."""

import numpy as np

from reliab.spec import Array, Model, unpublished_format
from reliab.trace import least

from ..materials import COMMON_FIBRES, ES
from .beam import SHEAR, sin_plus_cos
from .khalifa_1998 import bond_length, effective_width, rupture_ratio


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
    rho_w: Array,
    *,
    gamma_Rd: float = 1.0,
) -> Array:
    """The FRP's share of the shear, in N. Equation numbers are those of Tumialan (2007)."""
    eps_fu = ffu / Ef
    R_rupture = rupture_ratio(rho_f, Ef)  # Eq. 32
    limits = {"rupture": R_rupture, "the cap of 0.006": 0.006 / eps_fu}  # Eq. 34
    if scheme != "wrapped":
        rho_sf = ES * rho_w / (Ef * rho_f)  # Eq. 30
        # The floor only keeps the logarithm finite: R* is 1 for any ρs,f up to 0.26.
        R_star = np.clip(-0.53 * np.log(np.maximum(rho_sf, 0.1)) + 0.29, 0, 1)  # Eq. 29
        stiffness = tf * Ef / 1000  # in GPa·mm
        Le = bond_length(stiffness)
        wfe = effective_width(scheme, df, Le)
        R_bond = 0.0042 * fc ** (2 / 3) * wfe / (stiffness**0.58 * eps_fu * d)
        limits["debonding, reduced by R*"] = R_star * R_bond  # Eq. 33
    R = least(limits)
    return rho_f * bw * 0.9 * d * R * ffu * sin_plus_cos(angle) / gamma_Rd  # Eq. 31


ENTRIES = [
    Model(
        id="pellegrino-modena-2002",
        title="Pellegrino and Modena (2002)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Pellegrino and Modena (2002), as given by Tumialan (2007), Eq. 13-15 and 29-34",
        equation=Vf,
        format=unpublished_format(),
        verification="worked examples only",
        verified="worked examples",
        validity={
            "ρf·Ef < 0.7 GPa": lambda rho_f, Ef: rho_f * Ef / 1000 < 0.7,
            "side bonding": lambda scheme: scheme == "side",
            "vertical fibres": lambda angle: angle == 90,
        },
        notes=(
            "R* was fitted to eleven side-bonded beams with vertical fibres, and to no others.",
            "Eq. 31 takes cos β where Tumialan prints cot β. Ef is in GPa in Eq. 15, 32 and 33.",
            "Eq. 30 compares areas per unit length of beam, Es·ρw/(Ef·ρf). R* is 1 without links, "
            "and leaves no FRP share where that ratio exceeds 1.73.",
            "Debonding, and with it R*, applies to U and side schemes only: a wrap has no wfe.",
            "Beyond ρf·Ef = 0.7 GPa the rupture ratio is that of khalifa-1998: the same parabola "
            "up to 1.1 GPa, and constant from there.",
        ),
    )
]

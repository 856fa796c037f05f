"""Khalifa et al. (1999): the 1998 model with Miller's bond stress and a cap of 0.006."""

import numpy as np

from reliab.spec import Array, Model, unpublished_format
from reliab.trace import least

from ..materials import COMMON_FIBRES
from .beam import SHEAR, sin_plus_cos
from .khalifa_1998 import effective_width, rupture_ratio


def Vf(
    scheme: str,
    bw: Array,
    df: Array,
    fc: Array,
    Ef: Array,
    ffu: Array,
    tf: Array,
    rho_f: Array,
    angle: Array,
    *,
    gamma_Rd: float = 1.0,
) -> Array:
    """The FRP's share of the shear, in N. Equation numbers are those of Tumialan (2007)."""
    eps_fu = ffu / Ef
    R_rupture = rupture_ratio(rho_f, Ef)  # Eq. 24
    limits = {"rupture": R_rupture, "the cap of 0.006": 0.006 / eps_fu}  # Eq. 28
    if scheme != "wrapped":
        stiffness = tf * Ef / 1000  # in GPa·mm
        Le = 75.0
        wfe = effective_width(scheme, df, Le)
        bond = np.maximum(738.93 - 4.06 * stiffness, 0) * 1e-6
        R_debonding = fc ** (2 / 3) * wfe / (eps_fu * df) * bond  # Eq. 27
        limits["debonding"] = R_debonding
    R = least(limits)
    ffe = R * ffu  # Eq. 12
    return rho_f * bw * ffe * sin_plus_cos(angle) * df / gamma_Rd  # Eq. 10


ENTRIES = [
    Model(
        id="khalifa-1999",
        title="Khalifa et al. (1999)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Khalifa et al. (1999), as given by Tumialan (2007), Eq. 10, 12-14 and 24-28",
        equation=Vf,
        format=unpublished_format(),
        verification="worked examples only",
        verified="worked examples for every branch",
        validity={
            "ρf·Ef < 0.7 GPa": lambda rho_f, Ef: rho_f * Ef / 1000 < 0.7,
            "carbon fibres": lambda fibre: np.isin(fibre, "CFRP"),
        },
        notes=(
            "Ef is in GPa in Eq. 24 and 27. Eq. 27 leaves no FRP share where tf·Ef exceeds "
            "182 GPa·mm, or where the bond lengths of 75 mm use up df.",
            "Beyond ρf·Ef = 0.7 GPa the rupture ratio is that of the 1998 model: the same "
            "parabola up to 1.1 GPa, and constant from there.",
            "Debonding is checked for U and side schemes only, since a wrap has no wfe.",
            "The cap of 0.006 on the strain replaces the 1998 model's cap of 0.5 on R.",
        ),
    )
]

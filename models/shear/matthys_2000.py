"""Matthys (2000): an effective strain that decays with the FRP's rigidity and grows with a/d."""

import numpy as np

from reliab.spec import Array, Model, unpublished_format

from ..materials import COMMON_FIBRES
from .beam import SHEAR, sin_plus_cos


def _Gamma_f(fc: Array, Ef: Array, rho_f: Array, a_over_d: Array) -> Array:
    return Ef * rho_f / (fc ** (2 / 3) * a_over_d)  # Eq. 4-10


def Vf(
    scheme: str,
    bw: Array,
    d: Array,
    a_over_d: Array,
    fc: Array,
    Ef: Array,
    ffu: Array,
    rho_f: Array,
    angle: Array,
    *,
    gamma_Rd: float = 1.0,
) -> Array:
    """The FRP's share of the shear, in N."""
    eps_fu = ffu / Ef
    Gamma_f = _Gamma_f(fc, Ef, rho_f, a_over_d)
    if scheme == "wrapped":
        eps_eff = 0.72 * eps_fu * np.exp(-0.0431 * Gamma_f)  # Eq. 4-11
    else:
        eps_eff = 0.56 * eps_fu * np.exp(-0.0455 * Gamma_f)  # Eq. 4-12
    return rho_f * bw * 0.9 * d * Ef * eps_eff * sin_plus_cos(angle) / gamma_Rd  # Eq. 4-7


ENTRIES = [
    Model(
        id="matthys-2000",
        title="Matthys (2000)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Matthys (2000), Eq. 4-7 and 4-10 to 4-12",
        equation=Vf,
        format=unpublished_format(),
        verification="printed values reproduced",
        verified="worked examples for every branch; reproduces εf,eff and Vwf of Matthys (2000), "
        "Table 4-6",
        validity={
            "Γf ≤ 35 MPa^(1/3)": lambda fc, Ef, rho_f, a_over_d: (
                _Gamma_f(fc, Ef, rho_f, a_over_d) <= 35
            )
        },
        notes=(
            "This is the mean model. The thesis's design strain is 0.8/1.3 of it (Eq. 7-80), "
            "which γRd = 1.625 would give.",
            "U schemes take the equation fitted to side bonding, as the thesis directs. It counts "
            "properly anchored FRP as wrapped.",
            "Ef is the modulus at failure, ffu/εfu, as the printed values require.",
            "More FRP gives less beyond Γf = 23 for wraps and 22 for the other schemes.",
        ),
    )
]

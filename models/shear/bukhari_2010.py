"""Bukhari et al. (2010): design strains for debonding, fitted to side and U schemes apart."""

import numpy as np

from reliab.spec import Array, Model, unpublished_format
from reliab.trace import least

from ..materials import COMMON_FIBRES
from .beam import SHEAR, sin_plus_cos

STRAIN_CAP = 0.004


def Vf(
    scheme: str,
    bw: Array,
    df: Array,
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
    limits = {"rupture, 0.4·εfu": 0.4 * eps_fu, "the cap of 0.004": STRAIN_CAP}  # Eq. 12
    if scheme != "wrapped":
        rigidity = rho_f * Ef / fc ** (2 / 3)  # with Ef in MPa
        if scheme == "side":
            eps_debonding = 0.7 * 40.25e-3 * rigidity**-0.70  # Eq. 12a
        else:
            eps_debonding = 0.8 * 29.14e-3 * rigidity**-0.48  # Eq. 12b
        limits["debonding"] = eps_debonding
    eps_fe = least(limits)
    zf = 0.9 * df
    return rho_f * Ef * eps_fe * bw * zf * sin_plus_cos(angle) / gamma_Rd  # Eq. 2


ENTRIES = [
    Model(
        id="bukhari-2010",
        title="Bukhari et al. (2010)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Bukhari et al. (2010), Eq. 2 and 12",
        equation=Vf,
        format=unpublished_format(),
        verification="printed values reproduced",
        verified="worked examples for every branch; without its cap of 0.004, reproduces the "
        "Eq. 12 column of the paper's Table 1, but for one beam",
        validity={
            "carbon fibres": lambda fibre: np.isin(fibre, "CFRP"),
            "side or U schemes": lambda scheme: scheme != "wrapped",
        },
        notes=(
            "The strain is capped at 0.004, as Eq. 12 says. The paper's Table 1 was computed "
            "without that cap, and so predicts more for lightly strengthened beams.",
            "Eq. 12 includes reductions of 0.7 (side) and 0.8 (U) on the best fit. They are kept, "
            "so this is not a mean model.",
            "Eq. 12 covers side and U schemes. A wrap takes only its two caps: the paper finds "
            "0.4·εfu enough to guard against rupture, and is silent on 0.004 for wraps.",
            "For design, the paper advises the lesser of this and tr55-2004. This is Eq. 12 alone.",
        ),
    )
]

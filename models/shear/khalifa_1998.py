"""Khalifa et al. (1998): the least of a fitted rupture ratio, a bond model and one half."""

import numpy as np

from reliab.spec import Array, Model, unpublished_format
from reliab.trace import least

from ..materials import COMMON_FIBRES
from .beam import SHEAR, sin_plus_cos

FIT_ENDS = 1.1
"""The ρf·Ef, in GPa, up to which the rupture ratio was fitted."""


def rupture_ratio(rho_f: Array, Ef: Array) -> Array:
    """R at rupture (Eq. 11 without its cap), held where the fit ends and the parabola turns up."""
    rigidity = np.minimum(rho_f * Ef / 1000, FIT_ENDS)
    return 0.5622 * rigidity**2 - 1.2188 * rigidity + 0.778


def bond_length(stiffness: Array) -> Array:
    """Le in mm, from tf·Ef in GPa·mm (Eq. 15)."""
    return np.exp(6.134 - 0.58 * np.log(stiffness))


def effective_width(scheme: str, df: Array, Le: Array | float) -> Array:
    """wfe of a U or side scheme: df less a bond length at each free end (Eq. 13 and 14)."""
    free_ends = 1 if scheme == "U" else 2
    return np.maximum(df - free_ends * Le, 0)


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
    R_rupture = rupture_ratio(rho_f, Ef)
    limits = {"rupture": R_rupture, "the cap of 0.5 on R": 0.5}  # Eq. 11
    if scheme != "wrapped":
        stiffness = tf * Ef / 1000  # in GPa·mm
        Le = bond_length(stiffness)
        wfe = effective_width(scheme, df, Le)
        R_debonding = 0.0042 * fc ** (2 / 3) * wfe / (stiffness**0.58 * eps_fu * df)  # Eq. 23
        limits["debonding"] = R_debonding
    R = least(limits)
    ffe = R * ffu  # Eq. 12
    return rho_f * bw * ffe * sin_plus_cos(angle) * df / gamma_Rd  # Eq. 10


ENTRIES = [
    Model(
        id="khalifa-1998",
        title="Khalifa et al. (1998)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Khalifa et al. (1998), as given by Tumialan (2007), Eq. 10-23, "
        "and Bukhari et al. (2010), Eq. 2-6",
        equation=Vf,
        format=unpublished_format(),
        verification="printed values reproduced",
        verified="worked examples for every branch; reproduces the Khalifa column of "
        "Bukhari et al. (2010), Table 1, but for one beam with almost no effective width",
        validity={
            "ρf·Ef ≤ 1.1 GPa": lambda rho_f, Ef: rho_f * Ef / 1000 <= FIT_ENDS,
            "carbon or aramid fibres": lambda fibre: np.isin(fibre, ("CFRP", "AFRP")),
        },
        notes=(
            "Ef is in GPa in Eq. 11, 15 and 23, as the printed values require.",
            "Beyond ρf·Ef = 1.1 GPa the source gives no rupture ratio, and its parabola rises "
            "again. The ratio is held at its value there, 0.118.",
            "Debonding is checked for U and side schemes only. Where the bond lengths use up df "
            "there is no FRP share.",
            "The authors multiply Vf by 0.70 in an ACI format. That factor is not applied: "
            "γRd takes its place.",
        ),
    )
]

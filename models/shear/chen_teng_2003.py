"""Chen and Teng (2003): the greatest stress along the crack, times a factor for its unevenness.

Equation numbers are those of Tumialan (2007).
"""

import numpy as np

from reliab.spec import Array, Model, unpublished_format
from reliab.trace import either, least

from ..bond.chen_teng_2001 import MEAN_BOND, bond_stress, effective_length, width_factor
from ..materials import COMMON_FIBRES
from .beam import SHEAR, sin, sin_plus_cos


def effective_height(d: Array, df: Array) -> tuple[Array, Array]:
    """hfe, and ξ = zt/zb, for FRP that reaches the soffit."""
    zt = np.maximum(d - df, 0)  # Eq. 53
    zb = 0.9 * d  # Eq. 54
    return np.maximum(zb - zt, 0), zt / zb  # Eq. 52


def bond_length_ratio(
    scheme: str, hfe: Array, fc: Array, Ef: Array, tf: Array, angle: Array
) -> Array:
    """λ = Lmax/Le. It is kept above zero, since Df divides by it."""
    free_ends = 2 if scheme == "side" else 1
    Lmax = np.maximum(hfe / (free_ends * sin(angle)), 1e-9)  # Eq. 60, 61
    Le = effective_length(fc, Ef, tf)  # Eq. 62
    return Lmax / Le


def Df_debonding(lam: Array) -> Array:
    """Eq. 63, in which (1 − cos(πλ/2))/sin(πλ/2) is tan(πλ/4)."""
    branches = {
        "short bond, λ ≤ 1": 2 * np.tan(np.pi / 4 * np.minimum(lam, 1)),
        "long bond, λ > 1": np.pi * (lam - 1) + 2,
    }
    return either(lam <= 1, branches) / np.pi / lam


def rupture_stress(Ef: Array, ffu: Array) -> Array:
    """Eq. 65, up to the greatest usable strain."""
    return least({"σmax at rupture is ffu": ffu, "σmax at rupture is capped at 1.5%": 0.015 * Ef})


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
    gamma_Rd: float = 1.0,
) -> Array:
    """The FRP's share of the shear, in N."""
    hfe, xi = effective_height(d, df)
    modes: dict[str, Array] = {}
    if scheme != "wrapped":
        lam = bond_length_ratio(scheme, hfe, fc, Ef, tf, angle)
        beta_L = np.sin(np.pi / 2 * np.minimum(lam, 1))  # Eq. 58
        beta_w = width_factor(rho_f * bw / (2 * tf * sin(angle)))
        f_bond = bond_stress(MEAN_BOND * beta_w * beta_L, fc, Ef, tf)
        stresses = {"σmax in bond is below ffu": f_bond, "σmax in bond is ffu": ffu}
        f_max_bond = least(stresses)  # Eq. 57
        Df_bond = Df_debonding(lam)
        modes["debonding governs"] = Df_bond * f_max_bond  # Eq. 56
    if scheme != "side":
        f_max_rupture = rupture_stress(Ef, ffu)
        Df_rupture = (1 + xi) / 2  # Eq. 64
        modes["rupture governs"] = Df_rupture * f_max_rupture  # Eq. 56
    ffe = least(modes)
    return rho_f * bw * hfe * sin_plus_cos(angle) / gamma_Rd * ffe  # Eq. 51


ENTRIES = [
    Model(
        id="chen-teng-2003",
        title="Chen and Teng (2003)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Chen and Teng (2003), as given by Tumialan (2007), Eq. 51-65",
        equation=Vf,
        format=unpublished_format(),
        verification="worked examples only",
        verified="worked examples",
        notes=(
            "The mean model: the bond coefficient is 0.427, and corners cost no strength. "
            "cidar-2006 is a design form of it.",
            "A U-jacket takes the lesser of debonding and rupture; a wrap only ruptures, and "
            "side bonding only debonds.",
            "The strain cap of 1.5% applies to rupture (Eq. 65), and not to Eq. 57.",
            "The source states no range of validity.",
        ),
    )
]

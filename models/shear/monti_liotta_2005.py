"""Monti and Liotta (2005): a debonding stress from the bond's fracture energy.

Equation numbers are those of Tumialan (2007).
"""

import numpy as np

from reliab.spec import Array, Equation, Model, unpublished_format
from reliab.trace import greatest, least

from ..bond.cnr_dt200_2004 import K_FDD, debonding_stress, effective_length
from ..materials import COMMON_FIBRES
from .beam import SHEAR, sin, sin_plus_cos

DEBONDING_SLIP = 0.2  # mm
CYLINDER_OVER_CUBE = 0.8

VALIDITY: dict[str, Equation] = {
    "a wrap's corner radius is at most bw/2": lambda scheme, rc, bw: (
        (scheme != "wrapped") | (rc <= bw / 2)
    )
}


def frp_share(
    scheme: str,
    bw: Array,
    d: Array,
    hw: Array,
    rc: Array,
    fc: Array,
    fct: Array,
    Ef: Array,
    ffd: Array,
    tf: Array,
    wf: Array,
    rho_f: Array,
    angle: Array,
    *,
    gamma_Rd: float = 1.0,
    gamma_fd: float = 1.0,
) -> Array:
    """Vf in N, given the tensile strengths of the concrete (fct) and of the FRP (ffd)."""
    wf_over_sf = rho_f * bw / (2 * tf)
    Le = effective_length(fct, Ef, tf)  # Eq. 66
    ffdd = K_FDD / gamma_fd * debonding_stress(wf_over_sf, wf, fc, fct, Ef, tf)  # Eq. 67-69
    z = least({"z = 0.9·d": 0.9 * d, "z = hw": hw})

    if scheme == "side":
        Leq = DEBONDING_SLIP * Ef / ffdd  # Eq. 77
        z_rid_eq = np.maximum(z - Le * sin(angle) + Leq, 0)  # Eq. 75, 76
        # Eq. 74, multiplied out so that a web too short to anchor anything gives zero.
        ffed = ffdd / z * _anchored(np.sqrt(z_rid_eq) - 0.6 * np.sqrt(Leq)) ** 2
        return z * rho_f * bw * sin(angle) * np.sqrt(2) / gamma_Rd * ffed  # Eq. 81

    x = Le * (sin(angle) / z)
    if scheme == "U":
        ffed = ffdd * (1 - x / 3)  # Eq. 78
    else:
        corner = least({"φR from the corner radius": rc / bw, "φR at its cap of 1": 0.5})
        phi_R = 0.2 + 1.6 * corner  # Eq. 71
        after_debonding = (phi_R * ffd - ffdd) * np.maximum(1 - x, 0)
        reserve = greatest(
            {"no reserve after debonding": 0, "rupture at the corners": after_debonding}
        )
        ffed = ffdd * (1 - x / 6) + reserve / 2  # Eq. 79
    one_plus_cot = sin_plus_cos(angle) / sin(angle)
    return 0.9 * d * rho_f * bw * one_plus_cot / gamma_Rd * _anchored(ffed)  # Eq. 80


def _anchored(value: Array) -> Array:
    return greatest({"the web anchors the FRP": value, "the web is too short to anchor it": 0})


def Vf(
    scheme: str,
    bw: Array,
    d: Array,
    hw: Array,
    rc: Array,
    fc: Array,
    Ef: Array,
    ffu: Array,
    tf: Array,
    wf: Array,
    rho_f: Array,
    angle: Array,
    *,
    gamma_Rd: float = 1.0,
) -> Array:
    """The FRP's share of the shear, in N."""
    fcu = fc / CYLINDER_OVER_CUBE
    fct = 0.27 * fcu ** (2 / 3)  # below Eq. 67
    return frp_share(scheme, bw, d, hw, rc, fc, fct, Ef, ffu, tf, wf, rho_f, angle) / gamma_Rd


ENTRIES = [
    Model(
        id="monti-liotta-2005",
        title="Monti and Liotta (2005)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Monti and Liotta (2005), as given by Tumialan (2007), Eq. 66-81",
        equation=Vf,
        format=unpublished_format(),
        verification="worked examples only",
        verified="worked examples",
        validity=VALIDITY,
        notes=(
            "fct = 0.27·fcu^(2/3) needs the cube strength, which is taken as fc/0.8: the source "
            "gives no conversion. Without factors, nothing else sets it apart from cnr-dt200-2004.",
            "The debonding slip of 0.2 mm, and the floor of zero on the second term of Eq. 79, are "
            "from Lima and Barros (2007), Table 1.",
            "The 0.80 of Eq. 67 and the characteristic fracture energy of Eq. 68 are part of the "
            "model, so θ carries the margin that they give.",
            "Unconfirmed for inclined fibres: sf is measured along the axis and Leq has no "
            "sin(angle), as printed. If the authors measure the spacing across the fibres, their "
            "Vf is greater by 1/sin(angle). Vertical fibres are not affected.",
        ),
    )
]

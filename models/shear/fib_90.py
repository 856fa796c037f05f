"""fib Bulletin 90: rupture at the corners, and for a U the mean bond stress along the crack."""

import numpy as np

from reliab.spec import Array, Factor, Model, SafetyFormat
from reliab.trace import either, least

from ..materials import COMMON_FIBRES
from .beam import SHEAR, sin, sin_plus_cos

ULTIMATE_SLIP = 0.24  # s0, in mm


def Vf(
    scheme: str,
    bw: Array,
    df: Array,
    rc: Array,
    fc: Array,
    Ef: Array,
    ffu: Array,
    tf: Array,
    rho_f: Array,
    angle: Array,
    *,
    gamma_Rd: float = 1.0,
    gamma_f: float = 1.0,
    gamma_fb: float = 1.0,
    fcm_margin: float = 0.0,
) -> Array:
    """The share of the shear that a U or a full wrap carries, in N. df stands for hf."""
    kR = either(rc < 50, {"R < 50 mm": 0.5 * (rc / 50) * (2 - rc / 50), "R ≥ 50 mm": 0.5})
    ffwd_c = 0.8 * kR * ffu / gamma_f
    limits = {"rupture at a corner": ffwd_c}
    if scheme != "wrapped":
        fctm = 0.30 * fc ** (2 / 3)
        tau = 0.72 * np.sqrt((fc + fcm_margin) * fctm)
        le = np.pi / 2 * np.sqrt(Ef * tf * ULTIMATE_SLIP / tau)
        fb = np.sqrt(Ef * ULTIMATE_SLIP * tau / tf) / gamma_fb
        L = df / sin(angle)
        ffbwd = either(
            le <= L, {"L ≥ le": fb * (1 - le / (3 * L)), "L < le": 2 * fb * L / (3 * le)}
        )
        limits["debonding"] = ffbwd
    ffwd = least(limits)
    return rho_f * bw * df * ffwd * sin_plus_cos(angle) / gamma_Rd


def _confirmed_layout(scheme: str, bw: Array, tf: Array, rho_f: Array, angle: Array) -> Array:
    """A sheet has wf/sf = sin(angle); 2% is allowed for a rounded rho_f."""
    return np.logical_or(scheme == "wrapped", rho_f * bw / (2 * tf) >= 0.98 * sin(angle))


ENTRIES = [
    Model(
        id="fib-90",
        title="fib Bulletin 90, mean bond values",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="fib Bulletin 90 with the mean values of its bond law, second-hand and without "
        "its equation numbers",
        equation=Vf,
        format=SafetyFormat(
            factors={
                "gamma_Rd": Factor(
                    "divides Vf; not the bulletin's, so 1 stands for none", 1.0, added=True
                ),
                "gamma_f": Factor("divides the tensile strength", 1.25, confirmed=False),
                "gamma_fb": Factor("divides the bond strength", 1.5, confirmed=False),
                "fcm_margin": Factor("fcm − fck, in MPa", 8.0, confirmed=False, bounds=None),
            },
            calibrate="gamma_Rd",
            parent="eurocode-2-truss",
        ),
        verification="source in doubt",
        verified="worked examples for every branch, from equations confirmed only second-hand",
        validity={"a full wrap, or a U of continuous sheet": _confirmed_layout},
        notes=(
            "τ and s0 are mean values in the designs too, since no characteristic ones were "
            "confirmed. A design with characteristic values gives a U less resistance, so the "
            "reliability found for a U is not that of the bulletin's own design rule.",
            "Unconfirmed for strips: a U of strips takes the stress of a continuous sheet.",
            "Unconfirmed: hf is taken as df, which ends at the tension steel. If it is the FRP's "
            "whole height, df + h − d, Vf is greater at least in that proportion.",
            "Unconfirmed: fctm and fcm − fck are Eurocode 2's.",
            "γf governs a wrap and γfb most U schemes, so an added γRd on Vf is calibrated.",
            "Vf falls to zero with the corner radius, for a U as for a wrap, so an assumed "
            "radius can decide the result.",
            "The FRP term keeps its crack at 45°, whatever the angle of the struts.",
        ),
        out_of_scope={
            ("side", fibre): "fib Bulletin 90 has no equation for side bonding"
            for fibre in SHEAR.categories["fibre"].spellings
        },
    )
]

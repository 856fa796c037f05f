"""CNR-DT 200 R1/2013: the debonding stress of 2004 with a new fracture energy and bond length."""

import numpy as np

from reliab.spec import Array, Factor, Model, SafetyFormat
from reliab.trace import greatest

from ..materials import COMMON_FIBRES, FCM_MARGIN, fctm
from .joint import BOND, PARENT, short_bond

KG_WET_LAY_UP = 0.037  # mm
KG_PRECURED = 0.023  # mm
ULTIMATE_SLIP = 0.25  # mm


def fracture_energy(kG: Array | float, cover: Array, fcm: Array, fct: Array) -> Array:
    """ΓFd, in N/mm. `cover` is the part of the concrete that the FRP covers."""
    r = greatest({"kb from the cover": cover, "kb from a cover of 0.25": 0.25})
    kb = np.sqrt(np.maximum((2 - r) / (1 + r), 1))
    return kb * kG * np.sqrt(fcm * fct)


def effective_length(Gamma_Fd: Array, Ef: Array, tf: Array) -> Array:
    """led."""
    fbd = 2 * Gamma_Fd / ULTIMATE_SLIP
    le = np.sqrt(np.pi**2 * Ef * tf * Gamma_Fd / 2) / (1.25 * fbd)
    return greatest({"led from the bond law": le, "led at its minimum of 200 mm": 200.0})


def debonding_stress(Gamma_Fd: Array, Ef: Array, tf: Array) -> Array:
    """ffdd before γf,d."""
    return np.sqrt(2 * Ef * Gamma_Fd / tf)


def P(
    scheme: str,
    bc: Array,
    bf: Array,
    tf: Array,
    lf: Array,
    Ef: Array,
    fc: Array,
    *,
    fcm_margin: float = 0.0,
    gamma_fd: float = 1.0,
) -> Array:
    """In N."""
    kG = np.where(scheme == "plate", KG_PRECURED, KG_WET_LAY_UP)
    Gamma_Fd = fracture_energy(kG, bf / bc, fc + fcm_margin, fctm(fc, fcm_margin))
    ffdd = debonding_stress(Gamma_Fd, Ef, tf) / gamma_fd
    led = effective_length(Gamma_Fd, Ef, tf)
    return bf * tf * ffdd * short_bond(lf, led)


ENTRIES = [
    Model(
        id="cnr-dt200-2013-bond",
        title="CNR-DT 200 R1/2013",
        limit_state=BOND,
        covers={"scheme": ("sheet", "plate"), "fibre": COMMON_FIBRES},
        source="CNR-DT 200 R1/2013, second-hand and without its equation numbers; "
        "the short bond from Tumialan (2007), Eq. 70",
        equation=P,
        format=SafetyFormat(
            {
                "gamma_fd": Factor("divides the debonding stress; the guide allows 1.2-1.5", 1.2),
                "fcm_margin": FCM_MARGIN,
            },
            calibrate="gamma_fd",
            parent=PARENT,
        ),
        verification="source in doubt",
        verified="worked examples for every branch; the rule for a short bond is unconfirmed",
        notes=(
            "ΓFd, led and ffdd are confirmed second-hand, for strips in shear; bf/bc stands for "
            "bf/pf. That the guide keeps the 2004 parabola for a short bond is from a "
            "language model's memory.",
            "kG is the design value, 0.037 mm for sheets and 0.023 mm for plates, so θ carries "
            "the margin that it gives. The guide's mean values could not be confirmed.",
            "led keeps its 1.25 and its minimum of 200 mm in the tests too, so the model is most "
            "cautious for short bonds of thin sheets.",
        ),
    )
]

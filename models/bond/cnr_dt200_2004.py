"""CNR-DT 200/2004: Monti and Liotta's debonding stress, from the bond's fracture energy.

Equation numbers are those of Tumialan (2007).
"""

import numpy as np

from reliab.spec import Array, Factor, Model, SafetyFormat
from reliab.trace import greatest

from ..materials import COMMON_FIBRES, FCM_MARGIN, fctm
from .joint import BOND, PARENT, short_bond

K_FDD = 0.80
"""The coefficient of the design debonding stress (Eq. 67)."""


def effective_length(fct: Array, Ef: Array, tf: Array) -> Array:
    """Le (Eq. 66)."""
    return np.sqrt(Ef * tf / (2 * fct))


def debonding_stress(cover: Array, bf: Array, fc: Array, fct: Array, Ef: Array, tf: Array) -> Array:
    """Eq. 67 before its factors. `cover` is the part of the concrete that the FRP covers."""
    widths = {"kb from the strips": (2 - cover) / (1 + bf / 400), "kb at its floor of 1": 1}
    kb = np.sqrt(greatest(widths))  # Eq. 69
    Gamma_Fk = 0.03 * kb * np.sqrt(fc * fct)  # Eq. 68
    return np.sqrt(2 * Ef / tf * Gamma_Fk)


def P(
    bc: Array,
    bf: Array,
    tf: Array,
    lf: Array,
    Ef: Array,
    fc: Array,
    *,
    fcm_margin: float = 0.0,
    k_fdd: float = 1.0,
    gamma_fd: float = 1.0,
) -> Array:
    """In N."""
    fct = fctm(fc, fcm_margin)
    ffdd = k_fdd / gamma_fd * debonding_stress(bf / bc, bf, fc, fct, Ef, tf)
    Le = effective_length(fct, Ef, tf)
    return bf * tf * ffdd * short_bond(lf, Le)  # Eq. 70


ENTRIES = [
    Model(
        id="cnr-dt200-2004-bond",
        title="CNR-DT 200/2004",
        limit_state=BOND,
        covers={"scheme": ("sheet", "plate"), "fibre": COMMON_FIBRES},
        source="CNR-DT 200/2004, as given by Lima and Barros (2007), Table 1, "
        "and Tumialan (2007), Eq. 66-70",
        equation=P,
        format=SafetyFormat(
            {
                "gamma_fd": Factor("divides the debonding stress", 1.2, confirmed=False),
                "k_fdd": Factor("multiplies the design debonding stress", K_FDD, bounds=None),
                "fcm_margin": FCM_MARGIN,
            },
            calibrate="gamma_fd",
            parent=PARENT,
        ),
        verification="worked examples only",
        verified="worked examples for every branch",
        notes=(
            "Both sources give these equations for strips in shear. bf/bc stands for their "
            "wf/sf, and their γRd, a factor on the shear, is left out.",
            "The fracture energy's 0.03 is characteristic, so θ carries the margin that it gives. "
            "A test is predicted without the 0.80, and with its mean strength for fck.",
            "γf,d = 1.2 is the low end of the range 1.2-1.5 in the 2013 revision.",
            "Neither source has a floor on bf/bc. The guide may have one of 0.33, which would take "
            "up to 5% off the force of a narrower strip.",
        ),
    )
]

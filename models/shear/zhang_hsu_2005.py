"""Zhang and Hsu (2005): the model of Hsu et al. (2003), with an equation of its own for sheets."""

import numpy as np

from reliab.spec import Array, Model, unpublished_format
from reliab.trace import either

from ..materials import COMMON_FIBRES
from .beam import FREE_ENDS, SHEAR, sin, sin_plus_cos
from .hsu_2003 import LE, NOTES, VALIDITY, effective_stress

SHEET_COVER = 0.95  # short of 1, so that a rounded ρf still reads as a sheet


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
    ffe = effective_stress(fc, Ef, ffu, tf, rho_f)
    cover = rho_f * bw / (2 * tf * sin(angle))
    wfe = np.maximum(df - FREE_ENDS[scheme] * LE, 0)  # Eq. 13, 14
    areas = {
        "a continuous sheet": wfe * tf * sin(angle) ** 2,  # Eq. 44
        "strips": rho_f * bw * df * sin_plus_cos(angle),  # Eq. 45
    }
    return either(cover >= SHEET_COVER, areas) / gamma_Rd * ffe


ENTRIES = [
    Model(
        id="zhang-hsu-2005",
        title="Zhang and Hsu (2005)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Zhang and Hsu (2005), as given by Tumialan (2007), Eq. 40-45",
        equation=Vf,
        format=unpublished_format(),
        verification="source in doubt",
        verified="worked examples of the equations as printed",
        validity=VALIDITY,
        notes=(
            "Eq. 44 is in doubt: it has no factor 2 for the two faces, so a sheet gets about half "
            "or less of what closely spaced strips get. It is used as printed, with the tf of one "
            "face. Tumialan's mean of test over prediction, 2.54 against 1.04 for Hsu et al. "
            "(Table 5.1), suggests that he did the same.",
            "FRP that covers 95% of the web or more counts as a sheet. So do strips whose tf is "
            "not given, since it is then smeared.",
            "wfe is that of Khalifa et al. (Eq. 13, 14) with Le = 75 mm, and df for a wrap.",
            *NOTES,
        ),
    )
]

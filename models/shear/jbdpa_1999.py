"""JBDPA (1999): FRP at a fixed strain, which joins the links under one square root."""

import numpy as np

from reliab.spec import Array, Model, unpublished_format
from reliab.trace import least

from ..materials import COMMON_FIBRES
from .beam import SHEAR

LIMIT = 10.0  # on Σρ·f, in MPa


def Vf(
    bw: Array,
    d: Array,
    Ef: Array,
    ffu: Array,
    rho_f: Array,
    rho_w: Array,
    fyw: Array,
    *,
    gamma_Rd: float = 1.0,
) -> Array:
    """Vn with the FRP less Vn without, in N. Equation numbers are those of Tumialan (2007)."""
    ffe = least({"the strain of 0.007": 0.007 * Ef, "rupture, 2/3·ffu": 2 / 3 * ffu})  # Eq. 90
    links = np.minimum(rho_w * fyw, LIMIT)
    both = least({"Σρ·f below 10 MPa": links + rho_f * ffe, "the cap of 10 MPa": LIMIT})  # Eq. 89
    return 0.845 * (np.sqrt(both) - np.sqrt(links)) * bw * 0.9 * d / gamma_Rd  # Eq. 88


ENTRIES = [
    Model(
        id="jbdpa-1999",
        title="JBDPA (1999)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Japan Building Disaster Prevention Association (1999), as given by "
        "Tumialan (2007), Eq. 88-90",
        equation=Vf,
        format=unpublished_format(),
        verification="worked examples only",
        verified="worked examples for every branch",
        validity={
            "1 ≤ a/d ≤ 3": lambda a_over_d: (a_over_d >= 1) & (a_over_d <= 3),
            "vertical fibres, since Eq. 88 has no angle": lambda angle: np.isclose(angle, 90),
        },
        notes=(
            "The guide gives only the whole resistance. Vf is what the FRP adds to it, so the "
            "concrete term cancels and links reduce Vf.",
            "Tumialan (2007) gives one equation for every scheme, with no check of debonding, "
            "and leaves the guide out of the comparison with tests.",
            "The source gives no safety factor beyond the 2/3 on ffu, which is kept as a cap on "
            "the stress. The reliability at γRd = 1 is not a verdict on the guide.",
            "Eurocode 2's additive form stands in for the Japanese concrete rules.",
        ),
    )
]

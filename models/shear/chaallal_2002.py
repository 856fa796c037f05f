"""Chaallal et al. (2002): a strain that falls with the FRP and links together, in deep girders."""

import numpy as np

from reliab.spec import Array, Model, unpublished_format
from reliab.trace import least

from ..materials import COMMON_FIBRES, ES
from .beam import SHEAR


def Vf(
    bw: Array,
    df: Array,
    a_over_d: Array,
    Ef: Array,
    rho_f: Array,
    rho_w: Array,
    *,
    gamma_Rd: float = 1.0,
) -> Array:
    """The FRP's share of the shear, in N. Equation numbers are those of Tumialan (2007)."""
    rho_tot = Ef / ES * rho_f + rho_w  # Eq. 36
    eps_fe = 3e-5 * rho_tot**-0.6522  # Eq. 35
    deep = np.maximum((1 + 2 * a_over_d) / 12 + (1000 * rho_tot - 0.6), 0)
    f = least({"deep beam, f < 1": deep, "slender beam, f = 1": 1})  # Eq. 38
    return rho_f * bw * df / gamma_Rd * f * Ef * eps_fe  # Eq. 39


ENTRIES = [
    Model(
        id="chaallal-2002",
        title="Chaallal et al. (2002)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Chaallal et al. (2002), as given by Tumialan (2007), Eq. 35-39",
        equation=Vf,
        format=unpublished_format(),
        verification="source in doubt",
        verified="worked examples",
        validity={
            "U-jackets": lambda scheme: scheme == "U",
            "carbon fibre": lambda fibre: fibre == "CFRP",
            "vertical fibres": lambda angle: angle == 90,
            "beams with links": lambda rho_w: rho_w > 0,
        },
        notes=(
            "Fitted to twelve deep T-girders alone; the range of validity describes them.",
            "Eq. 39 has no term for the scheme or the fibres' angle, and none is added. Nothing "
            "caps the strain, not even the FRP's strength.",
            "The ρs of Eq. 36 is the ratio of links, Asv/(sv·bw). Tumialan prints a further d in "
            "the divisor, with which it would not be a pure number.",
            "On slender beams it predicts about a third of the measured share, whereas Tumialan "
            "reports a mean ratio of 0.88 on his tests. Restoring that d does not close the gap, "
            "and no second source was found.",
        ),
    )
]

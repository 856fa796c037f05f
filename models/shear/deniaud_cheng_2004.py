"""Deniaud and Cheng (2004): what the FRP adds to a shear-friction model of the whole beam."""

import numpy as np

from reliab.spec import Array, Model, unpublished_format
from reliab.trace import either, least

from ..materials import COMMON_FIBRES
from .beam import SHEAR, sin
from .khalifa_1998 import bond_length


def Vf(
    scheme: str,
    bw: Array,
    h: Array,
    d: Array,
    df: Array,
    fc: Array,
    Ef: Array,
    ffu: Array,
    tf: Array,
    rho_f: Array,
    angle: Array,
    rho_w: Array,
    fyw: Array,
    link_spacing: Array,
    *,
    gamma_Rd: float = 1.0,
) -> Array:
    """Vn with the FRP less Vn without it, in N. Equation numbers are those of Tumialan (2007)."""
    ka = ke = 2 if scheme == "side" else 1
    stiffness = tf * Ef / 1000  # in GPa·mm
    eps_bond = 0.03 * np.sqrt(fc) * df**0.16 / (stiffness**1.5 * (ka * sin(angle)) ** 0.1)  # Eq. 46
    eps_max = least({"debonding": eps_bond, "rupture": ffu / Ef})  # Eq. 48
    Le = bond_length(stiffness)
    RL = np.maximum(1 - 1.2 * np.exp(-((df / (ke * Le * sin(angle))) ** 0.4)), 0)  # Eq. 47

    ds = d
    s = np.where(link_spacing > 0, link_spacing, ds)  # a beam without links may give 0
    cover = np.minimum(rho_f * bw / (2 * tf * sin(angle)), 1)  # wf/sf, both across the fibres
    direction = np.maximum(s / ds * sin(angle) + sin(90 - angle), 0) * sin(angle)
    Tf = df * tf * Ef * eps_max * RL * cover**2 * direction  # Eq. 49
    Tv = rho_w * bw * s * fyw
    k = 2.1 * fc**-0.4
    gain = k * np.sqrt(fc * bw * h * ds / s) * (np.sqrt(Tv + Tf) - np.sqrt(Tv))  # Eq. 50
    has_links = (Tv > 0) & (link_spacing > 0)
    return either(has_links, {"with links": gain, "no links, so no FRP share": 0}) / gamma_Rd


ENTRIES = [
    Model(
        id="deniaud-cheng-2004",
        title="Deniaud and Cheng (2004)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Deniaud and Cheng (2004), as given by Tumialan (2007), Eq. 15 and 46-50",
        equation=Vf,
        format=unpublished_format(),
        verification="source in doubt",
        verified="worked examples only; Tumialan does not evaluate this model",
        validity={"beams with links": lambda rho_w: rho_w > 0},
        notes=(
            "The model gives the whole resistance. The FRP's share is Eq. 50 with Tf less Eq. 50 "
            "without it, so it falls as the links grow, and is overrated with very light ones.",
            "Without links Eq. 50 gives the unstrengthened beam no resistance, and would credit "
            "the concrete's share to the FRP. No share is given to such a beam.",
            "Eq. 50 is in doubt. Tumialan prints s/ds, with which closer links would weaken the "
            "beam. ds/s, the number of links that a 45° crack crosses, is used; it also cancels "
            "the s/ds of Eq. 48. No second source was found.",
            "Eq. 46 is in doubt, and its units are not stated. tf·Ef is taken in GPa·mm, as in "
            "Eq. 15, which gives strains of a few thousandths; in N/mm they would be nil.",
            "Eq. 48 and 49 have no factor 2 for the two faces. They are used as printed, with the "
            "tf of one face. If the authors count both, Tf is twice this one.",
            "The links' height ds is taken as d, and Ac as bw·h. FRP that continues under a "
            "flange (ka = 0.79) counts as a plain U-jacket.",
        ),
        out_of_scope={
            ("wrapped", fibre): "the model does not cover the rupture of a wrap"
            for fibre in SHEAR.categories["fibre"].spellings
        },
    )
]

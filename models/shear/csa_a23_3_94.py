"""CSA A23.3-94 shear by the simplified method, for beams with vertical links and FRP."""

import numpy as np

from reliab.spec import Array, Factor, ParentCode
from reliab.trace import least

from .beam import SHEAR, without_frp


def strengthened(
    bw: Array,
    d: Array,
    fc: Array,
    rho_w: Array,
    fyw: Array,
    Vf: Array | float,
    *,
    phi_c: float = 1.0,
    phi_s: float = 1.0,
) -> Array:
    """Vc + Vs + Vf, in N, with the equation numbers of Tumialan (2007)."""
    web = phi_c * np.sqrt(fc) * bw * d
    Vc = 0.2 * web  # Eq. 91
    Vs = phi_s * rho_w * bw * fyw * d  # Eq. 92
    return Vc + least({"reinforcement in full": Vs + Vf, "limit on Vs + Vf": 0.8 * web})


ENTRIES = [
    ParentCode(
        id="csa-a23.3-94",
        limit_state=SHEAR,
        source="CSA A23.3-94, simplified method: Vc + Vs as in Tumialan (2007), Eq. 91-92, with "
        "Vs + Vf ≤ 0.8·φc·√fc·bw·d",
        unstrengthened=without_frp(strengthened),
        strengthened=strengthened,
        factors={
            "phi_c": Factor("multiplies the concrete's terms", 0.6, False, (0.1, 2.0)),
            "phi_s": Factor("multiplies the links' share", 0.85, False, (0.1, 2.0)),
        },
        basis="aci",
        combination="nbcc",
        verification="source in doubt",
        notes=(
            "Tumialan gives neither the factors nor the limit on Vs + Vf. They were recalled by a "
            "language model and not checked against the standard.",
            "Vc is 0.2·√fc·bw·d for every beam, as in Tumialan. The standard's lower Vc for deep "
            "beams with less than the minimum of links is not applied, so they are overrated.",
            "The priors and the target are borrowed from the basis `aci`, which describes US "
            "practice. Only the load combination is Canadian.",
        ),
    )
]

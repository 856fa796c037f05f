"""Chajes et al. (1995): the FRP works at the strain at which the web's concrete failed."""

import numpy as np

from reliab.spec import Array, Model, unpublished_format

from ..materials import COMMON_FIBRES
from .beam import SHEAR, sin, sin_plus_cos


def Vf(
    bw: Array, d: Array, Ef: Array, rho_f: Array, angle: Array, *, gamma_Rd: float = 1.0
) -> Array:
    """The FRP's share of the shear, in N. Equation numbers are those of Tumialan (2007)."""
    Af = rho_f * bw  # per unit length of the beam
    eps_vcu = 0.005
    return Af * Ef * eps_vcu * d * sin_plus_cos(angle) / gamma_Rd  # Eq. 2 at 90°, Eq. 3 at 45°


ENTRIES = [
    Model(
        id="chajes-1995",
        title="Chajes et al. (1995)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Chajes et al. (1995), as given by Tumialan (2007), Eq. 2-3",
        equation=Vf,
        format=unpublished_format(),
        verification="worked examples only",
        verified="worked examples for vertical and inclined fibres",
        validity={
            "fibres at 45° or 90°": lambda angle: np.isclose(angle, 45) | np.isclose(angle, 90),
            "continuous sheets": lambda rho_f, bw, tf, angle: (
                rho_f * bw >= 0.95 * 2 * tf * sin(angle)  # allows for a rounded ρf
            ),
        },
        notes=(
            "The source gives 90° and 45° only. Other angles use sin β + cos β, which gives both.",
            "Af, the area per unit length of the beam, is ρf·bw. For a sheet at 45° that is "
            "2·tf·sin 45°; reading it as 2·tf would give √2 times as much.",
            "The strain is 0.005 in every scheme, even for an FRP that ruptures or debonds "
            "sooner. It is the mean of eight U-wrapped T-beams without links.",
        ),
    )
]

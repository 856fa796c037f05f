"""Hsu et al. (2003): the lesser of a regression on ρf·Ef/fc and a triangle of bond stress.

Equation numbers are those of Tumialan (2007).
"""

from reliab.spec import Array, Equation, Model, unpublished_format
from reliab.trace import least

from ..materials import COMMON_FIBRES
from .beam import SHEAR, sin_plus_cos

LE = 75.0  # mm, the effective bond length

VALIDITY: dict[str, Equation] = {"carbon fibre": lambda fibre: fibre == "CFRP"}
NOTES = (
    "Eq. 41 is in doubt, and no second source for it was found. It is used as printed, though its "
    "bond strength hardly depends on the concrete: 6.1 MPa at fc = 20 MPa and 6.5 at 40.",
    "Eq. 40 takes Ef and fc in the same unit. Bukhari et al. (2010), Eq. 11, agree with it.",
    "Eq. 40 is 0.8 times the best fit (Eq. 43), so θ carries that margin. It was fitted only to "
    "beams that failed by debonding.",
)


def effective_stress(fc: Array, Ef: Array, ffu: Array, tf: Array, rho_f: Array) -> Array:
    """ffe = R·ffu, in MPa."""
    R_fit = 1.48712 * (rho_f * Ef / fc) ** -0.7488  # Eq. 40
    tau_max = 7.64e-4 * fc**2 - 2.73e-2 * fc + 6.38  # Eq. 41
    R_bond = tau_max * LE / (2 * ffu * tf)  # Eq. 42
    R = least({"the regression on ρf·Ef/fc": R_fit, "bond": R_bond, "rupture, R = 1": 1})
    return R * ffu  # Eq. 12


def Vf(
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
    """The FRP's share of the shear, in N."""
    ffe = effective_stress(fc, Ef, ffu, tf, rho_f)
    return rho_f * bw * df * sin_plus_cos(angle) / gamma_Rd * ffe  # Eq. 10


ENTRIES = [
    Model(
        id="hsu-2003",
        title="Hsu et al. (2003)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Hsu et al. (2003), as given by Tumialan (2007), Eq. 10 and 40-42",
        equation=Vf,
        format=unpublished_format(),
        verification="source in doubt",
        verified="worked examples of the equations as printed",
        validity=VALIDITY,
        notes=(*NOTES, "The model does not tell the schemes apart."),
    )
]

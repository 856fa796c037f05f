"""Triantafillou (1998): one effective strain, falling with ρf·Ef, for every scheme and fibre."""

from reliab.spec import Array, Model, unpublished_format
from reliab.trace import either, greatest

from ..materials import COMMON_FIBRES
from .beam import SHEAR, sin_plus_cos


def Vf(
    bw: Array, d: Array, Ef: Array, rho_f: Array, angle: Array, *, gamma_Rd: float = 1.0
) -> Array:
    """The FRP's share of the shear, in N. Equation numbers are those of Tumialan (2007)."""
    rigidity = rho_f * Ef / 1000  # in GPa
    fitted = either(
        rigidity <= 1,
        {
            "parabola, ρf·Ef ≤ 1 GPa": 0.0119 - 0.0205 * rigidity + 0.0104 * rigidity**2,  # Eq. 5
            "line, ρf·Ef > 1 GPa": 0.00245 - 0.00065 * rigidity,  # Eq. 6
        },
    )
    eps_fe = greatest({"the fitted strain": fitted, "no share: the fit is negative": 0.0})
    return 0.9 * rho_f * Ef * eps_fe * bw * d * sin_plus_cos(angle) / gamma_Rd  # Eq. 4


ENTRIES = [
    Model(
        id="triantafillou-1998",
        title="Triantafillou (1998)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Triantafillou (1998), as given by Tumialan (2007), Eq. 4-6; the parabola is also "
        "Eq. 4-8 of Matthys (2000)",
        equation=Vf,
        format=unpublished_format(),
        verification="worked examples only",
        verified="worked examples for every branch",
        notes=(
            "More FRP can give less: Vf falls as ρf·Ef rises from 0.43 to 0.88 GPa and again "
            "beyond 1.88 GPa, and it is 0 beyond 3.77 GPa.",
            "The effective strain has no cap, and can exceed the rupture strain of a stiff FRP.",
            "The source writes ρf = 2·tf/bw. Here ρf is 2·tf·wf/(bw·sf), which covers strips, and "
            "is sin β times the source's for an inclined sheet.",
            "γRd stands where Eq. 4 has γf, for which Tumialan (2007) gives no value.",
        ),
    )
]

"""ACI 440.2R-17: the FRP term of the 2002 edition, under a lower φ and lower load factors."""

from reliab.spec import Array, Factor, Model, SafetyFormat

from ..materials import COMMON_FIBRES
from . import aci_440_2r_02
from .beam import SHEAR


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
    psi_f: float = 1.0,
    CE: float = 1.0,
) -> Array:
    """The FRP's share of the shear, in N. CE reduces the strength and εfu, but not the modulus."""
    return aci_440_2r_02.Vf(scheme, bw, df, fc, Ef, CE * ffu, tf, rho_f, angle, psi_f=psi_f)


ENTRIES = [
    Model(
        id="aci-440.2r-17",
        title="ACI 440.2R-17",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="ACI 440.2R-17, second-hand: Vf as in the 2002 edition (Tumialan 2007, "
        "Eq. 119-130), with CE on εfu, φ = 0.75 and 1.2D + 1.6L",
        equation=Vf,
        format=SafetyFormat(
            factors={
                "psi_f": Factor(
                    "multiplies Vf", {"side": 0.85, "U": 0.85, "wrapped": 0.95}, bounds=(0.1, 4.0)
                ),
                "CE": Factor("multiplies εfu; 1 stands for no deterioration", 1.0, bounds=None),
            },
            calibrate="psi_f",
            parent="aci-318-05",
        ),
        verification="worked examples only",
        verified="worked examples for every branch; reproduces one second-hand reference value, "
        "a U-wrap with Vf = 80.8 kN",
        validity={**aci_440_2r_02.ANCHORED, "fc ≥ 17 MPa": lambda fc: fc >= 17},
        notes=(
            "ψf keeps its values of 2002. Tumialan (2007) expected the next edition to lower it "
            "to 0.75 for side and U schemes, and that figure is not used.",
            "The guide's CE depends on the fibre and the exposure. It is 1 here, since the FRP "
            "does not deteriorate in the limit state either.",
            "ψf (Section 2.1) and the limit on fc (Section 1.2.1.4) are confirmed second-hand, "
            "in a notebook of github.com/drparks71/civilpy.",
            "Where k2 ≤ 0 the guide gives no FRP share, and the test is outside its scope.",
        ),
    )
]

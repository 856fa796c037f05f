"""ENV 1992-1-1, the prestandard Eurocode 2: its standard method, with vertical links and FRP."""

from reliab.spec import Array, ParentCode
from reliab.trace import greatest, least

from ..materials import EUROCODE_FACTORS
from .beam import SHEAR, without_frp
from .eurocode_2 import link_force


def VRd1(bw: Array, d: Array, fc: Array, rho_l: Array, gamma_c: float) -> Array:
    """The concrete's share, in N (Matthys 2000, Eq. 4-3, with the design shear strength)."""
    fctk = 0.7 * 0.3 * fc ** (2 / 3)
    tau_Rd = 0.25 * fctk / gamma_c
    k = greatest({"k = 1.6 - d": 1.6 - d / 1000, "k at its floor of 1": 1.0})
    rho = least({"ρl in full": rho_l, "ρl capped at 0.02": 0.02})
    return tau_Rd * k * (1.2 + 40 * rho) * bw * d


def strengthened(
    bw: Array,
    d: Array,
    fc: Array,
    rho_w: Array,
    fyw: Array,
    rho_l: Array,
    Vf: Array | float,
    *,
    gamma_c: float = 1.0,
    gamma_s: float = 1.0,
) -> Array:
    """min(VRd1 + Vwd + Vf, VRd2), in N (Matthys 2000, Eq. 7-72)."""
    Vcd = VRd1(bw, d, fc, rho_l, gamma_c)
    Vwd = link_force(bw, d, rho_w, fyw, gamma_s)  # Eq. 7-75
    nu = greatest({"ν = 0.7 - fck/200": 0.7 - fc / 200, "ν at its floor of 0.5": 0.5})
    VRd2 = 0.5 * nu * fc / gamma_c * bw * 0.9 * d
    return least({"diagonal tension": Vcd + Vwd + Vf, "web crushing": VRd2})


ENTRIES = [
    ParentCode(
        id="env-1992",
        limit_state=SHEAR,
        source="ENV 1992-1-1, standard method: min(VRd1 + Vwd + Vf, VRd2), as in Matthys (2000), "
        "Eq. 4-3, 7-72 and 7-75",
        unstrengthened=without_frp(strengthened),
        strengthened=strengthened,
        factors=EUROCODE_FACTORS,
        basis="eurocode",
        verification="source in doubt",
        notes=(
            "Matthys refers to the prestandard for the design values of VRd1 and VRd2. Its "
            "τRd = 0.25·0.7·fctm/γc and VRd2 = 0.5·ν·fcd·bw·0.9d, with ν = 0.7 - fck/200 ≥ 0.5, "
            "were recalled by a language model and not checked against its text.",
            "For his tests Matthys takes the mean τRm = 0.25·fctm, with fctm from fcm - 8 MPa. "
            "With no factors this code keeps the fractile's 0.7 and takes fc as it is.",
            "The links are taken to yield. Matthys lowers their stress to Es·εfue,d where the "
            "FRP's strain is below their yield strain; that is not done here.",
            "The priors and the target are those of the basis `eurocode`, which describes "
            "EN 1992-1-1; its uncertainty of the unstrengthened resistance is borrowed too.",
        ),
    )
]

"""EN 1992-1-1:2004 shear for beams with vertical links, in the ways that FRP is added to it.

`additive` sums concrete, links and FRP on a 45° truss, as the guides written for the prestandard
do. `truss` is the standard's own variable-angle truss, which has no concrete term. Bukhari et al.
(2010) compare three methods: the second is `additive`, and the others are variants of `truss`.
"""

from dataclasses import replace

import numpy as np

from reliab.spec import Array, Equation, Model, ParentCode
from reliab.trace import also, either, greatest, least

from ..materials import EUROCODE_FACTORS
from ..members import of_member
from .beam import SHEAR, sin, sin_plus_cos, without_frp

COT_MAX = 2.5


def VRd_c(bw: Array, d: Array, fc: Array, rho_l: Array, gamma_c: float) -> Array:
    """Without links, in N (Eq. 6.2 and 6.3N)."""
    k = least({"k = 1 + √(200/d)": 1 + np.sqrt(200 / d), "k capped at 2": 2.0})
    rho = least({"ρl in full": rho_l, "ρl capped at 0.02": 0.02})
    v = 0.18 / gamma_c * k * np.cbrt(100 * rho * fc)
    v_min = 0.035 * k**1.5 * np.sqrt(fc)
    return greatest({"VRd,c from ρl": v, "VRd,c from vmin": v_min}) * (bw * d)


def link_force(bw: Array, d: Array, rho_w: Array, fyw: Array, gamma_s: float) -> Array:
    """VRd,s over cot θ (Eq. 6.8)."""
    return rho_w * bw * 0.9 * d / gamma_s * fyw


def strut_force(bw: Array, d: Array, fc: Array, gamma_c: float) -> Array:
    """VRd,max times (cot θ + tan θ) (Eq. 6.9 and 6.6N)."""
    return bw * 0.9 * d * 0.6 / gamma_c * (1 - fc / 250) * fc


def additive(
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
    """min(VRd,c + VRd,s + Vf, VRd,max), with cot θ = 1."""
    Vc = VRd_c(bw, d, fc, rho_l, gamma_c)
    Vs = link_force(bw, d, rho_w, fyw, gamma_s)
    VRd_max = strut_force(bw, d, fc, gamma_c) / 2
    return least({"diagonal tension": Vc + Vs + Vf, "web crushing": VRd_max})


def truss(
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
    """min(VRd,s + Vf, VRd,max) at the best angle, and at least the VRd,c that the beam had."""
    links, strut = link_force(bw, d, rho_w, fyw, gamma_s), strut_force(bw, d, fc, gamma_c)
    Vc = VRd_c(bw, d, fc, rho_l, gamma_c)
    return greatest({"truss": variable_angle(links, strut, Vf), "concrete alone": Vc})


def at_45(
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
    """Links and FRP both at cot θ = 1, and at least what the beam carried at its best angle."""
    VRd_s = link_force(bw, d, rho_w, fyw, gamma_s)
    strut = strut_force(bw, d, fc, gamma_c)
    Vc = VRd_c(bw, d, fc, rho_l, gamma_c)
    VRd_0 = greatest({"truss": variable_angle(VRd_s, strut, 0.0), "concrete alone": Vc})
    VRd_45 = least({"diagonal tension": VRd_s + Vf, "web crushing": strut / 2})
    return greatest({"links and FRP at 45°": VRd_45, "as with no FRP": VRd_0})


def at_flattest_strut(
    Vf_45: Array,
    bw: Array,
    d: Array,
    fc: Array,
    rho_w: Array,
    fyw: Array,
    angle: Array,
    gamma_c: float,
    gamma_s: float,
) -> Array:
    """The FRP's share at the flattest strut that carries it and the links, from that at 45°.

    With this share, `truss` finds the same angle again.
    """
    links, strut = link_force(bw, d, rho_w, fyw, gamma_s), strut_force(bw, d, fc, gamma_c)
    Vf_cot = Vf_45 * sin(np.minimum(angle, 90)) / sin_plus_cos(np.minimum(angle, 90))
    cot_theta = _best_cot(links + Vf_cot, strut, Vf_45 - Vf_cot)
    return Vf_45 + Vf_cot * (cot_theta - 1)


def with_flattest_strut(model: Model) -> Model:
    """The other end of the designer's choice, for a guide whose FRP term takes the strut's
    angle."""

    def Vf(
        Vf_45: Array,
        bw: Array,
        d: Array,
        fc: Array,
        rho_w: Array,
        fyw: Array,
        angle: Array,
        *,
        gamma_c: float = 1.0,
        gamma_s: float = 1.0,
    ) -> Array:
        return at_flattest_strut(Vf_45, bw, d, fc, rho_w, fyw, angle, gamma_c, gamma_s)

    return replace(
        model,
        id=model.other_end,
        title=model.title.replace("45° strut", "flattest strut"),
        equation=of_member(Vf, model.equation),
        format=replace(model.format, parent="eurocode-2-truss"),
        other_end="",
        notes=(
            "The designer may choose the strut's angle. Here links and FRP both take the flattest "
            f"that Eurocode 2 allows, and θ is fitted under that rule. `{model.id}` takes 45°.",
            *(note for note in model.notes if note != STRUT_NOTE),
        ),
    )


STRUT_NOTE = (
    "The designer may choose the strut's angle, for links and FRP alike. Here it is 45°, and a run "
    "also reports the flattest strut."
)


def bukhari_1(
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
    """min(max(VRd,c, VRd,s) + Vf, VRd,max) at the best angle."""
    links, strut = link_force(bw, d, rho_w, fyw, gamma_s), strut_force(bw, d, fc, gamma_c)
    Vc = VRd_c(bw, d, fc, rho_l, gamma_c)
    with_links = variable_angle(links, strut, Vf)
    # VRd,c gains nothing from a flatter strut, so its best angle is 45°.
    with_concrete = np.minimum(Vc + Vf, strut / 2)
    return greatest({"links and FRP": with_links, "concrete and FRP": with_concrete})


def bukhari_3(
    bw: Array,
    d: Array,
    fc: Array,
    rho_w: Array,
    fyw: Array,
    rho_l: Array,
    angle: Array,
    Vf: Array | float,
    *,
    gamma_c: float = 1.0,
    gamma_s: float = 1.0,
) -> Array:
    """As `truss`, but the FRP too gains from a flatter strut (Bukhari et al. 2010, Eq. 15)."""
    links, strut = link_force(bw, d, rho_w, fyw, gamma_s), strut_force(bw, d, fc, gamma_c)
    beta = np.minimum(angle, 90)
    Vf_times_cot = Vf * sin(beta) / sin_plus_cos(beta)
    total = variable_angle(links + Vf_times_cot, strut, Vf - Vf_times_cot)
    Vc = VRd_c(bw, d, fc, rho_l, gamma_c)
    return greatest({"truss": total, "concrete alone": Vc})


def variable_angle(links: Array, strut: Array, Vf: Array | float) -> Array:
    """min(links·cot θ + Vf, strut/(cot θ + tan θ)) at the best angle, in N."""
    cot = _best_cot(links, strut, Vf)
    VRd_sf = links * cot + Vf
    VRd_max = strut / (cot + 1 / cot)
    # The two are equal at any steeper strut but 45°, so the angle names the branch.
    V = np.minimum(VRd_sf, VRd_max)
    also("delta_Ftd", lambda: 0.5 * V * cot)  # Eq. 6.18
    return either(cot < COT_MAX, {"web crushing limits cot θ": V, "cot θ = 2.5": V})


def _best_cot(links: Array, strut: Array, Vf: Array | float) -> Array:
    """The cot θ between 1 and 2.5 at which VRd,s + Vf comes closest to VRd,max.

    They meet at a root of a cubic that is convex, so Newton's method falls to it from above.
    """
    # With no FRP they meet at cot² θ = strut/links − 1, and FRP only steepens the strut.
    cot = np.sqrt(np.maximum(strut / np.maximum(links, 1e-9) - 1, 1))
    cot = np.where(links + Vf < strut / 2, np.where(Vf < 0, COT_MAX, np.minimum(cot, COT_MAX)), 1.0)
    for _ in range(40):
        excess = (links * cot + Vf) * (1 + cot**2) - strut * cot
        falling = (excess > 1e-13 * strut) & (cot > 1)
        if not falling.any():
            break
        slope = links * (1 + 3 * cot**2) + 2 * Vf * cot - strut
        cot = cot - np.divide(excess, slope, out=np.zeros_like(cot), where=falling)
    return cot


def _parent_code(name: str, strengthened: Equation, source: str, *notes: str) -> ParentCode:
    unstrengthened = without_frp(strengthened)
    return ParentCode(
        name, SHEAR, source, unstrengthened, EUROCODE_FACTORS, "eurocode", strengthened, notes=notes
    )


ENTRIES = [
    _parent_code(
        "eurocode-2-additive",
        additive,
        "EN 1992-1-1: VRd,c + VRd,s + Vf on a 45° truss, as in Tumialan (2007), Eq. 94-95, "
        "up to web crushing; method 2 of Bukhari et al. (2010), which they recommend",
    ),
    _parent_code(
        "eurocode-2-truss",
        truss,
        "EN 1992-1-1: VRd,s + Vf with 1 ≤ cot θ ≤ 2.5, up to web crushing, and at least VRd,c; "
        "the superposed trusses of TR55 (2012), Eq. 1 of its background paper",
        "The FRP adds to the links and never to VRd,c, so a little of it gains nothing in a beam "
        "with few links.",
        "Web crushing and the added longitudinal force ΔFtd are taken at the angle of the links' "
        "truss, as TR55 allows. ΔFtd is shown, but the tension steel is not checked for it.",
    ),
    _parent_code(
        "eurocode-2-45",
        at_45,
        "EN 1992-1-1: VRd,s + Vf, both at cot θ = 1, up to web crushing, and at least the "
        "resistance with no FRP",
        "The links lose the flatter strut that they had, so a little FRP gains nothing.",
    ),
    _parent_code(
        "eurocode-2-bukhari-1",
        bukhari_1,
        "EN 1992-1-1 by method 1 of Bukhari et al. (2010), Eq. 13-15: max(VRd,c, VRd,s) + Vf, "
        "with the links at the flattest strut that carries the sum, and the FRP at cot θ = 1",
        "The authors prefer their method 2 (`eurocode-2-additive`): this one can give much more "
        "for beams with links.",
    ),
    ParentCode(
        id="eurocode-2-bukhari-3",
        limit_state=SHEAR,
        source="EN 1992-1-1 by method 3 of Bukhari et al. (2010), Eq. 13-15: VRd,s + Vf, both at "
        "the flattest strut that carries the sum, and at least VRd,c",
        unstrengthened=without_frp(bukhari_3),
        strengthened=bukhari_3,
        factors=EUROCODE_FACTORS,
        basis="eurocode",
        verification="source in doubt",
        notes=(
            "The authors advise against this method: it overrated many of their beams with links.",
            "They define it by reference to method 1, and add a floor of Vc. That floor can act "
            "only if the FRP is not added to VRd,c, so it is not added here.",
            "The model's Vf is taken to be for a crack at 45°, and multiplied by (cot θ + cot β)/"
            "(1 + cot β). Fibres beyond 90° get the multiplier of vertical ones.",
            "The multiplier, up to 2.5, acts in the design and in the total formulation. The "
            "other formulations add the model's own Vf to the unstrengthened beam.",
        ),
    ),
]

"""Matthys (2000), chapter 7: two modes with full composite action, and four of debonding.

Each mode gives the greatest moment in the span, in N·mm, at which it occurs.
"""

from typing import Any

import numpy as np

from reliab.modes import Modes
from reliab.spec import Array, Factor, Model, SafetyFormat

from ..bond.holzenkampfer import ALPHA, N_max, l_max
from ..materials import COMMON_FIBRES, ES, FCM_MARGIN, fctm
from .beam import FLEXURE
from .eurocode_2 import EPS_CU
from .loading import moment_share, shear_share
from .section import Section, at_frp_strain, at_top_strain, concrete, of_section


@of_section
def crushing(
    section: Section,
    bf: Array,
    tf: Array,
    Ef: Array,
    eps_o: Array,
    *,
    alpha_cc: float = 1.0,
    gamma_c: float = 1.0,
    gamma_s: float = 1.0,
) -> Array:
    """Eq. 7-7 to 7-10."""
    force = concrete(section, alpha_cc * section.fc / gamma_c)
    state = at_top_strain(section, force, section.fy / gamma_s, EPS_CU, bf * tf * Ef, eps_o)
    return state.Ms + state.Mf


@of_section
def rupture(
    section: Section,
    bf: Array,
    tf: Array,
    Ef: Array,
    ffu: Array,
    eps_o: Array,
    *,
    alpha_cc: float = 1.0,
    gamma_c: float = 1.0,
    gamma_s: float = 1.0,
    gamma_f: float = 1.0,
) -> Array:
    """Eq. 7-8 and 7-10 to 7-13."""
    force, eps_fu = concrete(section, alpha_cc * section.fc / gamma_c), ffu / gamma_f / Ef
    state = at_frp_strain(section, force, section.fy / gamma_s, eps_fu, bf * tf * Ef, eps_o)
    return state.Ms + state.Mf


def rho_eq(bw: Array, d: Array, As: Array, bf: Array, tf: Array, Ef: Array) -> Array:
    """The ratio of steel that is as stiff as the steel and the FRP together."""
    return (As + bf * tf * Ef / ES) / (bw * d)


def peeling(
    bw: Array,
    d: Array,
    As: Array,
    bf: Array,
    tf: Array,
    Ef: Array,
    a: Array,
    uniform: Array,
    end_gap: Array,
    bearing: Array,
    *,
    tau_margin: float = 0.0,
    gamma_b: float = 1.0,
) -> Array:
    """At a shear crack (Eq. 7-37 and 7-38)."""
    tau_Rp = (0.54 - tau_margin + 151 * rho_eq(bw, d, As, bf, tf, Ef)) / gamma_b
    V_Rp = tau_Rp * bw * d
    return V_Rp / shear_share(bearing / 2 + end_gap + 0.9 * d, a, uniform)


def force_transfer(
    d: Array,
    As: Array,
    fy: Array,
    fc: Array,
    bf: Array,
    tf: Array,
    Ef: Array,
    a: Array,
    uniform: Array,
    end_gap: Array,
    bearing: Array,
    *,
    fcm_margin: float = 0.0,
    k_fctk: float = 1.0,
    gamma_s: float = 1.0,
    gamma_b: float = 1.0,
) -> Array:
    """By the mean bond stress, where the steel has yielded or elsewhere (Eq. 7-16 and 7-35)."""
    z, frp_over_steel = 0.95 * d, bf * tf * Ef / (As * ES)
    V_Rb1 = 1.8 * k_fctk * fctm(fc, fcm_margin) / gamma_b * bf * z
    V_Rb2 = V_Rb1 * (1 + 1 / frp_over_steel)
    My = As * fy / gamma_s * z * (1 + frp_over_steel)

    # Under a uniform load the shear is taken this share of a inside the yielded zone (Appendix H),
    # which gives M·√(1 − My/M) = V_Rb1·a/2 + inside·M.
    inside, half = np.minimum((0.9 * d - z / 2) / a, 0.9), V_Rb1 * a / 2
    middle = My / 2 + half * inside
    M_uniform = (middle + np.sqrt(middle**2 + (1 - inside**2) * half**2)) / (1 - inside**2)
    M_yielded = np.where(uniform == 1, M_uniform, np.maximum(My, V_Rb1 * a))
    return np.minimum(M_yielded, V_Rb2 / shear_share(bearing / 2 + end_gap + 0.9 * d, a, uniform))


def anchorage(
    scheme: str,
    bw: Array,
    d: Array,
    As: Array,
    fy: Array,
    fc: Array,
    bf: Array,
    tf: Array,
    Ef: Array,
    a: Array,
    uniform: Array,
    end_gap: Array,
    bearing: Array,
    *,
    fcm_margin: float = 0.0,
    k_fctk: float = 1.0,
    gamma_s: float = 1.0,
    gamma_b: float = 1.0,
) -> Array:
    """At the FRP's end, on the shifted moment line."""
    fct, z = k_fctk * fctm(fc, fcm_margin) / gamma_b, 0.95 * d
    N_fa, l_t_max = ALPHA * N_max(bw, np.minimum(bf, bw), tf, Ef, fct), ALPHA * l_max(tf, Ef, fct)
    N_y, steel_over_frp = As * fy / gamma_s, As * ES / (bf * tf * Ef)
    end, anchored = bearing / 2 + end_gap + z / 2, scheme == "anchored"

    # One full anchorage length from its end, the FRP holds N_fa at most (Eq. 3-4).
    N_s = np.minimum(N_fa * steel_over_frp, N_y)
    M_full = (N_fa + N_s) * z / moment_share(end + l_t_max, a, uniform)

    # Where the steel alone no longer suffices, the FRP's share is anchored (Eq. 7-27 to 7-29).
    N_fad = N_y / (1 + steel_over_frp)
    l_t = np.where(anchored, 0, l_t_max * (1 - np.sqrt(np.maximum(1 - N_fad / N_fa, 0))))
    M_curtailed = N_y * z / moment_share(end + l_t, a, uniform)
    return np.minimum(np.where(anchored, np.inf, M_full), M_curtailed)


def fictitious_span(bw: Array, d: Array, As: Array, end_gap: Array) -> Array:
    """aL, in mm (Eq. 7-32)."""
    rho = As / (bw * d)
    return ((1 - np.sqrt(rho)) ** 2 / rho * d * np.maximum(end_gap, 1e-9) ** 3) ** 0.25


def plate_end_shear(
    scheme: str,
    bw: Array,
    d: Array,
    As: Array,
    fc: Array,
    a: Array,
    uniform: Array,
    end_gap: Array,
    bearing: Array,
) -> Array:
    """Rip-off of the cover, from a shear crack at the FRP's end (Eq. 7-30 to 7-32)."""
    rho, a_L = As / (bw * d), fictitious_span(bw, d, As, end_gap)
    tau_R = 0.15 * np.cbrt(3 * d / a_L * 100 * rho * fc) * (1 + np.sqrt(200 / d))
    V_R = tau_R * bw * d
    M = V_R / shear_share(bearing / 2 + end_gap + 0.9 * d, a, uniform)
    return np.where((scheme == "anchored") | (end_gap == 0), np.inf, M)


@of_section
def is_ductile(
    section: Section,
    bf: Array,
    tf: Array,
    Ef: Array,
    eps_o: Array,
    *,
    alpha_cc: float = 1.0,
    gamma_c: float = 1.0,
    gamma_s: float = 1.0,
) -> Any:
    """Table 7-1, checked at crushing as in Appendix H."""
    force = concrete(section, alpha_cc * section.fc / gamma_c)
    state = at_top_strain(section, force, section.fy / gamma_s, EPS_CU, bf * tf * Ef, eps_o)
    return state.x / section.d <= np.where(section.fc > 35, 0.35, 0.45)


MODES = Modes(
    {
        "crushing": crushing,
        "rupture": rupture,
        "peeling": peeling,
        "force transfer": force_transfer,
        "anchorage": anchorage,
        "plate-end shear": plate_end_shear,
    }
)
ENTRIES = [
    Model(
        id="matthys-2000-flexure",
        title="Matthys (2000)",
        limit_state=FLEXURE,
        covers={"scheme": ("unanchored", "anchored"), "fibre": COMMON_FIBRES},
        source="Matthys (2000), chapter 7, sections 2 to 3.4, with Appendix H for lost equations",
        equation=MODES,
        falls_back=True,
        format=SafetyFormat(
            {
                "gamma_b": Factor("the thesis's γc where it divides a bond strength", 1.5),
                "gamma_f": Factor("FRP rupture", 1.3),
                "tau_margin": Factor("mean less characteristic τRp, in MPa", 0.16, bounds=None),
                "k_fctk": Factor("fctk over fctm", 0.7, bounds=None),
                "fcm_margin": FCM_MARGIN,
            },
            calibrate="gamma_b",
            parent="eurocode-2-flexure",
            conditions={
                "ductility: x/d ≤ 0.45, or 0.35 above C35": is_ductile,
                "no brittle failure at first cracking": lambda As, bw, d, fc, fy: (
                    As / (bw * d) >= 0.095 * fc ** (2 / 3) / fy  # Eq. 7-15
                ),
            },
        ),
        verification="printed values reproduced",
        verified="reproduces the strengthened beams of Tables 3-4 to 3-6 and 3-8, and Appendices G "
        "and H, of Matthys (2000); a separate calculation for every mode",
        validity={
            "a > end_gap + d, for plate-end shear": lambda a, end_gap, d: a > end_gap + d,
            "aL < a, for plate-end shear": lambda a, bw, d, As, end_gap: (
                fictitious_span(bw, d, As, end_gap) < a
            ),
            "C25 to C30 (fc from 25 to 40 MPa), for peeling": lambda fc: (fc >= 25) & (fc <= 40),
        },
        notes=(
            "γb is calibrated, because γf acts on rupture alone, which seldom governs. The thesis "
            "sets γb to 1.5 and suggests 1.8.",
            "The peeling stress was fitted to the twelve beams of Appendix C, with carbon FRP.",
            "Plate-end shear has only a design equation, a lower bound. It stands unchanged as the "
            "resistance, and takes no factor, so β is understated where it governs.",
            "The gap at the FRP's end is measured from the support's edge, as in Appendix H. Were "
            "it measured from the axis, the thesis's own beams would have carried 1.2 to 1.8 times "
            "the load for plate-end shear.",
            "An end anchorage is taken to prevent plate-end shear and to need no bonded length. "
            "Beyond it the steel alone must carry the shifted moment.",
            "Ductility is checked at crushing, as in Appendix H. Section 2.4.1 also asks for a "
            "least FRP strain at debonding, which is not checked.",
            "Anchorage is designed with fctk/γb, as section 3.4.4.2 directs; Appendix H has fctm.",
        ),
    )
]

"""Concrete Society TR55, third edition, for wrapped circular sections of diameter h.

Equation numbers are those of the background paper to its shear rules. `bw` is only the width to
which the ratios refer: Asw/s = rho_w·bw, As = rho_l·bw·d and 2·tf·wf/sf = rho_f·bw.
"""

import numpy as np
from numpy.typing import NDArray

from reliab.spec import Array, Model, ParentCode, SafetyFormat
from reliab.trace import also, either, greatest, least

from ..materials import COMMON_FIBRES, ES, EUROCODE_FACTORS
from . import eurocode_2
from .beam import SHEAR, sin, without_frp
from .tr55_2012 import FACTORS


def _is_circle(bw: Array, h: Array) -> NDArray[np.bool_]:
    return np.isclose(bw, h, rtol=0.01)


def _eps_fse(eps_fd: Array) -> Array:
    """A hoop cannot separate, so that limit of rectangular sections falls away."""
    return least({"rupture": eps_fd / 2, "strain cap 0.004": 0.004})


def Vf(
    bw: Array,
    h: Array,
    d: Array,
    Ef: Array,
    ffu: Array,
    rho_f: Array,
    angle: Array,
    *,
    gamma_mm: float = 1.0,
    gamma_E: float = 1.0,
    gamma_eps: float = 1.0,
) -> Array:
    """The FRP's share of the shear, in N."""
    Efd = Ef / (gamma_E * gamma_mm)
    eps_fd = ffu / (Ef * gamma_eps * gamma_mm)
    eps_fse = _eps_fse(eps_fd)
    also("fywk_max", lambda: ES * eps_fse)  # Eq. 4
    tf_hoop = rho_f * bw / 2 * sin(angle)  # tf itself, for a continuous hoop wrap
    gain = np.pi / 2 * tf_hoop * d * Efd * eps_fse  # Eq. 13
    return either(_is_circle(bw, h), {"a circle": gain, "not a circle: bw ≠ h": 0})


def links_yield(Ef: Array, ffu: Array, rho_w: Array, fyw: Array) -> NDArray[np.bool_]:
    """Eq. 4, with no factors. True too of a member that has no links."""
    return np.logical_or(rho_w == 0, fyw / ES < _eps_fse(ffu / Ef))


def lambda_1(z0: Array, z: Array, rsv: Array) -> Array:
    """The efficiency of circular links (Eq. 8)."""
    a = z0 / rsv
    b = np.minimum(z / rsv, 1 + a)
    return (_twice_the_integral(a) - _twice_the_integral(np.maximum(a - b, -1))) / (2 * b)


def _twice_the_integral(x: Array) -> Array:
    return x * np.sqrt(1 - x**2) + np.arcsin(x)


def strengthened(
    bw: Array,
    h: Array,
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
    """min(λ1·VRd,s + Vf, VRd,max) at the best angle, and at least VRd,c, in N."""
    r = h / 2
    z = 0.9 * d
    # A random d may stray outside the section, or above its centre.
    z0 = np.clip(d - r, 0.01 * r, 0.99 * r)
    # The centroid of a half ring of bars is 2/π of its radius from the centre.
    rsv = least({"links on the ring of bars": np.pi / 2 * z0, "links at the surface": r})
    efficiency = lambda_1(z0, z, rsv)
    links = efficiency * eurocode_2.link_force(bw, d, rho_w, fyw, gamma_s)  # Eq. 6
    Bw_c = 2 * np.sqrt((d - z) * (2 * r - (d - z)))  # Eq. 14
    e = rsv - z0
    Bw_t = 2 * np.sqrt(e * (2 * rsv - e))  # Eq. 15
    Bw = least({"width at the compression chord": Bw_c, "width at the tension chord": Bw_t})
    strut = eurocode_2.strut_force(Bw, d, fc, gamma_c)  # Eq. 16
    total = eurocode_2.variable_angle(links, strut, Vf)
    Vc = eurocode_2.VRd_c(Bw, d, fc, rho_l * bw / Bw, gamma_c)
    return greatest({"truss": total, "concrete alone": Vc})


ENTRIES = [
    ParentCode(
        id="tr55-2012-circular-truss",
        limit_state=SHEAR,
        source="Concrete Society TR55 (2012) for circular sections, as given in the background "
        "paper to its shear rules, Eq. 5-8 and 14-16",
        unstrengthened=without_frp(strengthened),
        strengthened=strengthened,
        factors=EUROCODE_FACTORS,
        basis="eurocode",
        verification="source in doubt",
        notes=(
            "The section is a circle of diameter h, with no axial force. bw is only the width to "
            "which rho_w and rho_l refer.",
            "The source finds z from an analysis of the section (Eq. 9), which needs the layout "
            "and strength of the bars. Here z is 0.9d, which can overrate a heavily reinforced "
            "section.",
            "The links' radius is not an input. It is taken as that of an even ring of bars whose "
            "tension half has its centroid at d: π/2·(d - h/2), and at most h/2.",
            "The source gives no VRd,c for a circle. That of its equivalent rectangle, Bw by d, is "
            "the floor here.",
            "The added longitudinal force ΔFtd is shown. The longitudinal FRP that it may call for "
            "(Eq. 17) is not designed.",
            "The priors and the target are borrowed from the basis `eurocode`, whose uncertainty "
            "of the unstrengthened resistance is not specific to circular sections.",
        ),
    ),
    Model(
        id="tr55-2012-circular",
        title="TR55, third edition, circular sections",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Concrete Society TR55 (2012), as given in the background paper to its shear "
        "rules, Eq. 10-13",
        equation=Vf,
        format=SafetyFormat(FACTORS, calibrate="gamma_mm", parent="tr55-2012-circular-truss"),
        verification="worked examples only",
        verified="worked examples for every branch",
        validity={
            "a circular section, entered with bw = h": _is_circle,
            "fibres in the hoop direction": lambda angle: np.isclose(angle, 90),
            "a continuous wrap": lambda rho_f, bw, tf, angle: (
                rho_f * bw >= 0.98 * 2 * tf * sin(angle)
            ),
            "any links yield before the FRP fails: fyw/Es < εfse": links_yield,
        },
        notes=(
            "A circle is entered with bw = h, its diameter, and any other member gets no FRP "
            "share. A square section would pass for a circle.",
            "The source covers continuous hoop wraps only. Strips are smeared along the member, "
            "and of inclined fibres only the hoop component counts.",
            "The source's only tests of circular members were under cyclic load.",
        ),
        out_of_scope={
            (scheme, fibre): "TR55 covers circular sections only when they are fully wrapped"
            for scheme in ("side", "U")
            for fibre in SHEAR.categories["fibre"].spellings
        },
    ),
]

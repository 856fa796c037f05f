"""Matthys (2000), chapter 7, section 6: ties at failure and in service. Forces are in N."""

from typing import Any

import numpy as np

from reliab.modes import Modes
from reliab.spec import Array, Factor, Model, Observed, SafetyFormat
from reliab.trace import least

from ..bond.holzenkampfer import ALPHA, N_max
from ..materials import COMMON_FIBRES, ES, FCM_MARGIN, fctm
from ..members import of_member
from ..serviceability.formats import service_format
from .service import crack_density, cracking, steel_stress_is_low, stiffening, strengthened
from .tie import TENSION


def _force(As: Array, fy: Array, EAf: Array, eps_f: Array, eps_o: Array) -> Array:
    """Eq. 7-106, with no more stress in the steel than its strain gives."""
    sigma_s = least({"steel yields": fy, "steel elastic": ES * (eps_f + eps_o)})
    return As * sigma_s + EAf * eps_f


def _debonding_strain(b: Array, faces: Array, bf: Array, tf: Array, Ef: Array, fct: Array) -> Array:
    """εf,eff, from the force that one face can anchor (Eq. 7-24)."""
    width = np.minimum(bf / faces, b)
    return ALPHA * N_max(b, width, tf, Ef, fct) / (width * tf * Ef)


def rupture(
    As: Array,
    fy: Array,
    bf: Array,
    tf: Array,
    Ef: Array,
    ffu: Array,
    eps_o: Array,
    *,
    gamma_s: float = 1.0,
    gamma_f: float = 1.0,
) -> Array:
    eps_f = ffu / Ef / gamma_f
    return _force(As, fy / gamma_s, bf * tf * Ef, eps_f, eps_o)


def anchorage(
    scheme: str,
    b: Array,
    As: Array,
    fy: Array,
    fc: Array,
    faces: Array,
    bf: Array,
    tf: Array,
    Ef: Array,
    eps_o: Array,
    *,
    fcm_margin: float = 0.0,
    gamma_s: float = 1.0,
    gamma_f: float = 1.0,
) -> Array:
    eps_f = _debonding_strain(b, faces, bf, tf, Ef, fctm(fc, fcm_margin)) / gamma_f
    T = _force(As, fy / gamma_s, bf * tf * Ef, eps_f, eps_o)
    return np.where(scheme == "anchored", np.inf, T)


def is_ductile(
    scheme: str,
    b: Array,
    fc: Array,
    faces: Array,
    bf: Array,
    tf: Array,
    Ef: Array,
    ffu: Array,
    eps_o: Array,
    *,
    fcm_margin: float = 0.0,
    gamma_f: float = 1.0,
) -> Any:
    """Sections 2.4.1 and 2.4.3: at the design strain of rupture, or at that of debonding."""
    debonding = _debonding_strain(b, faces, bf, tf, Ef, fctm(fc, fcm_margin))
    eps_f = np.minimum(ffu / Ef / gamma_f, np.where(scheme == "anchored", np.inf, debonding))
    return eps_f + eps_o >= np.where(fc > 35, 0.0065, 0.0043)


def has_minimum_steel(
    b: Array, h: Array, As: Array, fc: Array, fy: Array, *, gamma_s: float = 1.0
) -> Any:
    """Eq. 7-107."""
    return As / (b * h) >= 0.39 * fc ** (2 / 3) / (fy / gamma_s)


STEEL_STRESS = {"steel stress ≤ 0.8·fyk": of_member(steel_stress_is_low, strengthened)}
IN_SERVICE = (
    "The source names no load combination here. The quasi-permanent one is taken, as for beams.",
    "ε2 allows for the strain at strengthening, as Eq. 7-55 does; Eq. 7-112 has none.",
    "Ncr takes fctm and the short-term modulus. With the measured fct it was 1.16 times the "
    "prisms' cracking load on average (Table 5-4), so tension stiffening may be overstated.",
    "The limit of 0.8·fyk on the steel's stress is a condition on the designs, and does not cap a "
    "prediction. Eq. 7-108 is lost: the stress is taken as Es·ε2.",
)
ENTRIES = [
    Model(
        id="matthys-2000-tension",
        title="Matthys (2000)",
        limit_state=TENSION,
        covers={"scheme": ("unanchored", "anchored"), "fibre": COMMON_FIBRES},
        source="Matthys (2000), chapter 7, section 6.2",
        equation=Modes({"rupture": rupture, "anchorage": anchorage}),
        falls_back=True,
        format=SafetyFormat(
            {
                "gamma_f": Factor("FRP stress, at rupture or at debonding", 1.3),
                "fcm_margin": FCM_MARGIN,
            },
            calibrate="gamma_f",
            parent="eurocode-2-tension",
            conditions={
                "ductility: steel strain ≥ 0.43%, or 0.65% above C35": is_ductile,
                "no brittle failure at first cracking": has_minimum_steel,
            },
        ),
        verification="worked examples only",
        verified="worked examples of each mode. The thesis prints no predicted strengths",
        notes=(
            "Eq. 7-106 takes the steel as yielded. Here its stress follows from its strain, which "
            "matters only where the condition of ductility is broken.",
            "The anchorage takes fctm and α = 0.9, as in Eq. 7-24, and γf alone divides it. "
            "A beam's anchorage takes fctk/γc instead (section 3.4.4.2), which gives 11% less. "
            "The bonded length is taken to be enough.",
            "Ductility follows section 2.4.3, εf + εo ≥ εs,min. Section 6.2 asks for a beam's "
            "εf,min, which is 0.07% to 0.1% more.",
            "Anchored FRP is taken to reach its strength. The glass fabric of the tests broke at "
            "0.50 to 0.67 of its coupons' strain, and the source leaves that reduction to tests.",
            "In the total formulation θ also multiplies the steel's share, so no γf may reach the "
            "target. The bundled anchored prisms carried 0.98 of the prediction with carbon and "
            "0.76 with glass: a θ fitted to both is severe on designs with carbon.",
        ),
    ),
    Model(
        id="matthys-2000-tension-stiffening",
        title="Matthys (2000), mean strain",
        limit_state=TENSION,
        covers={"scheme": ("unanchored", "anchored"), "fibre": COMMON_FIBRES},
        source="Matthys (2000), chapter 7, section 6.3.2",
        equation=of_member(stiffening, strengthened, with_gamma_Rd=True),
        format=service_format("eurocode-2-tension-stiffening", STEEL_STRESS),
        observed=Observed("Tstrain"),
        verification="worked examples only",
        verified="worked examples of each branch. Its Ncr and Ny reproduce Table 5-4, the latter "
        "with the fy of 580 MPa that the table implies for every bar",
        notes=("The source sets no limit on the mean strain, so eps_lim is an input.", *IN_SERVICE),
    ),
    Model(
        id="matthys-2000-tension-cracking",
        title="Matthys (2000), crack width",
        limit_state=TENSION,
        covers={"scheme": ("unanchored", "anchored"), "fibre": COMMON_FIBRES},
        source="Matthys (2000), chapter 7, section 6.3.3, with Eq. S-14 and S-15",
        equation=of_member(cracking, strengthened, with_gamma_Rd=True),
        format=service_format("eurocode-2-tension-cracking", STEEL_STRESS),
        observed=Observed("cracks", of_member(crack_density, strengthened)),
        verification="printed values reproduced",
        verified="its crack spacing reproduces Table 5-5, column c; worked examples of the width",
        notes=(
            "The limit is on the characteristic width: 0.3 mm, unless w_lim is given.",
            "θ is the error of the crack spacing alone, since no widths are tabulated. The errors "
            "of the strain and of the factor 1.7 are left out, so β is on the high side.",
            "A test is set beside the predicted number of cracks, so that is what `reliab predict` "
            "gives, and not the force at the limit.",
            "Table 5-5 follows from the calculated Ncr, though the text says the measured one.",
            *IN_SERVICE,
        ),
    ),
]

"""Holzenkämpfer's fracture model of an anchorage, as Matthys (2000) gives it."""

import numpy as np

from reliab.spec import Array, Factor, Model, SafetyFormat
from reliab.trace import greatest

from ..materials import COMMON_FIBRES, FCM_MARGIN, fctm
from .joint import BOND, PARENT, short_bond

C_F = 0.202
"""In mm: the fracture energy over kb²·fctm."""
ALPHA = 0.9
"""For inclined cracks, as at the end of a beam."""


def N_max(bc: Array, bf: Array, tf: Array, Ef: Array, fct: Array) -> Array:
    """The most that can be anchored, in N, before α (Eq. 3-1 and 3-3)."""
    ratio = greatest({"bf/b in full": bf / bc, "bf/b at its floor of 0.5": 0.5})
    kb = 1.06 * np.sqrt((2 - ratio) / (1 + bf / 400))
    return kb * bf * np.sqrt(2 * C_F * fct * Ef * tf)


def l_max(tf: Array, Ef: Array, fct: Array) -> Array:
    """The length that anchors it, in mm, before α (Eq. 3-2, as recovered from Table 3-5)."""
    return 2 * np.sqrt(2 * C_F * fct * Ef * tf) / (1.8 * fct)


def P(
    bc: Array,
    bf: Array,
    tf: Array,
    lf: Array,
    Ef: Array,
    fc: Array,
    *,
    alpha: float = 1.0,
    fcm_margin: float = 0.0,
    k_fctk: float = 1.0,
    gamma_b: float = 1.0,
) -> Array:
    """In N (Eq. 7-24 to 7-27, with the design strength of section 3.4.4.2)."""
    fct = k_fctk * fctm(fc, fcm_margin) / gamma_b
    N_fa_max, l_t_max = alpha * N_max(bc, bf, tf, Ef, fct), alpha * l_max(tf, Ef, fct)
    return N_fa_max * short_bond(lf, l_t_max)


ENTRIES = [
    Model(
        id="holzenkampfer-1994-bond",
        title="Holzenkämpfer (1994)",
        limit_state=BOND,
        covers={"scheme": ("sheet", "plate"), "fibre": COMMON_FIBRES},
        source="Holzenkämpfer (1994), as given by Matthys (2000), chapter 7, sections 3.4.3 and "
        "3.4.4, with Appendix H for lost equations",
        equation=P,
        format=SafetyFormat(
            {
                "gamma_b": Factor("the thesis's γc, which divides fctk", 1.5),
                "alpha": Factor("inclined cracks: 1 in a joint, 0.9 in a beam", 1.0, bounds=None),
                "k_fctk": Factor("fctk over fctm", 0.7, bounds=None),
                "fcm_margin": FCM_MARGIN,
            },
            calibrate="gamma_b",
            parent=PARENT,
        ),
        verification="printed values reproduced",
        verified="with α = 0.9, reproduces the forces and lengths of Table 3-5 of Matthys (2000) "
        "and the force of its Appendix H; worked examples for every branch",
        notes=(
            "α is 1, in the tests and in the designs. The thesis's 0.9 stands for a beam's "
            "inclined cracks, which a pull test lacks: in the designs alone it would count as "
            "safety. For the design force at the end of a beam, set alpha to 0.9.",
            "α shortens the anchorage length too, as in Table 3-5. Appendix H leaves it out there.",
            "The design takes fctk/γb, as section 3.4.4.2 directs; Appendix H has fctm in the "
            "force and fctk in the length. A long bond's force falls only with √γb.",
            "cF = 0.202 mm was fitted to 70 tests with carbon FRP. kc = 0.87, for a face that was "
            "not cast against formwork, is left out.",
            "The year is as Chen and Teng (2001) cite it: the scan lacks the thesis's references.",
        ),
    )
]

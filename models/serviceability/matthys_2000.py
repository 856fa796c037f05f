"""Matthys (2000), chapter 7, section 3.5: stresses, deflection and crack width."""

from reliab.modes import Modes
from reliab.spec import Equation, Model, Observed

from ..materials import COMMON_FIBRES, FIBRE
from ..members import of_member
from . import limits
from .beam import SERVICEABILITY
from .formats import service_format
from .section import strengthened


def _equation(limit: Equation) -> Equation:
    return of_member(limit, strengthened, with_gamma_Rd=True)


SOURCE = "Matthys (2000), chapter 7, section {}, with Appendices G and H for lost equations"
STRESSES = (
    "Stresses follow from the equilibrium of the cracked section. The lever arm 1.05·d − x/3 of "
    "Eq. 7-41, which Table 3-8 and Appendix G use, allows up to 6% more moment.",
    "Appendix H finds the stresses of its T-beam as in a rectangle as wide as the flange, which "
    "makes them 9% to 14% too low. That is not followed.",
)
INITIAL_STRAIN = (
    "The strain at strengthening includes creep, as in Appendix G. Appendix H divides by Ec where "
    "Ec/(1 + φ) belongs, and gets less than half of it."
)
UNCRACKED = (
    "I1 and Mcr are those of the section with its steel and no FRP, with fctm. Appendix H gives "
    "the web of its T-beam the width b − bw, and so overstates them by 26% and 35%."
)

ENTRIES = [
    Model(
        id="matthys-2000-stress",
        title="Matthys (2000), stresses under the rare load",
        limit_state=SERVICEABILITY,
        covers={"scheme": ("bonded",), "fibre": COMMON_FIBRES},
        source=SOURCE.format("3.5.2"),
        equation=Modes(
            {"concrete": _equation(limits.concrete_rare), "steel": _equation(limits.steel_rare)}
        ),
        format=service_format("eurocode-2-stress"),
        observed=Observed("Mstress"),
        verification="worked examples only",
        verified="an independent analysis in layers. Table 3-8 and Appendices G and H follow from "
        "its neutral axis only with the thesis's shortcuts",
        notes=(
            "The limits are 0.6·fc in the concrete and 0.8·fy in the steel.",
            *STRESSES,
            "Table 3-8 gives the concrete's limit for every beam, though 0.8·fyk comes first in "
            "BF7 to BF9.",
            INITIAL_STRAIN,
        ),
    ),
    Model(
        id="matthys-2000-sustained-stress",
        title="Matthys (2000), stresses under sustained load",
        limit_state=SERVICEABILITY,
        covers={"scheme": ("bonded",), "fibre": COMMON_FIBRES},
        source=SOURCE.format("3.5.2"),
        equation=Modes(
            {
                "concrete": _equation(limits.concrete_sustained),
                "FRP": _equation(limits.frp_sustained),
                "yield": _equation(limits.steel_yield),
            }
        ),
        format=service_format("eurocode-2-sustained-stress"),
        observed=Observed("Msustained"),
        verification="worked examples only",
        verified="an independent analysis in layers. Appendix H follows from its neutral axis "
        "only with the appendix's slips",
        out_of_scope={
            ("bonded", fibre): "the source limits the stress of carbon, aramid and glass only"
            for fibre in FIBRE.spellings
            if fibre not in limits.ETA
        },
        notes=(
            "The limits are 0.45·fc in the concrete, and 0.8, 0.5 or 0.3 times the strength of "
            "carbon, aramid or glass FRP. The steel nearly always yields before the FRP's limit.",
            *STRESSES,
            INITIAL_STRAIN,
        ),
    ),
    Model(
        id="matthys-2000-deflection",
        title="Matthys (2000), deflection",
        limit_state=SERVICEABILITY,
        covers={"scheme": ("bonded",), "fibre": COMMON_FIBRES},
        source=SOURCE.format("3.5.3"),
        equation=_equation(limits.deflection),
        format=service_format("eurocode-2-deflection"),
        observed=Observed("Mdeflection"),
        verification="printed values reproduced",
        verified="reproduces the cracked deflections of Appendix H, and its mean deflections "
        "when given the appendix's I1 and Mcr",
        notes=(
            "The limit is span/250 unless span_over_limit is given. It is on the whole deflection, "
            "that before strengthening included.",
            "ζb is 1 − β1·β2·(Mcr/M)^(n/2). Eq. 7-50 is lost: Appendix H confirms it for n = 2, "
            "and the power for high-strength concrete is inferred.",
            UNCRACKED,
            INITIAL_STRAIN,
        ),
    ),
    Model(
        id="matthys-2000-crack-width",
        title="Matthys (2000), crack width",
        limit_state=SERVICEABILITY,
        covers={"scheme": ("bonded",), "fibre": COMMON_FIBRES},
        source=SOURCE.format("3.5.4"),
        equation=_equation(limits.cracking),
        format=service_format("eurocode-2-crack-width"),
        observed=Observed("Mcrack"),
        verification="worked examples only",
        verified="an independent analysis in layers. Its spacing reproduces Table 5-5, and its "
        "width the coefficients of Eq. 7-59 in Appendix H",
        notes=(
            "The limit is 0.3 mm unless w_lim is given.",
            "Appendix H inverts us/uf in ξb (see Eq. S-15) and also puts ξb into ε2. Its width of "
            "0.02 mm is about a quarter of that by chapter 7, which is followed.",
            "The lever arm ze is that of the cracked section, where Appendix H has 1.05·d − x/3.",
            "With no FRP the thesis takes Eurocode 2's crack spacing, so the two do not meet as "
            "the FRP vanishes, and a narrow strip can seem to widen the cracks.",
            UNCRACKED,
            INITIAL_STRAIN,
        ),
    ),
]

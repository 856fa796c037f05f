"""What describes a strengthened beam in service."""

from reliab.spec import Category, LimitState, Quantity, Rule

from ..cracking import CRACKING, CRACKING_RULES
from ..flexure.beam import BEAM, BEAM_CHECKS, BEAM_RULES
from ..materials import FIBRE
from .formats import AT_AN_ARBITRARY_TIME


def _moment(at: str) -> Quantity:
    return Quantity("moment", f"moment at which {at}", 1e5, 1e11)


SERVICEABILITY = LimitState(
    name="serviceability",
    unit="kNm",
    gain=None,
    total="Mser",
    parent="eurocode-2-stress",
    quantities={
        **BEAM,
        **CRACKING,
        "span_over_d": Quantity("number", "span over the effective depth", 2, 100, ("L/d",)),
        "span_over_limit": Quantity("number", "span over the limit of deflection", 100, 2000),
        "kM": Quantity("number", "deflection over span² times the greatest curvature", 0.05, 0.125),
        "Mser_test": _moment("the limit of a user's own model is reached"),
        "Mstress_test": _moment("a limit of stress under the rare load is reached"),
        "Msustained_test": _moment("a limit of stress under sustained load is reached"),
        "Mdeflection_test": _moment("the deflection reaches its limit"),
        "Mcrack_test": _moment("the characteristic crack width reaches its limit"),
    },
    categories={
        "scheme": Category(
            {"bonded": ("EBR", "anchored", "unanchored")}, default="bonded", presumed=("bonded",)
        ),
        "fibre": FIBRE,
    },
    rules=(
        *BEAM_RULES,
        *CRACKING_RULES,
        Rule("Mo", lambda: 0.0, "no load at strengthening"),
        Rule("span", lambda span_over_d, d: span_over_d * d),
        Rule("span_over_limit", lambda: 250.0, "the limit of deflection taken as span/250"),
        Rule("kM", lambda: 5 / 48, "a uniform load on a simple span"),
    ),
    checks=BEAM_CHECKS,
    random=("d", "fc", "fy", "Ef", "ffu"),
    extent={
        "d": lambda d: d,
        "fc": lambda fc: fc,
        "rho_l": lambda As, bw, d: As / (bw * d),
        "rho_f*Ef": lambda bf, tf, Ef, bw, d: bf * tf * Ef / (bw * d),
    },
    normalised={},
    trends={
        "ρf·Ef (GPa)": lambda bf, tf, Ef, bw, d: bf * tf * Ef / (bw * d) / 1000,
        "ρl": lambda As, bw, d: As / (bw * d),
        "d (mm)": lambda d: d,
    },
    identity={"bw": 0.03, "h": 0.03, "As": 0.05},
    telltale=("fc", "d", "Ef", "ffu", "tf", "fy"),
    assumptions=(
        "Each case is loaded to one limit alone, which may be more than its strength or another "
        "limit allows. β is that of passing the limit, and not of damage or collapse.",
        "The limits of stress are shares of the real strengths. Those of deflection and crack "
        "width are fixed, and the crack width is the characteristic one, 1.7 times the mean.",
        AT_AN_ARBITRARY_TIME,
        "No resistance exceeds the moment at which the steel yields. θ multiplies that too.",
        "Sections are elastic, with no compression steel and no shrinkage. One creep coefficient "
        "acts on the whole load, the moment at strengthening included.",
        "The scatter of creep, and of the concrete's modulus and tensile strength at a given fc, "
        "is left to θ. The FRP neither creeps nor deteriorates.",
    ),
)

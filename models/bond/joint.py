"""What describes a bonded joint, and the terms that several of its models share."""

import numpy as np

from reliab.spec import Array, Category, Check, LimitState, ParentCode, Quantity, Rule
from reliab.trace import least

from ..flexure.beam import BEAM
from ..materials import FIBRE, MATERIALS, PLIES_DISAGREE, SEVERAL_PLIES

PARENT = "eurocode-2-bond"


def bonded_share(lf: Array, effective_length: Array) -> Array:
    """Length beyond the effective one adds nothing."""
    return least({"full bond length": 1.0, "short bond": lf / effective_length})


def short_bond(lf: Array, effective_length: Array) -> Array:
    """The part of the greatest force that lf anchors (Matthys 2000, Appendix H)."""
    share = bonded_share(lf, effective_length)
    return share * (2 - share)


BOND = LimitState(
    name="bond",
    unit="kN",
    gain=None,
    total="P",
    parent=PARENT,
    quantities={
        "bc": Quantity(
            "length",
            "width of the concrete, or spacing of the strips",
            20,
            1e4,
            ("b", "bw", "concrete width", "block width", "prism width"),
        ),
        "fc": MATERIALS["fc"],
        "Ef": MATERIALS["Ef"],
        **{name: BEAM[name] for name in ("tf", "plies", "t_ply")},
        "bf": Quantity("length", "width of one strip", 2, 5e3, ("wf", "bp", "bfrp", "FRP width")),
        "lf": Quantity(
            "length", "bond length", 5, 2e4, ("Lb", "Lfrp", "bond length", "bonded length")
        ),
        "P_test": Quantity(
            "force",
            "force in one strip at debonding",
            100,
            1e6,
            ("P", "Pu", "Pmax", "Pexp", "Pu exp", "Pu test", "Fmax", "debonding load"),
        ),
    },
    categories={
        "scheme": Category(
            {
                "sheet": ("sheets", "wet lay-up", "wet", "fabric"),
                "plate": ("plates", "precured", "pultruded", "prefab"),
            },
            aliases=("system", "FRP system", "FRP form"),
            presumed=("sheet", "plate"),
        ),
        "fibre": FIBRE,
    },
    rules=(Rule("tf", lambda plies, t_ply: plies * t_ply),),
    checks=(
        Check(lambda bf, bc: bf > bc, "the FRP is wider than the concrete", "refuse"),
        SEVERAL_PLIES,
        PLIES_DISAGREE,
        Check(
            lambda P_test, bf, tf, Ef: P_test > bf * tf * np.minimum(0.05 * Ef, 7000),
            "P_test is more than any FRP of this section carries (5% strain, or 7,000 MPa). Is it "
            "the load on two strips, or is tf that of one ply?",
            "warn",
            "outlier",
        ),
        Check(
            lambda P_test, bf, lf, fc: P_test > bf * lf * fc,
            "the mean bond stress is above fc. Is one of P_test, bf and lf in another unit?",
            "warn",
            "unit",
        ),
    ),
    random=("fc", "Ef"),
    extent={
        "fc": lambda fc: fc,
        "Ef*tf": lambda Ef, tf: Ef * tf,
        "bf": lambda bf: bf,
        "bf/bc": lambda bf, bc: bf / bc,
        "lf": lambda lf: lf,
    },
    normalised={
        # A mean bond stress, over about the length that is at work.
        "P/(bf·min(lf, 0.4·√(Ef·tf)))": lambda P_test, bf, lf, Ef, tf: (
            P_test / (bf * np.minimum(lf, 0.4 * np.sqrt(Ef * tf)))
        )
    },
    trends={
        "Ef·tf (kN/mm)": lambda Ef, tf: Ef * tf / 1000,
        "lf (mm)": lambda lf: lf,
        "fc (MPa)": lambda fc: fc,
        "bf/bc": lambda bf, bc: bf / bc,
        "bf (mm)": lambda bf: bf,
    },
    identity={"bc": 0.03, "bf": 0.03, "lf": 0.03},
    telltale=("bc", "Ef"),
    assumptions=(
        "The joint is that of a pull test: one strip on sound, uncracked concrete, with no anchor, "
        "no peeling force and no bending. Factors for a beam's inclined cracks are left out.",
        "The joint fails by debonding. Rupture of the FRP, at bf·tf·ffu, is no mode here, since "
        "the public tests give no ffu. Check it separately: it can govern a thin sheet.",
        "The force in the FRP is proportional to the loads, and nothing resists once it debonds.",
        "The scatter of the concrete's tensile strength, of the surface's preparation and of the "
        "FRP's thickness is left to θ, which comes from laboratory workmanship.",
        "The bond does not deteriorate, so environmental factors are left out of the designs too.",
    ),
)

ENTRIES = [
    ParentCode(
        id=PARENT,
        limit_state=BOND,
        source="Eurocode 2's concrete, as in Matthys (2000), with the loads of EN 1990",
        unstrengthened=None,
        factors={},
        basis="eurocode",
        notes=("It has no equation: it only sets the loads, the priors and the target.",),
    )
]

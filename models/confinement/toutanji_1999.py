"""Toutanji (1999): Richart's rule, with a coefficient that falls as the pressure grows."""

from reliab.spec import Array, Model, unpublished_format

from ..materials import COMMON_FIBRES
from .column import CONFINEMENT
from .wrap import CIRCULAR_ONLY, STEEL_NOTE, at_coupon_strain


def stress(fc: Array, pressure: Array, eps_hoop: Array, aspect: Array) -> Array:
    return fc * (1 + 3.5 * (pressure / fc) ** 0.85)


ENTRIES = [
    Model(
        id="toutanji-1999-confinement",
        title="Toutanji (1999)",
        limit_state=CONFINEMENT,
        covers={"scheme": ("circular", "rectangular"), "fibre": COMMON_FIBRES},
        source="Toutanji (1999), as in Matthys (2000), Eq. F-14 and 6-27",
        equation=at_coupon_strain(stress),
        format=unpublished_format("eurocode-2-column"),
        verification="source in doubt",
        verified="a worked example only: the thesis compares it with tests in figures alone",
        validity={"ffu/Ef > 0.002": lambda ffu, Ef: ffu > 0.002 * Ef},
        out_of_scope=CIRCULAR_ONLY,
        notes=(
            "The scan has lost Eq. F-14. Its coefficients, 3.5 and 0.85, are from a "
            "language model's memory.",
            "The wrap ruptures at ffu/Ef, and strips and spirals lower the pressure by ke, as in "
            "the thesis's comparison (chapter 6, section 4.3.2).",
            STEEL_NOTE,
        ),
    )
]

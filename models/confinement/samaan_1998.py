"""Samaan et al. (1998): a gain in strength that depends on the pressure alone, in MPa."""

from reliab.spec import Array, Model, unpublished_format

from ..materials import COMMON_FIBRES
from .column import CONFINEMENT
from .wrap import CIRCULAR_ONLY, STEEL_NOTE, at_coupon_strain


def stress(fc: Array, pressure: Array, eps_hoop: Array, aspect: Array) -> Array:
    return fc + 6.0 * pressure**0.7


ENTRIES = [
    Model(
        id="samaan-1998-confinement",
        title="Samaan et al. (1998)",
        limit_state=CONFINEMENT,
        covers={"scheme": ("circular", "rectangular"), "fibre": COMMON_FIBRES},
        source="Samaan et al. (1998), as in Matthys (2000), Eq. F-20 and 6-27",
        equation=at_coupon_strain(stress),
        format=unpublished_format("eurocode-2-column"),
        verification="source in doubt",
        verified="a worked example only: the thesis compares it with tests in figures alone",
        out_of_scope=CIRCULAR_ONLY,
        notes=(
            "The scan has lost Eq. F-20. Its coefficients, 6.0 and 0.7, are from a language "
            "model's memory.",
            "The wrap ruptures at ffu/Ef, and strips and spirals lower the pressure by ke, as in "
            "the thesis's comparison (chapter 6, section 4.3.2).",
            "The thesis dates the paper 1999. The volume that it cites, 124, is from a "
            "language model's memory that "
            "of 1998.",
            "Mirmiran is one of its authors, so it may have been fitted to his bundled tests.",
            STEEL_NOTE,
        ),
    )
]

"""Triantafillou and Antonopoulos (2000): the mean effective strain that fib Bulletin 14 adopted."""

from reliab.spec import Array, Model, unpublished_format

from ..materials import COMMON_FIBRES
from . import fib_14
from .beam import SHEAR


def Vf(
    scheme: str,
    fibre: str,
    bw: Array,
    df: Array,
    fc: Array,
    Ef: Array,
    ffu: Array,
    rho_f: Array,
    angle: Array,
    *,
    gamma_Rd: float = 1.0,
) -> Array:
    """The FRP's share of the shear, in N.

    In Tumialan (2007), this model's Eq. 4 and 7-9 are the bulletin's Eq. 96 and 98-100.
    """
    return fib_14.Vf(scheme, fibre, bw, df, fc, Ef, ffu, rho_f, angle) / gamma_Rd


ENTRIES = [
    Model(
        id="triantafillou-antonopoulos-2000",
        title="Triantafillou and Antonopoulos (2000)",
        limit_state=SHEAR,
        covers={"scheme": ("side", "U", "wrapped"), "fibre": COMMON_FIBRES},
        source="Triantafillou and Antonopoulos (2000), as given by Tumialan (2007), Eq. 4 and 7-9, "
        "and Bukhari et al. (2010), Eq. 2 and 7-8",
        equation=Vf,
        format=unpublished_format(),
        verification="printed values reproduced",
        verified="worked examples for every branch; reproduces the Triantafillou column of "
        "Bukhari et al. (2010), Table 1, once that column's 0.8 and cap of 0.004 are applied",
        notes=(
            "With no factors this is fib-14, which also carries the authors' design format: "
            "0.8 on the strain, and γf of 1.2 or 1.3.",
            "The lever arm is 0.9·df, which reproduces Bukhari et al. (2010). Tumialan (2007) "
            "writes 0.9·d, which is the same where the FRP covers the depth.",
            "The debonding exponent is 0.56, where Tumialan's Eq. 8 prints 0.65, and Ef is in GPa, "
            "where Bukhari et al. say MPa. The printed values require both.",
        ),
        out_of_scope={
            (scheme, fibre): f"the model has no equation for {fibre} in the {scheme} scheme"
            for scheme, fibre in fib_14.ENTRIES[0].out_of_scope
        },
    )
]

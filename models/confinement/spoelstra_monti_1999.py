"""Spoelstra and Monti (1999): Mander's curve, met by a secant that softens as the hoop strains."""

import numpy as np

from reliab.spec import Array, Equation, Model, unpublished_format

from ..materials import COMMON_FIBRES, Ecm
from .column import CONFINEMENT, has_corners
from .eurocode_2 import EPS_C1
from .wrap import STEEL_NOTE, at_coupon_strain

MANDER_PEAK = 2.395
"""The pressure over fc beyond which Mander's strength would fall."""
VALIDITY: dict[str, Equation] = {
    "fc ≤ 58 MPa, for Ec = 9500·fc^(1/3)": lambda fc: fc <= 58,
    "a rectangle needs b, h and rc, and has no result from D alone": lambda scheme, b, h, rc: (
        (scheme == "circular") | has_corners(b, h, rc)
    ),
    "rc ≥ 15 mm and sides within 2:1, as in the thesis's tests": lambda b, h, rc: (
        (rc >= 15) & (np.maximum(b, h) <= 2 * np.minimum(b, h))
    ),
}
NOTES = (
    "The scan has lost Eq. 6-18 to 6-23. They were restored from a language model's memory, "
    "and give fcc and εcc of "
    "Table 6-6 to the last digit with the measured Ec. β is also that of the OpenSees manual "
    "(ConcreteZBH), which quotes the paper's Eq. 5.",
    "No printed value tests α2, which acts on oblong sections alone. It is within 5% of another "
    "published fit to Mander's chart for unequal pressures.",
    "Ec is 9500·fc^(1/3), and not the measured modulus. That is too low for high-strength "
    "concrete: above 83 MPa the equations fail, and the wrap is given no credit.",
    "Between strips on a rectangle, ke1 takes one side in each of its two factors. A spiral's "
    "slope is its pitch over the perimeter. The thesis gives both for circles only.",
    STEEL_NOTE,
)


def mander(pressure_over_fc: Array, aspect: Array) -> Array:
    """The strength over fc under a constant pressure (Matthys 2000, Eq. 6-21 to 6-23)."""
    relative_pressure = np.minimum(pressure_over_fc, MANDER_PEAK)
    alpha_1 = 2.254 * np.sqrt(1 + 7.94 * relative_pressure) - 2 * relative_pressure - 1.254
    alpha_2 = 1 + (1.4 * aspect - 0.6 * aspect**2 - 0.8) * np.sqrt(relative_pressure)
    return np.maximum(alpha_1 * alpha_2, 1)


def ultimate_state(
    fc: Array, Ec: Array, pressure: Array, eps_hoop: Array, aspect: Array
) -> tuple[Array, Array]:
    """The axial stress and strain when the wrap ruptures (Matthys 2000, Eq. 6-18 to 6-21)."""
    fcc_M = fc * mander(pressure / fc, aspect)
    eps_cc_M = EPS_C1 * (1 + 5 * (fcc_M / fc - 1))
    E_sec_M = fcc_M / eps_cc_M
    Ec = np.maximum(Ec, 1.001 * fc / EPS_C1)  # no tangent is flatter than the secant to the peak
    beta = Ec / fc - 1 / EPS_C1
    E_sec_u = Ec / (1 + 2 * beta * eps_hoop)
    eps_ccu = eps_cc_M * (2 * beta * eps_hoop * E_sec_M / (Ec - E_sec_M)) ** (1 - E_sec_M / Ec)
    return E_sec_u * eps_ccu, eps_ccu


def stress(fc: Array, pressure: Array, eps_hoop: Array, aspect: Array) -> Array:
    Ec = Ecm(fc)
    return ultimate_state(fc, Ec, pressure, eps_hoop, aspect)[0]


ENTRIES = [
    Model(
        id="spoelstra-monti-1999-confinement",
        title="Spoelstra and Monti (1999)",
        limit_state=CONFINEMENT,
        covers={"scheme": ("circular", "rectangular"), "fibre": COMMON_FIBRES},
        source="Spoelstra and Monti (1999), as in Matthys (2000), Eq. 6-18 to 6-24 and 6-27",
        equation=at_coupon_strain(stress),
        format=unpublished_format("eurocode-2-column"),
        verification="printed values reproduced",
        verified="reproduces Table 6-6 of Matthys (2000); the iterative model agrees",
        validity=VALIDITY,
        notes=(
            "The wrap ruptures at ffu/Ef, as in Table 6-6. Most of the thesis's columns failed at "
            "0.6 of that or less.",
            "The effect of strips, spirals and corners is the thesis's addition.",
            *NOTES,
        ),
    )
]

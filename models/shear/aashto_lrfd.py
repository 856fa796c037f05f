"""AASHTO LRFD (1998) shear by the general procedure, for beams with vertical links and FRP.

Equation and table numbers are those of Tumialan (2007).
"""

import numpy as np

from reliab.spec import Array, Factor, ParentCode
from reliab.trace import either, least

from ..materials import ES
from .beam import SHEAR, without_frp

ROOT_KSI = 0.0316 * 6.894757**0.5
"""0.0316·√fc in ksi is this times √fc in MPa."""
INCH = 25.4

# The columns are 1000·εx. Those below zero need prestress or axial compression, and are left out.
STRAINS = (0, 0.125, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0)

# Table 4.2, with at least the minimum of links. The rows are v/fc = 0.075, 0.100, ... 0.250.
THETA_LINKS = (
    (21.8, 24.3, 26.6, 30.5, 33.7, 36.4),
    (22.5, 24.9, 27.1, 30.8, 34.0, 36.7),
    (23.7, 25.9, 27.9, 31.4, 34.4, 37.0),
    (25.0, 26.9, 28.8, 32.1, 34.9, 37.3),
    (26.2, 28.0, 29.7, 32.7, 35.2, 36.8),
    (27.4, 29.0, 30.6, 32.8, 34.5, 36.1),
    (28.5, 30.0, 30.8, 32.3, 34.0, 35.7),
    (29.7, 30.6, 31.3, 32.8, 34.3, 35.8),
)
BETA_LINKS = (
    (3.75, 3.24, 2.94, 2.59, 2.38, 2.23),
    (3.14, 2.91, 2.75, 2.50, 2.32, 2.18),
    (2.87, 2.74, 2.62, 2.42, 2.26, 2.13),
    (2.72, 2.60, 2.52, 2.36, 2.21, 2.08),
    (2.60, 2.52, 2.44, 2.28, 2.14, 1.96),
    (2.51, 2.43, 2.37, 2.14, 1.94, 1.79),
    (2.40, 2.34, 2.14, 1.86, 1.73, 1.64),
    (2.33, 2.12, 1.93, 1.70, 1.58, 1.50),
)

# Table 4.3, with less. The rows are the crack spacing sxe, in inches.
SPACINGS = (5, 10, 15, 20, 30, 40, 60, 80)
THETA_PLAIN = (
    (26.4, 27.7, 28.9, 30.9, 32.4, 33.7, 35.6, 37.2),
    (29.3, 31.6, 33.5, 36.3, 38.4, 40.1, 42.7, 44.7),
    (31.1, 34.1, 36.5, 39.9, 42.4, 44.4, 47.4, 49.7),
    (32.3, 36.0, 38.8, 42.7, 45.5, 47.6, 50.9, 53.4),
    (34.2, 38.9, 42.3, 46.9, 50.1, 52.6, 56.3, 59.0),
    (36.6, 41.2, 45.0, 50.2, 53.7, 56.3, 60.2, 63.0),
    (40.8, 44.5, 49.2, 55.1, 58.9, 61.8, 65.8, 68.6),
    (44.3, 47.1, 52.3, 58.7, 62.8, 65.7, 69.7, 72.4),
)
BETA_PLAIN = (
    (5.15, 4.41, 3.91, 3.26, 2.86, 2.58, 2.21, 1.96),
    (4.89, 4.05, 3.52, 2.88, 2.50, 2.23, 1.88, 1.65),
    (4.73, 3.82, 3.28, 2.64, 2.26, 2.01, 1.68, 1.46),
    (4.61, 3.65, 3.09, 2.46, 2.09, 1.85, 1.52, 1.31),
    (4.43, 3.39, 2.82, 2.19, 1.84, 1.60, 1.30, 1.10),
    (4.06, 3.20, 2.62, 2.00, 1.66, 1.43, 1.14, 0.95),
    (3.50, 2.92, 2.32, 1.72, 1.40, 1.18, 0.92, 0.75),
    (3.10, 2.71, 2.11, 1.52, 1.21, 1.01, 0.76, 0.62),
)

STEP = 0.125
COLUMNS = 18
PASSES = 14


def _evenly_spaced(*rows: tuple[float, ...]) -> Array:
    """The rows end to end, with a column for every STEP of strain, so that none is searched for."""
    strains = STEP * np.arange(COLUMNS)
    return np.concatenate([np.interp(strains, STRAINS[: len(row)], row) for row in rows])


# A spare column and a spare row let the last ones be interpolated like any other.
_THETA = _evenly_spaced(*THETA_LINKS, *THETA_PLAIN, THETA_PLAIN[-1])
_BETA = _evenly_spaced(*BETA_LINKS, *BETA_PLAIN, BETA_PLAIN[-1])


def _look_up(row: Array, eps_x: Array) -> tuple[Array, Array]:
    """θ and β, interpolated. Rows 0 to 7 are Table 4.2, and 8 to 15 Table 4.3."""
    column = eps_x * (1000 / STEP)
    # fmax gives a blank input some cell, and its weights then keep the result blank.
    i, j = np.fmax(row, 0).astype(np.intp), np.fmax(column, 0).astype(np.intp)
    down, across = row - i, column - j
    above = i * COLUMNS + j
    below = above + COLUMNS

    def read(table: Array) -> Array:
        upper, lower = table[above], table[below]
        upper = upper + across * (table[above + 1] - upper)
        lower = lower + across * (table[below + 1] - lower)
        return upper + down * (lower - upper)

    return read(_THETA), read(_BETA)


def strengthened(
    bw: Array,
    d: Array,
    fc: Array,
    rho_w: Array,
    fyw: Array,
    rho_l: Array,
    a_over_d: Array,
    Vf: Array | float,
    *,
    phi: float = 1.0,
) -> Array:
    """φ·(Vc + Vs + Vf), in N, with θ and β for a shear Vu equal to that resistance."""
    dv = 0.9 * d
    Vc_over_beta = ROOT_KSI * np.sqrt(fc) * bw * dv  # Eq. 138
    Vs_over_cot = rho_w * fyw * bw * dv  # Eq. 139
    has_links = Vs_over_cot >= Vc_over_beta  # Eq. 140
    EsAs = np.maximum(ES * rho_l * bw * d, 1.0)
    stiffness = either(  # Eq. 141 and 142
        has_links, {"at least the minimum of links": 2 * EsAs, "below the minimum of links": EsAs}
    )
    M_over_Vdv = np.maximum(a_over_d / 0.9, 1)
    sxe = dv / INCH  # Eq. 143, with aggregate of 0.75 in.
    spacing_row = 8 + np.interp(sxe, SPACINGS, np.arange(8))
    V_max = 0.25 * fc * bw * dv

    # A fixed number of damped passes keeps the result a continuous function of the inputs.
    Vn = np.minimum(2 * Vc_over_beta + Vs_over_cot + Vf, V_max)
    cot: Array | float = 1.0
    for _ in range(PASSES):
        eps_x = np.clip(phi * Vn * (M_over_Vdv + 0.5 * cot) / stiffness, 0, 0.002)
        stress_row = np.clip(10 * Vn / V_max - 3, 0, 7)
        theta, beta = _look_up(np.where(has_links, stress_row, spacing_row), eps_x)
        cot = 1 / np.tan(np.radians(theta))
        Vc, Vs = beta * Vc_over_beta, cot * Vs_over_cot
        Vn = Vn + 0.75 * (np.minimum(Vc + Vs + Vf, V_max) - Vn)
    return phi * least({"diagonal tension": Vc + Vs + Vf, "web crushing": V_max})


ENTRIES = [
    ParentCode(
        id="aashto-lrfd",
        limit_state=SHEAR,
        source="AASHTO LRFD (1998), general procedure: Vc + Vs + Vf as in Tumialan (2007), "
        "Eq. 137-143 and Tables 4.2 and 4.3",
        unstrengthened=without_frp(strengthened),
        strengthened=strengthened,
        factors={"phi": Factor("multiplies the whole resistance", 0.9, False, (0.1, 2.0))},
        basis="aci",
        combination="aashto-strength-1",
        notes=(
            "The tables are used for every beam, and interpolated. The simplified procedure "
            "(β = 2, θ = 45°), which Tumialan gives for beams with the minimum of links or under "
            "16 in. deep, is not. The tables can give a quarter more than it does.",
            "M/V is the whole shear span, a_over_d·d, and at least dv. As is rho_l·bw·d, all of it "
            "anchored. There is no prestress or axial force.",
            "dv is 0.9d. The crack spacing sxe is dv, as for 19 mm aggregate and no web bars.",
            "εx and v are those at the resistance, FRP included, so the FRP changes Vc + Vs. It "
            "neither stiffens the section nor counts towards the minimum of links.",
            "Table 4.2 ends at εx = 0.001, and its last column is held beyond that, which "
            "overrates beams with little tension steel. Its last row, v = 0.25·fc, caps the "
            "resistance.",
            "The resistance jumps where the links reach their minimum and the table changes. FORM "
            "is unreliable for members close to that.",
            "The priors and the target are borrowed from the basis `aci`, which describes "
            "buildings and not bridges. Tumialan gives no φ: 0.9 was recalled by a language model.",
        ),
    )
]

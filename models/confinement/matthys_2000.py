"""Matthys (2000): Spoelstra and Monti's ultimate state, at a strain that grows with Kconf."""

from typing import Any

from reliab.spec import Array, Equation, Factor, Model, SafetyFormat
from reliab.trace import least

from ..materials import COMMON_FIBRES, FCM_MARGIN, Ecm
from .column import CONFINEMENT
from .spoelstra_monti_1999 import NOTES, VALIDITY, ultimate_state
from .wrap import axial_load, wrap


def strain_efficiency(Kconf: Array) -> Array:
    """ηe, the hoop strain at rupture over ffu/Ef (Eq. 6-26)."""
    return least({"ηe as fitted": 0.105 * Kconf**0.266, "ηe = 1": 1.0})


def N(
    scheme: str,
    D: Array,
    b: Array,
    h: Array,
    rc: Array,
    As: Array,
    fy: Array,
    fc: Array,
    tf: Array,
    Ef: Array,
    ffu: Array,
    coverage: Array,
    gap: Array,
    pitch: Array,
    *,
    fcm_margin: float = 0.0,
    alpha_cc: float = 1.0,
    gamma_c: float = 1.0,
    gamma_s: float = 1.0,
    k_axial: float = 1.0,
    gamma_f: float = 1.0,
) -> Array:
    """In N (Eq. 6-25 to 6-27, and with factors Eq. 7-89 to 7-104)."""
    jacket = wrap(scheme, D, b, h, rc, As, tf, Ef, coverage, gap, pitch)
    fco, Ec = fc / (k_axial * gamma_c), Ecm(fc, fcm_margin)
    eta_e = strain_efficiency(jacket.Kconf_mean)
    eps_fu_eff = eta_e * ffu / gamma_f / Ef
    confining_pressure = jacket.Kconf * eps_fu_eff
    sigma_ccu, _ = ultimate_state(fco, Ec, confining_pressure, eps_fu_eff, jacket.aspect)
    return axial_load(sigma_ccu, fco, alpha_cc * jacket.Ac, fy / (k_axial * gamma_s), As)


def stiffer_than(multiple: float) -> Equation:
    """A test that Kconf exceeds this multiple of fc, or with factors of fcd."""

    def test(
        scheme: str,
        D: Array,
        b: Array,
        h: Array,
        rc: Array,
        As: Array,
        fc: Array,
        tf: Array,
        Ef: Array,
        coverage: Array,
        gap: Array,
        pitch: Array,
        *,
        gamma_c: float = 1.0,
        k_axial: float = 1.0,
    ) -> Any:
        jacket = wrap(scheme, D, b, h, rc, As, tf, Ef, coverage, gap, pitch)
        return jacket.Kconf_mean > multiple * fc / (k_axial * gamma_c)

    return test


ENTRIES = [
    Model(
        id="matthys-2000-confinement",
        title="Matthys (2000)",
        limit_state=CONFINEMENT,
        covers={"scheme": ("circular", "rectangular"), "fibre": COMMON_FIBRES},
        source="Matthys (2000), chapter 6, sections 4.4 and 4.5, and chapter 7, section 5",
        equation=N,
        format=SafetyFormat(
            {"gamma_f": Factor("FRP rupture", 1.3), "fcm_margin": FCM_MARGIN},
            calibrate="gamma_f",
            parent="eurocode-2-column",
            conditions={"a wrap that is worth having: Kconf > 3·fcd": stiffer_than(3)},
        ),
        verification="source in doubt",
        verified="the prediction reproduces Table 6-7 and Appendix F, section 3, of Matthys "
        "(2000); the design rule is partly lost in the scan, and has no printed example",
        validity={"Kconf > 5·fc, as in the tests behind ηe": stiffer_than(5), **VALIDITY},
        notes=(
            "ηe was fitted to 14 of the bundled tests, all circular. Appendix F also lists K8, "
            "with which the fit would be 0.307·Kconf^0.113, and so higher for light wraps.",
            "ηe is capped here at 1, which it reaches at Kconf = 4,800 MPa.",
            "The design's Eq. 7-89, 7-91, 7-94, 7-95 and 7-98 are legible: they put fcd for fc in "
            "Mander's curve and ffd in the pressure. So γc lowers fccd by less than its own value.",
            "The scan has lost Eq. 7-90, 7-92, 7-93, 7-96 and 7-97. They are taken as those of "
            "chapter 6 with fcd for fc, Ec = 9500·(fck + 8)^(1/3), and αcc on fccd.",
            "Table 6-7 prints an fcc that is up to 2.5% above the one that its own loads imply. "
            "The model agrees with the loads.",
            *NOTES,
        ),
    )
]

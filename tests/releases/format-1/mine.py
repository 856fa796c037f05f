"""A model of one's own, which imports all that the manual offers to it."""

import numpy as np

from reliab.modes import Modes
from reliab.roots import root
from reliab.spec import Array
from reliab.trace import also, either, greatest, least

ID, TITLE, SOURCE, PARENT = "mine", "Our model", "Made up", "aci-318-05"
FACTORS = {"gamma_f": 1.3}
STRAIN = Modes({"rupture": lambda Ef, ffu: 0.5 * ffu / Ef, "cap": lambda Ef: 0.004 + 0 * Ef})


def Vf(scheme: str, bw: Array, df: Array, Ef: Array, ffu: Array, rho_f: Array, *, gamma_f=1.0):
    share = either(scheme == "wrapped", {"closed": 1.0, "open": 0.8})
    half = root(lambda x: x**2 - 0.25, 0.01, 1.0, 0.4)
    also("half", lambda: half)
    strain = greatest({"some": least({"model": STRAIN(Ef, ffu), "most": 0.01}), "none": 0.0})
    return 2 * half * share * rho_f * bw * df * Ef * np.abs(strain) / gamma_f
